"""The lines of a mixture, and a state's distance from them, as Pyomo functions. The variable fractions come last."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...solver.model.function import CallSite, Function
from ..medium.base import packed
from .states import MixturePoint, line_row


class _OfLines(Function):
    def __init__(self, name: str, mixture: Any, side: int, quantity: Any = None) -> None:
        super().__init__(name)
        self._mixture, self._side, self._quantity = mixture, side, quantity
        self.work = mixture.work

    def fault(self, site: CallSite) -> str:
        p, count = site.args[0], len(self._mixture.variable_fractions)
        mixture = self._mixture.at(*site.args[len(site.args) - count :])
        if not mixture.boils_at(p):
            return f"{mixture.name} does not boil at {p / 1e5:.5g} bar"
        if not (self._side or mixture.saturation(p).has_bubble_point):
            return f"{mixture.name} has no bubble point at {p / 1e5:.5g} bar within its range, and so no subcooling"
        return ""

    def typical(self, position: int) -> float | None:
        return None if position else self._mixture.typical[0]

    def size(self, position: int, value: float) -> float:
        return abs(value) + (0.0, 1e5, 0.1)[min(position, 2)]


class OnLine(_OfLines):
    """The "T" or "h" of a line, or by its number a constituent's mass fraction in the phase that is about to form."""

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        return self._mixture.flash(*args[1:]).line(self._quantity, self._side, args[0])

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        matrix = self._mixture.flash(*args[1:]).line_curvature(self._quantity, self._side, args[0])
        return super().hessian(site, *args) if matrix is None else packed(matrix)

    def size(self, position: int, value: float) -> float:
        return abs(value) + (0.1 if position else 0.0)


class FromLine(_OfLines):
    """See `Boiling.beyond`."""

    def _short(self, flash: Any, p: float, h: float) -> float:
        """The enthalpy from the line, if the state lies on the dome's side of it, and otherwise zero."""
        lines = flash.lines(p)
        return 0.0 if lines is None else (min, max)[1 - self._side](h - lines.h[self._side], 0.0)

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        p, h, flash = args[0], args[1], self._mixture.flash(*args[2:])
        if short := self._short(flash, p, h):
            edge, (_, *line) = flash.edge_at(p, self._side), flash.line("h", self._side, p)
            slopes = [-each * edge.T_h for each in line]
            if abs(short) > 1e-3:
                by_p, by_h, *by_fractions = edge.curvature("T")[1].tolist()
                bends = zip(slopes, (by_p, *by_fractions), line, strict=True)
                slopes = [slope + short * (own + by_h * each) for slope, own, each in bends]
            return short * edge.T_h, slopes[0], edge.T_h, *slopes[1:]
        site.memory = point = flash.point(p, h, site.memory)
        T, by_p, *by_fractions = flash.line("T", self._side, p)
        rest = (own - each for own, each in zip(point.by_fractions("T"), by_fractions, strict=True))
        return point.T - T, point.T_p - by_p, point.T_h, *rest

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        p, h, flash = args[0], args[1], self._mixture.flash(*args[2:])
        # A state that is held on the line is a rounding error across it half the time.
        line, short = flash.line_curvature("T", self._side, p), abs(self._short(flash, p, h))
        if line is None or short > 1.0:
            return super().hessian(site, *args)
        matrix = (flash.edge_at(p, self._side) if short else flash.point(p, h, site.memory)).curvature("T")
        if matrix is None:
            return super().hessian(site, *args)
        matrix, others = matrix.copy(), [0, *range(2, len(args))]
        for i, row in zip(others, line, strict=True):
            matrix[i, others] -= row
        return packed(matrix)


class InPhase(_OfLines):
    """A constituent's mass fraction in one phase, or by the number after the last its enthalpy.

    Outside the dome it stays as it is at the nearer edge.
    """

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        p, h, flash = args[0], args[1], self._mixture.flash(*args[2:])
        site.memory = point = flash.point(p, h, site.memory)
        if isinstance(point, MixturePoint) and point.phase == "two-phase":
            row = line_row(self._quantity, 1 - self._side, flash.family)
            return point.root.y[row], *point.root.dy[row].tolist()
        edge = int(h > flash.line("h", 0, p)[0])
        value, by_p, *by_fractions = flash.line(self._quantity, edge, p, phase=self._side)
        return value, by_p, 0.0, *by_fractions

    def fault(self, site: CallSite) -> str:
        return ""
