"""EES's brines and heat-transfer liquids, as CoolProp's incompressible ones. The brines are Melinder's."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ...props.functions.lookup import NOT_BOILING
from ...props.functions.named import function_for
from ...props.liquids.liquid import Liquid
from ..reading.syntax import Mistake
from .dual import Run

_BRINES = {"eg": "MEG", "pg": "MPG", "ea": "MEA", "ma": "MMA", "glyc": "MGL", "nh3w": "MAM", "k2co3": "MKC"}
_BRINES |= {"cacl2": "MCA", "mgcl2": "MMG", "nacl": "MNA", "kac": "MKA", "kfo": "MKF", "licl": "MLI"}
_OILS = {"therminol66": "T66", "therminol72": "T72", "therminolvp1": "TVP1", "dowthermq": "DowQ", "dowthermj": "DowJ"}
_OILS |= {"syltherm800": "S800", "sylthermxlt": "XLT"}
_BY_TEMPERATURE = ("rho", "v", "cp", "cv", "viscosity", "conductivity", "prandtl", "expansion_coefficient")


class Incompressible:
    """As `RealFluid`. Its h, u and s count from CoolProp's zero."""

    molar_mass = 0.018  # it has none; only a molar basis would need one, and that is refused
    has_known_zero = False

    def __init__(self, name: str, medium: Liquid) -> None:
        self.name, self.medium, self.uses_zero = name, medium, False

    def __deepcopy__(self, memo: Any) -> Incompressible:
        return self

    def at(self, run: Run, quantity: str, given: Mapping[str, Any]) -> Any:
        if quantity in given:
            return given[quantity]
        (name,) = given.keys() - {"p"}
        self.uses_zero = self.uses_zero or (run.checks and not {quantity, name}.isdisjoint(("h", "u", "s")))
        return run.call(function_for(self.medium, quantity, ("p", name)), given.get("p", NOT_BOILING), given[name])

    @staticmethod
    def fixes(quantity: str, names: tuple[str, ...]) -> bool:
        if names == ("T",):
            return quantity in _BY_TEMPERATURE
        is_pair = len(names) == 2 and "p" in names and set(names) <= {"p", "T", "h", "s", "u"}
        return is_pair and quantity in (*_BY_TEMPERATURE, "T", "h", "s", "u")


def incompressible(written: str, per_cent: float | None) -> Incompressible | None:
    """None if the name is not that of one."""
    key = re.sub(r"[-_\s]", "", written.lower())
    if key in _BRINES:
        if per_cent is None:
            raise Mistake(f"The brine {written} needs its concentration in per cent by mass, as in C=30.")
        try:
            return Incompressible(f"{written} of {per_cent:.10g} %", Liquid(_BRINES[key], per_cent / 100))
        except ValueError:
            raise Mistake(f"The brine {written} is not known at a concentration of {per_cent:g} %.") from None
    if per_cent is not None:
        raise Mistake(f"C= is the concentration of a brine, and these are {', '.join(map(str.upper, _BRINES))}.")
    return Incompressible(written, Liquid(_OILS[key])) if key in _OILS else None
