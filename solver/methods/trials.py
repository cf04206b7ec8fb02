"""Solves that only tell which count to try next. They make no result, so they do no more than that takes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from ...base.errors import UNDEFINED
from ..failure import Failure
from ..model.row import Row
from .calculation import Calculation
from .newton import Coupled
from .scalar import Scalar
from .square import Square

# From a relative error below this, one more Newton step is exact enough.
_CLOSE = 1e-5


class TrialSolves:
    """Solves for what the `rows` depend on, unreviewed. All other slots keep the values of the start."""

    def __init__(self, square: Square, rows: Iterable[Row]) -> None:
        self._square = square
        self._steps = square.steps_for(frozenset(slot for row in rows for slot in row.slots))

    def solve(self, given: Mapping[int, float], last: list[float]) -> list[float]:
        x = self._square.vector(given, last)
        return x if _through(self._square, self._steps, x, _CLOSE) else self._square.solve(given, last)


def glance(calculation: Calculation, x: list[float], slot: int, value: float, row: Row) -> float:
    """The row's residual if a fixed slot had another value, from one Newton step in each subsystem; or NaN."""
    x = list(x)
    x[slot] = value
    if _through(calculation, calculation.steps_for(frozenset(row.slots), slot), x, math.inf):
        with suppress(*UNDEFINED):
            return row.evaluate(x)[0]
    return math.nan


def _through(calculation: Calculation, steps: Sequence[Scalar | Coupled], x: list[float], enough: float) -> bool:
    try:
        for step in steps:
            if isinstance(step, Scalar):
                calculation.single(step, x)
            elif not step.approach(x, enough):
                return False
    except Failure:
        return False
    return True
