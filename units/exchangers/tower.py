"""The wet cooling tower."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core import value
from pyomo.core.expr import exp

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    SizingDuty,
    SpecificationError,
    TemperatureAt,
    Value,
    exact_max,
    factor,
    show,
    variable,
)
from ...props import moist_air
from ...props.exchange.curved import SpareOfZones
from ...props.gases.water import vapour_pressure
from ..general.passage import NO_FLOW
from .heater import Cooler
from .numerics import exchanging, film_ratio, vanishes

_ZERO = 273.15
# Of dry air, steam and water in J/(kg K), the heat of evaporation at 0 °C, and the molar mass of water over air's.
_AIR_CP, _STEAM_CP, _WATER_CP, _LATENT, _MOLAR_RATIO = 1006.0, 1860.0, 4186.0, 2501e3, 0.621945
_SECTIONS = 12
# Colder water ices the fill, and hotter water is beyond Merkel's neglect of what evaporates.
_COLDEST, _HOTTEST = _ZERO + 5, _ZERO + 60
# Makers guarantee no closer approach than 5 °F.
_LEAST_APPROACH = 2.8


def _enhancement(p: Any) -> Any:
    """Buck (1981): how much more water air holds than an ideal mixture would."""
    return 1.0007 + 3.46e-8 * p


def _saturated(T: Any, p: Any) -> tuple[Any, Any]:
    """The humidity ratio and the enthalpy of saturated air."""
    vapour = _enhancement(p) * vapour_pressure(T)
    # Water near boiling is refused, and the solver must be able to get there.
    ratio = _MOLAR_RATIO * vapour / exact_max(p - vapour, 0.05 * p)
    return ratio, _AIR_CP * (T - _ZERO) + ratio * (_LATENT + _STEAM_CP * (T - _ZERO))


class CoolingTower(Cooler):
    """Water falls against air that fans draw through the fill, by Merkel's method. Its size is its `merkel_number`.

    The weather is two of `ambient_temperature`, `relative_humidity` and `wet_bulb`. `approach` is the cold water less
    the wet bulb, and `water_air_ratio` is L / G, with `air_flow` counted dry. `makeup` replaces `evaporation` and
    `blowdown`, so as much water leaves as enters. The pump's head is not the tower's: give it a `pressure_drop`.

    Off design the fans keep their volume of air, or that share of it which is `fan_speed`, and Merkel's number goes
    with L / G to the power of minus `fill_exponent`.
    """

    ambient_temperature = variable("K", bounds=(0, None))
    relative_humidity = variable("-", "of the ambient air", bounds=(0, 1))
    wet_bulb = variable("K", "of the ambient air", bounds=(0, None))
    ambient_pressure = variable("Pa", bounds=(0, None))
    approach = variable("delta K", "the cold water less the wet bulb", optional=True)
    cooling_range = variable("delta K", "the hot water less the cold", optional=True)
    merkel_number = variable("-", "KaV / L, the size of the fill", bounds=(0, None), optional=True)
    mean_difference = variable("delta K", "of the air's enthalpy, over the heat capacity of water", optional=True)
    fill_exponent = variable("-", "off design Merkel's number falls with L / G to this power", bounds=(0, 1.5))
    water_air_ratio = variable("-", "L / G", bounds=(0, None))
    air_flow = variable("kg/s", "of dry air", bounds=(0, None))
    air_volume_flow = variable("m^3/s", "at the ambient state", bounds=(0, None))
    exhaust_wet_bulb = variable("K", "of the air that leaves", bounds=(0, None), optional=True)
    fan_speed = variable("-", "off design, relative to the design's", bounds=(0, None))
    fan_pressure_rise = variable("Pa", "the total that the fans give", bounds=(0, None), small=10)
    fan_efficiency = variable("-", bounds=(0, 1))
    fan_power = variable("W", crosses="work lost")
    cycles = variable("-", "of concentration: make-up over blowdown", bounds=(1.001, None))
    evaporation = variable("kg/s", "the water that the air takes up", optional=True)
    blowdown = variable("kg/s", "the water drained, with the drift", optional=True)
    makeup = variable("kg/s", "the water that the tower uses", optional=True)

    def __init__(self, **specifications: Value | None) -> None:
        given = {name for name, each in specifications.items() if each is not None}
        if "wet_bulb" in given and given.isdisjoint(("ambient_temperature", "relative_humidity")):
            specifications["relative_humidity"] = 0.6
        super().__init__()
        self.approach.unsigned = self.cooling_range.unsigned = True
        self.mean_difference.typical = self.exhaust_wet_bulb.typical = 300.0
        self.ambient_temperature.typical = self.wet_bulb.typical = 290.0
        self.specify(specifications)

    def _air(self, quantity: str) -> Any:
        weather = {"T": self.ambient_temperature, "relative_humidity": self.relative_humidity}
        return moist_air(quantity, p=self.ambient_pressure, **weather)

    def _air_enthalpy(self, share: float) -> Any:
        """Where it has taken up that share of the duty."""
        gained = self.water_air_ratio * (self.inlet.h - self.outlet.h)
        return _saturated(self.wet_bulb, self.ambient_pressure)[1] + share * gained

    def _driving(self, share: float) -> Any:
        """Air saturated at the water's temperature, less the air that passes there."""
        T = self.outlet.T + share * (self.inlet.T - self.outlet.T)
        return (_saturated(T, self.ambient_pressure)[1] - self._air_enthalpy(share)) / _WATER_CP

    def equations(self) -> Equations:
        inlet, outlet, p = self.inlet, self.outlet, self.ambient_pressure
        if inlet.fluid.name not in ("Water", "INCOMP::Water"):
            instead = "Cool it through an exchanger with water, or in an AirCooler"
            raise SpecificationError(f"{self.title} evaporates water, and cannot take {inlet.fluid.name}. {instead}.")
        yield from super().equations()
        yield "wet bulb", self.wet_bulb == self._air("wet_bulb")
        yield "approach", self.approach == outlet.T - self.wet_bulb
        yield "range", self.cooling_range == inlet.T - outlet.T
        yield "air flow", self.water_air_ratio * self.air_flow == exchanging(inlet.m)

        # Merkel's integral is that of an exchanger, with enthalpies for temperatures.
        driving = [self._driving(1 - i / _SECTIONS) for i in range(_SECTIONS + 1)]
        yield "mean difference", vanishes(SpareOfZones(1, _SECTIONS)(*driving, 1.0, 1e3, self.mean_difference))
        yield "Merkel's number", self.merkel_number * self.mean_difference == (inlet.h - outlet.h) / _WATER_CP

        yield "air volume", self.air_volume_flow == self.air_flow * self._air("v")
        yield "fan power", self.fan_efficiency * self.fan_power == self.air_volume_flow * self.fan_pressure_rise

        humidity, enthalpy = _saturated(self.exhaust_wet_bulb, p)
        yield "exhaust", enthalpy == self._air_enthalpy(1.0)
        # The air climbs the saturation line, and loses its first dryness with its own number of transfer units.
        at_wet_bulb = _saturated(self.wet_bulb, p)[0]
        dryness = at_wet_bulb - _enhancement(p) * self._air("humidity_ratio")
        taken = humidity - at_wet_bulb + dryness * (1 - exp(-self.water_air_ratio * self.merkel_number))
        yield "evaporation", self.evaporation == self.air_flow * taken
        yield "blowdown", self.blowdown * (self.cycles - 1) == self.evaporation
        yield "make-up", self.makeup == self.evaporation + self.blowdown

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        weather = {"ambient_temperature": _ZERO + 15, "relative_humidity": 0.6}
        for name, usual in weather.items():
            yield Default(
                f"usual {name.replace('_', ' ')}", getattr(self, name) == usual, (getattr(self, name), self.wet_bulb)
            )
        yield Default("sea level", self.ambient_pressure == 101325, (self.ambient_pressure,))
        air = self.water_air_ratio, self.air_flow, self.air_volume_flow, self.fan_power
        yield Default("usual air", self.water_air_ratio == 1.2, air)
        yield Default("usual fill", self.fill_exponent == 0.6, (self.fill_exponent,))
        yield Default("usual draught", self.fan_pressure_rise == 170, (self.fan_pressure_rise,))
        yield Default("usual fans and motors", self.fan_efficiency == 0.65, (self.fan_efficiency,))
        yield Default("full speed", self.fan_speed == 1, (self.fan_speed,))
        yield Default("five cycles", self.cycles == 5, (self.cycles, self.blowdown, self.makeup))

    def limits(self) -> Equations:
        yield "cold water above 5 °C, against ice", self.outlet.T >= _COLDEST
        yield "hot water below 60 °C", self.inlet.T <= _HOTTEST

    def requirements(self) -> Equations:
        yield from super().requirements()
        yield "the water would leave colder than the wet bulb", self.outlet.T >= self.wet_bulb - 1e-6
        yield "the water would be heated", self.inlet.h >= self.outlet.h
        yield "the flow would be reversed", self.inlet.m >= 0
        yield "its water would boil in the open air", vapour_pressure(self.inlet.T) <= 0.95 * self.ambient_pressure
        yield (
            "the air would be saturated before it has taken the heat: lower water_air_ratio",
            self.mean_difference >= 0,
        )

    def guesses(self) -> Iterator[Any]:
        hot, cold = self.inlet.of("T"), self.outlet.of("T")
        yield FallbackGuess(cold == (hot + self.wet_bulb) / 2, 1.5)
        yield FallbackGuess(cold == self.wet_bulb + 7, 1.6)
        yield FallbackGuess(hot == cold + 10, 1.7)
        yield FallbackGuess(self.water_air_ratio == 1.0, 1.8)
        yield from super().guesses()

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self.inlet.m.value <= NO_FLOW:
            return
        if self.inlet.point.phase != "liquid":
            yield "steam enters it, and Merkel's method knows only water"
        if not 0.3 <= (ratio := self.water_air_ratio.value) <= 3:
            yield f"it has {ratio:.2g} kg of water for each of air, and the law of a fill holds from about 0.3 to 3"
        if not self._built.is_frozen and self.approach.value < _LEAST_APPROACH - 1e-9:
            yield f"its approach is {show(self.approach.value, 'delta K', 2)}, and towers are built for 2.8 K or more"
        if self.ambient_temperature.value < _ZERO - 10:
            yield "in so hard a frost ice forms where the air enters, and a plume of fog leaves; neither is modelled"

    def explain(self) -> Iterator[str]:
        if self.fan_speed.value == 0 or self.air_flow.value == 0:
            yield "with its fans at rest only a natural draught would cool it, which is not modelled"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from super().hardware(design)
        if value(design(self.inlet.m)) <= NO_FLOW:
            return
        speed, ratio = self.fan_speed / design(self.fan_speed), self.water_air_ratio
        air = ratio, self.air_flow, self.air_volume_flow, self.fan_power
        yield Law("fans", self.air_volume_flow == speed * design(self.air_volume_flow), air)
        density = self._air("rho")
        draught = design(self.fan_pressure_rise) * speed**2 * density / design(density)
        yield Law("draught", self.fan_pressure_rise == draught, (self.fan_pressure_rise,))
        wear = factor(self, "fill_factor", "a bypass holds its specifications", self.merkel_number)
        fill = self.merkel_number * film_ratio(ratio / design(ratio), self.fill_exponent)
        sized_by = TemperatureAt(self.outlet), self.cooling_range, SizingDuty(self.duty, (self.inlet.m,))
        sizing = self.merkel_number, self.approach, self.mean_difference
        yield Law("fill", fill == wear * design(self.merkel_number), sizing, (*sized_by, TemperatureAt(self.inlet)))
