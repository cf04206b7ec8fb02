"""Condensers with their own cooling: air that fans draw through finned tubes, or water that a pump drives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pyomo.core import value
from pyomo.core.expr import exp
from pyomo.core.expr.numeric_expr import MinExpression

from ....core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    PressureAt,
    SpecificationError,
    TemperatureAt,
    show,
    variable,
)
from ..heater import Cooler
from . import correlations as by
from .channels import Channel, Film, Tubes, Unshaped, usual_fouling
from .exchanger import STEEL, factor, film_coefficient, resistance
from .flows import Worksheet
from .zones import Course, StreamCourse, Zones

_AIR_CP, _AIR_PRANDTL, _AIR_GAS_CONSTANT, _WATER_CP, _WATER_DENSITY = 1006.0, 0.708, 287.05, 4183.0, 998.0
_ALUMINIUM = 205.0
# 1 inch tubes in a staggered bank, with round aluminium fins.
_TUBE, _WALL, _ACROSS, _ALONG, _FIN_HEIGHT, _FIN, _FIN_PITCH = (
    0.0254,
    0.0021,
    0.06033,
    0.05207,
    0.0159,
    4.06e-4,
    2.309e-3,
)
_TIP = _TUBE + 2 * _FIN_HEIGHT
# Over the area of the bare tube, and the narrowest section over the face.
_FINNED = ((_TIP**2 - _TUBE**2) / 2 + _TIP * _FIN) / (_TUBE * _FIN_PITCH)
_SHOWING = 1 - _FIN / _FIN_PITCH
_CONTRACTION = 1 - (_TUBE + 2 * _FIN_HEIGHT * _FIN / _FIN_PITCH) / _ACROSS


class _Coolant(Course):
    def __init__(self, leaving: Any, entering: Any, film: Any) -> None:
        self._leaving, self._entering, self._film = leaving, entering, film

    def temperature(self, q: Any) -> Any:
        return self._leaving + (q[0] if isinstance(q, tuple) else q) * (self._entering - self._leaving)

    def film(self, zone: str, left: Any, right: Any, flux: Any, phase: str | None) -> Film:
        return Film(self._film)


class _Written(NamedTuple):
    zones: Zones
    course: StreamCourse


class _Cooled(Cooler):
    """It leaves boiling liquid, unless the outlet's `subcooling` is specified or freed."""

    area = variable("m^2", bounds=(0, None), small=0.1)
    U = film_coefficient()
    ambient_temperature = variable("K", bounds=(0, None))
    initial_difference = variable("delta K", optional=True)
    coolant_flow = variable("kg/s", bounds=(0, None))
    coolant_rise = variable("delta K", small=1)
    coolant_film = variable("W/(m^2 K)", bounds=(0, None))
    coolant_pressure_drop = variable("Pa", small=10)
    film_factor = factor()
    fouling_resistance = resistance()

    def __init__(self, *, sections: int = 2, **specifications: Any) -> None:
        super().__init__(**specifications)
        if not isinstance(sections, int) or not 1 <= sections <= 1000:
            raise SpecificationError(f"sections must be a whole number from 1 to 1000, not {sections!r}.")
        self._sections, self._loads, self._written = sections, [], []

    def _channel(self, sheet: Worksheet) -> Channel:
        self._loads[:] = [sheet.unknown("hot.load", "-", 1.0)]
        return Unshaped(self._loads[0])

    def _coolant(self) -> _Coolant:
        return _Coolant(self.ambient_temperature + self.coolant_rise, self.ambient_temperature, self.coolant_film)

    def _overall(self, inside: Any, coolant: Any) -> Any:
        return 1 / (1 / (self.film_factor * inside) + 1 / coolant + _WALL / STEEL + self.fouling_resistance)

    def _flux_per_kelvin(self, inside: Any, coolant: Any) -> Any:
        return self._overall(inside, coolant)

    def equations(self) -> Equations:
        yield from super().equations()
        sheet = Worksheet(self)
        course = StreamCourse(sheet, "hot", (self.inlet, self.outlet), self._channel(sheet), None)
        zones = Zones(sheet, course, self._coolant(), self.duty, self._sections, self._flux_per_kelvin)
        self._written[:] = [_Written(zones, course)]
        yield from sheet.equations
        yield "sum of zones", self.area == zones.area()
        passing = sum(each.area * self._overall(each.hot.coefficient, each.cold.coefficient) for each in zones.all)
        yield "overall coefficient", self.U * self.area == passing
        boiling = self.outlet.saturated("T", 0)
        yield "initial difference", self.initial_difference == boiling - self.ambient_temperature

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        outlet = self.outlet
        yield Default("saturated condensate", outlet.h == outlet.saturated("h", 0), (outlet.subcooling, outlet.x))
        yield Default("15 °C", self.ambient_temperature == 288.15, (self.ambient_temperature,))
        yield Default("estimated film", self.film_factor == 1, (self.film_factor,))
        fouling = usual_fouling(outlet.fluid, None) + self._coolant_fouling()
        yield Default("usual fouling", self.fouling_resistance == fouling, (self.fouling_resistance, self.U))
        yield from (Default("design flow", load == 1, (load,)) for load in self._loads)

    def _coolant_fouling(self) -> float:
        raise NotImplementedError

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "the stream would leave colder than the coolant enters", self.outlet.T >= self.ambient_temperature
        yield "the coolant would get warmer than the stream", self._least_difference() >= 0
        yield "the stream would be heated", self.duty >= 0

    def _least_difference(self) -> Any:
        return MinExpression(tuple(self._written[0].zones.differences))

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield self.outlet.h == self.outlet.saturated("h", 0)
        yield FallbackGuess(self.outlet.saturated("T", 0) == self.ambient_temperature + 18, 1.8)
        yield from self._written[0].zones.guesses()

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from self._written[0].course.warnings()

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if self._loads:
            yield from super().hardware(design)
        outlet = self.outlet
        yield Law("area", self.area, self._sizing(), (PressureAt(outlet, inside=True), TemperatureAt(outlet)))
        yield Law("fouling resistance", self.fouling_resistance, (self.U,))
        for load in self._loads if value(design(self.inlet.m)) > 0 else ():
            yield Law("load", load * design(self.inlet.m) == self.inlet.m, (load,))

    def _sizing(self) -> tuple[Any, ...]:
        return self.area, self.initial_difference


