"""One equation in one unknown: Newton's method, kept inside a bracket, with searches for a bracket behind it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, product

from ...base.errors import UNDEFINED
from ..model.clearing import cleared
from ..model.codegen import Degree
from ..model.inverse import inverse
from ..model.row import Row
from .sampling import brackets

# Residuals relative to their row's scale: what is aimed at, and what is accepted once rounding stops the progress.
TOLERANCE = 2e-13
NOISE = 1e-9
# Below this share of a row's scale, the row says nothing about its unknown.
FLAT = 1e-13


class Scalar:
    def __init__(self, row: Row, slot: int, nominal: list[float]) -> None:
        self.row, self.slot = row, slot
        self.position = row.slots.index(slot)
        self.degree = row.degrees[self.position]
        # A fluid's own properties are monotonic.
        self.may_turn = self.degree is Degree.NONLINEAR and (row.has_poles or not row.tape.sites)
        self.is_explicit = self.degree is Degree.EXPLICIT and not row.can_tell("fault")
        self._nominal = nominal
        # The unknown's share of the row's scale at the root: how well the row determines it.
        self.share = 1.0
        self._slope = math.inf
        self._inverse = inverse(row.tape, self.position) if self.degree is Degree.NONLINEAR else None

    @property
    def is_flat(self) -> bool:
        return self.share < FLAT

    @cached_property
    def _cleared(self) -> Scalar | None:
        row = cleared(self.row, {self.slot}) if self.row.has_poles else None
        return row and Scalar(row, self.slot, self._nominal)

    def solve(
        self, x: list[float], start: float, low: float, high: float, thorough: bool = False, rough: bool = False
    ) -> bool:
        """Put a root between `low` and `high` into `x`. Only a nonlinear equation is kept within them on the way.

        `thorough` searches all orders of magnitude in the end, for an unknown of which nothing is known. `rough`
        searches in long strides, for a mere guess.
        """
        self.share = 1.0
        if self.degree is Degree.NONLINEAR:
            start = min(max((self._inverse and self._inverse(x)) or start, low), high)
            if self._newton(x, start, low, high) or self._without_poles(x, start, low, high):
                return True
            if self._search(x, start, low, high, 3.0 if rough and not thorough else 1.5):
                return True
            closest = x[self.slot]
            if thorough and next(self.roots(x, start, low, high), None) is not None:
                return True
            x[self.slot] = closest
            return False
        try:
            x[self.slot] = 0.0
            residual, gradient = self.row.evaluate(x)
            if gradient[self.position] == 0.0:
                x[self.slot] = start
                self.share = 0.0
                return abs(self.row.error(x, self._nominal)) <= NOISE
            x[self.slot] = value = 0.0 - residual / gradient[self.position]
            # How well the row determines its unknown is worth measuring again only once its slope has changed much.
            if self.degree is Degree.LINEAR and not 0.5 < gradient[self.position] / self._slope < 2:
                self._measure(x, value)
                self._slope = gradient[self.position] if self.share > 1e-6 else math.inf
        except UNDEFINED:
            x[self.slot] = math.nan
            return False
        slack = NOISE * self._nominal[self.slot]
        return low - slack <= value <= high + slack and math.isfinite(value)

    def rearranged(self, x: list[float], low: float, high: float) -> bool:
        """The short way for an unknown that is a term of a sum, as most are. If it fails, `x` is as it was."""
        start, x[self.slot] = x[self.slot], 0.0
        try:
            residual, gradient = self.row.evaluate(x)
            x[self.slot] = value = 0.0 - residual / gradient[self.position]
            if low < value < high:
                return True
        except UNDEFINED:
            pass
        x[self.slot] = start
        return False

    def roots(self, x: list[float], start: float, low: float, high: float) -> Iterator[float]:
        """Each root that a sign change shows, the nearest to `start` first. `x` holds it while it is yielded."""
        for form in filter(None, (self._cleared, self)):
            for ends in brackets(form.row, self.slot, x, start, low, high):
                if form._newton(x, sum(ends.values()) / 2, low, high, ends) and self._polished(x, low, high):
                    yield x[self.slot]

    def turns_between(self, x: list[float], before: float) -> bool:
        """Whether the residual has a turning point or a pole between the root in `x` and another value."""
        root, share, found = x[self.slot], self.share, []
        for step in (0.0, 0.2, 0.4, 0.6, 0.8, 1.0):
            try:
                found.append(self._measure(x, before + step * (root - before) if step < 1 else root)[:2])
            except UNDEFINED:
                continue
        x[self.slot], self.share = root, share
        slopes = [slope for _, slope in found] + [(b[0] - a[0]) * (root - before) for a, b in pairwise(found)]
        return min(slopes) < 0 < max(slopes)

    def _without_poles(self, x: list[float], start: float, low: float, high: float) -> bool:
        other = self._cleared
        if other is None:
            return False
        is_linear = other.degree < Degree.NONLINEAR
        found = other.solve(x, start, low, high) if is_linear else other._newton(x, start, low, high)
        return found and self._polished(x, low, high)

    def _polished(self, x: list[float], low: float, high: float) -> bool:
        """Whether what solves another form of the equation solves this one."""
        return self.row.holds(x, self._nominal) and self._newton(x, x[self.slot], low, high)

    def _measure(self, x: list[float], value: float) -> tuple[float, float, float]:
        """The residual, its slope and its relative size at `value`."""
        x[self.slot] = value
        residual, gradient = self.row.evaluate(x)
        if not math.isfinite(residual):
            raise ValueError("undefined residual")
        scale = self.row.scale(x, gradient, self._nominal)
        slope = gradient[self.position]
        self.share = abs(slope) * max(abs(value), self._nominal[self.slot]) / scale
        return residual, slope, abs(residual) / scale

    def _newton(
        self, x: list[float], value: float, low: float, high: float, ends: dict[bool, float] | None = None
    ) -> bool:
        """`ends` holds the nearest points known with a positive and with a negative residual."""
        ends = ends or {}
        last, last_size, stalls = math.nan, math.inf, 0
        for _ in range(100):
            try:
                residual, slope, error = self._measure(x, value)
            except UNDEFINED:
                stalls += 1
                if math.isnan(last) or stalls > 12:
                    return False
                value = (value + last) / 2
                continue
            slow = abs(residual) > 0.5 * last_size
            if error <= TOLERANCE or (slow and error <= NOISE):
                # Along an asymptote the residual vanishes too, but Newton's steps stay long.
                is_settled = error <= 1e-3 * self.share or self.is_flat
                if not self.row.has_poles:
                    return True
                if is_settled and self.row.holds(x, self._nominal):
                    # Far out on an asymptote, rounding alone makes the residual zero.
                    reach, terms = abs(slope) * max(abs(value), self._nominal[self.slot]), self.row.measure(x)[1]
                    self.share = min(self.share, reach / terms) if terms else self.share
                    return True
                if slow:
                    return False
            ends[residual > 0] = last = value
            last_size = abs(residual)
            value = value - residual / slope if slope else math.nan
            if len(ends) == 2:
                left, right = sorted(ends.values())
                if right - left <= 1e-15 * abs(right):
                    return False
                if slow or not left < value < right:
                    value = (left + right) / 2
            else:
                stalls += 3 * slow
                if self.is_flat or stalls > 12:
                    return False
                value = min(max(value, last + 0.9 * (low - last)), last + 0.9 * (high - last))
        return False

    def _search(self, x: list[float], start: float, low: float, high: float, growth: float) -> bool:
        """Step outwards on both sides until the residual changes sign. On failure `x` holds the closest miss."""
        size = max(abs(start), self._nominal[self.slot])
        closest, best = math.inf, start
        reached, edge = {-1: start, 1: start}, {-1: low, 1: high}
        positive: dict[int, bool] = {}
        for k, side in product(range(45 if growth < 2 else 12), (-1, 1)):
            room = abs(edge[side] - reached[side])
            if k and room < 1e-9 * size:
                continue
            value = reached[side] + side * min(0.02 * size * growth**k, (1 - 0.75 / growth) * room) if k else start
            try:
                residual = self._measure(x, value)[0]
            except UNDEFINED:
                # Behind a defined point this marks the edge of the domain; before any, the search goes on.
                (edge if side in positive else reached)[side] = value
                continue
            if abs(residual) < closest:
                closest, best = abs(residual), value
            if positive.get(side) == (residual <= 0):
                ends = {positive[side]: reached[side], residual > 0: value}
                if self._newton(x, (value + reached[side]) / 2, low, high, ends):
                    return True
            reached[side], positive[side] = value, residual > 0
        x[self.slot] = best
        return False
