"""Coolers with a coolant of their own, and those in which it is air that fans draw through finned tubes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value
from pyomo.core.expr import exp
from pyomo.core.expr.numeric_expr import MinExpression

from ....core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    SizingDuty,
    SpecificationError,
    TemperatureAt,
    Value,
    show,
    variable,
)
from ...general.passage import NO_FLOW
from ..exchanger import moisture_doubts
from ..heater import Cooler
from . import correlations as by
from .channels import IN_TUBES, Channel, Tubes, Unshaped, throttling, usual_fouling, usual_section
from .courses import EvenCourse, course_of
from .exchanger import STEEL, factor, film_coefficient, resistance
from .flows import Worksheet
from .zones import Zones

_AIR_CP, _AIR_PRANDTL, _AIR_GAS_CONSTANT = 1006.0, 0.708, 287.05
# Air that warms by more than this, in K, no longer has the properties that it entered with.
_MOST_RISE = 50.0
_ALUMINIUM = 205.0
# 1 inch tubes in a staggered bank, with round aluminium fins.
TUBE, WALL, _ACROSS, _ALONG, _FIN_HEIGHT, _FIN, _FIN_PITCH = (
    0.0254,
    0.0021,
    0.06033,
    0.05207,
    0.0159,
    4.06e-4,
    2.309e-3,
)
_BORE = math.pi / 4 * (TUBE - 2 * WALL) ** 2
_TIP = TUBE + 2 * _FIN_HEIGHT
# Over the area of the bare tube, and the narrowest section over the face.
_FINNED = ((_TIP**2 - TUBE**2) / 2 + _TIP * _FIN) / (TUBE * _FIN_PITCH)
_SHOWING = 1 - _FIN / _FIN_PITCH
_CONTRACTION = 1 - (TUBE + 2 * _FIN_HEIGHT * _FIN / _FIN_PITCH) / _ACROSS


class Cooled(Cooler):
    """A stream in 1 inch tubes or around them, and a coolant that enters at `ambient_temperature`."""

    area = variable("m^2", bounds=(0, None), small=0.1)
    U = film_coefficient()
    ambient_temperature = variable("K", bounds=(0, None))
    coolant_flow = variable("kg/s", bounds=(0, None))
    coolant_rise = variable("delta K", small=1)
    coolant_film = variable("W/(m^2 K)", bounds=(0, None))
    coolant_pressure_drop = variable("Pa", small=10)
    film_factor = factor()
    fouling_resistance = resistance()

    def __init__(self, *, sections: int = 2, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        if not isinstance(sections, int) or not 1 <= sections <= 1000:
            raise SpecificationError(f"sections must be a whole number from 1 to 1000, not {sections!r}.")
        self._sections, self._loads, self._written = sections, [], []

    def _channel(self, sheet: Worksheet) -> Channel:
        self._loads[:] = [sheet.unknown("hot.load", "-", 1.0)]
        return Unshaped(self._loads[0])

    def _coolant(self) -> EvenCourse:
        return EvenCourse(self.ambient_temperature + self.coolant_rise, self.ambient_temperature, self.coolant_film)

    def _overall(self, inside: Any, coolant: Any) -> Any:
        return 1 / (1 / (self.film_factor * inside) + 1 / coolant + WALL / STEEL + self.fouling_resistance)

    def _flux_per_kelvin(self, inside: Any, coolant: Any) -> Any:
        return self._overall(inside, coolant)

    def equations(self) -> Equations:
        yield from super().equations()
        sheet = Worksheet(self)
        course = course_of(sheet, "hot", (self.inlet, self.outlet), self._channel(sheet), None)
        mean = sheet.unknown("mean_difference", "delta K", 10.0, False)
        mean.typical = 300.0
        zones = Zones(sheet, course, self._coolant(), self._sections, self._flux_per_kelvin, mean)
        self._written[:] = [zones]
        yield "heat transfer", zones.heat_transfer()
        yield "mean difference", zones.closeness()
        yield from sheet.equations
        yield from zones.equations()
        yield (
            "overall coefficient",
            self.U == zones.mean(lambda zone: self._overall(zone.hot.coefficient, zone.cold.coefficient)),
        )

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        outlet = self.outlet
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
        return MinExpression(tuple(self._written[0].differences))

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield from self._written[0].guesses()

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.inlet.m.value > NO_FLOW:
            yield from self._written[0].warnings()
            yield from moisture_doubts(self.inlet, self.outlet, self.ambient_temperature.value)

    def explain(self) -> Iterator[str]:
        yield from () if self._loads else throttling(self._side)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if self._loads:
            yield from super().hardware(design)
        yield Law("area", self.area, self._sizing(), self._sized_by())
        yield Law("fouling resistance", self.fouling_resistance, (self.U,))
        for load in self._loads if value(design(self.inlet.m)) > 0 else ():
            yield Law("load", load * design(self.inlet.m) == self.inlet.m, (load,))

    def _sizing(self) -> tuple[Any, ...]:
        return (self.area,)

    def _sized_by(self) -> tuple[Any, ...]:
        raise NotImplementedError


class AirCooled(Cooled):
    """Air crosses `rows` of finned tubes, whose bare outside is the `area`."""

    face_velocity = variable("m/s", bounds=(0, 10), small=0.5)
    face_area = variable("m^2", bounds=(0, None), small=0.1)
    rows = variable("-", bounds=(1, 20))
    ambient_pressure = variable("Pa", bounds=(0, None))
    fan_efficiency = variable("-", bounds=(0, 1))
    fan_power = variable("W", crosses="work lost")

    _counterflow = False

    def _air(self) -> tuple[Any, Any]:
        """The density, and the Reynolds number in the narrowest section with Sutherland's viscosity."""
        T = self.ambient_temperature
        density = self.ambient_pressure / (_AIR_GAS_CONSTANT * T)
        return density, density * self.face_velocity / _CONTRACTION * TUBE / _air_viscosity(T)

    def _coolant(self) -> EvenCourse:
        fresh = EvenCourse(self.ambient_temperature, self.ambient_temperature, self.coolant_film)
        return super()._coolant() if self._counterflow else fresh

    def _flux_per_kelvin(self, inside: Any, coolant: Any) -> Any:
        if self._counterflow:
            return self._overall(inside, coolant)
        # The air that passes a square metre warms towards the tubes' temperature.
        capacity = self._air()[0] * self.face_velocity * _AIR_CP * _ACROSS / (self.rows * math.pi * TUBE)
        return capacity * (1 - exp(-self._overall(inside, coolant) / capacity))

    def equations(self) -> Equations:
        yield from super().equations()
        density, reynolds = self._air()
        nusselt = by.esdu_nusselt(reynolds, _AIR_PRANDTL, (_FIN_PITCH - _FIN) / _FIN_HEIGHT, _ACROSS / _ALONG)
        film = nusselt * _air_viscosity(self.ambient_temperature) * _AIR_CP / (_AIR_PRANDTL * TUBE)
        fins = by.schmidt_fin(film, _ALUMINIUM, _FIN, TUBE / 2, _TIP / 2)
        heads = by.esdu_loss(reynolds, self.rows, _CONTRACTION, _FINNED + _SHOWING, _ACROSS / TUBE, _ALONG / TUBE)
        volume = self.face_area * self.face_velocity
        yield "air film", self.coolant_film == film * (fins * _FINNED + _SHOWING)
        yield (
            "air friction",
            self.coolant_pressure_drop == heads * density * (self.face_velocity / _CONTRACTION) ** 2 / 2,
        )
        yield "face area", self.face_area * self.rows * math.pi * TUBE == self.area * _ACROSS
        yield "air flow", self.coolant_flow == density * volume
        yield "air energy balance", self.duty == self.coolant_flow * _AIR_CP * self.coolant_rise
        yield "fan power", self.fan_efficiency * self.fan_power == volume * self.coolant_pressure_drop
        if not self._loads:
            yield from self._written[0].pressure_drop("hot", self.pressure_drop)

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
        if self.coolant_rise.value > _MOST_RISE:
            rise = show(self.coolant_rise.value, "delta K", 3)
            yield f"its air warms by {rise}, but its film and friction are those of air at the ambient temperature"
        if self.rows.value < 4:
            yield "ESDU's film coefficient holds for four rows or more"

    def _sizing(self) -> tuple[Any, ...]:
        return *super()._sizing(), self.face_area

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("fan speed", self.face_velocity, (self.fan_power,))
        yield from super().hardware(design)