class AirCooledCondenser(_Cooled):
    """Air at `ambient_temperature` crosses `rows` of finned 1 inch tubes, whose bare outside is the `area`.

    `face_velocity` sets the air's film coefficient and the `fan_power`. `initial_difference` is the bubble point less
    the ambient temperature. All tubes get fresh air, unless `counterflow` stands for many passes against it, from
    which a mixture gains. With a `tube_length`, Shah's correlation and friction apply inside the tubes.

    Off design the area and the face velocity are held. Set the latter to slow the fans.
    """

    face_velocity = variable("m/s", bounds=(0, 10), small=0.5)
    face_area = variable("m^2", bounds=(0, None), small=0.1)
    rows = variable("-", bounds=(1, 20))
    ambient_pressure = variable("Pa", bounds=(0, None))
    fan_efficiency = variable("-", bounds=(0, 1))
    fan_power = variable("W", crosses="work lost")

    def __init__(self, *, counterflow: bool = False, tube_length: Any = None, **specifications: Any) -> None:
        super().__init__(**specifications)
        self._counterflow = counterflow
        if tube_length is not None:
            self.declare("tube_length", variable("m", bounds=(0, None)))
            self.specify({"tube_length": tube_length})

    def _channel(self, sheet: Worksheet) -> Channel:
        if self.component("tube_length") is None:
            return super()._channel(sheet)
        return Tubes(self.inlet.m, self.area / (math.pi * _TUBE * self.tube_length), _TUBE, _WALL)

    def _air(self) -> tuple[Any, Any]:
        """The density, and the Reynolds number in the narrowest section with Sutherland's viscosity."""
        T = self.ambient_temperature
        density = self.ambient_pressure / (_AIR_GAS_CONSTANT * T)
        return density, density * self.face_velocity / _CONTRACTION * _TUBE / _air_viscosity(T)

    def _coolant(self) -> _Coolant:
        fresh = _Coolant(self.ambient_temperature, self.ambient_temperature, self.coolant_film)
        return super()._coolant() if self._counterflow else fresh

    def _flux_per_kelvin(self, inside: Any, coolant: Any) -> Any:
        if self._counterflow:
            return self._overall(inside, coolant)
        # The air that passes a square metre warms towards the tubes' temperature.
        capacity = self._air()[0] * self.face_velocity * _AIR_CP * _ACROSS / (self.rows * math.pi * _TUBE)
        return capacity * (1 - exp(-self._overall(inside, coolant) / capacity))

    def equations(self) -> Equations:
        yield from super().equations()
        density, reynolds = self._air()
        nusselt = by.esdu_nusselt(reynolds, _AIR_PRANDTL, (_FIN_PITCH - _FIN) / _FIN_HEIGHT, _ACROSS / _ALONG)
        film = nusselt * _air_viscosity(self.ambient_temperature) * _AIR_CP / (_AIR_PRANDTL * _TUBE)
        fins = by.schmidt_fin(film, _ALUMINIUM, _FIN, _TUBE / 2, _TIP / 2)
        heads = by.esdu_loss(reynolds, self.rows, _CONTRACTION, _FINNED + _SHOWING, _ACROSS / _TUBE, _ALONG / _TUBE)
        volume = self.face_area * self.face_velocity
        yield "air film", self.coolant_film == film * (fins * _FINNED + _SHOWING)
        yield (
            "air friction",
            self.coolant_pressure_drop == heads * density * (self.face_velocity / _CONTRACTION) ** 2 / 2,
        )
        yield "face area", self.face_area * self.rows * math.pi * _TUBE == self.area * _ACROSS
        yield "air flow", self.coolant_flow == density * volume
        yield "air energy balance", self.duty == self.coolant_flow * _AIR_CP * self.coolant_rise
        yield "fan power", self.fan_efficiency * self.fan_power == volume * self.coolant_pressure_drop
        if not self._loads:
            yield from self._written[0].zones.pressure_drop("hot", self.pressure_drop, self.area)

    def _coolant_fouling(self) -> float:
        return 1.8e-4

    def defaults(self) -> Iterator[Default]:
        lossless = "" if self._loads else self._side.lossless().name
        yield from (each for each in super().defaults() if each.name != lossless)
        yield Default("usual face velocity", self.face_velocity == 2.5, (self.face_velocity, self.fan_power))
        yield Default("four rows", self.rows == 4, (self.rows,))
        yield Default("sea level", self.ambient_pressure == 101325, (self.ambient_pressure,))
        yield Default("usual fans and motors", self.fan_efficiency == 0.6, (self.fan_efficiency,))

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.face_velocity == 2.5, 2)
        yield FallbackGuess(self.coolant_rise == (self.outlet.of("T") - self.ambient_temperature) / 2, 4.2)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if not 4e3 <= (reynolds := value(self._air()[1])) <= 5e4:
            yield f"the air's Reynolds number is {reynolds:.3g}, and ESDU's pressure drop holds from 5000 to 50000"
        if self.rows.value < 4:
            yield "ESDU's film coefficient holds for four rows or more"

    def _sizing(self) -> tuple[Any, ...]:
        return *super()._sizing(), self.face_area

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("fan speed", self.face_velocity, (self.fan_power,))
        yield from super().hardware(design)


