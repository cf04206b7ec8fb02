"""A ring of vanes that is sized for its rotor."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from pyomo.core.expr import atan, cos, sin, sqrt

from ...core import Count, Default, Equations, FallbackGuess, Law, variable
from ..machines import nozzle
from . import vane
from .part import acute_angle, length, speed
from .stator_flow import GivenStator


class Stator(GivenStator):
    """Straight vanes as high as the rotor's inlet, set so that their throat passes the flow.

    Where they diverge, `throat_width` is the opening at their trailing edge, and the true throat lies ahead of it.
    """

    formerly = nozzle.CONVERGING

    vanes = variable("-", guess=28, bounds=(8, 200), whole=True)
    throat_width = length()
    throat_position = variable("-", bounds=(0.01, 0.99), small=0.3)
    inlet_vane_angle = acute_angle()
    inlet_flow_angle = acute_angle()
    loading = variable("-")
    ct2 = speed()

    def equations(self) -> Equations:
        yield from self._geometry()
        yield from super().equations()
        turning, acceleration = self.inlet_vane_angle - self.exit_flow_angle, self.exit_radius / self.inlet_radius
        spread = 1 + acceleration * sin(self.exit_flow_angle) / sin(self.inlet_flow_angle)
        yield "loading", self.loading == 4 * sin(turning) / (vane.SOLIDITY * sin(self.inlet_vane_angle) * spread)

    def _geometry(self) -> Equations:
        r3, chord, setting = self.exit_radius, self.chord, self.exit_vane_angle
        rotor = self.turbine.rotor
        yield "vaneless gap", r3 == rotor.inlet_radius + 2 * rotor.inlet_width * cos(rotor.flow_angle)
        yield "inlet width", self.inlet_width == rotor.inlet_width
        yield "exit width", self.exit_width == rotor.inlet_width
        yield "trailing edge", self.trailing_edge_thickness == vane.TRAILING_EDGE * chord
        yield "solidity", chord == vane.SOLIDITY * self.pitch
        yield "leading edge", self.inlet_radius == sqrt(r3**2 + chord**2 + 2 * r3 * chord * sin(setting))
        yield "inlet vane angle", self.inlet_vane_angle == atan((r3 * sin(setting) + chord) / (r3 * cos(setting)))
        # The throat runs from one trailing edge to the foot of its normal on the next vane's inner face.
        along, across = vane.trailing_corner(setting, self.vanes)
        x = self.throat_position
        gap, slope = -across - vane.thickness(x) / 2, vane.slope(x)
        yield "throat position", x - along == gap * slope
        yield "throat width", self.throat_width == chord * gap * sqrt(1 + slope**2)
        yield "throat area", self.area_ratio * self.throat_area == self.vanes * self.throat_width * self.exit_width
        if self.may_diverge:
            yield nozzle.divergence(self, self.station3, self.c3)

    def defaults(self) -> Iterator[Default]:
        turning = self.inlet_vane_angle - self.exit_vane_angle
        nose = math.radians(3.6) * math.sqrt(10 * vane.LEADING_EDGE)
        incidence = (nose + turning / 3.4) * math.sqrt(vane.SOLIDITY) - turning / 2
        relation = self.inlet_flow_angle == self.inlet_vane_angle + incidence
        yield Default("Aungier's best incidence", relation, (self.inlet_flow_angle,))
        if self.may_diverge:
            yield nozzle.usual_divergence(self, True)

    def counts(self) -> Iterator[Count]:
        blades = self.turbine.rotor.blades
        yield Count(self.vanes, self.loading - 1, lowest=blades + 2, ceilings=(1.3 * blades, 30))

    def limits(self) -> Equations:
        yield "exit Mach number", self.exit_mach <= self.turbine.greatest_vane_mach
        yield from super().limits()

    def guesses(self) -> Iterator[Any]:
        rotor = self.turbine.rotor
        yield self.exit_vane_angle == 0.66 * (math.pi / 2 - rotor.flow_angle)
        yield FallbackGuess(self.c3 * self.exit_radius == rotor.c4 * rotor.inlet_radius, 1.3)
        yield from self._start()

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        turbine = self.turbine
        yield Law("vane ring", self.exit_radius, ("vaneless gap",))
        yield Law("vane setting", self.exit_vane_angle, (), (turbine.inlet.p, turbine.inlet.m))
        if self.may_diverge:
            yield from nozzle.divergence_laws(self)
