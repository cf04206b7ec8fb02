"""The flow through the ring of vanes, and through the vaneless gap behind it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core import value
from pyomo.core.expr import atan, cos, exp, sin, sqrt

from ...core import Default, Equations, FallbackGuess, smooth_max, state, variable
from ..machines import nozzle
from ..machines.throat import choked_velocity
from .part import TurbinePart, acute_angle, area, degraded, greatest_flow_mach, length, ratio, speed

_TESTED_MACH = 1.3


class GivenStator(TurbinePart):
    """Vanes of a given geometry. Its angles are from the tangent. Stations 2 and 3 lie just outside the vanes."""

    station2 = state()
    throat = state()
    station3 = state()

    vanes = variable("-", guess=28, bounds=(2, None), whole=True)
    inlet_radius = length()
    exit_radius = length()
    inlet_width = length()
    exit_width = length()
    chord = length()
    pitch = length()
    trailing_edge_thickness = length()
    throat_area = area()
    inlet_vane_angle = variable("rad", bounds=(0, math.pi))
    exit_vane_angle = acute_angle()
    inlet_flow_angle = variable("rad", bounds=(0, math.pi))
    exit_flow_angle = acute_angle()
    c2 = speed()
    cm2 = speed()
    ct2 = speed(signed=True)
    c3 = speed()
    cm3 = speed()
    ct3 = speed()
    throat_velocity = speed()
    critical_mach = ratio()
    inlet_mach = ratio()
    exit_mach = ratio()

    area_ratio: Any
    design_mach: Any

    def __init__(self, *, may_diverge: bool = False) -> None:
        super().__init__()
        self.may_diverge = may_diverge
        if may_diverge:
            self.declare("area_ratio", nozzle.area_ratio())
            self.declare("design_mach", nozzle.design_mach())
        else:
            self.area_ratio = self.design_mach = 1

    @property
    def is_choked(self) -> bool:
        return value(self.area_ratio * self.c3) >= self.critical_mach.value * self.throat.sound_speed.value

    @property
    def exit_area(self) -> Any:
        return 2 * math.pi * self.exit_radius * self.exit_width

    @property
    def inlet_area(self) -> Any:
        return 2 * math.pi * self.inlet_radius * self.inlet_width

    def equations(self) -> Equations:
        yield "pitch", self.pitch == 2 * math.pi * self.exit_radius / self.vanes
        yield from self._inlet()
        yield from self._exit()
        yield from self._passage()

    def _inlet(self) -> Equations:
        turbine, station = self.turbine, self.station2
        yield "inlet continuity", turbine.inlet.m == station.rho * self.cm2 * self.inlet_area
        yield "inlet meridional velocity", self.cm2 == self.c2 * sin(self.inlet_flow_angle)
        yield "inlet swirl", self.ct2 == self.c2 * cos(self.inlet_flow_angle)
        yield "inlet energy", station.h == turbine.total.h - self.c2**2 / 2
        yield "inlet Mach number", self.c2 == self.inlet_mach * station.sound_speed
        if turbine.component("volute") is None:
            yield "inflow along the vanes", self.inlet_flow_angle == self.inlet_vane_angle
            yield "inlet loss", degraded(station, turbine.volute_loss, turbine.total)

    def _exit(self) -> Equations:
        turbine, station = self.turbine, self.station3
        # Below choking this is the cosine rule. Above it the flow turns towards the rotor to expand further.
        yield "exit continuity", turbine.inlet.m == station.rho * self.cm3 * self.exit_area
        yield "exit velocity", self.c3 == sqrt(self.cm3**2 + self.ct3**2)
        yield "exit flow angle", self.exit_flow_angle == atan(self.cm3 / self.ct3)
        yield "exit energy", station.h == turbine.total.h - self.c3**2 / 2
        yield "exit Mach number", self.c3 == self.exit_mach * station.sound_speed
        yield "throat energy", self.throat.h == turbine.total.h - self.throat_velocity**2 / 2

    def _passage(self) -> Equations:
        turbine, rotor, throat = self.turbine, self.turbine.rotor, self.throat
        # The friction goes with the square of the velocity, so a choked throat does not feel the back pressure.
        share = turbine.stator_loss / (self.c3**2 / 2)
        loss = share * self.throat_velocity**2 / 2
        yield "critical Mach number", self.critical_mach == greatest_flow_mach(throat, loss, share)
        yield "choking", self.throat_velocity == choked_velocity(self.area_ratio * self.c3, self.critical_mach, throat)
        yield "throat loss", degraded(throat, loss, self.station2)
        yield "throat flow", turbine.inlet.m == throat.rho * self.throat_velocity * self.throat_area
        yield "exit loss", degraded(self.station3, turbine.stator_loss + turbine.supersonic_loss, self.station2)
        # The wall friction of the gap acts along the flow, on its angular momentum as on its kinetic energy.
        kept = exp(-2 * turbine.vaneless_loss / (self.c3**2 + rotor.c4**2))
        yield "angular momentum", self.exit_radius * self.ct3 * kept == rotor.inlet_radius * rotor.ct4
        yield "gap loss", degraded(rotor.station4, turbine.vaneless_loss, self.station3)

    def defaults(self) -> Iterator[Default]:
        if self.may_diverge:
            yield nozzle.estimated_design_mach(self, self.station3)

    def limits(self) -> Equations:
        yield from self.dry(self.station2, self.station3)

    def requirements(self) -> Equations:
        # Continuity has a second root on this branch.
        yield "the flow into the vanes would be supersonic", self.c2 <= self.station2.sound_speed
        yield "the meridional flow out of the vanes would be supersonic", self.cm3 <= self.station3.sound_speed

    def guesses(self) -> Iterator[Any]:
        turbine = self.turbine
        # The rotor takes about the drop that its centrifugal field holds back.
        share = smooth_max(1.8 - 0.85 * turbine.rotor.u4**2 / turbine.ideal_work, 0.3, 0.1)
        yield self.c3 == sqrt(share * turbine.ideal_work)
        yield self.c2 == sqrt(self.cm2**2 + self.ct2**2)
        yield from self._start()

    def _start(self) -> Iterator[Any]:
        """States, and no losses: a correlation whose loss is known would be solved for something else."""
        total, throat, station = self.turbine.total, self.throat, self.station3
        yield self.station2.p == total.p
        yield self.station2.h == total.h
        if self.may_diverge:
            yield from nozzle.divergence_guesses(self)
        yield FallbackGuess(degraded(station, 0.025 * self.c3**2, total), 1.3)
        yield FallbackGuess(throat.p == total.p * smooth_max(station.p / total.p, 0.58, 0.02), 1.3)
        yield FallbackGuess(throat.of("s") == station.s, 1.3)
        yield FallbackGuess(self.throat_velocity == choked_velocity(self.c3, 0.97, throat), 1.3)

    def warnings(self) -> Iterator[str]:
        yield from nozzle.divergence_warnings(self, _TESTED_MACH)
