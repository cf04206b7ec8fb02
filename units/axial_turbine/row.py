"""The flow through a blade row."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core import value
from pyomo.core.expr import atan, cos, sin, sqrt

from ...core import Default, Equations, FallbackGuess, smooth_max, smooth_min, state, variable
from ...props.medium.boiling import Boiling
from ..machines import nozzle
from ..machines.throat import CHOKING_WIDTH, critical_mach, dryness, limit_load_loss
from ..machines.wheel import positive, velocity
from .blading import Blading, angle
from .losses import PARASITIC, SUBSONIC, beyond_the_data, leakage_opening

_TESTED_MACH = 1.5
_MOST_LOSS = 10.0


class Cascade(Blading):
    """`total2` and `throat_total` are total states in the row's frame; `ideal_total` is theirs without loss.

    Each loss is a share of the dynamic pressure. Those up to the throat are judged by the flow there, so that nothing
    ahead of a choked throat feels the back pressure. The wakes and the leakage mix in behind it.
    """

    ideal_total = state()
    throat = state()
    throat_total = state()
    station2 = state()
    total2 = state()

    cm1 = velocity()
    ct1 = variable("m/s")
    w1 = velocity()
    inlet_angle = angle()
    incidence = variable("rad")
    inlet_mach = positive()
    throat_velocity = velocity()
    throat_mach = positive()
    critical_mach = positive()
    deviation = variable("rad")
    w2 = velocity()
    cm2 = velocity()
    ct2 = variable("m/s")
    exit_mach = positive()
    axial_mach = positive()
    total_enthalpy = variable("J/kg", small=1e5)  # absolute, at the exit
    reynolds = variable("-", bounds=(0, None), small=1e4)

    profile_loss = variable("-")
    trailing_edge_loss = variable("-")
    incidence_loss = variable("-")
    secondary_loss = variable("-")
    clearance_loss = variable("-")
    supersonic_loss = variable("-")
    penetration = variable("-")
    loss_at_throat = variable("-", guess=0.1, bounds=(-0.5, None))
    loss_behind_throat = variable("-", "of the trailing edge and the clearance", guess=0.05, bounds=(-0.5, None))
    loss = variable("-")

    def __init__(self, position: int, **shape: Any) -> None:
        super().__init__(position, **shape)
        if self.has_own_inlet:
            self.declare("station1", state())
        if position:
            self.declare("limit_load_loss", variable("-"))

    @property
    def entry(self) -> Any:
        """The static state at the inlet."""
        return self.station1 if self.has_own_inlet else self.before.station2

    @property
    def throat_angle(self) -> Any:
        """The magnitude of the angle at which the flow leaves the throat."""
        return self.gauging_angle - self.deviation

    @property
    def is_choked(self) -> bool:
        return value(self._free_mach) >= self.critical_mach.value

    @property
    def _free_mach(self) -> Any:
        """That of a throat that is not choked. It has the exit's pressure, unless the passage widens behind it."""
        station = self.station2
        mixed = self.loss_behind_throat / (1 + 0.35 * station.rho * self.w2**2 / station.p)  # of the kinetic energy
        return self.area_ratio * self.exit_mach * sqrt(1 + mixed)

    @property
    def friction_heat(self) -> Any:
        """The work that its disc and its idle blades return to the flow, in J/kg."""
        return 0.0

    def _blade_speed(self, radius: Any) -> Any:
        return self.turbine.speed * radius if self.side < 0 else 0.0

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._inlet()
        yield from self._throat()
        yield from self._exit()

    def _inlet(self) -> Equations:
        inlet, before, entry = self.turbine.inlet, self.before, self.entry
        enthalpy = inlet.h if before is None else before.total_enthalpy
        u1, u2 = self._blade_speed(self.inlet_radius), self._blade_speed(self.exit_radius)
        if self.has_own_inlet:
            moment = 0.0 if before is None else before.exit_radius * before.ct2
            yield "angular momentum", self.inlet_radius * self.ct1 == moment
            yield "inlet continuity", inlet.m == entry.rho * self.cm1 * self.inlet_area
            yield "inlet energy", entry.h == enthalpy - (self.cm1**2 + self.ct1**2) / 2
            yield "inlet entropy", entry.s == (inlet if before is None else before.station2).s
        else:
            yield "inlet swirl", self.ct1 == self.before.ct2
            yield "inlet axial velocity", self.cm1 == self.before.cm2
        yield "inlet velocity", self.w1 == sqrt(self.cm1**2 + (self.ct1 - u1) ** 2)
        yield "inlet angle", self.inlet_angle == atan((self.ct1 - u1) / self.cm1)
        yield "incidence", self.incidence == self.side * (self.inlet_blade_angle - self.inlet_angle)
        yield "inlet Mach number", self.w1 == self.inlet_mach * entry.sound_speed
        yield "rothalpy", self.ideal_total.h == (enthalpy - u1 * self.ct1 + u2**2 / 2 if self.side < 0 else enthalpy)
        yield "isentrope", self.ideal_total.s == entry.s

    def _throat_flow(self) -> Any:
        opening = self.turbine.discharge_coefficient * cos(self.throat_angle) / self.area_ratio + leakage_opening(self)
        return self.throat.rho * self.throat_velocity * self.throat_annulus * opening

    def _throat(self) -> Equations:
        throat, total, ideal, loss = self.throat, self.throat_total, self.ideal_total, self.loss_at_throat
        yield "choking", self.throat_mach == smooth_min(self._free_mach, self.critical_mach, CHOKING_WIDTH)
        yield (
            "critical Mach number",
            self.critical_mach == critical_mach(throat, loss / (1 + loss) * throat.p / total.p),
        )
        yield "throat Mach number", self.throat_velocity == self.throat_mach * throat.sound_speed
        yield "throat total enthalpy", total.h == ideal.h
        yield "throat energy", self.throat_velocity == sqrt(2 * (total.h - throat.h))
        yield "throat entropy", throat.s == total.s
        yield "throat pressure loss", ideal.p - total.p == loss * (total.p - throat.p)
        yield "throat flow", self.turbine.inlet.m == self._throat_flow()
        yield "Reynolds number", self.reynolds == throat.rho * self.throat_velocity * self.chord / throat.viscosity
        losses = (self.profile_loss + self.incidence_loss) * (1 - self.penetration) + self.secondary_loss
        if self.position:
            yield "limit load", limit_load_loss(self.limit_load_loss, self._axial_mach_ahead())
            losses += self.limit_load_loss
        yield "sum of losses", loss == losses

    def _axial_mach_ahead(self) -> Any:
        ahead = self.before.axial_mach
        return smooth_max(ahead, self.cm1 / self.entry.sound_speed, 0.02) if self.has_own_inlet else ahead

    def _exit(self) -> Equations:
        station, total, ideal = self.station2, self.total2, self.ideal_total
        wakes = self.trailing_edge_loss * (1 - self.penetration)
        yield "mixing", self.loss_behind_throat == wakes + self.clearance_loss
        yield "supersonic expansion", self.loss == self.loss_at_throat + self.loss_behind_throat + self.supersonic_loss
        yield "pressure loss", ideal.p - total.p == self.loss * (total.p - station.p)
        yield "exit total enthalpy", total.h == ideal.h + self.friction_heat
        yield "exit entropy", station.s == total.s
        yield "exit energy", self.w2 == sqrt(2 * (total.h - station.h))
        # This gives the angle, which turns towards the axis once the throat is choked.
        yield "exit continuity", station.rho * self.cm2 * self.exit_area == self._throat_flow()
        yield "exit axial velocity", self.cm2 == self.w2 * cos(self.exit_angle)
        yield "exit swirl", self.ct2 == self.w2 * sin(self.exit_angle) + self._blade_speed(self.exit_radius)
        yield "exit Mach number", self.w2 == self.exit_mach * station.sound_speed
        yield "axial Mach number", self.axial_mach == self.exit_mach * cos(self.exit_angle)
        behind = station.h + (self.cm2**2 + self.ct2**2) / 2 if self.side < 0 else total.h
        yield "absolute total enthalpy", self.total_enthalpy == behind
        if not self.turbine.is_given:
            yield nozzle.divergence(self, station, self.w2)

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        if self.turbine.is_given:
            yield nozzle.estimated_design_mach(self, self.station2)
        else:
            yield nozzle.usual_divergence(self, self.side > 0)
        for name, correlation in self.turbine.correlations.items():
            if name in PARASITIC and self.side > 0:
                continue
            quantity = getattr(self, f"{name}_loss" if name in (*SUBSONIC, "supersonic") else name)
            yield Default(quantity.key.replace("_", " "), quantity == correlation(self), (quantity,))

    def limits(self) -> Equations:
        yield from super().limits()
        if not self.turbine.is_given:
            yield "exit Mach number", self.exit_mach <= self.turbine.greatest_exit_mach
            yield "expansion behind the passage", self.exit_mach - self.design_mach <= nozzle.MOST_EXCESS
            if self.position:
                yield "inlet Mach number", self.inlet_mach <= self.turbine.greatest_inlet_mach
        # No loss here knows of droplets.
        if isinstance(self.station2.fluid, Boiling):
            yield "dry vapour", dryness(self.station2) >= 0

    def requirements(self) -> Equations:
        # Continuity has a second root on these branches.
        if self.has_own_inlet:
            yield "the axial flow into it would be supersonic", self.cm1 <= self.entry.sound_speed
        yield "the axial flow out of it would be supersonic", self.axial_mach <= 1.0
        # Far from their data the correlations grow without end, and can sustain a state of almost no flow.
        yield (
            "its loss would lie far beyond the data of the correlations",
            self.loss_at_throat + self.loss_behind_throat <= _MOST_LOSS,
        )

    def guesses(self) -> Iterator[Any]:
        inlet, station = self.turbine.inlet, self.station2
        if self.has_own_inlet:
            yield self.entry.p == (inlet if self.before is None else self.before.station2).p
        yield self.supersonic_loss == 0
        yield from nozzle.divergence_guesses(self)
        if self.position:
            yield self.limit_load_loss == 0
        if self.throat_opening.fixed:
            yield self.deviation == 0
        else:
            yield self.gauging_angle == self.side * self.exit_angle
            yield inlet.m == station.rho * self.cm2 * self.exit_area
            yield self.pitch_ratio == 0.7
        # The height cancels, but makes this wait for it, or continuity would be solved for the flare.
        critical = 0.56 * self.total2.p
        excess = self.throat.p - critical * smooth_max(station.p / critical, 1, 0.02)
        yield FallbackGuess(excess * self.exit_height == 0, 1.1)

    def warnings(self) -> Iterator[str]:
        yield from nozzle.divergence_warnings(self, _TESTED_MACH)
        if self.position and self.limit_load_loss.value > 1e-6:
            yield f"{self.before.local_name} ahead of it is at its limit load, and what it cannot expand counts as loss"
        yield from beyond_the_data(self)


class AxialStator(Cascade):
    side = 1
    usual_exit_angle = math.radians(73)

    exit_angle = angle(low=0.0)


class AxialRotor(Cascade):
    side = -1
    usual_exit_angle = math.radians(-69)

    exit_angle = angle(high=0.0)
    u1 = velocity()
    u2 = velocity()
    disc_loss = variable("-", "friction of the disc, over the kinetic energy that leaves the blades")
    admission_loss = variable("-", "windage and sector loss, over the kinetic energy that leaves the blades")

    @property
    def friction_heat(self) -> Any:
        return (self.disc_loss + self.admission_loss) * self.w2**2 / 2

    def equations(self) -> Equations:
        yield from super().equations()
        yield "inlet blade speed", self.u1 == self._blade_speed(self.inlet_radius)
        yield "exit blade speed", self.u2 == self._blade_speed(self.exit_radius)

    def guesses(self) -> Iterator[Any]:
        yield self.total2.h == self.ideal_total.h
        yield from super().guesses()
