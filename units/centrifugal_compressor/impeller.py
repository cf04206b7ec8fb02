"""The impeller of a centrifugal stage, from its eye to its tip."""

from __future__ import annotations

from collections.abc import Iterator
from math import pi
from typing import Any

from pyomo.core.expr import cos, exp, tan

from ...core import Equations, FallbackGuess, smooth_min, state, variable
from ..machines.wheel import length, positive, velocity
from .losses import INTERNAL, PARASITIC
from .part import StagePart, loss, rough_head, sonic_throat

# The relative velocity at the shroud over that in the throat, at which an inducer stalls (Kosuge and others).
_STALLING_DIFFUSION = 1.75


class CompressorImpeller(StagePart):
    """Station 1 is the `eye` at its rms radius, and 2 the exit. The inflow has no swirl."""

    key = "impeller"

    eye = state()
    sonic = state(hypothetical=True)
    ideal = state(hypothetical=True)
    total = state()

    rms_radius, hydraulic_diameter = length(), length()
    c1, u1, w1, w1_hub, w1_shroud = velocity(), velocity(), velocity(), velocity(), velocity()
    u2, w2, cm2, ct2 = velocity(), velocity(), velocity(), velocity()
    ct = velocity()
    slip_factor = variable("-", bounds=(0, 1))
    blockage = variable("-", "share of the exit that separated flow fills", bounds=(None, 0.9), small=0.1)
    diffusion_factor = variable("-")
    work = variable("J/kg", small=1e2)  # Euler's
    choke_flow = variable("kg/s", bounds=(0, None))
    choke_loss = loss()
    parasitic_work = loss()
    pressure_ratio = positive()  # total to total

    @property
    def radius(self) -> Any:
        return self.stage.exit_radius

    @property
    def width(self) -> Any:
        return self.stage.exit_width

    @property
    def area(self) -> Any:
        return 2 * pi * self.radius * self.width

    @property
    def inlet_area(self) -> Any:
        return pi * (self.stage.inlet_shroud_radius**2 - self.stage.inlet_hub_radius**2)

    @property
    def effective_blades(self) -> Any:
        """Splitters count by their length."""
        return self.stage.blades + self.stage.splitters * self.stage.splitter_length_ratio

    @property
    def inlet_cosine(self) -> Any:
        return (cos(self.stage.inlet_blade_angle_hub) + cos(self.stage.inlet_blade_angle_shroud)) / 2

    @property
    def approach(self) -> Any:
        """The velocity with which the flow meets the blades."""
        return self.w1

    @property
    def _between_blades(self) -> Any:
        """The meridional velocity just inside the exit, if the passages ran full."""
        stage = self.stage
        metal = (stage.blades + stage.splitters) * stage.exit_blade_thickness
        return self.cm / (1 - metal / (2 * pi * self.radius * cos(stage.backsweep)))

    @property
    def choking_mach(self) -> Any:
        return self._between_blades / (cos(self.stage.backsweep) * self.exit.sound_speed)

    @property
    def throat_velocity(self) -> Any:
        """The throat's density is that of the eye, corrected once for the diffusion."""
        unchanged = self.stage.inlet.m / (self.eye.rho * self.stage.throat_area)
        return unchanged / (1 + (self.w1**2 - unchanged**2) / (2 * self.eye.sound_speed**2))

    @property
    def stall(self) -> Any:
        """1 where the inducer stalls."""
        return self.w1_shroud / (_STALLING_DIFFUSION * self.throat_velocity)

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._inducer()
        yield from self._passage()
        stage, inlet = self.stage, self.stage.inlet
        yield "tip speed", self.u2 == stage.speed * self.radius
        yield "meridional velocity 2", self.cm2 == self.cm
        yield "swirl 2", self.ct2 == self.ct
        yield "slip factor", self.slip_factor == stage.correlation(self, "slip")(self)
        yield "blockage", self.blockage == stage.correlation(self, "blockage")(self)
        jet = self._between_blades / (1 - self.blockage)
        yield "slip", self.ct == self.slip_factor * self.u2 - jet * tan(stage.backsweep)
        yield "relative exit velocity", self.w2 == (jet**2 + (self.u2 - self.ct) ** 2) ** 0.5
        yield "Euler", self.work == self.u2 * self.ct
        yield "internal losses", self.loss == self.sum_of(INTERNAL) + self.choke_loss
        yield "parasitic losses", self.parasitic_work == self.sum_of(PARASITIC)
        yield "enthalpy rise", stage.outlet.h == inlet.h + self.work + self.parasitic_work
        yield "useful work", self.ideal.h == inlet.h + self.work - self.loss
        yield "isentrope", self.ideal.s == inlet.s
        yield "total pressure", self.total.p == self.ideal.p
        yield "total enthalpy", self.total.h == stage.outlet.h
        yield "static entropy", self.exit.s == self.total.s
        yield "pressure ratio", self.total.p == self.pressure_ratio * inlet.p

    def _inducer(self) -> Equations:
        stage, inlet, eye = self.stage, self.stage.inlet, self.eye
        hub, shroud = stage.inlet_hub_radius, stage.inlet_shroud_radius
        yield "rms radius", self.rms_radius == ((hub**2 + shroud**2) / 2) ** 0.5
        yield "inlet energy", eye.h == inlet.h - self.c1**2 / 2
        yield "inlet isentrope", eye.s == inlet.s
        yield "inlet continuity", inlet.m == eye.rho * self.inlet_area * self.c1
        yield "inlet blade speed", self.u1 == stage.speed * self.rms_radius
        yield "relative inlet velocity", self.w1 == (self.c1**2 + self.u1**2) ** 0.5
        yield "relative velocity at the hub", self.w1_hub == (self.c1**2 + (stage.speed * hub) ** 2) ** 0.5
        yield "relative velocity at the shroud", self.w1_shroud == (self.c1**2 + (stage.speed * shroud) ** 2) ** 0.5
        open_area = stage.correlation(self, "discharge_coefficient")(self) * stage.throat_area
        yield from sonic_throat(self, inlet.h + self.u1**2 / 2, inlet.s, open_area)

    def _passage(self) -> Equations:
        stage, blades = self.stage, self.effective_blades / pi
        hub, shroud = stage.inlet_hub_radius, stage.inlet_shroud_radius
        at_exit, at_inlet = 2 * self.radius * cos(stage.backsweep), (shroud + hub) * self.inlet_cosine
        diameter = at_exit / (blades + at_exit / self.width) + at_inlet / (blades + at_inlet / (shroud - hub))
        yield "hydraulic diameter", self.hydraulic_diameter == diameter
        # Coppage's factor of 0.75 is 0.6 with a splitter in each passage.
        factor = 0.75 - 0.15 * smooth_min(stage.splitters / stage.blades, 1, 1e-6)
        ratio = shroud / self.radius
        loading = factor * self.ct / self.u2 / (blades * (1 - ratio) + 2 * ratio)
        yield "diffusion factor", self.diffusion_factor == 1 - (1 - loading) * self.w2 / self.w1_shroud

    def requirements(self) -> Equations:
        yield "the flow is more than the inducer throat passes", self.stage.inlet.m <= self.choke_flow
        yield "its inlet would choke", self.c1 <= self.eye.sound_speed
        yield from super().requirements()

    def guesses(self) -> Iterator[Any]:
        inlet = self.stage.inlet
        yield self.eye.rho == inlet.rho * exp(
            -((inlet.m / (inlet.rho * inlet.sound_speed * self.inlet_area)) ** 2) / 1.8
        )
        yield self.sonic.p == 0.56 * (inlet.p + inlet.rho * self.u1**2 / 2)
        yield rough_head(inlet, self.exit.p) == 0.35 * self.u2**2
        yield self.exit.h == inlet.h + 0.41 * self.u2**2
        yield self.cm == 0.32 * self.slip_factor * self.u2
        yield FallbackGuess(self.choke_loss == 1e-4 * self.u2**2 * inlet.m / self.choke_flow, 2)
