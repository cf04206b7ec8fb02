"""Where the real fluid Water joins a gas, or leaves one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...core import Equations, Port, SpecificationError
from ...props.catalogue import medium
from ...props.gases.gas import Gas
from ...props.gases.water import T_TRIPLE, as_vapour, clipped, latent_heat
from ...props.medium.base import Medium
from ...props.pure.fluid import Fluid
from .made_gas import made_gas


def is_water(fluid: Medium | None) -> bool:
    return isinstance(fluid, Fluid) and fluid.name == "Water"


def is_gas_mixture(fluids: Sequence[Medium]) -> bool:
    """Whether they are gases, or gases and water, that differ."""
    are_fit = all(isinstance(each, Gas) or is_water(each) for each in fluids)
    return are_fit and any(isinstance(each, Gas) for each in fluids) and not all(map(fluids[0].same_as, fluids))


def may_bring_gas(inlets: Sequence[Port]) -> bool:
    """Whether a gas, or an arc that is not drawn yet, lies upstream of those inlets whose fluid is unknown."""
    waiting = [port for port in inlets if port.medium is None]
    seen = set(map(id, waiting))
    for port in waiting:
        source = port.peer
        if source is None:
            return True
        path = next((path for path in source.owner.paths() if any(each is source for each in path)), ())
        feeds = [] if source.key == "liquid" else [each for each in path if each.is_inlet]
        makes_a_fluid = len(path) == 1 and len(source.owner._ports) > 1
        if makes_a_fluid or any(isinstance(each.medium, Gas) for each in feeds):
            return True
        waiting += [each for each in feeds if each.medium is None and id(each) not in seen]
        seen.update(map(id, feeds))
    return False


def species_of(fluid: Any) -> dict[str, Any]:
    return {"H2O": 1.0} if is_water(fluid) else fluid.mass_fractions


def enthalpy_in(outlet: Port, port: Port) -> Any:
    """The enthalpy at `port`, from the zero of the fluid at `outlet`: a gas counts from vapour at 25 °C."""
    return port.h - as_vapour(port.fluid)[0] if is_water(port.fluid) and isinstance(outlet.fluid, Gas) else port.h


class Drain:
    """Parts a gas from the water that has condensed in it, for a unit with an `inlet`, `vapour` and `liquid`."""

    def __init__(self, unit: Any, gas: Gas) -> None:
        if "H2O" not in gas.mass_fractions:
            raise SpecificationError(f"The {gas.name} at {unit.inlet.path} holds no water for {unit.title} to drain.")
        self._unit = unit
        self._dried = made_gas(unit, None, gas.mass_fractions, gas.name, guess=0.1)
        self._water = unit.liquid.medium if is_water(unit.liquid.medium) else medium("Water")

    def media(self) -> Iterator[tuple[Port, Medium]]:
        if isinstance(gas := self._unit.inlet.medium, Gas):
            self._dried = made_gas(self._unit, self._dried, gas.mass_fractions, gas.name, guess=0.1)
            yield self._unit.vapour, self._dried
        yield self._unit.liquid, self._water

    def _ports(self) -> Sequence[Any]:
        return self._unit.inlet, self._unit.vapour, self._unit.liquid

    def equations(self) -> Equations:
        inlet, vapour, liquid = self._ports()
        share = inlet.condensate
        yield "mass balance", inlet.m == liquid.m + vapour.m
        yield "condensate", liquid.m == share * inlet.m
        for formula, fraction in self._dried.mass_fractions.items():
            left = inlet.fluid.mass_fractions.get(formula, 0.0) - (share if formula == "H2O" else 0)
            yield f"balance of {formula}", (1 - share) * fraction == left
        for port in (inlet, liquid):
            yield f"pressure at {port.key}", port.p == vapour.p
        # A dry gas may have any temperature, and the empty drain still needs a state.
        T = clipped(inlet.T, T_TRIPLE, 600.0)
        drained = enthalpy_in(vapour, liquid)
        yield "drain temperature", drained == Gas(mole={"H2O": 1.0}).enthalpy(T) - latent_heat(T, inlet.p)
        yield "energy balance", inlet.h == (1 - share) * vapour.h + share * drained

    def requirements(self) -> Equations:
        inlet = self._unit.inlet
        yield "the water would freeze, and not drain", inlet.condensate * (inlet.T - 273.15) >= 0

    def guesses(self) -> Iterator[Any]:
        inlet, vapour, _ = self._ports()
        yield vapour.m == inlet.m
        for formula, fraction in self._dried.mass_fractions.items():
            yield fraction == inlet.fluid.mass_fractions.get(formula, 0.0)
