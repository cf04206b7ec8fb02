"""Volumes of well-mixed gas."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core import Equations, Law, Value, rate, variable
from .metal import Metal
from .part import Design, GasPath, inflow


class Plenum(GasPath):
    """Stores energy, and gives heat to its `walls`. It holds the flow of `residence_time` at the design point.

    With `stores_mass` its pressure is a state, and its flows differ while that changes. Otherwise its mass is fixed.
    """

    residence_time = variable("s", bounds=(0, None))
    mass = variable("kg", bounds=(0, None), small=1e-3)
    volume = variable("m^3", bounds=(0, None), small=1e-3)
    accumulation = variable("kg/s")
    heat_loss = variable("W", crosses="heat out")

    def __init__(self, *walls: Metal, stores_mass: bool = False, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        self._walls, self._stores_mass = walls, stores_mass
        for wall in walls:
            wall.follow(gas_temperature=self.outlet.T)

    @property
    def stored(self) -> Any:
        """The internal energy of the gas."""
        return self.mass * (self.outlet.h - self.outlet.fluid.gas_constant * self.outlet.T)

    def _fed(self) -> tuple[Any, Any]:
        """The mass that enters, and the energy that it brings beyond the enthalpy of the contents."""
        return self.inlet.m, inflow(self.inlet) * (self.inlet.h - self.outlet.h)

    def _drift(self) -> tuple[Any, Any]:
        """The rates at which a changing composition moves the gas constant and the internal energy."""
        return 0.0, 0.0

    def equations(self) -> Equations:
        yield from super().equations()
        outlet, gas = self.outlet, self.gas(self.outlet)
        p, T, R = outlet.p, outlet.T, gas.gas_constant
        (fed, brought), (constant_drift, energy_drift) = self._fed(), self._drift()
        yield "pressure", p == self.inlet.p
        yield "size", self.mass == self.residence_time * outlet.m
        yield "gas law", p * self.volume == self.mass * R * T
        yield "walls", self.heat_loss == sum(wall.heat for wall in self._walls)
        if self._stores_mass:
            yield "mass balance", self.accumulation == fed - outlet.m
            yield "storage", self.accumulation == self.mass * (rate(p) / p - rate(T) / T - constant_drift / R)
        else:
            yield "mass balance", outlet.m == fed
            yield "storage", self.accumulation == 0
        warming = self.mass * ((gas.heat_capacity(T) - R) * rate(T) + energy_drift)
        yield "energy balance", warming == brought - self.heat_loss + R * T * self.accumulation

    def guesses(self) -> Iterator[Any]:
        yield self.accumulation == 0
        yield self.heat_loss == 0
        yield self.outlet.h == self.inlet.h

    def hardware(self, design: Design) -> Iterator[Law]:
        yield Law("capacity", self.volume if self._stores_mass else self.mass, ("size",))
