"""What the name of a fluid means in EES, and where its enthalpy and entropy are zero."""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from ...base.errors import SpecificationError, suggestion
from ...props.functions.calls import medium_of
from ...props.functions.moist import MoistAir, moist_air
from ...props.functions.named import function_for, lookup
from ...props.gases.species import GAS_CONSTANT, T_REFERENCE
from ...props.medium.boiling import Boiling
from ..reading.syntax import Mistake
from .dual import Run
from .ideal_gas import FORMULAS, GASES, IdealGas, ideal_gas
from .liquids import Incompressible, incompressible
from .unit_system import UnitSystem

_FORMULAS = {formula.lower(): formula for formula in FORMULAS}
_TWINS = {twin: formula for formula, (twin, _, _) in GASES.items()}
# Names that CoolProp lacks, in lower case and with no hyphens.
_ALIASES = {
    **dict.fromkeys(("steam", "steam_iapws", "steam_nbs", "r718"), "Water"),
    **{f"n{name.lower()}": f"n-{name}" for name in ("Butane", "Pentane", "Hexane", "Heptane", "Octane", "Nonane")},
    "air_ha": "Air",
    "r1234ze": "R1234ze(E)",
    "r1233zd": "R1233zd(E)",
    "r507": "R507A",
    "ammonia_mh": "Ammonia",
    "deuteriumoxide": "HeavyWater",
    "r134a_ha": "R134a",
}
# EES's zero, as a convention or as its h and s less CoolProp's.
_ZEROS: dict[str, Any] = {"Water": (0.0, 0.0), "CarbonDioxide": (-506.78e3, -2739.0)}
_ZEROS |= dict.fromkeys(("R134a", "R410A"), "ash") | dict.fromkeys(("Ammonia", "R22", "R404A", "R407C"), "iir")
# The boiling liquid of each convention, and its h and s.
_CONVENTIONS = {"iir": ({"T": 273.15}, 2e5, 1e3), "ash": ({"T": 233.15}, 0.0, 0.0), "nbp": ({"p": 101325.0}, 0.0, 0.0)}
_ORDER = ("p", "T", "v", "s", "u", "h", "x")
_MOIST_ORDER = ("T", "humidity_ratio", "dew_point", "relative_humidity", "wet_bulb", "h", "v", "s")
_MOIST = (*_MOIST_ORDER, "p", "u", "rho", "cp", "cv", "viscosity", "conductivity", "prandtl")
# Within this of the dome, in quality, a state is saturated: EES's quality jumps to 100 or -100 beyond it.
_BAND = 1e-7
_ZERO_FAHRENHEIT = 459.67 / 1.8


class RealFluid:
    """As `IdealGas`: in SI and per kilogram, on numbers or duals, and from EES's zero."""

    def __init__(self, written: str, medium: Any, references: Mapping[str, str]) -> None:
        self.name, self.medium, self._references = written, medium, references
        self.molar_mass = medium.molar_mass
        self.uses_zero = False  # whether a solution has rested on its h, u or s

    def __deepcopy__(self, memo: Any) -> RealFluid:
        return self

    @property
    def gas(self) -> IdealGas:
        if self.medium.name not in _TWINS:
            raise Mistake(f"The enthalpy of formation of {self.name} is not known.")
        return ideal_gas(_TWINS[self.medium.name])

    @property
    def _convention(self) -> Any:
        chosen = self._references.get(self.medium.name, "dft")
        return _ZEROS.get(self.medium.name) if chosen == "dft" else chosen

    @property
    def has_known_zero(self) -> bool:
        return self._convention is not None

    @cached_property
    def zero(self) -> dict[str, float]:
        """What is added to CoolProp's h, u and s."""
        convention, medium = self._convention or (0.0, 0.0), self.medium
        if isinstance(convention, str):
            if convention == "rxn":
                state = {"T": T_REFERENCE, "p": 1.0}
                h, s = (self.gas.at(Run(), each, state) for each in "hs")
            else:
                state, h, s = _CONVENTIONS[convention]
                state = {**state, "x": 0.0}
            try:
                convention = h - lookup("h", medium, state), s - lookup("s", medium, state)
            except SpecificationError:
                raise Mistake(f"{self.name} does not boil at the reference state {convention.upper()}.") from None
        return {"h": convention[0], "u": convention[0], "s": convention[1]}

    def at(self, run: Run, quantity: str, given: Mapping[str, Any]) -> Any:
        if quantity in given:
            return given[quantity]
        names = tuple(name for name in _ORDER if name in given)
        self.uses_zero = self.uses_zero or (run.checks and not {quantity, *names}.isdisjoint(("h", "u", "s")))
        args = [given[name] - self.zero[name] if name in ("h", "u", "s") else given[name] for name in names]
        if names[0] not in ("p", "T") and "x" not in names:
            self._require_reachable(names, args)
        if quantity == "x":
            return self._quality(run, names, args)
        value = run.call(function_for(self.medium, quantity, names), *args)
        return value + self.zero[quantity] if quantity in ("h", "u", "s") else value

    @cached_property
    def _limits(self) -> dict[str, tuple[float, float]]:
        medium, cold = self.medium, self.medium.saturation(self.medium.p_triple).sides[0]
        h, s = (function_for(medium, each, ("p", "T")) for each in "hs")
        h, s = (Run().call(each, 0.1, medium.T_max) for each in (h, s))
        return {
            "v": (0.8 / cold.rho, 1e7),
            "s": (cold.s - 200, s),
            "h": (cold.h - 2e4, h + 1e6),
            "u": (cold.h - 5e4, h),
        }

    def _require_reachable(self, names: tuple[str, ...], args: list[Any]) -> None:
        """With no pressure or temperature given, the search for a state that does not exist takes long."""
        for name, value in zip(names, args, strict=True):
            low, high = self._limits[name]
            if not low < float(value) < high:
                raise ValueError(f"{self.name} has no state at so {'low' if float(value) <= low else 'high'} a {name}")

    def _quality(self, run: Run, names: tuple[str, ...], args: list[Any]) -> Any:
        medium = self.medium
        p = float(args[0] if names[0] == "p" else run.call(function_for(medium, "p", names), *args))
        if not medium.boils_at(p):
            T = float(run.call(function_for(medium, "T", names), *args))
            return -100.0 if p > medium.p_triple and medium.T_critical > T else 100.0
        x = run.call(function_for(medium, "x", names), *args)
        clipped = min(max(float(x), 0.0), 1.0)
        return x + (clipped - float(x)) if abs(clipped - float(x)) < _BAND else 200.0 * clipped - 100.0

    def fixes(self, quantity: str, names: tuple[str, ...]) -> bool:
        return (
            len(names) == 2 and set(names) <= set(_ORDER) and set(names) != {"u", "h"} and quantity not in _MOIST[1:5]
        )


