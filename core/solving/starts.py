"""How a plant with no last solution gets its first, and the look for a second one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ...solver.effort import Effort, limited
from ...solver.failure import Failure
from ...solver.methods import second_root
from ...solver.methods.counts import CountRule, estimated, recount
from ...solver.methods.exchange import by_former_pose
from ...solver.methods.square import Found, Square
from ...solver.model.structure import Structure
from .diagnosis import Diagnosis

# More freed inputs than this are no exchange of a few for outputs, but another plant.
_MOST_EXCHANGES = 2
# The work of other starts: the first beyond that of the solve, up to the second; the third where a bound asks for them.
_GLANCE, _LOOK, _SEARCH = 12_000, 40_000, 80_000
_SCAN = 60_000


class FirstSolve:
    def __init__(
        self,
        square: Square,
        given: Mapping[int, float],
        counts: Sequence[CountRule],
        freed: Sequence[Any],
        diagnosis: Diagnosis,
    ) -> None:
        self._square, self._given, self._counts, self._diagnosis = square, given, counts, diagnosis
        self._system, self._freed = square.system, [each for each in freed if each.value is not None]
        inputs = [each for each in self._freed if each.was_fixed]
        self._inputs = inputs if len(inputs) <= _MOST_EXCHANGES else []

    def first(self, design: list[float] | None) -> Found:
        """From a frozen plant's `design`; else by way of the inputs that were freed; else from the units' guesses."""
        failure = None
        if design is not None:
            try:
                return self._from_design(design)
            except Failure as unsolved:
                failure = unsolved
        former = self._former_pose(self._inputs, self._given)
        if former and (x := by_former_pose(self._square, self._given, *former, self._counts)):
            return Found(x, way="continuation from the freed inputs' former values")
        if failure:
            raise failure
        given = estimated(self._square, self._counts, self._given) if self._counts else self._given
        return self._square.cold(given, Effort(0.5 if former else 1.0))

    def _from_design(self, design: list[float]) -> Found:
        """It falls back on the guesses by itself. No branch has been chosen yet, so one on any will do."""
        try:
            found = self._square.follow(self._given, design)
        except Failure as failure:
            if failure.elsewhere is None:
                raise
            return Found(failure.elsewhere, way="a cold start")
        return Found(found.x, way="continuation from the design" if isinstance(found.way, str) else found.way)

    def with_second_root(self, found: Found, work: float) -> Found:
        """`work` is what finding the first took."""
        square, system, x = self._square, self._system, found.x
        given, is_asked = {slot: x[slot] for slot in self._given}, square.breaks_own_bounds(x)
        # A second root is likely at an input that was freed, and at variables that were given no start.
        chosen = {slot for slot in system.unsized if all(each.value is None for each in system.members[slot])}
        chosen.update(map(system.slot, self._freed))
        with limited(_SCAN):
            other = next(self._scanned(given, x), None)
        if other is None and (chosen or is_asked):
            with limited(_SEARCH if is_asked else min(_GLANCE + work, _LOOK)):
                other = second_root.from_other_starts(square, given, x, chosen)
        return square.with_other(found, other, chosen)

    def _scanned(self, given: Mapping[int, float], x: list[float]) -> Iterator[list[float]]:
        for variable in self._inputs:
            if pose := self._former_pose([variable], given):
                (output,) = given.keys() - pose[1].keys()
                for other in second_root.along_an_input(
                    self._square, given, x, pose[0], self._system.slot(variable), output
                ):
                    with suppress(Failure):
                        yield recount(self._square, self._counts, given, other)

    def _former_pose(self, inputs: Sequence[Any], given: Mapping[int, float]) -> tuple[Square, dict[int, float]] | None:
        """With the `inputs` fixed again, each in place of the latest specification that it meets."""
        system, then = self._system, dict(given)
        for variable in (each for each in inputs if system.slot(each) not in then):
            conflicts = Structure(system.equations, {*then, system.slot(variable)}).overdetermined()
            slots = (slot for part in conflicts for row in part.rows for slot in row.slots)
            rivals = self._diagnosis.specifications(slot for slot in slots if slot in given and slot in then)
            if not rivals:
                return None
            del then[system.slot(max(rivals, key=lambda each: getattr(each, "edited_at", 0)))]
            then[system.slot(variable)] = variable.value
        if then.keys() == given.keys() or not (structure := Structure(system.equations, then, system.linked)).is_square:
            return None
        return Square(system, structure, self._square.hints, self._square.review), then
