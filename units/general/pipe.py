"""The pipe."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from pyomo.core.expr import log

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    PressureAt,
    SpecificationError,
    TemperatureAt,
    Value,
    exact_max,
    on_request,
    positive_part,
    state,
    variable,
    with_trickle,
)
from .passage import NO_FLOW, Duct
from .pipe_checks import doubts, refusals
from .pipe_estimate import Start
from .pipe_flow import GRAVITY, Poiseuille, cooling, mach_squared


class Pipe(Duct):
    """Loses pressure and heat; of each nothing, unless it is specified or freed, or follows from the pipe's build.

    With `length` and the inner `diameter` the drop is Darcy and Weisbach's, for a `roughness` that is by default
    steel's, and with the `loss_coefficient` of its fittings. With `UA` or `UA_per_length` the stream cools towards the
    `ambient_temperature`. `height` is that of the outlet above the inlet. All of these are integrated along it, in so
    many `pieces`. Against a low back pressure it chokes.
    """

    heat_loss = variable("W", "heat that the stream gives to the surroundings", crosses="heat out")
    enthalpy_drop = variable("J/kg", "inlet less outlet")
    _long = on_request(length=variable("m", "along the pipe", bounds=(0, None)))

    def __init__(self, *, pieces: int = 8, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        if isinstance(pieces, bool) or not isinstance(pieces, int) or not 1 <= pieces <= 400:
            raise SpecificationError(f"A pipe has from 1 to 400 pieces, not {pieces!r}.")
        # Short pieces at the ends: a slow stream takes the ambient temperature at once, and a fast one expands last.
        self._places = [(1 - math.cos(math.pi * i / pieces)) / 2 for i in range(pieces + 1)]

    def equations(self) -> Equations:
        if self.has("length") and not (self.has("diameter") or self.has("UA_per_length")):
            self.quantity("diameter")
        yield from super().equations()
        yield "enthalpy drop", self.enthalpy_drop == self.inlet.h - self.outlet.h
        yield "energy balance", self.heat_loss == with_trickle(self.inlet.m) * (self.enthalpy_drop - self._lift)
        if self._is_integrated:
            yield from self._along()

    @on_request(
        _long,
        diameter=variable("m", "inside", bounds=(0, None)),
        roughness=variable("m", "of the wall", bounds=(0, None), small=1e-5),
        loss_coefficient=variable("-", "of all fittings, in velocity heads", bounds=(0, None)),
        velocity=variable("m/s", "the mean of the two ends", small=0.1),
        reynolds=variable("-", "with the mean viscosity of the two ends", small=100.0),
    )
    def _friction(self) -> Iterator[Any]:
        stations, flux, bore = self._stations, self._flux, self.diameter
        first, last, poiseuille = stations[0], stations[-1], Poiseuille()
        yield "velocity", self.velocity * math.pi / 4 * bore**2 == self.inlet.m * (1 / first.rho + 1 / last.rho) / 2
        yield "Reynolds number", self.reynolds * (first.viscosity + last.viscosity) / 2 == abs(flux) * bore
        for i, share, a, b in self._pieces(stations):
            rho, viscosity = (a.rho + b.rho) / 2, (a.viscosity + b.viscosity) / 2
            wall = poiseuille(abs(flux) * bore / viscosity, self.roughness / bore) * viscosity / bore**2
            friction = share * (wall * self.length + self.loss_coefficient * abs(flux)) * flux / 2
            # The balance of momentum times the density, in which form it is exact for a gas at one temperature.
            acceleration, weight = flux**2 * log(a.rho / b.rho), share * self._lift * rho**2
            yield f"friction in piece {i}", rho * (a.p - b.p) == friction + acceleration + weight
        # The exit has the pressure behind it, or the speed of sound and more pressure than that.
        yield "exit", exact_max(self.outlet.p / last.p, mach_squared(last, positive_part(flux))) == 1
        yield Default("commercial steel", self.roughness == 45e-6, (self.roughness,))
        yield Default("no fittings", self.loss_coefficient == 0, (self.loss_coefficient,))

    @on_request(
        UA=variable("W/K", "from the stream to the surroundings", bounds=(0, None), small=0.1),
        ambient_temperature=variable("K", "of the surroundings", bounds=(0, None)),
    )
    def _wall(self) -> Equations:
        ends = [(station.p, h) for station, h in zip(self._stations, self._totals, strict=True)]
        for i, share, a, b in self._pieces(ends):
            lift = share * self._lift
            heat = cooling(self.inlet.fluid, a, b, lift, share * self.UA, self.inlet.m, self.ambient_temperature)
            yield f"cooling in piece {i}", a[1] - b[1] == heat + lift

    @on_request(_long, _wall, UA_per_length=variable("W/(m K)", "for each metre", bounds=(0, None), small=0.1))
    def _insulation(self) -> Equations:
        yield "insulation", self.UA == self.UA_per_length * self.length

    @on_request(
        height=variable("m", "of the outlet above the inlet"),
        lifting_power=variable("W", "what the stream gains in potential energy", crosses="work out"),
    )
    def _slope(self) -> Equations:
        yield "potential energy", self.lifting_power == self.inlet.m * self._lift

    def _along(self) -> Equations:
        """The stations hold the static state, which has less enthalpy than a port by its kinetic energy."""
        stations = self._stations
        yield "entry", stations[0].p == self.inlet.p
        for station, total in zip(stations, self._totals, strict=True):
            kinetic = (self._flux / station.rho) ** 2 / 2 if self.has("diameter") else 0
            yield f"enthalpy at {station.key}", station.h + kinetic == total
        if not self.has("diameter"):
            yield "exit", stations[-1].p == self.outlet.p
            for i, share, a, b in self._pieces(stations):
                weight = self._lift * (a.rho + b.rho) / 2 if self.has("height") else 0
                yield f"pressure in piece {i}", a.p - b.p == share * (self._friction_drop + weight)

    @property
    def _is_integrated(self) -> bool:
        return any(map(self.has, ("diameter", "UA", "height")))

    @property
    def _lift(self) -> Any:
        return GRAVITY * self.height if self.has("height") else 0

    @property
    def _flux(self) -> Any:
        return self.inlet.m / (math.pi / 4 * self.diameter**2)

    def _inner(self, name: str, declaration: Any) -> Any:
        return vars(self)[name] if name in vars(self) else self.declare(name, declaration)

    @property
    def _friction_drop(self) -> Any:
        """Of a pipe with no bore: the drop but for the weight of the fluid."""
        return self._inner("friction_drop", variable("Pa", small=1e3))

    @property
    def _stations(self) -> list[Any]:
        stations = [self._inner(f"station{i}", state()) for i in range(len(self._places))]
        for each in (each for each in stations if each.medium is not self.inlet.medium):
            each.adopt(self.inlet.fluid)
        return stations

    @property
    def _totals(self) -> list[Any]:
        """The enthalpy at each station, with its kinetic energy. A heat that is given is lost evenly."""
        first, last, inner = self.inlet.h, self.outlet.h, self._places[1:-1]
        if not self.has("UA"):
            return [first, *(first + place * (last - first) for place in inner), last]
        stations = self._stations[1:-1]
        for each in (each for each in stations if "total" not in vars(each)):
            each.add_variable("total", "J/kg", small=1e5)
        for each in stations:
            each.total.span, each.total.typical = each.h.span, each.h.typical
        return [first, *(each.total for each in stations), last]

    def _pieces(self, ends: list[Any]) -> Iterator[tuple[int, float, Any, Any]]:
        """The number of each piece, its share of the length, and what its two ends have."""
        for i, ((start, a), (end, b)) in enumerate(pairwise(zip(self._places, ends, strict=True)), 1):
            yield i, end - start, a, b

    def defaults(self) -> Iterator[Default]:
        if self.has("height") and not self.has("diameter"):
            released = self.pressure_drop, self.pressure_ratio, self._friction_drop
            yield Default("no pressure loss", self._friction_drop == 0, released)
        elif not self.has("diameter"):
            yield from super().defaults()
        if not self.has("UA"):
            kept = self.inlet.h - self._lift if self.has("height") else self.inlet.h
            yield Default("no heat loss", self.outlet.h == kept, (self.heat_loss, self.enthalpy_drop))

    def requirements(self) -> Equations:
        if self.has("diameter"):
            sonic = mach_squared(self._stations[0], self._flux)
            yield "it would choke at its inlet, where the square of the Mach number is too high", sonic <= 1
        elif self.has("height"):
            yield "the pressure would rise with no work done", self._friction_drop * self.inlet.m >= 0
        else:
            yield from super().requirements()
        if self.has("height") and self.has("length"):
            yield "its height would be more than its length", abs(self.height) <= self.length
        if self.has("UA"):
            yield "the flow would be reversed, and the state in which it then enters is not known", self.inlet.m >= 0

    def guesses(self) -> Iterator[Any]:
        inlet, outlet = self.inlet, self.outlet
        yield from super().guesses()
        yield outlet.h == inlet.h
        if not self._is_integrated:
            return
        stations, totals, late = self._stations, self._totals, 3.5 if self.has("diameter") else 0.9
        for station, total, place in zip(stations, totals, self._places, strict=True):
            yield FallbackGuess(station.h == total, late)
            yield FallbackGuess(station.p == inlet.p + place * (outlet.p - inlet.p), late)
        for _, _, a, b in self._pieces(stations):
            yield FallbackGuess(b.p == a.p, late + 0.05)
        yield FallbackGuess(outlet.p == stations[-1].p, late)
        if self.has("UA"):
            for _, _, a, b in self._pieces(totals):
                yield b == a
            yield FallbackGuess(self.UA * (inlet.of("T") - self.ambient_temperature) == self.heat_loss, 1.5)
        if self.has("diameter"):
            yield from self._guesses_of_the_flow()

    def _guesses_of_the_flow(self) -> Iterator[Any]:
        inlet, outlet, rho, start = self.inlet, self.outlet, self.inlet.of("rho"), Start(self.inlet.fluid)
        heads = 0.015 * self.length / self.diameter + self.loss_coefficient
        ends = inlet.p, inlet.h, outlet.p, heads, self._lift / GRAVITY, *inlet.fluid.variable_fractions
        yield FallbackGuess(self._flux == start.of("flux")(*ends), 2.7)
        for station, total, place in zip(self._stations, self._totals, self._places, strict=True):
            yield FallbackGuess(station.p == start.of("p", place)(*ends), 2.75)
            yield FallbackGuess(station.h == total - start.of("kinetic", place)(*ends), 2.75)
        pushing = rho * (inlet.p - outlet.p - rho * self._lift) * (inlet.p + outlet.p) / inlet.p
        yield FallbackGuess((heads + 1) * self._flux * abs(self._flux) == 0.8 * pushing, 2.8)
        yield FallbackGuess(self.velocity**2 * rho == 2e3, 3)

    def explain(self) -> Iterator[str]:
        if self.has("diameter"):
            yield from refusals(self)

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        if self._is_integrated and abs(self.inlet.m.value) > NO_FLOW:
            yield from doubts(self, self._stations, self._places)

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        pressures = PressureAt(self.inlet), PressureAt(self.outlet, inside=True)
        drops, losses = (self.pressure_drop, self.pressure_ratio), (self.heat_loss, self.enthalpy_drop)
        if self.has("diameter"):
            for name in ("diameter", "length", "roughness", "loss_coefficient"):
                if getattr(self, name).edited_at or name in ("diameter", "length"):
                    yield Law(name, getattr(self, name), (self.velocity, self.reynolds, *drops), pressures)
        elif self.has("height"):
            for law in self._side._replace(pressure_drop=self._friction_drop).friction(design):
                yield law._replace(replaces=(*law.replaces, self.pressure_drop))
        else:
            yield from super().hardware(design)
        if self.has("height"):
            yield Law("height", self.height, drops, pressures)
        if self.has("UA"):
            held = [self.UA_per_length, self.length] if self.has("UA_per_length") else [self.UA]
            for each in held[:1] if self.has("diameter") else held:
                yield Law(each.key, each, (self.UA, *losses), (TemperatureAt(self.outlet),))