class WaterCooledCondenser(_Cooled):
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

    def equations(self) -> Equations:
        yield from super().equations()
        T, bore = self.ambient_temperature + self.coolant_rise / 2, _TUBE - 2 * _WALL
        # Vogel's viscosity and a straight line for the conductivity are good to 2 % from 0 to 60 °C.
        viscosity, conductivity = 2.414e-5 * 10 ** (247.8 / (T - 140)), 0.563 + 1.55e-3 * (T - 273.15)
        reynolds = _WATER_DENSITY * self.tube_velocity * bore / viscosity
        nusselt = by.tube_nusselt(reynolds, viscosity * _WATER_CP / conductivity)
        heads = by.churchill_friction(reynolds) * self.area / (self.tubes * math.pi * _TUBE * bore)
        yield "water film", self.coolant_film == nusselt * conductivity / _TUBE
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
        if not 273.15 <= self.ambient_temperature.value <= 333.15:
            yield f"its water, at {show(self.ambient_temperature.value, 'K')}, is described from 0 to 60 °C only"

    def _sizing(self) -> tuple[Any, ...]:
        return *super()._sizing(), self.pinch

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("pump speed", self.coolant_flow, (self.coolant_rise,))
        yield Law("tubes", self.tubes, (self.tube_velocity,))
        yield from super().hardware(design)


def _air_viscosity(T: Any) -> Any:
    return 1.458e-6 * T**1.5 / (T + 110.4)
