"""What the layers above may ask of a flowsheet beyond its public methods.

These are functions, since any new attribute of a flowsheet would take a name away from users' units.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .flowsheet import Flowsheet
from .model.stream import State
from .model.unit import Unit, units_of
from .model.wear import Factor
from .solving.goal import Goal
from .solving.problem import Problem


def compiled(plant: Flowsheet) -> Problem:
    """The plant as it stands now, compiled."""
    return plant._problem()


def goal_of(plant: Flowsheet) -> Goal:
    """What `optimize` does when it is not told."""
    return plant._goal


def labels_of(plant: Flowsheet) -> dict[str, Any]:
    return plant._labels


def options_of(plant: Flowsheet) -> dict[str, Any]:
    """How a ready plant was built. What is put in here shows in its results."""
    return plant._options


def states_of(unit: Unit) -> Sequence[State]:
    """Its ports and inner states."""
    return unit._states


def factors_of(plant: Flowsheet) -> list[Factor]:
    """Those of wear and fouling, which it has once it is frozen."""
    return [each for unit in units_of(plant) for each in vars(unit).values() if isinstance(each, Factor)]
