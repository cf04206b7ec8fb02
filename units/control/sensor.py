"""The sensor."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Equations, Expression, Value, rate, variable
from .wired import Wired, unit_of


class Sensor(Wired):
    """Its `output` follows the `input` with a lag: `Sensor(plant.turbine.outlet.T, time_constant=2.5)`.

    With `slow_time_constant`, the share `slow_share` of a change first passes a second lag, as the radiation that a
    thermocouple gets from its shield does.
    """

    time_constant = variable("s", bounds=(0, None))

    def __init__(self, input: Expression | Value | None, **specifications: Expression | Value | None) -> None:
        super().__init__()
        self._shielded = "slow_time_constant" in specifications
        for name in ("input", "output", "shield")[: 2 + self._shielded]:
            self.declare(name, variable(unit_of(input)))
        if self._shielded:
            self.declare("slow_time_constant", variable("s", bounds=(0, None)))
            self.declare("slow_share", variable("-", bounds=(0, 1)))
        self.follow(input=input, **specifications)

    def equations(self) -> Equations:
        yield from super().equations()
        felt = self.input
        if self._shielded:
            yield "shield", self.slow_time_constant * rate(self.shield) == self.input - self.shield
            felt = self.input + self.slow_share * (self.shield - self.input)
        yield "lag", self.time_constant * rate(self.output) == felt - self.output

    def guesses(self) -> Iterator[Any]:
        yield self.output == self.input
