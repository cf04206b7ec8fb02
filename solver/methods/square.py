"""Solve a square system: warm from the last solution, by continuation, or cold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from typing import NamedTuple

from ..effort import Effort
from ..failure import Failure
from ..model.row import Row
from .calculation import Calculation, distance
from .cold import ColdStart
from .continuation import Walk

# Solutions that differ by less than this share are one.
_SAME = 1e-4


class Found(NamedTuple):
    x: list[float]
    other: list[float] | None = None  # a second sound solution that a cold start met
    # If the last solution could not be followed to this one: the fixed values at which it still could.
    leap: Mapping[int, float] | None = None
    # What solved the coupled subsystems: all alike, or each by its first slot.
    way: str | Mapping[int, str] = "Newton's method from the last solution"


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
        return self.cold(given, effort).x

    def cold(self, given: Mapping[int, float], effort: Effort) -> Found:
        start = ColdStart(self, effort)
        return Found(start.solve(given), way=start.strategies)

    def with_other(self, found: Found, other: list[float] | None, chosen: Set[int]) -> Found:
        """Of two roots the one that the user means, with the other if no bound tells them apart."""
        if other is None:
            return found
        swapped = found._replace(x=other, other=found.x, way="the search for a second root")
        if self.breaks_own_bounds(found.x):
            return swapped._replace(other=None)
        # Of two roots with nothing known of them, an engineer means the positive one.
        negative = [sum(each[slot] < 0 for slot in chosen & self.system.unsized) for each in (found.x, other)]
        return swapped if negative[1] < negative[0] else found._replace(other=other)

    def breaks_own_bounds(self, x: list[float]) -> bool:
        """Whether an output lies beyond a bound that the user gave it, perhaps to choose another root."""
        return any(map(self.system.has_own_bounds, self.judge.outside(x)))

    def follow(self, given: Mapping[int, float], last: list[float], ahead: list[float] | None = None) -> Found:
        """The solution on the branch of `last`: by Newton's method, by continuation, or else afresh."""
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
            self.cold(given, effort)
        # Between off and on there is no way to walk.
        moved = [slot for slot, value in given.items() if last[slot] == last[slot] and {last[slot], value} != {0, 1}]
        before = {**given, **{slot: last[slot] for slot in moved}}
        start = self._warm_or_none(before, last, reviewed=False) if before != given else None
        walk = None if start is None else Walk(self, given, start, effort)
        if walk and walk.end:
            return Found(walk.end, way="continuation")
        obstacle = walk and walk.obstacle(self.requirements)
        try:
            x = self._warm_or_none(given, last) if is_fold or walk is None else None
            found = Found(x) if x else self.cold(given, effort)
        except Failure as failure:
            is_same = obstacle and (obstacle.kind, list(obstacle.rows)) == (failure.kind, list(failure.rows))
            failure.reached = walk.reached if walk else {}
            if obstacle is not None and not is_same and not self._fails_at_once(given):
                failure.obstacle, obstacle.reached = obstacle, failure.reached
            raise
        return self._on_branch(found, given, before, start, walk.reached, obstacle) if walk and start else found

    def _on_branch(
        self,
        found: Found,
        given: Mapping[int, float],
        before: Mapping[int, float],
        start: list[float],
        reached: dict[int, float],
        obstacle: Failure | None,
    ) -> Found:
        """A solution that no walk led to is refused on another branch than `start`, and marked if it may be."""
        effort = Effort()
        if self._is_same(Walk(self, given, start, effort, reviewed=False).end, found.x):
            return found
        back = Walk(self, before, found.x, effort).end
        if back is None or self._is_same(back, start):
            return found._replace(leap=None if back else reached)
        obstacle = obstacle or Failure("fold", start)
        obstacle.reached, obstacle.elsewhere = reached, found.x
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
