"""Compressors that sweep a volume: pistons, scrolls and screws."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Law,
    PressureAt,
    SizingDuty,
    TemperatureAt,
    factor,
    on_request,
    state,
    variable,
)
from ..general.passage import Passage


class Displacer(Passage):
    """`efficiency` is the isentropic work over `power`. Of that, `loss_share` leaves as heat; by default none."""

    expands = False

    ideal = state()
    power = variable("W", crosses="work in")
    work = variable("J/kg")
    efficiency = variable("-", guess=0.7, bounds=(0, 1))
    pressure_ratio = variable("-", bounds=(0, None))
    loss_share = variable("-", bounds=(0, 1))
    heat_loss = variable("W", crosses="heat out")

    @property
    def delivered(self) -> Any:
        return -self.power

    def equations(self) -> Equations:
        yield from super().equations()
        inlet, outlet = self.inlet, self.outlet
        yield "pressure ratio", outlet.p == self.pressure_ratio * inlet.p
        yield "ideal pressure", self.ideal.p == outlet.p
        yield "isentrope", self.ideal.s == inlet.s
        yield "work", self.efficiency * self.work == self.ideal.h - inlet.h
        yield "energy balance", outlet.h - inlet.h == (1 - self.loss_share) * self.work
        yield "power", self.power == inlet.m * self.work
        yield "heat loss", self.heat_loss == self.loss_share * self.power

    def defaults(self) -> Iterator[Default]:
        yield Default("no heat loss", self.loss_share == 0, (self.loss_share, self.heat_loss))

    def requirements(self) -> Equations:
        yield "the pressure would fall through it", self.inlet.p <= self.outlet.p
        yield "it would deliver nothing against this pressure", self.inlet.m >= 0

    def guesses(self) -> Iterator[Any]:
        yield FallbackGuess(self.outlet.p == 3 * self.inlet.p, 3)

    def warnings(self) -> Iterator[str]:
        if self.inlet.point.phase in ("two-phase", "liquid") and self.inlet.m.value > 0:
            yield f"there is liquid at the compressor's inlet, which is {self.inlet.point.phase}"

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        if self.loss_share.edited_at or self.heat_loss.edited_at:
            yield Law("heat loss", self.loss_share, (self.heat_loss,), (TemperatureAt(self.outlet),))


class DisplacementCompressor(Displacer):
    """Draws in `volumetric_efficiency` of its `displacement`, which is `swept_volume` for each turn at its `speed`.

    That efficiency is 1 less what the gas in the `clearance` takes up as it expands again. Give either: the clearance
    is a share of the swept volume, by default none.
    """

    displacement = variable("m^3/s", bounds=(0, None))
    volumetric_efficiency = variable("-", guess=0.9, bounds=(0, None))
    clearance = variable("-", small=0.01, bounds=(0, None), optional=True)

    def _drawn(self) -> Any:
        return self.volumetric_efficiency * self.displacement * self.inlet.rho

    def equations(self) -> Equations:
        yield from super().equations()
        yield "filling", self.inlet.m == self._drawn()
        yield "re-expansion", 1 - self.volumetric_efficiency == self.clearance * (self.ideal.rho / self.inlet.rho - 1)

    @on_request(swept_volume=variable("m^3", bounds=(0, None), small=1e-6), speed=variable("rad/s", bounds=(0, None)))
    def _turning(self) -> Equations:
        yield "displacement", 2 * math.pi * self.displacement == self.swept_volume * self.speed

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("no clearance", self.clearance == 0, (self.clearance, self.volumetric_efficiency))

    def limits(self) -> Equations:
        yield "draw in no more than it sweeps", self.volumetric_efficiency <= 1

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        yield from super().hardware(design)
        worn = factor(self, "efficiency_factor", "", self.efficiency) * design(self.efficiency)
        measured = TemperatureAt(self.outlet), SizingDuty(self.power, (self.inlet.m,))
        yield Law("efficiency", self.efficiency == worn, (self.efficiency,), measured)
        yield Law("leakage", self.inlet.m == factor(self, "swallowing_factor") * self._drawn(), ("filling",))
        if self.volumetric_efficiency.edited_at or self.clearance.edited_at:
            yield Law("filling", self.volumetric_efficiency if self.volumetric_efficiency.fixed else self.clearance)
        size = self.swept_volume if self.has("speed") else self.displacement
        yield Law("size", size, (), (PressureAt(self.inlet, inside=True),))
