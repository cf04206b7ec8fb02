"""Mixtures as CoolProp writes them: "R454B.mix", or "R32[0.7]&R1234yf[0.3]" by mole."""

from __future__ import annotations

import re

import CoolProp.CoolProp as coolprop

from ...base.coolprop import loaded
from ...base.errors import SpecificationError
from ..medium.spelling import by_registry_number
from .mixture import Mixture

_PART = re.compile(r"\s*(?P<name>[^\[\]]+?)\s*\[\s*(?P<share>[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)\s*\]\s*")


def blend(name: str, title: str) -> Mixture:
    """One of CoolProp's own."""
    try:
        state = coolprop.AbstractState("HEOS", loaded(f"{name}.mix"))
    except ValueError as error:
        if pair := re.search(r"binary pair \[(.+?),(.+?)\]", str(error)):
            first, second = map(by_registry_number, pair.groups())
            lack = f"mixing parameters for the pair {first} and {second}"
        else:
            missing = re.search(r"key \[(.+?)\]", str(error))
            lack = f"equation of state for {missing[1] if missing else 'one of its substances'}"
        raise SpecificationError(f"The blend {name} cannot be calculated: CoolProp has no {lack}.") from None
    return Mixture(mole=dict(zip(state.fluid_names(), state.get_mole_fractions(), strict=True)), name=title)


def parsed(text: str) -> Mixture:
    """By mole, or by mass with "|mass" at the end."""
    listed, _, basis = text.partition("|")
    if basis.strip().lower() not in ("", "mole", "molar", "mass"):
        raise SpecificationError(f"The mixture '{text}' must end in '|mass' or '|mole', or else in its last fraction.")
    fractions: dict[str, float] = {}
    for each in listed.split("&"):
        if (part := _PART.fullmatch(each)) is None:
            raise SpecificationError(
                f"The mixture '{text}' needs the fraction of each substance, as in 'R32[0.7]&R1234yf[0.3]'. "
                "These are by mole; add '|mass' for fractions by mass."
            )
        if part["name"] in fractions:
            raise SpecificationError(f"The mixture '{text}' names {part['name']} twice.")
        fractions[part["name"]] = float(part["share"])
    return Mixture(mass=fractions) if basis.strip().lower() == "mass" else Mixture(mole=fractions)
