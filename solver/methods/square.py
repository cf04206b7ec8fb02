"""Solve a square system: warm from the last solution, by continuation, or cold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from typing import NamedTuple

from ..effort import Effort, limited, meter
from ..failure import Failure
from ..model.row import Row
from .calculation import Calculation, distance
from .cold import ColdStart
from .continuation import Walk

# Solutions that differ by less than this share are one.
_SAME = 1e-4
# The work of a look for a second root: the first beyond that of the solve, up to the second; the third if a bound asks.
_GLANCE, _LOOK, _SEARCH = 12_000, 40_000, 80_000


class Found(NamedTuple):
    x: list[float]
    other: list[float] | None = None  # a second sound solution that a cold start met
    # If the last solution could not be followed to this one: the fixed values at which it still could.
    leap: Mapping[int, float] | None = None


class Square(Calculation):
    """Its solutions are reviewed. `judge.certify` is for whoever makes a result of one."""

    requirements: Sequence[Row] = ()

    def solve(
        self, given: Mapping[int, float], last: list[float] | None = None, effort: Effort | None = None
    ) -> list[float]:
        """The values of all slots, on whichever branch. Raises Failure."""
        if last is not None:
            with suppress(Failure):
                return self.warm(given, last)
        effort = effort or Effort()
        if last is not None and not self.is_direct and (end := Walk(self, given, self._padded(last), effort).end):
            return end
        return ColdStart(self, effort).solve(given)

    def first(
        self, given: Mapping[int, float], chosen: Set[int], x: list[float] | None = None, effort: Effort | None = None
    ) -> Found:
        """A cold start, unless `x` is a solution already. It also looks for a second root around the `chosen` slots."""
        began, cold = meter.done, ColdStart(self, effort or Effort())
        x = x or cold.solve(given)
        with limited(_SEARCH if self.breaks_own_bounds(x) else min(_GLANCE + meter.done - began, _LOOK)):
            other = cold.another(given, x, chosen) if chosen or self.breaks_own_bounds(x) else None
        if other and self.breaks_own_bounds(x):
            return Found(other)
        # Of two roots with nothing known of them, an engineer means the positive one.
        negative = [sum(each[slot] < 0 for slot in chosen & self.system.unsized) for each in (x, other or x)]
        return Found(other, x) if other and negative[1] < negative[0] else Found(x, other)

    def breaks_own_bounds(self, x: list[float]) -> bool:
        """Whether an output lies beyond a bound that the user gave it, perhaps to choose another root."""
        return any(map(self.system.has_own_bounds, self.judge.outside(x)))

    def follow(self, given: Mapping[int, float], last: list[float], ahead: list[float] | None = None) -> Found:
        """The solution on the branch of `last`. One on another is refused, and one that may be is marked."""
        if ahead is not None:
            with suppress(Failure):
                return Found(self.warm(given, last, on_branch=True, ahead=ahead))
        try:
            return Found(self.warm(given, last, on_branch=True))
        except Failure as failure:
            is_fold = failure.kind == "fold"
        effort, last = Effort(), self._padded(last)
        if self.is_direct and not is_fold:
            # One equation at a time, a failure at the values asked for says it all.
            ColdStart(self, effort).solve(given)
        # Between off and on there is no way to walk.
        moved = [slot for slot, value in given.items() if last[slot] == last[slot] and {last[slot], value} != {0, 1}]
        before = {**given, **{slot: last[slot] for slot in moved}}
        start = self._warm_or_none(before, last, reviewed=False) if before != given else None
        if start is None:
            return Found(self._warm_or_none(given, last) or ColdStart(self, effort).solve(given))
        walk = Walk(self, given, start, effort)
        if walk.end is not None:
            return Found(walk.end)
        obstacle = walk.obstacle(self.requirements)
        try:
            x = (is_fold and self._warm_or_none(given, last)) or ColdStart(self, effort).solve(given)
        except Failure as failure:
            is_same = obstacle and (obstacle.kind, list(obstacle.rows)) == (failure.kind, list(failure.rows))
            failure.reached = walk.reached
            if obstacle is not None and not is_same and not self._fails_at_once(given):
                failure.obstacle, obstacle.reached = obstacle, walk.reached
            raise
        effort = Effort()
        if self._is_same(Walk(self, given, start, effort, reviewed=False).end, x):
            return Found(x)
        back = Walk(self, before, x, effort).end
        if back is None or self._is_same(back, start):
            return Found(x, leap=None if back else walk.reached)
        obstacle = obstacle or Failure("fold", start)
        obstacle.reached, obstacle.elsewhere = walk.reached, x
        raise obstacle

    def _fails_at_once(self, given: Mapping[int, float]) -> bool:
        """Whether a failure shows before any coupled equations are solved, so that no start could have avoided it."""
        try:
            self.review(self.direct(given))
        except Failure:
            return True
        return False

    def _padded(self, last: list[float]) -> list[float]:
        return last + [float("nan")] * (len(self.system.members) - len(last))

    def _warm_or_none(self, given: Mapping[int, float], last: list[float], reviewed: bool = True) -> list[float] | None:
        with suppress(Failure):
            return self.warm(given, last, reviewed=reviewed)
        return None

    def _is_same(self, a: list[float] | None, b: list[float]) -> bool:
        needed = [slot for part in self.blocks for slot in part.slots if slot not in self.dispensable]
        return a is not None and distance(*([each[i] for i in needed] for each in (a, b, self.system.nominal))) < _SAME
