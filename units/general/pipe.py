"""The pipe."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core.expr import log10, tanh

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    PressureAt,
    TemperatureAt,
    exact_max,
    on_request,
    show,
    variable,
    with_trickle,
)
from ...props.gases.water import clipped
from .passage import Duct

_LAMINAR, _TURBULENT = 2300.0, 3000.0


def colebrook(reynolds: Any, relative_roughness: Any) -> Any:
    """Darcy's friction factor of turbulent flow: two of Newton's steps from Haaland's formula, within 1e-7."""
    rough, viscous = relative_roughness / 3.7, 2.51 / reynolds
    root = -1.8 * log10((rough + 1e-30) ** 1.11 + 6.9 / reynolds)  # 1 / sqrt(f)
    for _ in range(2):
        inside = rough + viscous * root
        root = root - (root + 2 * log10(inside)) / (1 + 2 / math.log(10) * viscous / inside)
    return root**-2


def poiseuille_number(reynolds: Any, relative_roughness: Any) -> Any:
    """The friction factor times Reynolds's number, which is finite at rest. Between the two regimes it is a blend."""
    share, turbulent = clipped((reynolds - _LAMINAR) / (_TURBULENT - _LAMINAR), 0.0, 1.0), exact_max(reynolds, _LAMINAR)
    return 64 + share * share * (3 - 2 * share) * (colebrook(turbulent, relative_roughness) * turbulent - 64)


class Pipe(Duct):
    """Loses pressure and heat; of each nothing, unless it is specified or freed, or follows from the pipe's build.

    With `length` and the inner `diameter` the drop is Darcy and Weisbach's, for a `roughness` that is by default
    steel's, and with the `loss_coefficient` of its fittings. With `UA` or `UA_per_length` the stream cools towards the
    `ambient_temperature`.
    """

    heat_loss = variable("W", crosses="heat out")
    enthalpy_drop = variable("J/kg")
    _long = on_request(length=variable("m", bounds=(0, None)))

    def equations(self) -> Equations:
        if self.has("length") and not (self.has("diameter") or self.has("UA_per_length")):
            self.quantity("diameter")
        yield from super().equations()
        yield "enthalpy drop", self.enthalpy_drop == self.inlet.h - self.outlet.h
        yield "energy balance", self.heat_loss == with_trickle(self.inlet.m) * self.enthalpy_drop

    @on_request(
        _long,
        diameter=variable("m", bounds=(0, None)),
        roughness=variable("m", bounds=(0, None), small=1e-5),
        loss_coefficient=variable("-", bounds=(0, None)),
        velocity=variable("m/s", small=0.1),
        reynolds=variable("-", small=100.0),
    )
    def _friction(self) -> Iterator[Any]:
        inlet, outlet, bore, velocity = self.inlet, self.outlet, self.diameter, self.velocity
        volume, viscosity = (1 / inlet.rho + 1 / outlet.rho) / 2, (inlet.viscosity + outlet.viscosity) / 2
        yield "velocity", velocity * math.pi / 4 * bore**2 == inlet.m * volume
        yield "Reynolds number", self.reynolds * viscosity * volume == abs(velocity) * bore
        wall = poiseuille_number(self.reynolds, self.roughness / bore) * viscosity * self.length / bore**2
        yield "friction", self.pressure_drop == (wall + self.loss_coefficient * abs(velocity) / volume) * velocity / 2
        yield Default("commercial steel", self.roughness == 45e-6, (self.roughness,))
        yield Default("no fittings", self.loss_coefficient == 0, (self.loss_coefficient,))

    @on_request(UA=variable("W/K", bounds=(0, None), small=0.1), ambient_temperature=variable("K", bounds=(0, None)))
    def _wall(self) -> Equations:
        yield "cooling", self.enthalpy_drop == self._cooling()

    @on_request(_long, _wall, UA_per_length=variable("W/(m K)", bounds=(0, None), small=0.1))
    def _insulation(self) -> Equations:
        yield "insulation", self.UA == self.UA_per_length * self.length

    def _cooling(self) -> Any:
        """The law of the logarithmic mean, solved for the drop: it then holds for steam, and with no flow."""
        drop, p = self.inlet.h - self.outlet.h, (self.inlet.p + self.outlet.p) / 2
        entering, leaving = (port.fluid.of("T", p, port.h) for port in (self.inlet, self.outlet))
        slope = ((entering - leaving) * drop + 1e-8) / (drop * drop + 1e-4) + 1e-11  # 1 / cp, or nothing in the dome
        half = tanh(self.UA * slope / with_trickle(abs(self.inlet.m)) / 2)
        return (entering - self.ambient_temperature) * 2 * half / (1 + half) / slope

    def defaults(self) -> Iterator[Default]:
        if not self.has("diameter"):
            yield from super().defaults()
        if not self.has("UA"):
            yield Default("no heat loss", self.outlet.h == self.inlet.h, (self.heat_loss, self.enthalpy_drop))

    def requirements(self) -> Equations:
        if not self.has("diameter"):
            yield from super().requirements()
        if self.has("UA"):
            yield "the flow would be reversed, and the state in which it then enters is not known", self.inlet.m >= 0

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield self.outlet.h == self.inlet.h
        if self.has("diameter"):
            yield FallbackGuess(self.velocity**2 * self.inlet.of("rho") == 2e3, 3)

    def explain(self) -> Iterator[str]:
        point, m = self.inlet.point, self.inlet.m.value
        if not (self.has("diameter") and point and m and self.diameter.value and self.length.value):
            return
        # Roughly, and at the density of the inlet: a gas expands as it goes, and loses far more.
        drop = 0.015 * self.length.value / self.diameter.value**5 * 8 / math.pi**2 * m * m / point.rho
        if drop > (0.7 if point.phase == "liquid" else 0.25) * point.p:
            yield f"it cannot carry {show(m, 'kg/s', 4)} from {show(point.p, 'Pa', 4)}: friction would take it all"

    def warnings(self) -> Iterator[str]:
        ends = self.inlet.point, self.outlet.point
        if not self.has("diameter") or abs(self.inlet.m.value) < 1e-9:
            return
        if any(end.phase == "two-phase" and 1e-3 < getattr(end, "x", 0.5) < 0.98 for end in ends):
            yield "liquid and vapour are taken to flow as one fluid, whose friction may be too low by half"
        elif not 0.7 < ends[1].rho / ends[0].rho < 1 / 0.7:
            yield "its density changes too much for one mean value, and acceleration is left out; draw it in pieces"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        pressures = PressureAt(self.inlet), PressureAt(self.outlet, inside=True)
        drops, losses = (self.pressure_drop, self.pressure_ratio), (self.heat_loss, self.enthalpy_drop)
        if self.has("diameter"):
            for name in ("diameter", "length", "roughness", "loss_coefficient"):
                if getattr(self, name).edited_at or name in ("diameter", "length"):
                    yield Law(name, getattr(self, name), (self.velocity, self.reynolds, *drops), pressures)
        else:
            yield from super().hardware(design)
        if self.has("UA"):
            held = [self.UA_per_length, self.length] if self.has("UA_per_length") else [self.UA]
            for each in held[:1] if self.has("diameter") else held:
                yield Law(each.key, each, (self.UA, *losses), (TemperatureAt(self.outlet),))
