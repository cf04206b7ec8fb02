"""What tells the file of a sweep from that of any other: a stamp, and where that is in doubt, its numbers."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from pyomo.core import Constraint

from ...base.quantities import nominal
from ...base.version import VERSION
from ...core import Flowsheet
from ...core.interface import compiled, states_of
from ...core.model.layout import path_of
from ...core.model.names import find
from ...props import Gas
from ...props.gases.perfect_gas import PerfectGas
from ..plants import inputs_of
from ..records import CONVERGED, Record, one_line
from .outline import opaque_functions, outline
from .runner import Runner

# The number of this release, in which a stamp ends: 3 for 0.3.
RELEASE = sum(int(part) * weight for part, weight in zip(VERSION.split("."), (256, 1), strict=False))
# How closely an optimum is found again.
OPTIMISED = 2e-3
# The units whose results have been corrected, each with the last release that gave the old ones.
_CORRECTED = {"Pipe": 2, "RadialTurbine": 2, "AxialTurbine": 2, "CentrifugalStage": 2}
_CORRECTED |= dict.fromkeys(("HeatExchanger", "ParallelFlowExchanger", "CrossFlowExchanger", "FeedHeater"), 2)
_CORRECTED |= dict.fromkeys(("SizedExchanger", "ShellAndTube", "Kettle", "PlateExchanger", "SolarCollector"), 2)
_CORRECTED |= dict.fromkeys(("AirCooledCondenser", "WaterCooledCondenser"), 2)
_DIGESTS = 28


def release_of(stamp: str) -> int:
    """The first two releases did not say, but their stamps have lengths of their own."""
    return {12: 1, 20: 2, _DIGESTS: 2}.get(len(stamp)) or int(stamp[-4:], 16)


class Identity:
    """`stamp` joins digests of the first case's equations, the question and the user's own code, and the release."""

    def __init__(self, runner: Runner, plant: Flowsheet, source: Any) -> None:
        """`plant` stands at the first case. `source` is what the user gave to build it."""
        self._job = job = runner.job
        ranges, objective = runner.ranges(plant), (runner.aim(plant) or ())[:2]
        cases = [f"{name}: {[*map(_described, column.values)]}" for name, column in job.cases.columns.items()]
        facts = sorted(_facts(plant, {id(find(plant, name)) for name in ranges}))
        equations = _digest([*facts, repr((objective, sorted(ranges.items()), job.cases.shape)), *cases], 12)
        self._question = _digest([repr((objective, job.cases.shape)), *cases], 8)
        code = [*opaque_functions(plant), *([source] if runner.building and job.origin.parameters else [])]
        self._is_opaque = bool(code)
        layout = compiled(plant).layout
        # The first two releases chose another way of control for some frozen plants.
        corrected = (_CORRECTED.get(each.kind, 0) for each in layout.units.values())
        self._outdated = max(2 * bool(layout.replaced), *corrected)
        self.stamp = f"{equations}{self._question}{_digest([outline(each) for each in code], 8)}{RELEASE:04x}"

    def may_own(self, stamp: str) -> bool:
        """The first release wrote only the first digest."""
        return stamp[12:20] in ("", self._question)

    def may_be_outdated(self, stamp: str) -> bool:
        """Whether rows with this stamp may be this sweep's although their numbers are no longer."""
        return release_of(stamp) <= self._outdated

    def confirmed(self, rows: Sequence[tuple[Record, str]], stored: Sequence[int]) -> list[Record] | None:
        """The rows, each with its stamp, as this sweep has them; None if they are another's.

        A later release may word an equation otherwise, so rows under another stamp count if they all solve alike.
        The rows hold only the outputs at the places `stored`, and get any others by being solved again.
        """
        own = (self.stamp[:_DIGESTS], *([] if self._is_opaque else [self.stamp[:12]]))
        is_whole = list(stored) == list(range(len(self._job.outputs)))
        is_sure = [is_whole and stamp[:_DIGESTS] in own and not self.may_be_outdated(stamp) for _, stamp in rows]
        sure = [row for (row, _), each in zip(rows, is_sure, strict=True) if each]

        def again(some: Iterable[Record]) -> list[Record] | None:
            tolerance = 1e-6 if self._job.goal is None else OPTIMISED
            return solved_alike(some, Runner(self._job).record, self._job.outputs, stored, tolerance)

        # No stamp sees on which branch a plant stands, nor the files that a user's function reads.
        solved = sorted((row for row in sure if row.texts[0] == CONVERGED), key=lambda row: row.case)
        if solved and again(solved[:1] + solved[1:][-1:] * self._is_opaque) is None:
            # Another root may have come from another start, so all are solved in their order.
            return again([row for row, _ in rows])
        others = again([row for (row, _), each in zip(rows, is_sure, strict=True) if not each])
        return None if others is None else sure + others


def solved_alike(
    rows: Iterable[Record],
    solve: Callable[[int], Record],
    outputs: Mapping[str, str],
    stored: Sequence[int],
    tolerance: float,
) -> list[Record] | None:
    """The rows, if each that had converged comes out as it was, and with what one that had failed gives today."""
    floors = np.array([1e-6 * nominal(unit) if unit else 1e-12 for unit in outputs.values()])[list(stored)]
    found = []
    for row in rows:
        fresh = solve(row.case)
        if row.texts[0] == CONVERGED:
            numbers = np.array(fresh.numbers, dtype=float)
            if not (fresh.numbers and np.allclose(numbers[list(stored)], row.numbers, tolerance, floors, True)):
                return None
            numbers[list(stored)] = row.numbers
            fresh = fresh._replace(numbers=tuple(numbers.tolist()))
        found.append(fresh)
    return found


def _digest(lines: Iterable[str], length: int) -> str:
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()[:length]


def _facts(plant: Flowsheet, optimised: Collection[int]) -> Iterator[str]:
    problem = compiled(plant)
    # What is optimised holds only a start.
    yield from (f"{path_of(each)} = {each.value}" for each in inputs_of(plant).values() if id(each) not in optimised)
    definitions = set()
    for unit in problem.units:
        settings = {name: each for name, each in vars(unit).items() if isinstance(each, int | float | str)}
        yield from (f"{unit.title}.{name}: {each}" for name, each in settings.items() if not name.startswith("_"))
        for state in states_of(unit):
            yield f"{state.path}: {_described(state.medium)}"
            # A state's quantity gets its equation when it is first looked at, which changes nothing.
            definitions.update(id(unit.equation[f"{state.key}.{name}"]) for name in state.derived)
    for constraint in plant.component_data_objects(Constraint, active=True, descend_into=True):
        if id(constraint) not in definitions:
            yield str(constraint.expr)
    for each in problem.system.variables:
        if each.bounds != getattr(each, "declared_bounds", (None, None)):
            yield f"{path_of(each)} in {each.bounds}"


def _described(value: Any) -> str:
    if isinstance(value, Gas) and not (isinstance(value, PerfectGas) or value.variable_fractions):
        return " ".join(f"{formula} {share:.12g}" for formula, share in value.mass_fractions.items())
    if isinstance(value, dict):
        return str({key: _described(each) for key, each in value.items()})
    return one_line(value)
