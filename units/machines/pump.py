"""The pump."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import FallbackGuess
from ...props.medium.boiling import Boiling
from .characteristic import Impeller


class Pump(Impeller):
    """Raises the pressure of a liquid. A bare `head_curve` is in metres of it."""

    usual_curve = "m", 998.2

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
