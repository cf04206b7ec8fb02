"""The combustor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...core import (
    Default,
    Equations,
    FallbackGuess,
    Port,
    SpecificationError,
    Value,
    inlet_port,
    show,
    variable,
    with_trickle,
)
from ...props.gases.combustion import lower_heating_value, oxygen_demand
from ...props.gases.fuels import as_gas, burns, burnt
from ...props.gases.gas import Gas
from ...props.medium.base import Medium
from .made_gas import made_gas
from .passage import Duct

# Above this temperature, in K, dissociation would cool a flame at 1 bar by over 3 %.
_DISSOCIATING = 2200.0


class Combustor(Duct):
    """Burns the gas or the real fluid from the port `fuel` completely, in the air or exhaust from `inlet`.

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

    def __init__(self, **specifications: Value | None) -> None:
        super().__init__(**specifications)
        self._products: Gas | None = None

    def paths(self) -> Sequence[Sequence[Port]]:
        return [[self.inlet], [self.fuel], [self.outlet]]

    def media(self, final: bool) -> Iterator[tuple[Port, Medium]]:
        air, fuel = self.inlet.medium, self.fuel.medium
        if air and not isinstance(air, Gas):
            raise SpecificationError(
                f"{self.inlet.path} carries the real fluid {air.name}, but a fuel burns in an ideal-gas mixture: "
                'dry_air(), humid_air() or Gas(mole={"O2": 1}), say.'
            )
        if air and fuel:
            if not burns(fuel):
                raise SpecificationError(f"Nothing in the {fuel.name} at {self.fuel.path} can burn.")
            if "O2" not in air.mass_fractions:
                raise SpecificationError(f"The {air.name} at {self.inlet.path} holds no oxygen.")
            self._products = made_gas(self, self._products, [*burnt(air), *burnt(fuel), "CO2", "H2O"], "flue gas")
            yield self.outlet, self._products

    def equations(self) -> Equations:
        air, fuel, outlet = self.inlet, self.fuel, self.outlet
        yield "mass balance", outlet.m == air.m + fuel.m
        yield from self._side.equations()
        feeds = [(with_trickle(air.m), air), (fuel.m, fuel)]
        left = [(m, burnt(port.fluid)) for m, port in feeds]
        for formula, fraction in outlet.fluid.mass_fractions.items():
            yield f"balance of {formula}", sum(m * (each.get(formula, 0) - fraction) for m, each in left) == 0
        # Enthalpies are sensible and zero at 25 °C, where the heating value holds.
        yield "heat input", self.heat_input == sum(m * lower_heating_value(port.fluid) for m, port in feeds)
        yield "heat loss", self.heat_loss == (1 - self.efficiency) * self.heat_input
        warming = sum(m * (outlet.h - (port.h - as_gas(port.fluid)[0])) for m, port in feeds)
        yield "energy balance", warming == self.efficiency * self.heat_input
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

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from dissociation(self.outlet)

    def guesses(self) -> Iterator[Any]:
        yield from super().guesses()
        yield FallbackGuess(self.heat_input == 7e5 * self.inlet.m, 1)
        # The products of a lean flame, for a start from downstream.
        air, fuel = self.inlet.fluid, self.fuel.fluid
        for formula, fraction in self.outlet.fluid.mass_fractions.items():
            made = burnt(fuel).get(formula, 0)
            share = 7e5 / lower_heating_value(fuel)
            yield FallbackGuess(fraction == (1 - share) * air.mass_fractions.get(formula, 0) + share * made, 2)


def dissociation(outlet: Port) -> Iterator[str]:
    """The threshold rises with the pressure, which holds the products together."""
    point = outlet.point
    if point and point.T > _DISSOCIATING * (point.p / 1e5) ** 0.03:
        yield f"at {show(point.T, 'K', 4)} the products would dissociate, which is left out; the real flame is cooler"
