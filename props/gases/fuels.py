"""What a kilogram of a fuel is made of and burns to, whether it is a gas or a real fluid."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any, NamedTuple

import CoolProp.CoolProp as coolprop

from ...base.coolprop import loaded
from ...base.errors import SpecificationError
from ..medium.base import Medium
from ..mixture.mixture import Mixture
from ..pure.fluid import Fluid
from .gas import Gas
from .species import FORMULAS, GAS_CONSTANT, P_REFERENCE, T_REFERENCE, species

# CoolProp gives these no formula.
_ISOMERS = {"ParaHydrogen": "H2", "OrthoHydrogen": "H2"}
_ATOM = re.compile(r"([CHON])_\{(\d+)\}")


class Burning(NamedTuple):
    formation_enthalpy: float  # J/kg of the ideal gas at 25 °C
    burnt: dict[str, float]  # the species that a kilogram leaves; the oxygen that it takes is negative


def formula_of(name: str) -> str | None:
    """The species of a gas that is the same substance as a CoolProp fluid."""
    return _ISOMERS.get(name) or FORMULAS.get(name.lower())


@cache
def substance(name: str) -> Burning:
    """Of a species, or of a CoolProp fluid."""
    if formula := formula_of(name):
        known = species(formula)
        carbon, hydrogen, _ = known.atoms
        if formula in ("O2", "CO2", "H2O") or not carbon + hydrogen:
            return Burning(known.formation_enthalpy, {formula: 1.0})
        return Burning(known.formation_enthalpy, _products(carbon, hydrogen, 0, known.molar_mass))
    written = coolprop.get_fluid_param_string(loaded(name), "formula")
    atoms = {atom: int(count) for atom, count in _ATOM.findall(written)}
    if not atoms or _ATOM.sub("", written):
        hint = " Air is dry_air() or humid_air()." * (name == "Air")
        raise SpecificationError(f"{name} cannot be burnt: only compounds of C, H, O and N can.{hint}")
    molar_mass = coolprop.PropsSI("M", loaded(name))
    try:
        formation = coolprop.PropsSI("HFORMATION", loaded(name)) / molar_mass
    except ValueError:
        raise SpecificationError(f"{name} cannot be burnt, since CoolProp has no heat of formation for it.") from None
    return Burning(formation, _products(atoms.get("C", 0), atoms.get("H", 0), atoms.get("N", 0), molar_mass))


def _products(carbon: int, hydrogen: int, nitrogen: int, molar_mass: float) -> dict[str, float]:
    moles = {"CO2": carbon, "H2O": hydrogen / 2} | ({"N2": nitrogen / 2} if nitrogen else {})
    masses = {each: n * species(each).molar_mass / molar_mass for each, n in moles.items()}
    # Oxygen by difference, since molar masses from different sources do not add up exactly.
    return {**masses, "O2": 1 - sum(masses.values())}


def makeup(fuel: Medium) -> dict[str, Any]:
    """The mass fraction of each substance: numbers, or Pyomo expressions."""
    if isinstance(fuel, Gas):
        return fuel.mass_fractions
    if isinstance(fuel, Mixture):
        return {name: fuel.fraction(name) for name in fuel.family.names}
    if isinstance(fuel, Fluid):
        return {fuel.name: 1.0}
    raise SpecificationError(f"{fuel.name} cannot be burnt, since what it is made of is not known.")


def burnt(fuel: Medium) -> dict[str, Any]:
    """The mass of each species that a kilogram leaves, with what does not burn. Oxygen that it takes is negative."""
    left: dict[str, Any] = {}
    for name, y in makeup(fuel).items():
        for formula, mass in substance(name).burnt.items():
            left[formula] = left.get(formula, 0.0) + mass * y
    return left


def heat_of(name: str) -> float:
    """The lower heating value of one substance."""
    formation, left = substance(name)
    return formation - sum(mass * species(formula).formation_enthalpy for formula, mass in left.items())


def burns(fuel: Medium) -> bool:
    return any(heat_of(name) > 0 and (not isinstance(y, float) or y > 0) for name, y in makeup(fuel).items())


def as_gas(fuel: Medium) -> tuple[Any, Any]:
    """The enthalpy and entropy that a fluid's substances have as ideal gases at 25 °C and 1 atm: a Gas's zeros."""
    fluids = fuel.family.fluids if isinstance(fuel, Mixture) else [fuel] if isinstance(fuel, Fluid) else []
    h = s = 0.0
    for fluid, y in zip(fluids, makeup(fuel).values(), strict=False):
        p, enthalpy, entropy, *_ = fluid.eos.state(T_REFERENCE, 1e-9)
        h, s = h + y * enthalpy, s + y * (entropy - GAS_CONSTANT / fluid.molar_mass * math.log(P_REFERENCE / p))
    return h, s
