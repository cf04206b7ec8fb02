"""The geometry of a blade row, and the rules by which a design chooses it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from pyomo.core.expr import atan, cos, sqrt, tan

from ...core import Default, Equations, Law, Unit, variable
from ..machines import nozzle
from ..machines.wheel import length, positive, usual

_RIGHT = math.radians(89.5)
_USUAL_FLARE, _MOST_FLARE = math.radians(25), math.radians(30)
_MOST_GAUGING, _LEAST_HUB_RATIO = math.radians(83), 0.6
_FEWEST_BLADES, _USUAL_PITCH_RATIO = 16, 0.7
# Of a blade's root: the bending stress that the flow may cause, in Pa, and the section modulus over the chord cubed.
_BENDING_STRESS, _MODULUS = 60e6, 0.01


def angle(low: float = -_RIGHT, high: float = _RIGHT) -> Any:
    return variable("rad", bounds=(low, high))


def rule(name: str, quantity: Any, value: Any, *others: Any) -> Default:
    """`quantity` follows `value` until it is specified. As a difference, so that two variables keep a slot each."""
    return Default(name, quantity - value == 0, (quantity, *others))


class Blading(Unit):
    """One row's annulus and blades. Radii are mean ones, and blade dimensions are those at mid span."""

    # The side of the axis to which the flow leaves: +1 with the rotation.
    side: ClassVar[int]
    usual_exit_angle: ClassVar[float]
    formerly = nozzle.CONVERGING

    inlet_radius = length()
    inlet_height = length()
    exit_radius = length()
    exit_height = length()
    exit_hub_radius = length()
    exit_tip_radius = length()
    blades = positive()
    chord = length()
    pitch = length()
    pitch_ratio = positive()
    aspect_ratio = positive()
    stagger_angle = angle()
    inlet_blade_angle = angle()
    throat_opening = length()
    gauging_angle = angle(0.0)
    flare_angle = angle()
    max_thickness = length()
    leading_edge_diameter = length()
    leading_edge_wedge_angle = angle(0.0, math.pi)
    trailing_edge_thickness = length()
    tip_clearance = length()
    roughness = variable("m", "of the blades, as a sand grain", bounds=(0, None), small=1e-6)
    area_ratio = nozzle.area_ratio()
    design_mach = nozzle.design_mach()

    inlet_angle: Any
    exit_angle: Any
    ct1: Any
    ct2: Any

    def __init__(self, position: int, *, shroud_fins: int = 0, stepped: bool = False) -> None:
        """A `stepped` row's annulus does not begin where that of the row before it ends."""
        super().__init__()
        self.position, self.shroud_fins, self.has_own_inlet = position, shroud_fins, stepped or position == 0

    @property
    def turbine(self) -> Any:
        return self.parent_block()

    @property
    def before(self) -> Any:
        return self.turbine.rows[self.position - 1] if self.position else None

    @property
    def height(self) -> Any:
        return (self.inlet_height + self.exit_height) / 2

    @property
    def axial_chord(self) -> Any:
        return self.chord * cos(self.stagger_angle)

    @property
    def edge_ratio(self) -> Any:
        """The trailing edge over the opening beside it."""
        return self.trailing_edge_thickness / (self.area_ratio * self.throat_opening)

    @property
    def _arc(self) -> Any:
        """The angle over which the flow is admitted."""
        return 2 * math.pi * self.turbine.admission

    @property
    def inlet_area(self) -> Any:
        return self._arc * self.inlet_radius * self.inlet_height

    @property
    def exit_area(self) -> Any:
        return self._arc * self.exit_radius * self.exit_height

    @property
    def throat_annulus(self) -> Any:
        """The throat lies five sixths of the way through the row."""
        return self._arc * (self.inlet_radius + 5 * self.exit_radius) * (self.inlet_height + 5 * self.exit_height) / 36

    def equations(self) -> Equations:
        if not self.has_own_inlet:
            yield "inlet radius", self.inlet_radius == self.before.exit_radius
            yield "inlet height", self.inlet_height == self.before.exit_height
        yield "hub", self.exit_hub_radius == self.exit_radius - self.exit_height / 2
        yield "tip", self.exit_tip_radius == self.exit_radius + self.exit_height / 2
        yield "pitch", self.pitch * self.blades == math.pi * (self.inlet_radius + self.exit_radius)
        yield "pitch ratio", self.pitch == self.pitch_ratio * self.chord
        yield "aspect ratio", self.height == self.aspect_ratio * self.chord
        yield "gauging", self.area_ratio * self.throat_opening == self.pitch * cos(self.gauging_angle)
        yield "flare", self.flare_angle == atan((self.exit_height - self.inlet_height) / (2 * self.axial_chord))

    def defaults(self) -> Iterator[Default]:
        chord = self.chord
        if self.position == 0:
            yield rule("no flare in the first row", self.inlet_height, self.exit_height, self.flare_angle)
        yield rule("constant mean radius", self.exit_radius, self.inlet_radius)
        yield usual(self.exit_angle, self.usual_exit_angle, self.exit_height, self.exit_tip_radius)
        yield rule("no incidence", self.inlet_blade_angle, self.inlet_angle)
        mean_flow = atan((tan(self.inlet_blade_angle) + tan(self.exit_angle)) / 2)
        yield rule("stagger of a parabolic camber line", self.stagger_angle, mean_flow)
        yield rule("usual chord", chord, self._usual_chord(), self.aspect_ratio)
        yield usual(self.pitch_ratio, _USUAL_PITCH_RATIO, self.blades, self.pitch)
        yield rule("usual thickness", self.max_thickness, 0.2 * chord)
        yield rule("usual leading edge", self.leading_edge_diameter, 0.08 * chord)
        yield usual(self.leading_edge_wedge_angle, math.radians(50))
        yield rule("usual trailing edge", self.trailing_edge_thickness, sqrt((0.012 * chord) ** 2 + 2.5e-4**2))
        gap = sqrt((0.0015 * self.exit_radius) ** 2 + 2.5e-4**2) if self.position else 0.0
        yield rule("usual tip clearance", self.tip_clearance, gap)
        yield rule("the turbine's roughness", self.roughness, self.turbine.roughness)

    def _usual_chord(self) -> Any:
        """The longest, softly, of those for bending, stiffness, the flare, 90 blades, manufacture and the throat."""
        moment = self.turbine.inlet.m * (self.ct1 - self.ct2) * self.height / 2  # on all blades together
        bending_squared = moment * self.pitch_ratio / (2 * math.pi * self.exit_radius * _MODULUS * _BENDING_STRESS)
        flaring = (self.exit_height - self.inlet_height) / (2 * math.tan(_USUAL_FLARE) * cos(self.stagger_angle))
        others = self.height / 2.5, flaring, self.exit_radius / 10, 0.005
        if not self.turbine.is_given:
            others += (self.turbine.least_throat * self.area_ratio / (_USUAL_PITCH_RATIO * cos(self.gauging_angle)),)
        return (bending_squared**2 + sum(each**4 for each in others)) ** 0.25

    def limits(self) -> Equations:
        if self.turbine.is_given:
            return
        if self.position:
            yield "flare", self.flare_angle <= _MOST_FLARE
        yield "blades", self.blades >= _FEWEST_BLADES
        yield "least throat", self.throat_opening >= self.turbine.least_throat
        yield "greatest edge ratio", self.edge_ratio <= self.turbine.greatest_edge_ratio
        yield "gauging angle", self.gauging_angle <= _MOST_GAUGING
        yield "hub over tip radius", self.exit_hub_radius / self.exit_tip_radius >= _LEAST_HUB_RATIO

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        """All but the throat, which takes the place of a choice of the stage."""
        if self.position == 0:
            yield Law("inlet height", self.inlet_height, (self.flare_angle,))
        yield Law("exit radius", self.exit_radius)
        yield Law("exit height", self.exit_height, (self.exit_angle, self.exit_tip_radius))
        yield Law("chord", self.chord, (self.aspect_ratio,))
        yield Law("blades", self.blades, (self.pitch_ratio, self.pitch))
        for name in BLADE_SHAPE:
            yield Law(name.replace("_", " "), getattr(self, name))
        yield from nozzle.divergence_laws(self)


BLADE_SHAPE = (
    "inlet_blade_angle",
    "stagger_angle",
    "max_thickness",
    "leading_edge_diameter",
    "leading_edge_wedge_angle",
    "trailing_edge_thickness",
    "tip_clearance",
)
