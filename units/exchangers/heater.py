"""Units that give heat to a stream or take it away, with no model of the other side."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

from ...core import Equations, FallbackGuess, show, variable
from ..general.passage import Duct
from .numerics import heated


class _OneSided(Duct):
    sign: ClassVar[int]
    duty: Any

    def equations(self) -> Equations:
        yield from super().equations()
        yield "energy balance", self.sign * self.duty == heated(self.inlet.m) * (self.outlet.h - self.inlet.h)

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.outlet.h == self.inlet.h + self.sign * 1.5e5, 4)

    def warnings(self) -> Iterator[str]:
        if self.duty.value < -1e-3 and self.inlet.m.value > 0:
            yield f"its duty is negative ({show(self.duty.value, 'W')}), so heat flows the other way"


class Heater(_OneSided):
    """Adds `duty` to the stream: a boiler, a reheater, an evaporator."""

    sign = 1
    duty = variable("W", crosses="heat in")


class Cooler(_OneSided):
    """Takes `duty` from the stream."""

    sign = -1
    duty = variable("W", crosses="heat out")
