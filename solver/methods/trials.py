"""Solves that only tell which count to try next. They make no result, so they do no more than that takes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from ...base.errors import UNDEFINED
from ..model.row import Row
from .calculation import Calculation
from .square import Square

Solve = Callable[[Mapping[int, float], list[float]], list[float]]

# From a relative error below this, one more Newton step is exact enough.
_CLOSE = 1e-5


class TrialSolves:
    """Solves for what the `rows` depend on, unreviewed. All other slots keep the values of the start."""

    def __init__(self, square: Square, rows: Iterable[Row], in_full: Solve) -> None:
        self._square, self._in_full = square, in_full
        self._steps = square.steps_for(frozenset(slot for row in rows for slot in row.slots))

    def solve(self, given: Mapping[int, float], last: list[float]) -> list[float]:
        x = self._square.vector(given, last)
        return x if self._square.roughly(self._steps, x, _CLOSE) else self._in_full(given, last)


def glance(calculation: Calculation, x: list[float], slot: int, value: float, row: Row) -> float:
    """The row's residual if a fixed slot had another value, from one Newton step in each subsystem; or NaN."""
    x = list(x)
    x[slot] = value
    if calculation.roughly(calculation.steps_for(frozenset(row.slots), frozenset([slot])), x, math.inf):
        with suppress(*UNDEFINED):
            return row.evaluate(x)[0]
    return math.nan
