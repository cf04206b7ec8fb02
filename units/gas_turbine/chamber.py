"""The combustor with its volume, and its fuel."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from ...core import (
    Equations,
    FallbackGuess,
    Law,
    Port,
    SpecificationError,
    Value,
    inlet_port,
    outlet_port,
    rate,
    variable,
)
from ...props.gases.blend import Blend
from ...props.gases.combustion import flue_gas, lower_heating_value, stoichiometric_air
from ...props.gases.fuels import burns
from ...props.gases.gas import Gas
from ...props.medium.base import Medium
from ..general.combustor import dissociation
from ..general.supply import Supply
from .metal import Metal
from .part import Design, EnginePart, inflow
from .plenum import Plenum


class CombustionChamber(Plenum):
    """A plenum in which the gas from the port `fuel` burns at once. Of its `heat_input`, `efficiency` is released.

    It holds air and the products of a stoichiometric flame; `burnt` is the share of those. Its loss of pressure is that
    of a duct ahead of it.
    """

    presets: ClassVar = {"efficiency": 1.0}

    fuel = inlet_port()

    burnt = variable("-")
    efficiency = variable("-", bounds=(0, 1))
    heat_input = variable("W", crosses="heat in")
    unreleased = variable("W", crosses="heat out")

    def __init__(self, *walls: Metal, **specifications: Value | None) -> None:
        super().__init__(*walls, stores_mass=True, **specifications)
        self._gases: tuple[Gas, Gas] | None = None
        self._made_of: list[Gas] = []

    def paths(self) -> Sequence[Sequence[Port]]:
        return [[self.inlet], [self.fuel], [self.outlet]]

    def media(self, final: bool) -> Iterator[tuple[Port, Medium]]:
        if not (self.inlet.medium and self.fuel.medium):
            return
        if self._gases is None or self._made_of != [self.inlet.medium, self.fuel.medium]:
            air, fuel = self._made_of = [self.gas(self.inlet), self.gas(self.fuel)]
            if not burns(fuel):
                raise SpecificationError(f"Nothing in the {fuel.name} at {self.fuel.path} can burn.")
            products = flue_gas(fuel, 1.0, air)
            self._gases = products, Blend([(air, 1 - self.burnt), (products, self.burnt)], "flue gas")
        yield self.outlet, self._gases[1]

    def _fed(self) -> tuple[Any, Any]:
        air, heat = super()._fed()
        # Enthalpies are sensible and zero at 25 °C, where the heating value holds.
        return air + self.fuel.m, heat + self.fuel.m * (self.fuel.h - self.outlet.h) + self.efficiency * self.heat_input

    def _drift(self) -> tuple[Any, Any]:
        assert self._gases is not None
        air, products, T = self.inlet.fluid, self._gases[0], self.outlet.T
        constant = products.gas_constant - air.gas_constant
        return constant * rate(self.burnt), (products.enthalpy(T) - air.enthalpy(T) - constant * T) * rate(self.burnt)

    @property
    def _made(self) -> Any:
        """The flow of products that the flame adds, beyond their share in the contents."""
        per_fuel = 1 + stoichiometric_air(self.fuel.fluid, self.inlet.fluid)
        return per_fuel * self.fuel.m - self.burnt * (inflow(self.inlet) + self.fuel.m)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "fuel pressure", self.fuel.p == self.outlet.p
        yield "heat input", self.heat_input == self.fuel.m * lower_heating_value(self.fuel.fluid)
        yield "incomplete combustion", self.unreleased == (1 - self.efficiency) * self.heat_input
        yield "balance of products", self.mass * rate(self.burnt) == self._made

    def requirements(self) -> Equations:
        yield "there is too little air to burn the fuel", self.burnt <= 1
        yield "the outlet would be colder than the air, and need a negative flow of fuel", self.fuel.m >= 0

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from dissociation(self.outlet)

    def guesses(self) -> Iterator[Any]:
        yield self.accumulation == 0
        yield self.heat_loss == 0
        yield self._made == 0
        yield self._fed()[1] == 0
        yield FallbackGuess(self.heat_input == 9e5 * self.inlet.m, 2)


class FuelSupply(Supply, EnginePart):
    """A source of fuel whose flow is `opening` times its `capacity`, which is the flow of the design point."""

    outlet = outlet_port()

    opening = variable("-")
    capacity = variable("kg/s")

    def __init__(self, fuel: Gas, **specifications: Value | None) -> None:
        super().__init__()
        self.outlet.adopt(fuel)
        self.follow(**specifications)

    def equations(self) -> Equations:
        yield from super().equations()
        yield "flow", self.outlet.m == self.opening * self.capacity
        yield "design opening", self.opening == 1

    def hardware(self, design: Design) -> Iterator[Law]:
        yield Law("capacity", self.capacity, ("design opening",))
