"""What a turbine loses between its flanges, outside its blading."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pyomo.core.expr import log

from ...core import Default, Equations, Law, Unit, positive_part, variable
from .wheel import usual

# The shear stress that sizes the shaft, in Pa, and the dynamic viscosity of warm turbine oil, in Pa s.
_SHEAR_STRESS, _OIL = 30e6, 0.01
# A journal's length over its diameter and its gap over its radius. The thrust bearing counts as two more journals.
_JOURNAL_LENGTH, _JOURNAL_GAP, _JOURNALS = 0.7, 0.0015, 4
_SEAL_FINS, _SEAL_DISCHARGE = 10, 0.7


class Surroundings(NamedTuple):
    """What a casing asks of its turbine."""

    work: Any  # of the blading, in J/kg
    inlet_head: Any  # the kinetic energy of which the inlet casing loses a share
    exhaust_head: Any
    wheel_chamber: Any  # the state ahead of the first rotor
    radius: Any  # of that rotor


def _loss(meaning: str) -> Any:
    return variable("J/kg", meaning, small=100)


class Casing(Unit):
    """Each loss comes off the blading's work, and warms the exhaust. The constants are common values, and assumed."""

    inlet_loss = _loss("of the inlet casing")
    exhaust_loss = _loss("of the exhaust casing")
    seal_loss = _loss("work of the flow that leaks along the shaft")
    bearing_loss = _loss("friction of the bearings")
    allowance_loss = _loss("the allowance's share of the ideal work")
    loss = _loss("their sum")

    allowance = variable("-", "further share of the ideal work that is lost", bounds=(0, 0.5), small=0.01)
    shaft_diameter = variable("m", "at the seal and the bearings", bounds=(0, None), small=1e-3)
    seal_clearance = variable("m", "of the shaft's labyrinth", bounds=(0, None), small=1e-4)

    def __init__(self, allowance: float = 0.0) -> None:
        super().__init__()
        self._usual_allowance = allowance

    @property
    def turbine(self) -> Any:
        return self.parent_block()

    def equations(self) -> Equations:
        yield "allowance", self.allowance_loss == self.allowance * self.turbine.ideal_work
        named = self.inlet_loss + self.exhaust_loss + self.seal_loss + self.bearing_loss
        yield "sum of losses", self.loss == named + self.allowance_loss

    def defaults(self) -> Iterator[Default]:
        turbine, around, diameter = self.turbine, self.turbine.surroundings(), self.shaft_diameter
        yield usual(self.inlet_loss, 0.5 * around.inlet_head)
        yield usual(self.exhaust_loss, 0.5 * around.exhaust_head)
        yield usual(self.seal_loss, self._martin_leakage(around.wheel_chamber) / turbine.inlet.m * around.work)
        yield usual(self.bearing_loss, self._petroff_friction() / turbine.inlet.m)
        yield usual(self.allowance, self._usual_allowance)
        yield usual(self.seal_clearance, 2e-4)
        if turbine.is_given:
            yield usual(diameter, 0.4 * around.radius)
        else:
            torque = turbine.inlet.m * turbine.ideal_work / turbine.speed
            yield usual(diameter, (16 * torque / (math.pi * _SHEAR_STRESS)) ** (1 / 3))

    def _martin_leakage(self, chamber: Any) -> Any:
        """Through one labyrinth, from the wheel chamber to the exhaust, in kg/s."""
        ratio, area = self.turbine.outlet.p / chamber.p, math.pi * self.shaft_diameter * self.seal_clearance
        drive = (positive_part(1 - ratio**2) ** 2 + 1e-6) ** 0.5  # with a finite slope where nothing leaks
        return _SEAL_DISCHARGE * area * (chamber.rho * chamber.p * drive / (_SEAL_FINS - log(ratio))) ** 0.5

    def _petroff_friction(self) -> Any:
        """Of lightly loaded oil bearings, in W."""
        each = math.pi / 2 * _OIL * _JOURNAL_LENGTH / _JOURNAL_GAP * self.shaft_diameter**3
        return _JOURNALS * each * self.turbine.speed**2

    def guesses(self) -> Iterator[Any]:
        yield self.loss == 0.02 * self.turbine.ideal_work

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if not self.turbine.is_given:
            yield Law("shaft diameter", self.shaft_diameter)


def casing_loss(turbine: Any) -> Any:
    return turbine.casing.loss if turbine.has("casing") else 0.0
