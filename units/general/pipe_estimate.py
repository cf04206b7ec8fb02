"""A rough flow through a whole pipe, for a start and for messages. No result rests on it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base.errors import UNDEFINED
from ...solver.model.function import CallSite, Function
from .pipe_flow import GRAVITY, WAVE


class RoughFlow:
    """The `flux` from the point `inlet` down to the pressure `behind`, or to the one at which it chokes.

    `resistance` is f L / D with the fittings. The fluid is taken to keep its enthalpy.
    """

    def __init__(self, point: Any, inlet: Any, behind: float, resistance: float, height: float) -> None:
        self._point, self._inlet, self.flux, self.is_choked = point, inlet, 0.0, False
        self._path, pushed = [(inlet, 0.0)], 0.0
        while (last := self._path[-1][0]).p > max(behind, 1e-4 * inlet.p) and not self.is_choked:
            try:
                ahead = point(max(0.98 * last.p, behind), inlet.h, near=last)
            except UNDEFINED:
                break
            pushed += (last.p - ahead.p) * (last.rho + ahead.rho) / 2
            weight = inlet.rho * GRAVITY * height * pushed / (inlet.p - ahead.p)
            flux = math.sqrt(max(pushed - weight, 0.0) / (resistance / 2 + abs(math.log(inlet.rho / ahead.rho)) + 1e-9))
            self.is_choked = bool(ahead.outside) or flux < self.flux
            if not self.is_choked:
                self.flux = flux
                self._path.append((ahead, pushed))
        self.exit = self._sonic(behind) if self.is_choked else self._path[-1][0].p

    def _sonic(self, behind: float) -> float:
        low, high = max(behind, 0.5 * self._path[-1][0].p), self._inlet.p
        for _ in range(24):
            p = math.sqrt(low * high)
            try:
                here = self._point(p, self.static(p), near=None)
                expanded = self._point(p * (1 - WAVE), here.h - WAVE * p / here.rho, near=here)
                is_sonic = (self.flux / here.rho) ** 2 * (here.rho - expanded.rho) > WAVE * p
            except UNDEFINED:
                is_sonic = True
            low, high = (p, high) if is_sonic else (low, p)
        return high

    def static(self, p: float) -> float:
        """The enthalpy at a pressure, less the kinetic energy."""
        point = self._point(p, self._inlet.h, near=self._inlet)
        for _ in range(3):
            kinetic = (self.flux / point.rho) ** 2 / 2
            step = (self._inlet.h - point.h - kinetic) / (1 - 2 * kinetic * point.rho_h / point.rho)
            point = self._point(p, point.h + step, near=point)
        return point.h

    def pressure(self, place: float) -> float:
        """At a share of the length."""
        used = [pushed - self.flux**2 * math.log(self._inlet.rho / point.rho) for point, pushed in self._path]
        pressures = [max(point.p, self.exit) for point, _ in self._path[:-1]]
        return float(np.interp(place * used[-1], used, [*pressures, self.exit]))


class Start:
    """Functions of the inlet's p and h, the pressure behind, the resistance, the height and the mass fractions."""

    def __init__(self, fluid: Any) -> None:
        self._fluid, self._last = fluid, None

    def flow(self, args: Sequence[float]) -> RoughFlow:
        if self._last is None or self._last[0] != args:
            p, h, behind, resistance, height, *fractions = args

            def point(p: float, h: float, near: Any) -> Any:
                return self._fluid.point(p, h, *fractions, near=near)

            self._last = args, RoughFlow(point, point(p, h, None), behind, resistance, height)
        return self._last[1]

    def of(self, what: str, place: float = 1.0) -> Function:
        """The "flux", or the "p" or the "kinetic" energy at a share of the length."""
        return _Started(self, what, place)


class _Started(Function):
    """It has no slopes, so a guess is never solved for its arguments."""

    def __init__(self, start: Start, what: str, place: float) -> None:
        super().__init__(f"rough_{what}")
        self._start, self._what, self._place = start, what, place

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        flow = self._start.flow(args)
        if not flow.flux:
            raise ValueError("nothing flows forwards")
        p = flow.pressure(self._place)
        found = flow.flux if self._what == "flux" else p if self._what == "p" else args[1] - flow.static(p)
        return found, *[0.0] * len(args)
