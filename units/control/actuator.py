"""The actuator."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pyomo.core.expr import tanh

from ...core import Equations, Expression, Value, rate, variable
from .wired import Wired, is_signal, unit_of


class Actuator(Wired):
    """Its `output` follows the `input` with a lag, and never faster than `rate_limit` if that is given.

    `drives` is a variable that equals the output: `Actuator(plant.pid.output, drives=plant.heater.heat, ...)`.
    """

    time_constant = variable("s", bounds=(0, None))

    def __init__(
        self,
        input: Expression | Value | None = None,
        *,
        drives: Expression | None = None,
        **specifications: Expression | Value | None,
    ) -> None:
        super().__init__()
        unit = unit_of(drives if is_signal(drives) else input)
        for name in ("input", "output"):
            self.declare(name, variable(unit))
        self._limited = "rate_limit" in specifications
        if self._limited:
            self.declare("rate_limit", variable("1/s" if unit == "-" else f"{unit}/s", bounds=(0, None)))
        self.follow(input=input, output=drives, **specifications)

    def equations(self) -> Equations:
        yield from super().equations()
        speed = (self.input - self.output) / self.time_constant
        if self._limited:
            speed = self.rate_limit * tanh(speed / self.rate_limit)
        yield "motion", rate(self.output) == speed

    def guesses(self) -> Iterator[Any]:
        yield self.output == self.input
