"""The solar collector."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core.expr import tanh

from ...core import (
    Curve,
    CurveLike,
    Default,
    Equations,
    FallbackGuess,
    Law,
    TemperatureAt,
    Value,
    exact_max,
    positive_part,
    show,
    variable,
    with_trickle,
)
from ..general.passage import NO_FLOW, Duct


def _inlet_weight(units: Any) -> Any:
    """In the mean temperature, by the number of transfer units. A slow stream nears stagnation exponentially.

    Up to 0.3 it is the half of ISO 9806, which is then within 1 % of that.
    """
    many = exact_max(units, 0.3)
    share = -exact_max(1 - many / 0.3, -1)
    return 0.5 + share * share * (3 - 2 * share) * (1 / many - 0.5 / tanh(many / 2))


class SolarCollector(Duct):
    """A flat collector or a trough, by the efficiency curve of its data sheet (ISO 9806).

    duty = area (optical_efficiency K irradiance - linear_loss dT - quadratic_loss dT²), where dT is the mean of inlet
    and outlet less the `ambient_temperature`. `irradiance` is that on the aperture; for a trough, the beam alone.
    K is 1, or `modifier(incidence_angle)`: a function or a table of the angle in radians.
    """

    area = variable("m^2", bounds=(0, None), small=0.1)
    irradiance = variable("W/m^2", bounds=(0, None))
    ambient_temperature = variable("K", bounds=(0, None))
    optical_efficiency = variable("-", bounds=(0, 1))
    linear_loss = variable("W/(m^2 K)", bounds=(0, None), small=0.1)
    quadratic_loss = variable("W/(m^2 K^2)", bounds=(0, None), small=1e-3)
    duty = variable("W", crosses="heat in")
    efficiency = variable("-", optional=True)

    def __init__(self, *, modifier: CurveLike | None = None, **specifications: Value | None) -> None:
        super().__init__()
        self._modifier = None if modifier is None else Curve.of(modifier, "modifier")
        if modifier is not None:
            self.declare("incidence_angle", variable("rad", bounds=(-3.1416, 3.1416)))
        self.specify(specifications)

    def _absorbed(self) -> Any:
        if self._modifier is None:
            return self.optical_efficiency * self.irradiance
        modifier = Curve.apply(self._modifier, abs(self.incidence_angle), f"The modifier of {self.title}")
        return self.optical_efficiency * self.irradiance * positive_part(modifier)

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet, ambient = self.inlet, self.outlet, self.ambient_temperature
        conductance = self.area * (self.linear_loss + self.quadratic_loss * abs(inlet.T + outlet.T - 2 * ambient))
        excess = (
            outlet.T - _inlet_weight(conductance / (abs(inlet.m) * inlet.cp + 1e-9)) * (outlet.T - inlet.T) - ambient
        )
        lost = (self.linear_loss + self.quadratic_loss * abs(excess)) * excess
        yield "efficiency curve", self.duty == self.area * (self._absorbed() - lost)
        yield "energy balance", self.duty == with_trickle(inlet.m) * (outlet.h - inlet.h)
        yield "efficiency", self.duty == self.efficiency * self.area * self.irradiance

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("no quadratic loss", self.quadratic_loss == 0, (self.quadratic_loss,))

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.outlet.of("T") == self.inlet.of("T") + 10, 3)

    def explain(self) -> Iterator[str]:
        if (self.duty.value or 0.0) < 0 or (self.inlet.m.value or 0.0) < 0 or (self.area.value or 0.0) < 0:
            yield "at these temperatures it loses more heat than it absorbs"

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "it loses more heat than it absorbs, so no flow leaves it that hot", self.inlet.m >= 0

    def warnings(self) -> Iterator[str]:
        if self.inlet.point.phase == "liquid" and self.outlet.point.phase in ("two-phase", "vapour"):
            yield "its stream boils, so the mean of inlet and outlet gives its losses only roughly"
        elif self.inlet.m.value > NO_FLOW:
            # The mean of a square exceeds the square of the mean.
            missed = self.quadratic_loss.value * (self.outlet.point.T - self.inlet.point.T) ** 2 / 12 * self.area.value
            if missed > 0.03 * abs(self.duty.value):
                yield "its stream warms too much for one mean temperature in the quadratic loss. Use several in line"
        if self.duty.value < -1e-3:
            yield f"it loses {show(-self.duty.value, 'W')} more than it absorbs"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from super().hardware(design)
        # Its duty is never the load: the sun sets it.
        yield Law("area", self.area, (self.efficiency, self.duty), (TemperatureAt(self.outlet),))
