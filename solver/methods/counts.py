"""Whole numbers that follow a rule, such as blade counts. They are fixed in every solve, and searched around it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ...base.errors import UNDEFINED
from ..failure import Failure
from ..model.row import Row
from .square import Square
from .trials import Solve, glance

# Within this share of a count from the edge of its rule, a glance does not tell on which side a solution lies.
_UNSURE = 0.1


@dataclass(frozen=True)
class CountRule:
    """The smallest whole number from `lowest` on whose `shortfall` is at most zero, or that reaches a `ceiling`.

    Each candidate is judged on its own solution: near the threshold, recounting within one would flip for ever.
    """

    slot: int
    shortfall: Row
    lowest: Row
    ceilings: Sequence[Row] = ()
    rounds: bool = False  # the shortfall falls by exactly one with each step

    def limits(self, x: list[float]) -> tuple[int, float]:
        lowest = _whole(self.lowest, x)
        return lowest, max(lowest, min((_whole(row, x) for row in self.ceilings), default=math.inf))

    @property
    def rows(self) -> list[Row]:
        return [self.shortfall, self.lowest, *self.ceilings]

    def missing(self, x: list[float]) -> float:
        return self.shortfall.evaluate(x)[0]


def _whole(row: Row, x: list[float]) -> int:
    return math.ceil(row.evaluate(x)[0] - 1e-9)


def estimated(square: Square, counts: Sequence[CountRule], given: Mapping[int, float]) -> dict[int, float]:
    """The fixed values, with each count as near to its rule as can be told before anything coupled is solved."""
    x = square.direct(given)
    for count in counts:
        with suppress(*UNDEFINED):
            x[count.slot] += math.ceil(count.missing(x)) if count.rounds else 0
            lowest, highest = count.limits(x)
            x[count.slot] = float(min(max(x[count.slot], lowest), highest))
    return {**given, **{count.slot: x[count.slot] for count in counts}}


def recount(
    square: Square, counts: Sequence[CountRule], given: Mapping[int, float], x: list[float], solve: Solve | None = None
) -> list[float]:
    """From the solution `x`, the solution at which every count obeys its rule. Earlier counts settle first."""
    fixed = {**given, **{count.slot: x[count.slot] for count in counts}}
    solved = {tuple(x[count.slot] for count in counts): x}

    def moved(count: CountRule, value: float) -> list[float]:
        key = tuple(value if each is count else x[each.slot] for each in counts)
        if key not in solved:
            solved[key] = (solve or square.solve)(
                {**fixed, **dict(zip((each.slot for each in counts), key, strict=True))}, x
            )
        return solved[key]

    visited: list[list[float]] = []
    while not any(x is each for each in visited):
        visited.append(x)
        for count in counts:
            lowest, highest = count.limits(x)
            value, missing = x[count.slot], count.missing(x)
            wanted = value + (math.ceil(missing) if count.rounds else missing > 0)
            if not count.rounds and missing > 0 and lowest <= value < highest - 1:
                fall = missing - glance(square, x, count.slot, value + 1, count.shortfall)
                wanted = value + min(math.ceil(missing / fall), value) if fall > 0 else wanted
            wanted = min(max(wanted, lowest), highest)
            if wanted != value:
                x = moved(count, float(wanted))
                break
            if not count.rounds and value > lowest:
                short = glance(square, x, count.slot, value - 1, count.shortfall)
                if short > _UNSURE * (short - missing) > 0:
                    continue
                try:
                    fewer = moved(count, value - 1)
                except Failure:
                    continue
                if count.missing(fewer) <= 0:
                    x = fewer
                    break
    # Where the rule sends two counts to each other, the larger is the first that suffices.
    cycle = visited[next(i for i, each in enumerate(visited) if each is x) :]
    return max(cycle, key=lambda each: [each[count.slot] for count in counts])
