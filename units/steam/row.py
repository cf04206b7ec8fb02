"""A row of reaction blades: its geometry and its strength."""

from __future__ import annotations

import math
from typing import Any

from pyomo.core.expr import sin

from ...core import Equations, SpecificationError, Unit, variable
from .correlations import STEEL_DENSITY, fan_loss, ramp, traupel_leakage


def length() -> Any:
    return variable("m", bounds=(1e-4, None))


def stress() -> Any:
    return variable("N/m^2", optional=True)


class BladeRow(Unit):
    """The stator or the rotor of a `ReactionStage`. `exit_angle` is measured from the circumference.

    `width` and `axial_gap`, which follows the row, serve only for drawing. The stresses are found if the number of
    `blades` and the least `section_modulus` of their profile are given.
    """

    hub_diameter = length()
    inlet_length = length()
    outlet_length = length()
    exit_angle = variable("rad", bounds=(math.radians(3), math.radians(90)))
    width = length()
    axial_gap = variable("m", bounds=(0, None))
    velocity_coefficient = variable("-", bounds=(0.1, 1))

    def __init__(
        self, *, shroud_fins: int = 0, blades: Any = None, section_modulus: Any = None, **specifications: Any
    ) -> None:
        super().__init__(**specifications)
        if not isinstance(shroud_fins, int) or shroud_fins < 0:
            raise SpecificationError(f"shroud_fins must be a whole number, 0 for no shroud, not {shroud_fins!r}.")
        if (blades is None) != (section_modulus is None):
            raise SpecificationError("A row's strength needs both the number of blades and their section_modulus.")
        self.shroud_fins, self.is_rated = shroud_fins, blades is not None
        if self.is_rated:
            self.declare("blades", variable("-", bounds=(1, None)))
            self.declare("section_modulus", variable("m^3", bounds=(1e-12, None), small=1e-8))
            self.declare("bending_stress", stress())
            self.specify({"blades": blades, "section_modulus": section_modulus})

    @property
    def inlet_area(self) -> Any:
        return math.pi * (self.hub_diameter + self.inlet_length) * self.inlet_length

    @property
    def outlet_diameter(self) -> Any:
        return self.hub_diameter + self.outlet_length

    @property
    def outlet_area(self) -> Any:
        return math.pi * self.outlet_diameter * self.outlet_length

    @property
    def throat_area(self) -> Any:
        return self.outlet_area * sin(self.exit_angle)

    @property
    def mean_length(self) -> Any:
        return (self.inlet_length + self.outlet_length) / 2

    @property
    def mean_area(self) -> Any:
        return math.pi * (self.hub_diameter + self.mean_length) * self.mean_length

    @property
    def end_losses(self) -> Any:
        """Leakage and fan loss, as a share of the stage's energy."""
        length = self.outlet_length
        leakage = traupel_leakage(self.outlet_diameter + length, length, sin(self.exit_angle), self.shroud_fins)
        return leakage + fan_loss(length, self.outlet_diameter)

    def bending(self, name: str, tangential: Any, axial: Any) -> Equations:
        """The forces on the whole row act at half the height of its blades."""
        if self.is_rated:
            moment = (tangential**2 + axial**2) ** 0.5 * self.mean_length / 2
            yield f"{name} bending", self.bending_stress == moment / (self.blades * self.section_modulus)

    def bending_limit(self, name: str, quality: Any) -> Equations:
        """Droplets halve the stress allowed from a quality of 0.97 down."""
        if self.is_rated:
            yield f"{name} bending stress", self.bending_stress <= 20e6 * (1 + ramp(quality, 0.97, 0.975))

    def tension(self, speed: Any) -> Any:
        """At the root of a prismatic steel blade."""
        return STEEL_DENSITY * self.mean_length * (self.hub_diameter + self.mean_length) / 2 * speed**2
