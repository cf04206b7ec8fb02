"""Heat soakage, and the tip clearance that follows from it (Petković 2023, sections 5.4.1 and 5.4.3)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

from ...core import Equations, Law, exact_max, rate, variable
from .part import Design, EnginePart

# At rest the natural draught keeps up the heat transfer of this share of the design flow.
_DRAUGHT = 0.01


class Metal(EnginePart):
    """A casing or a rotor at one temperature `T`, which takes `heat` from the gas of the plenum that it is given to.

    It settles at the share `reach` of the way from `ambient` to the gas temperature, within `time_constant` at the
    design `flow`, and more slowly at a lower one. `capacity_per_flow` sizes its heat capacity.
    """

    presets: ClassVar = {"reach": 0.9, "ambient": 288.15}

    T = variable("K", bounds=(0, None))
    gas_temperature = variable("K")
    ambient = variable("K")
    flow = variable("kg/s")
    heat = variable("W", crosses="heat in")
    reach = variable("-", bounds=(0, 1))
    time_constant = variable("s", bounds=(0, None))
    capacity = variable("J/K", bounds=(0, None))
    capacity_per_flow = variable("J s/(K kg)", bounds=(0, None))
    transfer = variable("-")

    @property
    def stored(self) -> Any:
        return self.capacity * self.T

    def equations(self) -> Equations:
        yield from super().equations()
        settled = self.ambient + self.reach * (self.gas_temperature - self.ambient)
        yield "size", self.capacity == self.capacity_per_flow * self.flow
        yield "design heat transfer", self.transfer == 1
        yield "soakage", self.time_constant * rate(self.T) == self.transfer * (settled - self.T)
        yield "heat", self.heat == self.capacity * rate(self.T)

    def guesses(self) -> Iterator[Any]:
        yield self.heat == 0

    def hardware(self, design: Design) -> Iterator[Law]:
        flow = exact_max(self.flow / design(self.flow), _DRAUGHT)
        transfer = flow**0.8 * (self.gas_temperature / design(self.gas_temperature)) ** 0.2
        yield Law("heat capacity", self.capacity, ("size",))
        yield Law("heat transfer", self.transfer == transfer, ("design heat transfer",))


class TipClearance(EnginePart):
    """The `clearance` over its design value. It opens as the `casing` outgrows the `rotor`, and closes with speed."""

    presets: ClassVar = {"centrifugal": 0.4, "thermal": 0.004}

    clearance = variable("-")
    casing = variable("K")
    rotor = variable("K")
    speed = variable("rad/s")
    centrifugal = variable("-")
    thermal = variable("1/K")

    def equations(self) -> Equations:
        yield from super().equations()
        yield "design clearance", self.clearance == 1

    def requirements(self) -> Equations:
        yield "the blade tips would rub", self.clearance >= 0

    def hardware(self, design: Design) -> Iterator[Law]:
        stretch = self.centrifugal * (1 - (self.speed / design(self.speed)) ** 2)
        growth = self.thermal * (self.casing - self.rotor - design(self.casing - self.rotor))
        yield Law("growth", self.clearance == 1 + stretch + growth, ("design clearance",))
