"""Walking the fixed values from those of a solution to new ones, and telling what stopped the walk."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...base.errors import UNDEFINED
from ..effort import Effort, is_over_limit
from ..failure import Failure
from ..model.row import Row
from .calculation import Calculation, distance

_MOST_STEPS, _SHORTEST = 60, 2e-3
# A margin that has shrunk to this share is what the walk ran up against.
_VANISHED = 0.05


class Walk:
    """`end` is the solution at the `given` values, or None if the walk stopped before them."""

    def __init__(
        self,
        calculation: Calculation,
        given: Mapping[int, float],
        start: list[float],
        effort: Effort,
        reviewed: bool = True,
    ) -> None:
        self._calculation = calculation
        self._moved = moved = {slot: start[slot] for slot, value in given.items() if abs(start[slot] - value) > 0}
        self._path, self._failure = [(0.0, start)], None
        self.end: list[float] | None = None
        stride, is_closing_in = 0.5, False
        for count in range(_MOST_STEPS):
            if is_over_limit():
                return
            done, x = self._path[-1]
            target = min(1.0, done + stride)
            between = {slot: given[slot] + (1 - target) * (first - given[slot]) for slot, first in moved.items()}
            try:
                with effort.progress():
                    x = calculation.warm({**given, **between}, x, on_branch=True, reviewed=reviewed)
            except Failure as failure:
                self._failure, stride, is_closing_in = failure, (target - done) / 3, True
                if stride < _SHORTEST or (count > 3 and effort.is_spent(0.6)):
                    return
                continue
            if target == 1.0:
                self.end = x
                return
            self._path.append((target, x))
            stride, is_closing_in = stride * (1.0 if is_closing_in else 1.7), False

    @property
    def reached(self) -> dict[int, float]:
        """The changed values at which it still solved."""
        return {slot: self._path[-1][1][slot] for slot in self._moved} if len(self._path) > 1 else {}

    def obstacle(self, requirements: Sequence[Row]) -> Failure | None:
        """What stopped it, if that can be told."""
        failure, (first, last) = self._failure, (self._path[0][1], self._path[-1][1])
        if failure is None or failure.kind in ("rejected", "bound", "extension", "edge"):
            return failure
        if len(self._path) < 2:
            return None
        shares = {row: self._margin(row, last) / margin for row in requirements if (margin := self._margin(row, first))}
        if shares and min(shares.values()) < _VANISHED:
            return Failure("edge", last, [row := min(shares, key=shares.__getitem__)], row.slots)
        # Towards a fold the solution moves ever faster.
        nominal = self._calculation.system.nominal
        (before, near), (done, _) = self._path[-2:]
        speeds = {slot: distance([near[slot]], [last[slot]], [nominal[slot]]) for slot in failure.slots}
        mean = distance(*([each[slot] for slot in failure.slots] for each in (first, last, nominal))) / done
        if failure.kind == "fold" or max(speeds.values(), default=0.0) / (done - before) > 1.5 * mean > 0:
            return Failure("fold", last, failure.rows, sorted(speeds, key=speeds.__getitem__, reverse=True))
        return None

    def _margin(self, row: Row, x: list[float]) -> float:
        """How far an inequality is from being broken; zero for one that holds exactly."""
        try:
            return -row.measure(x)[0] if row.error(x, self._calculation.system.nominal) < -1e-7 else 0.0
        except UNDEFINED:
            return 0.0