class AirCooler(AirCooled):
    """A dry cooler or a gas cooler: air at `ambient_temperature` cools any stream in finned 1 inch tubes.

    `approach` is the outlet's temperature less the ambient. The stream runs in `tubes` side by side, by default at a
    usual `tube_velocity`; that, their whole `tube_length` or its pressure drop can set their number. It makes many
    passes against the air, or with `counterflow=False` one pass in which all tubes get fresh air.

    Off design the geometry and the `face_velocity` are held. Set the latter to slow the fans.
    """

    approach = variable("delta K", "the outlet less the ambient temperature", optional=True)
    tubes = variable("-", bounds=(0, None), small=1)
    tube_length = variable("m", bounds=(0, None), small=0.1)
    tube_velocity = variable("m/s", bounds=(0, None), small=0.1)

    def __init__(self, *, counterflow: bool = True, sections: int = 4, **specifications: Value | None) -> None:
        super().__init__(sections=sections)
        self._counterflow, self.approach.unsigned = counterflow, True
        self.specify(specifications)

    def _channel(self, sheet: Worksheet) -> Channel:
        return Tubes(self.inlet.m, self.tubes, TUBE, WALL)

    def _usual_tubes(self) -> Any:
        return self.tubes * _BORE == usual_section(self.inlet, self.outlet, IN_TUBES)

    def _choices(self) -> tuple[Any, ...]:
        return self.tubes, self.tube_velocity, self.tube_length, self.pressure_drop, self.pressure_ratio

    def equations(self) -> Equations:
        yield from super().equations()
        yield "approach", self.approach == self.outlet.T - self.ambient_temperature
        yield "tube length", self.area == self.tubes * math.pi * TUBE * self.tube_length
        yield "tube velocity", self.inlet.m == self.inlet.rho * self.tube_velocity * self.tubes * _BORE

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("usual velocity", self._usual_tubes(), self._choices())

    def guesses(self) -> Iterator[Any]:
        # Before those of a plain cooler, which knows no ambient.
        yield FallbackGuess(self.outlet.of("T") == 0.3 * self.inlet.of("T") + 0.7 * self.ambient_temperature, 3)
        yield FallbackGuess(self.outlet.of("T") == self.ambient_temperature + 8, 3.5)
        yield FallbackGuess(self._usual_tubes(), 4.1)
        yield from super().guesses()

    def _sizing(self) -> tuple[Any, ...]:
        return *super()._sizing(), self.approach, self.tube_length

    def _sized_by(self) -> tuple[Any, ...]:
        return TemperatureAt(self.outlet), SizingDuty(self.duty, (self.inlet.m,)), TemperatureAt(self.inlet)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield Law("tubes", self.tubes, self._choices())
        yield from super().hardware(design)


def _air_viscosity(T: Any) -> Any:
    return 1.458e-6 * T**1.5 / (T + 110.4)
