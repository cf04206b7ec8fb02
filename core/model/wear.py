"""Factors on the laws of built hardware: fouling, wear, or a control that the flowsheet does not draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .unit import Unit
from .variable import Variable


class Factor(Variable):
    """It exists only off design, and is 1 until it, or one of the variables that it `follows`, is specified."""

    control = ""
    only_throttles = True  # as a control, it cannot exceed 1
    follows: Sequence[Variable] = ()
    is_known = False  # whether the plant has been frozen with it before


def factor(unit: Unit, name: str, control: str = "", *follows: Any, only_throttles: bool = True) -> Any:
    """The unit's factor of that name, for use in `hardware`.

    `control` says what hardware a free factor stands for; with it, `off_design` may offer to release the factor.
    """
    if (found := unit.component(name)) is None:
        found = Factor(name, "-", guess=1.0, bounds=(0, None), optional=True)
        found.control, found.follows, found.only_throttles = control, follows, only_throttles
        found.restore((1.0, True, 0))
        unit.add_component(name, found)
    return found
