"""A rotor that is sized for its duty."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core.expr import cos, sqrt

from ...core import Count, Default, Equations, FallbackGuess, Law, smooth_max, smooth_min, state, variable
from .part import degraded, length, ratio
from .rotor_flow import GivenRotor

# Blade thickness over inlet radius. The exducer's blades thin to half of theirs at the trailing edge.
INLET_THICKNESS, EXIT_THICKNESS = 0.04, 0.02
_LARGEST_SHROUD, _SMALLEST_HUB = 0.7, 0.4
# The two clamps on the exit radii are rounded off within this much of a radius ratio.
_CLAMP_WIDTH = 5e-4
# Steel.
_DENSITY, _YIELD_STRESS, _YOUNG, _POISSON = 7800.0, 730e6, 200e9, 0.5


class Rotor(GivenRotor):
    """`meridional_ratio` and `hub_ratio` only size the exit: the shroud is then held to 0.7 of the inlet radius and the
    hub to 0.4 of the shroud, and continuity gives the true velocity. Each of the three gaps is `clearance` by default.
    """

    sizing5 = state(hypothetical=True)

    flow_angle = variable("rad", bounds=(math.radians(30), math.radians(89)))
    blade_angle = variable("rad", bounds=(0, math.radians(80)))
    meridional_ratio = variable("-", bounds=(0.1, None), optional=True)
    hub_ratio = variable("-", bounds=(0, 0.69))
    clearance = length()
    blades = variable("-", guess=22, bounds=(5, 100), whole=True)
    free_shroud_radius = variable("m", bounds=(0, None), optional=True)
    exit_blade_angle = variable("rad", bounds=(-math.pi / 2, 0), optional=True)

    stress = variable("N/m^2")
    vane_passing_frequency = variable("Hz")
    natural_frequency = variable("Hz")
    frequency_ratio = ratio()

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._geometry()
        yield from self._exducer()
        yield from self._mechanics()

    def _sized_area(self, hub: Any, shroud: Any, velocity: Any) -> Any:
        return math.pi * (shroud**2 - hub**2)

    def _geometry(self) -> Equations:
        turbine, r4, sizing, free = self.turbine, self.inlet_radius, self.sizing5, self.free_shroud_radius
        wanted, hub = self.meridional_ratio * self.cm4, self.hub_ratio * r4
        yield "sizing pressure", sizing.p == self.station5.p
        yield "sizing energy", sizing.h == self.total5.h - wanted**2 / 2
        yield "sizing continuity", turbine.inlet.m == sizing.rho * wanted * self._sized_area(hub, free, wanted)
        yield "shroud clamp", self.shroud_radius == r4 * smooth_min(free / r4, _LARGEST_SHROUD, _CLAMP_WIDTH)
        smallest = _SMALLEST_HUB * self.shroud_radius / r4
        yield "hub clamp", self.hub_radius == r4 * smooth_max(self.hub_ratio, smallest, _CLAMP_WIDTH)
        yield "axial length", self.axial_length == 1.5 * self.exit_width
        yield (
            "chord",
            self.chord == sqrt((self.axial_length - self.inlet_width / 2) ** 2 + (r4 - self.exit_radius) ** 2),
        )
        yield "inlet thickness", self.inlet_thickness == INLET_THICKNESS * r4
        yield "exit thickness", self.exit_thickness == EXIT_THICKNESS / 2 * r4

    def _exducer(self) -> Equations:
        edges = self.blades * self.exit_thickness * self.exit_width
        yield "exit blade angle", self.exit_area * cos(self.exit_blade_angle) == self.throat_area + edges

    def _mechanics(self) -> Equations:
        turbine = self.turbine
        yield "stress", self.stress == 0.3 * _DENSITY * self.u4**2
        yield "vane passing", self.vane_passing_frequency == turbine.speed * turbine.stator.vanes / (2 * math.pi)
        # The first bending mode of an exducer blade, as a clamped plate.
        stiffness = EXIT_THICKNESS * self.inlet_radius * math.sqrt(_YOUNG / (12 * _DENSITY * (1 - _POISSON**2)))
        yield "natural frequency", self.natural_frequency == 6.94 * stiffness / (2 * math.pi * self.exit_width**2)
        yield "frequency ratio", self.vane_passing_frequency == self.frequency_ratio * self.natural_frequency

    def defaults(self) -> Iterator[Default]:
        rohlik = math.radians(90 - 10.8) - math.radians(14.2) * self.turbine.specific_speed**2
        yield Default("Rohlik's flow angle", self.flow_angle == rohlik, (self.flow_angle,))
        aungier = 1 + 5 * (self.inlet_width / self.inlet_radius) ** 2
        yield Default("Aungier's meridional ratio", self.meridional_ratio == aungier, (self.meridional_ratio,))
        yield Default("radial blades", self.blade_angle == 0, (self.blade_angle,))
        yield Default("Aungier's hub", self.hub_ratio == 0.185, (self.hub_ratio,))
        yield Default("usual clearance", self.clearance == 3e-4, (self.clearance,))
        for gap in (self.axial_clearance, self.radial_clearance, self.back_clearance):
            # As a difference, so that each keeps a slot of its own.
            yield Default(gap.key.replace("_", " "), gap - self.clearance == 0, (gap,))
        yield Default("no exit swirl", self.ct5 == 0, (self.ct5,))

    def counts(self) -> Iterator[Count]:
        yield Count.nearest(self.blades, 12 + 0.03 * (self.flow_angle * (180 / math.pi) - 57) ** 2)

    def limits(self) -> Equations:
        turbine = self.turbine
        if turbine.is_supersonic:
            yield "relative inlet Mach number", self.relative_inlet_mach <= turbine.greatest_rotor_mach
        else:
            yield "inlet Mach number", self.inlet_mach <= turbine.greatest_rotor_mach
        yield "relative exit Mach number", self.relative_exit_mach <= turbine.greatest_rotor_mach
        yield "exit area over inlet area", self.exit_area / self.inlet_area <= turbine.greatest_area_ratio
        yield "axial length over inlet width", self.axial_length / self.inlet_width >= turbine.least_length_ratio
        yield "least meridional acceleration", self.cm5 / self.cm4 >= turbine.least_acceleration
        yield "greatest meridional acceleration", self.cm5 / self.cm4 <= turbine.greatest_acceleration
        yield "stress", self.stress <= 0.9 * _YIELD_STRESS
        yield from super().limits()

    def guesses(self) -> Iterator[Any]:
        turbine = self.turbine
        yield self.total5.p == 1.01 * self.station5.p
        yield self.ct4 * self.u4 == turbine.work
        # After the other blocks' guesses, or the sum of losses would be solved for one of theirs.
        yield FallbackGuess(self.cm5 == self.meridional_ratio * self.cm4, 1.2)
        yield from self._start()

    def _start(self) -> Iterator[Any]:
        yield degraded(self.station4, 0.03 * self.c4**2, self.turbine.total)
        yield self.gauging_angle == -self.relative_exit_angle
        yield from self._throat_guesses()

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        turbine = self.turbine
        choices = turbine.velocity_ratio, turbine.specific_speed
        yield Law("diameter", self.inlet_radius, (self.diameter, *choices))
        yield Law("inlet width", self.inlet_width, (self.flow_angle, *choices))
        yield Law("hub", self.hub_radius, ("hub clamp",))
        yield Law("shroud", self.shroud_radius, ("shroud clamp",))
        yield self._exducer_law()

    def _exducer_law(self) -> Law:
        return Law("exducer throat", self.throat_area, (self.ct5,))
