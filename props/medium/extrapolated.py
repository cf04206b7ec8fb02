"""States beyond a medium's range."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .base import First, Point


class Extrapolated(Point):
    """The state at the edge of the range, carried on at its heat capacity and density.

    A solver that strays here finds its way back, and a solution that lies here is refused with the reason.
    """

    __slots__ = ("_edge",)

    def __init__(self, edge: Point, h: float, reason: str) -> None:
        self._edge, self.p, self.h, self.phase, self.outside = edge, edge.p, h, edge.phase, reason
        self.T, self.T_p, self.T_h = edge.T + edge.T_h * (h - edge.h), edge.T_p, edge.T_h
        self.rho, self.rho_p, self.rho_h = edge.rho, edge.rho_p, 0.0
        self.s = edge.s + math.log(self.T / edge.T) / edge.T_h

    def first(self, quantity: str) -> First:
        if quantity in ("T", "s", "rho"):
            return super().first(quantity)
        return (*self._edge.first(quantity)[:2], 0.0)

    def by_fractions(self, quantity: str) -> Sequence[float]:
        return self._edge.by_fractions(quantity)
