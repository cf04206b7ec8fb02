"""The PID controller."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Equations, Expression, FallbackGuess, SpecificationError, Value, positive_part, rate, variable
from .wired import Wired, is_signal, unit_of

# The derivative is filtered over this share of the derivative time.
_FILTER = 0.1


class PID(Wired):
    """demand = gain (error + derivative_time d(error)/dt) + integral, where the error is setpoint - measurement.

    The `integral` grows by `integral_gain` times the error; with no such gain it is a fixed bias. The derivative acts
    on the measurement alone, so a step in the setpoint gives no kick. The `output` is the demand between `low` and
    `high`, where those are given, and `drives` is a variable that equals it.

    Against wind-up the integral is drawn, within `tracking_time`, to where the demand is what is `applied`. That is the
    output, unless it follows another signal, such as the choice among several controllers.
    """

    gain = variable("-", small=1e-3)

    def __init__(
        self,
        measurement: Expression | Value | None,
        *,
        drives: Expression | None = None,
        unit: str = "-",
        **specifications: Expression | Value | None,
    ) -> None:
        super().__init__()
        specifications = {name: each for name, each in specifications.items() if each is not None}
        self._has = set(specifications)
        measured, unit = unit_of(measurement), unit_of(drives) if is_signal(drives) else unit
        units = {"measurement": measured, "setpoint": measured, "error": "delta K" if measured == "K" else measured}
        units |= dict.fromkeys(["integral", "demand", "output", *({"low", "high"} & self._has)], unit)
        presets: dict[str, float] = {"integral": 0.0}
        if "integral_gain" in self._has:
            units |= {"integral_gain": "1/s", "applied": unit}
            self.declare("tracking_time", variable("s", bounds=(0, None)))
            presets = {"tracking_time": 1.0}
        if "derivative_time" in self._has:
            units |= {"filtered": measured}
            self.declare("derivative_time", variable("s", bounds=(0, None)))
        for name in sorted(units):
            self.declare(name, variable(units[name]))
        self.follow(measurement=measurement, output=drives, **presets | specifications)
        if {"low", "high"} <= self._has and self.low.fixed and self.high.fixed and self.low.value > self.high.value:
            raise SpecificationError(f"PID(low={self.low.value:g}) is above its high={self.high.value:g}.")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "error", self.error == self.setpoint - self.measurement
        action = self.error
        if "derivative_time" in self._has:
            change = (self.measurement - self.filtered) / _FILTER
            yield "filter", self.derivative_time * rate(self.filtered) == change
            action = self.error - change
        yield "demand", self.demand == self.gain * action + self.integral
        raised = positive_part(self.low - self.demand) if "low" in self._has else 0.0
        lowered = positive_part(self.demand - self.high) if "high" in self._has else 0.0
        yield "limits", self.output == self.demand + raised - lowered
        if "integral_gain" in self._has:
            if "applied" not in self._signals:
                yield "applied", self.applied == self.output
            unwinding = (self.applied - self.demand) / self.tracking_time
            yield "integration", rate(self.integral) == self.integral_gain * self.error + unwinding

    def warnings(self) -> Iterator[str]:
        # One that only offers its output to a choice among several rests at a limit by design.
        held = self.output.value - self.demand.value
        if "output" in self._signals and abs(held) > 1e-6 * (abs(self.output.value) + self.output.nominal):
            yield f"its output is held at its {'low' if held > 0 else 'high'} limit, so it cannot keep its setpoint"

    def guesses(self) -> Iterator[Any]:
        if "integral_gain" in self._has:
            yield FallbackGuess(self.error == 0, 1.5)
            yield self.demand == self.applied
