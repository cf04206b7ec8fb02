"""Air, fuels and their complete combustion. Arguments and results are in SI.

A fuel is a gas, a real fluid or its name. If its fractions are variables, the functions return Pyomo expressions.
"""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

import CoolProp.CoolProp as coolprop

from ...base.coolprop import loaded
from ...base.errors import SpecificationError
from ..catalogue import medium
from ..medium.base import Medium
from .fuels import burns, burnt, heat_of, makeup, substance
from .gas import DRY_AIR, Gas
from .species import P_REFERENCE, species

# A pipeline gas, by mole (Stoklasa 2025, table 2).
NATURAL_GAS = {"CH4": 0.9836, "C2H6": 0.0053, "C3H8": 0.0016, "C4H10": 5e-4, "C5H12": 1e-4, "N2": 0.0084, "CO2": 5e-4}

_TRIPLE_POINT = 273.16, 611.657
_LATENT_HEAT = 2441.7e3  # of water at 25 °C


def _require_numbers(**values: Any) -> None:
    for name, value in values.items():
        if not isinstance(value, Real) or not math.isfinite(value):
            raise SpecificationError(f"{name} must be a finite number in SI, not {value!r}.")


def dry_air() -> Gas:
    """Air with no water in it, as a mixture of ideal gases."""
    return Gas(mole=DRY_AIR, name="air")


def natural_gas() -> Gas:
    """A typical natural gas, mostly methane: the fuel of the ready plants."""
    return Gas(mole=NATURAL_GAS, name="natural gas")


def humid_air(T: float = 288.15, relative_humidity: float = 0.6, p: float = P_REFERENCE) -> Gas:
    """Air with the water that it holds at this state, by default ISO 3977's. Below 0 °C saturation is over ice."""
    _require_numbers(T=T, relative_humidity=relative_humidity, p=p)
    if not 0 <= relative_humidity <= 1:
        raise SpecificationError(f"The relative humidity is {relative_humidity:g}; it must be a fraction from 0 to 1.")
    if not 200 <= T <= 640:
        raise SpecificationError(f"Humid air is known from 200 to 640 K, not at {T:g} K.")
    vapour = relative_humidity * _vapour_pressure(T)
    if not vapour < p:
        raise SpecificationError(f"Air at {p:g} Pa cannot hold water vapour at {vapour:.0f} Pa.")
    dry = {formula: x * (1 - vapour / p) for formula, x in DRY_AIR.items()}
    return Gas(mole={**dry, "H2O": vapour / p}, name="humid air")


def _vapour_pressure(T: float) -> float:
    if T >= _TRIPLE_POINT[0]:
        return coolprop.PropsSI("P", "T", T, "Q", 0, loaded("Water"))
    # Clausius and Clapeyron, with the nearly constant heat of sublimation over the gas constant.
    return _TRIPLE_POINT[1] * math.exp(6145.0 * (1 / _TRIPLE_POINT[0] - 1 / T))


def mole_fractions(gas: Gas) -> dict[str, Any]:
    """The mole fraction of each species, by its formula."""
    moles = {formula: y / species(formula).molar_mass for formula, y in gas.mass_fractions.items()}
    return {formula: each / sum(moles.values()) for formula, each in moles.items()}


def dew_point(gas: Gas, p: float = P_REFERENCE) -> float:
    """The temperature at which water starts to condense from the gas, or NaN if it would do so only as frost."""
    _require_numbers(p=p)
    vapour = mole_fractions(gas).get("H2O", 0.0) * p
    return (
        coolprop.PropsSI("T", "P", vapour, "Q", 1, loaded("Water")) if _TRIPLE_POINT[1] <= vapour < 22e6 else math.nan
    )


def lower_heating_value(fuel: Medium | str) -> Any:
    """In J/kg at 25 °C, with the water as vapour. A real fluid counts as an ideal gas there."""
    return sum(y * heat_of(name) for name, y in makeup(medium(fuel)).items() if heat_of(name))


def higher_heating_value(fuel: Medium | str) -> Any:
    """In J/kg at 25 °C, with the water that is made condensed."""
    parts = makeup(medium(fuel)).items()
    water = sum(y * substance(name).burnt.get("H2O", 0.0) for name, y in parts if heat_of(name))
    return lower_heating_value(fuel) + _LATENT_HEAT * water


def oxygen_demand(fuel: Medium) -> Any:
    """The mass of oxygen that one kilogram of the fuel needs beyond its own."""
    return -burnt(fuel).get("O2", 0.0)


def stoichiometric_air(fuel: Medium | str, air: Gas | None = None) -> Any:
    """The mass of air, by default dry, that just burns one kilogram of the fuel."""
    fuel, air = medium(fuel), air or dry_air()
    demand, oxygen = oxygen_demand(fuel), air.mass_fractions.get("O2", 0.0)
    if not burns(fuel) or _is_nothing(demand):
        raise SpecificationError(f"Nothing in the {fuel.name} can burn in air.")
    if _is_nothing(oxygen):
        raise SpecificationError(f"The {air.name} holds no oxygen, so nothing burns in it.")
    return demand / oxygen


def flue_gas(fuel: Medium | str, excess_air: float, air: Gas | None = None) -> Gas:
    """What the fuel leaves when it burns with `excess_air` times the air that it needs."""
    _require_numbers(excess_air=excess_air)
    if not excess_air >= 1:
        raise SpecificationError(f"An excess air ratio of {excess_air:g} is too little air: it must be at least 1.")
    air = air or dry_air()
    supplied = excess_air * stoichiometric_air(fuel, air)
    masses: dict[str, Any] = {}
    for weight, parts in ((supplied, air.mass_fractions), (1.0, burnt(medium(fuel)))):
        for formula, each in parts.items():
            masses[formula] = masses.get(formula, 0.0) + weight * each
    if excess_air == 1:
        del masses["O2"]
    mass = {formula: each / (1 + supplied) for formula, each in masses.items() if not _is_nothing(each)}
    return Gas(mass=mass, name="flue gas")


def _is_nothing(mass: Any) -> bool:
    return isinstance(mass, float) and mass < 1e-12
