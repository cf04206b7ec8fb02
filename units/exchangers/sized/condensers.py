"""Condensers with their own cooling: air that fans draw through finned tubes, or water that a pump drives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value

from ....core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    PressureAt,
    SpecificationError,
    TemperatureAt,
    Value,
    show,
    variable,
)
from ....props.medium.boiling import Boiling
from . import correlations as by
from .channels import Channel, Tubes
from .coolers import TUBE, WALL, AirCooled, Cooled
from .flows import Worksheet

_WATER_CP, _WATER_DENSITY = 4183.0, 998.0


class _Condensing(Cooled):
    """It leaves boiling liquid, unless the outlet's `subcooling` is specified or freed."""

    initial_difference = variable("delta K", optional=True)

    def _cannot_condense(self) -> str:
        fluid, ports = self.inlet.fluid, [self.outlet]
        if not isinstance(fluid, Boiling):
            return f"{fluid.name}, which does not boil"
        if not (self.pressure_drop.edited_at or self.pressure_ratio.edited_at):
            ports += self.inlet, self.inlet.peer
        p = max((port.p.value for port in ports if port is not None and port.p.fixed), default=0.0)
        is_above = fluid.is_pure and p > 1.02 * fluid.p_critical
        return f"{fluid.name} at {show(p, 'Pa')}, above its critical pressure" if is_above else ""

    def equations(self) -> Equations:
        if cause := self._cannot_condense():
            raise SpecificationError(f"{self.title} cannot condense {cause}. An AirCooler cools any stream.")
        yield from super().equations()
        yield "initial difference", self.initial_difference == self.outlet.saturated("T", 0) - self.ambient_temperature

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        outlet = self.outlet
        yield Default("saturated condensate", outlet.h == outlet.saturated("h", 0), (outlet.subcooling, outlet.x))

    def guesses(self) -> Iterator[Any]:
        yield self.outlet.h == self.outlet.saturated("h", 0)
        yield FallbackGuess(self.outlet.saturated("T", 0) == self.ambient_temperature + 18, 1.8)
        yield from super().guesses()

    def _sizing(self) -> tuple[Any, ...]:
        return self.area, self.initial_difference, *super()._sizing()[1:]

    def _sized_by(self) -> tuple[Any, ...]:
        return PressureAt(self.outlet, inside=True), TemperatureAt(self.outlet)


class AirCooledCondenser(_Condensing, AirCooled):
    """Air at `ambient_temperature` crosses `rows` of finned 1 inch tubes, whose bare outside is the `area`.

    `face_velocity` sets the air's film coefficient and the `fan_power`. `initial_difference` is the bubble point less
    the ambient temperature. All tubes get fresh air, unless `counterflow` stands for many passes against it, from
    which a mixture gains. With a `tube_length`, Shah's correlation and friction apply inside the tubes.

    Off design the area and the face velocity are held. Set the latter to slow the fans.
    """

    def __init__(
        self, *, counterflow: bool = False, tube_length: Value | None = None, **specifications: Value | None
    ) -> None:
        super().__init__(**specifications)  # pyright: ignore[reportArgumentType]
        self._counterflow = counterflow
        if tube_length is not None:
            self.declare("tube_length", variable("m", bounds=(0, None)))
            self.specify({"tube_length": tube_length})

    def _channel(self, sheet: Worksheet) -> Channel:
        if self.component("tube_length") is None:
            return super()._channel(sheet)
        return Tubes(self.inlet.m, self.area / (math.pi * TUBE * self.tube_length), TUBE, WALL)


class WaterCooledCondenser(_Condensing):
    """Water at `ambient_temperature` runs through 1 inch `tubes` against the stream, and warms by `coolant_rise`.

    Its pump overcomes their friction and `circuit_pressure_drop`, by default 1 bar for pipes and lift.
    `initial_difference` is the bubble point less the water's temperature, and `pinch` the least difference.

    Off design the tubes and the water's flow are held. Set `coolant_flow` to throttle it.
    """

    pinch = variable("delta K", optional=True)
    tubes = variable("-", bounds=(0, None), small=1)
    tube_velocity = variable("m/s", bounds=(0, 10), small=0.1)
    circuit_pressure_drop = variable("Pa", bounds=(0, None))
    pump_efficiency = variable("-", bounds=(0, 1))
    pump_power = variable("W", crosses="work lost")

    def _water(self) -> tuple[Any, Any, Any]:
        """Its viscosity by Vogel and its conductivity, good to 2 % from 0 to 60 °C, and its Reynolds number."""
        T = self.ambient_temperature + self.coolant_rise / 2
        viscosity, conductivity = 2.414e-5 * 10 ** (247.8 / (T - 140)), 0.563 + 1.55e-3 * (T - 273.15)
        return viscosity, conductivity, _WATER_DENSITY * self.tube_velocity * (TUBE - 2 * WALL) / viscosity

    def equations(self) -> Equations:
        yield from super().equations()
        bore, (viscosity, conductivity, reynolds) = TUBE - 2 * WALL, self._water()
        nusselt = by.tube_nusselt(reynolds, viscosity * _WATER_CP / conductivity)
        heads = by.churchill_friction(reynolds) * self.area / (self.tubes * math.pi * TUBE * bore)
        yield "water film", self.coolant_film == nusselt * conductivity / TUBE
        yield "water friction", self.coolant_pressure_drop == heads * _WATER_DENSITY * self.tube_velocity**2 / 2
        yield (
            "water flow",
            self.coolant_flow == _WATER_DENSITY * self.tube_velocity * self.tubes * math.pi / 4 * bore**2,
        )
        yield "water energy balance", self.duty == self.coolant_flow * _WATER_CP * self.coolant_rise
        lifted = self.coolant_flow / _WATER_DENSITY * (self.coolant_pressure_drop + self.circuit_pressure_drop)
        yield "pump power", self.pump_efficiency * self.pump_power == lifted
        yield "pinch", self.pinch == self._least_difference()

    def _coolant_fouling(self) -> float:
        return 0.9e-4

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("usual warming", self.coolant_rise == 8, (self.coolant_rise, self.coolant_flow))
        yield Default("usual velocity", self.tube_velocity == 2, (self.tube_velocity, self.tubes))
        yield Default("usual circuit", self.circuit_pressure_drop == 1e5, (self.circuit_pressure_drop,))
        yield Default("usual pump and motor", self.pump_efficiency == 0.75, (self.pump_efficiency,))

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.coolant_rise == 8, 4.2)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        entering = self.ambient_temperature.value
        for T in (entering, entering + self.coolant_rise.value / 2):
            if not 273.15 <= T <= 333.15:
                yield f"its water, at {show(T, 'K')}, is described from 0 to 60 °C only"
                return
        if (reynolds := value(self._water()[2])) < 2300:
            yield f"its water has a Reynolds number of {reynolds:.3g}, and Gnielinski's correlation holds from 2300 on"

    def _sizing(self) -> tuple[Any, ...]:
        return *super()._sizing(), self.pinch

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("pump speed", self.coolant_flow, (self.coolant_rise,))
        yield Law("tubes", self.tubes, (self.tube_velocity,))
        yield from super().hardware(design)
