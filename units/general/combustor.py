"""The combustor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...core import Default, Equations, FallbackGuess, Port, SpecificationError, inlet_port, variable, with_trickle
from ...props.gases.combustion import lower_heating_value, oxygen_demand, reaction
from ...props.gases.gas import Gas
from ...props.medium.base import Medium
from .passage import Duct


class Combustor(Duct):
    """Burns the gas from the port `fuel` completely, in the air or exhaust gas from `inlet`.

    Give one of the fuel's flow, `heat_input` (on the lower heating value), `excess_air` (the oxygen supplied over
    that needed) and the outlet's `T`. Of the heat input, `efficiency` reaches the gas; by default all. The fuel is
    throttled to the combustor's pressure.
    """

    fuel = inlet_port()

    excess_air = variable("-", bounds=(0, None), optional=True)
    fuel_air_ratio = variable("-", small=1e-3, optional=True)
    heat_input = variable("W", crosses="heat in")
    efficiency = variable("-", bounds=(0, 1))
    heat_loss = variable("W", crosses="heat out")

    def __init__(self, **specifications: Any) -> None:
        super().__init__(**specifications)
        self._products: Gas | None = None

    def paths(self) -> Sequence[Sequence[Port]]:
        return [[self.inlet], [self.fuel], [self.outlet]]

    def media(self, final: bool) -> Iterator[tuple[Port, Medium]]:
        air, fuel = self.inlet.medium, self.fuel.medium
        for port in (self.inlet, self.fuel):
            if port.medium and not isinstance(port.medium, Gas):
                raise SpecificationError(
                    f"{port.path} carries the real fluid {port.medium.name}, but a combustor takes ideal-gas mixtures: "
                    'dry_air(), natural_gas() or Gas(mole={"CH4": 1}), say.'
                )
        if self._products is None and isinstance(air, Gas) and isinstance(fuel, Gas):
            if not reaction(fuel):
                raise SpecificationError(f"Nothing in the {fuel.name} at {self.fuel.path} can burn.")
            if "O2" not in air.mass_fractions:
                raise SpecificationError(f"The {air.name} at {self.inlet.path} holds no oxygen.")
            burnt = (reaction(air) | reaction(fuel)).keys() - {"O2", "CO2", "H2O"}
            left = dict.fromkeys([*air.mass_fractions, *fuel.mass_fractions, "CO2", "H2O"])
            fractions = {each: self.declare(f"fraction_{each}", variable("-")) for each in left if each not in burnt}
            self._products = Gas(mass=fractions, name="flue gas")
        if self._products is not None:
            yield self.outlet, self._products

    def equations(self) -> Equations:
        air, fuel, outlet = self.inlet, self.fuel, self.outlet
        yield "mass balance", outlet.m == air.m + fuel.m
        yield from self._side.equations()
        feeds = [(with_trickle(air.m), air), (fuel.m, fuel)]
        for formula, fraction in outlet.fluid.mass_fractions.items():
            shares = [
                m * (port.fluid.mass_fractions.get(formula, 0) + reaction(port.fluid).get(formula, 0) - fraction)
                for m, port in feeds
            ]
            yield f"balance of {formula}", sum(shares) == 0
        # Enthalpies are sensible and zero at 25 °C, where the heating value holds.
        yield "heat input", self.heat_input == sum(m * lower_heating_value(port.fluid) for m, port in feeds)
        yield "heat loss", self.heat_loss == (1 - self.efficiency) * self.heat_input
        yield "energy balance", sum(m * (outlet.h - port.h) for m, port in feeds) == self.efficiency * self.heat_input
        yield "fuel-air ratio", fuel.m == self.fuel_air_ratio * air.m
        yield "excess air", self.excess_air * fuel.m * oxygen_demand(fuel.fluid) == -air.m * oxygen_demand(air.fluid)

    def defaults(self) -> Iterator[Default]:
        yield from super().defaults()
        yield Default("no heat loss", self.efficiency == 1, (self.efficiency, self.heat_loss))

    def requirements(self) -> Equations:
        yield from super().requirements()
        oxygen = self.outlet.fluid.mass_fractions["O2"]
        yield "there is too little air to burn the fuel, so the oxygen left would be negative", oxygen >= 0
        yield "the outlet would be colder than the air, and need a negative flow of fuel", self.fuel.m >= 0
        yield "the fuel has too little pressure to enter", self.outlet.p <= self.fuel.p

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.heat_input == 7e5 * self.inlet.m, 1)
        # The products of a lean flame, for a start from downstream.
        air, fuel = self.inlet.fluid, self.fuel.fluid
        for formula, fraction in self.outlet.fluid.mass_fractions.items():
            made = fuel.mass_fractions.get(formula, 0) + reaction(fuel).get(formula, 0)
            share = 7e5 / lower_heating_value(fuel)
            yield FallbackGuess(fraction == (1 - share) * air.mass_fractions.get(formula, 0) + share * made, 2)
