"""The parts that only this plant has: its rules, a turbine at a fixed speed, and the simple condenser's area."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core.expr import sqrt

from ...core import Default, Equations, FallbackGuess, Law, Unit, show, smooth_max, smooth_min, state, variable
from ...core.model.maths import exact_max
from ...core.model.unit import units_of
from ...props import saturation_pressure
from ...props.gases.gas import Gas
from ...props.medium.boiling import Boiling
from ...units import Condenser, RadialTurbine, Turbine
from .survey import NOZZLE_EFFICIENCY, nose_pressure

# Of an air-cooled condenser whose fans take 1 % of its duty, 20 K above the air, in W/m² of bare tube.
_USUAL_HEAT_FLUX = 7400.0
_NO_ICE = 277.15
# From the tangent. At zero a ring of vanes has no solution with one vane more, so the optimum keeps clear of it.
_LEAST_VANE_ANGLE = math.radians(1.5)


def present(fluid: Any) -> Any:
    """The medium at the values that its fractions have now, if they are variables."""
    return fluid.at(*(each() for each in fluid.variable_fractions))


def _nose(fluid: Any) -> Any:
    return nose_pressure(present(fluid)) / fluid.p_critical * fluid.mean("p_critical")


class FixedSpeedTurbine(Turbine):
    """Off design its efficiency follows the parabola of an impulse wheel, in the ratio of blade speed to jet speed."""

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        drop = self.inlet.h - self.ideal.h
        for law in super().hardware(design):
            if law.name == "part-load efficiency":
                ratio = sqrt(design(drop) / drop)
                worn = self.efficiency_factor * design(self.efficiency)
                law = law._replace(relation=self.efficiency == worn * ratio * (2 - ratio))
            yield law


class SimpleCondenser(Condenser):
    """Its `area` serves only to price it."""

    priced_as = "air cooler"

    area = variable("m^2", optional=True)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "usual heat flux", self.duty == _USUAL_HEAT_FLUX * self.area


class OrcRules(Unit):
    """What holds until it is specified otherwise, and the limits of the cycle.

    `superheat` is that at the turbine's inlet, or from a higher pressure that with which the vapour passes the nose of
    the dome. So it has a meaning above the critical pressure too.
    """

    ideal_nose = state("live_steam", hypothetical=True)

    superheat = variable("delta K", small=1)
    least_superheat = variable("delta K", small=1)
    highest_temperature = variable("K", bounds=(0, None))

    def quantity(self, name: str) -> Any:
        if name == "least_pinch" and not self._has(name):
            self.declare(name, variable("delta K", bounds=(0, None), small=1))
            self.rewrite_equations()
        return super().quantity(name)

    def pinch_as_limit(self) -> None:
        """Let the pinch that was given hold only until the source's outlet temperature is, and then as a limit.

        That temperature always sets the flow. A pinch does not if it lies at the hot end, and has a kink at a tie.
        """
        pinch = self._plant.evaporator.pinch
        if pinch.fixed or not self._has("least_pinch"):
            self.quantity("least_pinch").fix(pinch.value)
            pinch.reset()

    @property
    def _plant(self) -> Any:
        return self.parent_block()

    def _has(self, name: str) -> bool:
        return self.component(name) is not None

    def equations(self) -> Equations:
        plant, nose = self._plant, self.ideal_nose
        inlet, outlet = plant.turbine.inlet, plant.turbine.outlet
        fluid = inlet.boiling_fluid("Rankine cycle")
        place, width = _nose(fluid), 0.03 * fluid.p_critical
        yield "nose", nose.p == smooth_min(inlet.p, smooth_max(place, outlet.p, width), width)
        yield "isentrope", nose.s == inlet.s
        passing = fluid.beyond(1, nose.p, inlet.h - NOZZLE_EFFICIENCY * (inlet.h - nose.h))
        yield "superheat", self.superheat == passing
        if self._has("recuperation"):
            hot, cold = plant.recuperator.hot, plant.recuperator.cold
            yield "recuperation", hot.inlet.T - hot.outlet.T == self.recuperation * (hot.inlet.T - cold.inlet.T)
        if self._has("salinity"):
            # Fitted to the heat capacity of seawater.
            share = 1 - 1.27 * self.salinity + 1.3 * self.salinity**2
            yield "water of the same heat capacity", plant.well.outlet.m == share * self.brine_flow
        if self._has("air_temperature"):
            yield "no ice", plant.condenser.ambient_temperature == smooth_max(self.air_temperature, _NO_ICE, 1)

    def defaults(self) -> Iterator[Default]:
        plant = self._plant
        inlet, well, condenser = plant.turbine.inlet, plant.well.outlet, plant.condenser
        fluid, condensing = inlet.fluid, condenser.outlet.saturation_temperature
        pinch, cooled = plant.evaporator.pinch, plant.evaporator.hot_outlet.T
        if self._has("least_pinch"):
            yield Default("cooled down to the pinch", pinch == self.least_pinch, (pinch, cooled))
        boiling = -exact_max(-(0.55 * condensing + 0.45 * well.T), -(0.1 * condensing + 0.9 * fluid.mean("T_critical")))
        yield Default("boiling nearly half way up", fluid.saturated("T", 1, inlet.p) == boiling, (inlet.p,))
        yield Default("5 K of superheat", self.superheat == 5, (self.superheat, inlet.T))
        yield Default("dry by 1 K", self.least_superheat == 1, (self.least_superheat,))
        yield Default("within its data", self.highest_temperature == fluid.T_fitted - 0.01, (self.highest_temperature,))
        yield Default("usual source pressure", well.p == _usual_pressure(well), (well.p,))
        if isinstance(condenser, SimpleCondenser):
            yield Default("condensing at 35 °C", condensing == 308.15, (condensing,))
        else:
            choices = condenser.initial_difference, condensing, condenser.area
            yield Default("usual condensing", condenser.initial_difference == usual_difference(condenser), choices)

    def limits(self) -> Equations:
        plant = self._plant
        yield "dry expansion", self.superheat >= self.least_superheat
        outlet = plant.turbine.outlet
        yield "dry exhaust", outlet.fluid.beyond(1, outlet.p, outlet.h) >= 0
        if self._has("least_pinch"):
            yield "least pinch", plant.evaporator.pinch >= self.least_pinch
        yield "highest temperature of the fluid", plant.turbine.inlet.T <= self.highest_temperature
        if isinstance(plant.turbine, RadialTurbine):
            yield "least vane angle", plant.turbine.stator.exit_vane_angle >= _LEAST_VANE_ANGLE
        if self._has("least_outlet_temperature"):
            yield "least outlet temperature", plant.evaporator.hot_outlet.T >= self.least_outlet_temperature
        if self._has("least_condensing_pressure"):
            yield "least condensing pressure", plant.condenser.outlet.p >= self.least_condensing_pressure

    def warnings(self) -> Iterator[str]:
        well = self._plant.well.outlet
        is_water = well.fluid.name == "Water" and well.T.value < well.fluid.T_critical
        if is_water and well.p.value < (boiling := well.fluid.boiling_pressure(well.T.value)):
            yield f"the source is steam. As a liquid it needs a source_pressure above {show(boiling, 'Pa', 3)}"
        if self._plant.reinjection.inlet.point.phase == "wet gas":
            yield "the gas leaves below its dew point, and its condensate may be acid. Give a least_outlet_temperature"

    def guesses(self) -> Iterator[Any]:
        plant = self._plant
        inlet, outlet = plant.turbine.inlet, plant.turbine.outlet
        fluid = inlet.fluid
        # These come before the turbine's own guesses, which need its flow.
        # A little above the entropy of the nose, with the heat capacity of a dense vapour.
        low = smooth_min(inlet.p, _nose(fluid), 0.03 * fluid.p_critical)
        dew = fluid.saturated("h", 1, low)
        rise = self.superheat * 2e3 + 0.7 * (inlet.p - low) / fluid.of("rho", low, dew) * (low / inlet.p) ** 0.4
        yield FallbackGuess(inlet.h == dew + rise, -1)
        if self._has("recuperation"):
            # The flow, the turbine's efficiency and the feed's temperature depend on each other.
            ideal = plant.turbine.ideal
            superheat = inlet.h - 0.85 * (inlet.h - ideal.h) - fluid.saturated("h", 1, outlet.p)
            fed = plant.pump.outlet.h + self.recuperation * superheat
            yield FallbackGuess(plant.evaporator.cold_inlet.h == fed, -1)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if self._has("least_pinch"):
            yield Law("any pinch", self.least_pinch == 0, (self.least_pinch,))

    def _usually_released(self) -> list[str]:
        return ["recuperation"] if self._has("recuperation") else []

    def operating_ranges(self, is_priced: bool) -> dict[str, tuple[float, float]]:
        """What an operator can choose, once the design has been solved: the feed, the well's valve and the cooling."""
        plant = self._plant
        lift = plant.source_temperature.value - plant.condensing_temperature.value
        flow = plant.source_flow.value
        found = {"source_flow": (0.3 * flow, flow)}
        if plant.live_temperature.fixed:
            found["live_temperature"] = plant.condensing_temperature.value, plant.source_temperature.value
        else:
            found["superheat"] = self.least_superheat.value - 0.5, lift
        if plant.condenser.component("coolant_rise") is None:
            return found
        if plant.condenser.component("face_velocity") is None:
            found["condenser.coolant_rise"] = 2.0, 40.0
        elif is_priced:
            # Where area costs nothing, only fans that keep their speed set a bound on it.
            found["condenser.face_velocity"] = 0.5, 5.0
        return found

    def operation_at(self, ambient: float) -> dict[str, float]:
        """To start from. In the cold it cools less, lest the turbine choke at its exit."""
        condenser = self._plant.condenser
        if isinstance(condenser, SimpleCondenser):
            return {}
        if condenser.component("face_velocity") is None:
            colder = max(0.0, condenser.ambient_temperature.value - max(ambient, _NO_ICE))
            return {"condenser.coolant_rise": condenser.coolant_rise.value + 0.7 * colder}
        colder = max(0.0, condenser.ambient_temperature.value - ambient)
        # The first keeps the condensing temperature about where it is, and the second is near the usual optimum.
        exponent = 1.2 if isinstance(self._plant.turbine, RadialTurbine) else 0.6
        slower = (1 + colder / condenser.initial_difference.value) ** exponent
        return {"condenser.face_velocity": condenser.face_velocity.value / slower}

    def drop_design_limits(self) -> None:
        """In a built plant. The turbine's proportions bind its design point alone; its vapour must always be dry."""
        for part in units_of(self._plant.turbine):
            for name, limit in part.limit.items() if part.component("limit") is not None else ():
                if not name.startswith("dry"):
                    limit.deactivate()

    def lean_inputs(self) -> dict[str, Any]:
        """For the copies of a year, which are built sooner with no costs and no choice of stages."""
        stages = getattr(self._plant.turbine, "stages", ())
        return {"stages": len(stages) or None, "cost_set": None}


def usual_difference(condenser: Any) -> float:
    """The bubble point over the ambient temperature."""
    return 20.0 if condenser.component("fan_power") is not None else 13.0


def usual_pressure(fluid: Any, T: Any) -> Any:
    """Of a source: the atmosphere's for a gas, and else 15 bar or what keeps it liquid."""
    if isinstance(fluid, Gas):
        return 101325.0
    if not isinstance(fluid, Boiling):
        return 15e5
    if isinstance(T, float):
        return max(15e5, 1.25 * fluid.boiling_pressure(min(T, fluid.T_critical - 1)))
    return exact_max(15e5, 1.25 * saturation_pressure(fluid, -exact_max(-T, 1 - fluid.T_critical)))


def _usual_pressure(well: Any) -> Any:
    return usual_pressure(well.fluid, well.T)
