"""The pump."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Equations, FallbackGuess, on_request, variable
from ...props.functions.throttling import vapour_pressure
from ...props.medium.boiling import Boiling
from .characteristic import Impeller
from .data_sheet import GRAVITY


class Pump(Impeller):
    """Raises the pressure of a liquid. A bare `head_curve` is in metres of it.

    A pump with curves has its `npsh`, and any other once that is named. With `npsh_required`, or an `npsh_curve` that
    gives it, to have that much is a design limit.
    """

    usual_curve = "m", 998.2
    _with_curves = ("npsh",)

    @on_request(npsh=variable("m", "head at the inlet above the vapour pressure", optional=True))
    def _suction(self) -> Equations:
        inlet = self.inlet
        yield "suction head", self.npsh * inlet.rho * GRAVITY == inlet.p - vapour_pressure(inlet.fluid, inlet)

    @on_request(_suction, npsh_required=variable("m", "the least npsh at which it does not cavitate", bounds=(0, None)))
    def _cavitation(self) -> Equations:
        if "npsh_curve" in self._sheet:
            yield "NPSH curve", self.npsh_required == self._sheet.npsh(*self._running)

    def limits(self) -> Equations:
        yield from super().limits()
        if self.has("npsh_required"):
            yield "have the NPSH that keeps it from cavitating", self.npsh >= self.npsh_required

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.outlet.h == self.inlet.h + 2e3, 3)
        if isinstance(fluid := self.inlet.fluid, Boiling):
            # Ahead of a mixer's guess, which would send the steam of a feed tank into the pump.
            yield FallbackGuess(self.inlet.h == fluid.saturated("h", 0, self.inlet.p) - 1e4, 2.9)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.inlet.point.phase in ("two-phase", "vapour", "gas", "wet gas") and self.inlet.m.value > 0:
            yield f"there is vapour at the pump's inlet, which is {self.inlet.point.phase}"