class HumidAir:
    """AirH2O, per kilogram of dry air."""

    name, molar_mass = "AirH2O", 0.02896546
    gas_constant = GAS_CONSTANT / molar_mass

    has_known_zero = False  # but that of h in SI

    def __init__(self, is_english: bool) -> None:
        self._functions: dict[tuple[str, ...], MoistAir] = {}
        self.uses_zero, self._doubtful = False, ("h", "u", "s") if is_english else ("u", "s")
        # English charts count from dry air at 0 °F.
        h, s = (-moist_air(each, T=_ZERO_FAHRENHEIT, humidity_ratio=0.0) * is_english for each in "hs")
        self._zero = {"h": h, "u": h, "s": s}

    def at(self, run: Run, quantity: str, given: Mapping[str, Any]) -> Any:
        if quantity in given:
            return given[quantity]
        if quantity == "rho":
            return 1 / self.at(run, "v", given)
        names = tuple(name for name in _MOIST_ORDER if name in given)
        if (quantity, *names) not in self._functions:
            self._functions[quantity, *names] = MoistAir(quantity, names, may_fog=True)
        self.uses_zero = self.uses_zero or (run.checks and not {quantity, *names}.isdisjoint(self._doubtful))
        args = (given[name] - self._zero.get(name, 0.0) for name in names)
        return run.call(self._functions[quantity, *names], given["p"], *args) + self._zero.get(quantity, 0.0)

    @staticmethod
    def fixes(quantity: str, names: tuple[str, ...]) -> bool:
        others = set(names) - {"p"}
        is_pair = len(others) == 2 and others <= set(_MOIST_ORDER) and others != {"humidity_ratio", "dew_point"}
        return is_pair and "p" in names and quantity in _MOIST


Substance = RealFluid | IdealGas | HumidAir | Incompressible


def unknown_zero(fluid: Substance) -> str:
    zero = "that of ASHRAE's tables" if isinstance(fluid, HumidAir) else "CoolProp's"
    return (
        f"the reference state that EES has for {fluid.name} is not known, so its h, u and s count from {zero}. "
        "Their differences are right, but a typed or printed value may not be EES's"
    ) + ". $Reference chooses one" * isinstance(fluid, RealFluid)


def substance(written: str, per_cent: float | None, references: Mapping[str, str], units: UnitSystem) -> Substance:
    """`references` holds the convention that $Reference chose, by CoolProp's name."""
    key = written.strip().lower()
    if liquid := incompressible(written.strip(), per_cent):
        if units.basis == "molar":
            raise Mistake(f"{written} has no molar mass, so its properties are known only by mass.")
        return liquid
    if key == "airh2o":
        return HumidAir(units.system == "Eng")
    if key in _FORMULAS:
        return ideal_gas(_FORMULAS[key])
    plain = re.sub(r"[-\s]", "", key)
    # A colon would reach CoolProp's other backends.
    for name in (_ALIASES.get(plain, key), plain) if re.fullmatch(r"[\w\s(),-]{1,60}", key) else ():
        try:
            if isinstance(medium := medium_of(name), Boiling):
                return RealFluid(written.strip(), medium, references)
        except SpecificationError:
            continue
    known = [
        *GASES,
        *_TWINS,
        "AirH2O",
        "Air_ha",
        "Steam",
        "R134a",
        "R245fa",
        "R1234yf",
        "R410A",
        "Isobutane",
        "Toluene",
    ]
    hint = suggestion(key[:60], get_close_matches(key[:60], [each.lower() for each in known], cutoff=0.7) and known)
    hint = hint or (
        " Known are CoolProp's fluids and blends, the common ideal gases, AirH2O, brines and some oils. "
        "A Python function can stand in for a property: functions={'conductivity': ...}."
    )
    raise Mistake(f"The fluid '{written[:60]}' is not known.{hint}")


def choose_reference(references: dict[str, str], fluid: Substance, convention: str) -> None:
    if convention.lower() not in (*_CONVENTIONS, "dft", "rxn"):
        raise Mistake(f"'{convention}' is no reference state. There are IIR, ASH, NBP, RXN and DFT.")
    if isinstance(fluid, RealFluid):
        references[fluid.medium.name] = convention.lower()
