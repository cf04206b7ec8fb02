"""The names of CoolProp's fluids, blends and liquids as users write them, and what to say of an unknown one."""

from __future__ import annotations

import re
import unicodedata
from functools import cache

import CoolProp.CoolProp as coolprop

# What makers write in place of the R of a refrigerant's number.
_CLASS = re.compile(r"^(hcfc|hcfo|hfc|hfo|cfc|hc|freon)(?=\d)")
_ENDING = re.compile(r"(ane|ene|yne|anol|enol|anal|anone|ine|ide|ate|ite)$")
_GLYCOLS = "Ethylene glycol in water is 'INCOMP::MEG-30%', and propylene glycol 'INCOMP::MPG-30%', with its share."
_HINTS = {
    "glycol": _GLYCOLS,
    "seawater": "Sea water is 'INCOMP::MITSW-3.5%', with its salinity.",
    "brine": "Sodium chloride in water is 'INCOMP::MNA-10%', with its share; a weak brine is close to 'Water'.",
}


def _plain(name: str) -> str:
    return re.sub(r"[\s_()‐-–-]", "", unicodedata.normalize("NFKC", name)).lower()


def _listed(key: str) -> list[str]:
    return coolprop.get_global_param_string(key).split(",")


@cache
def _fluids() -> dict[str, str]:
    """CoolProp's name for each name and alias."""
    return {"Steam": "Water", "sCO2": "CarbonDioxide"} | {
        alias: name for name in _listed("FluidsList") for alias in (*coolprop.get_aliases(name), name)
    }


@cache
def _loosely() -> dict[str, str]:
    return {_plain(alias): name for alias, name in _fluids().items()}


@cache
def _blends() -> dict[str, str]:
    return {_plain(each[:-4]): each[:-4] for each in _listed("predefined_mixtures") if each.endswith(".mix")}


@cache
def liquids(kind: str) -> dict[str, str]:
    """The incompressibles that are "pure" or a "solution", by their names in lower case."""
    return {name.lower(): name for name in _listed(f"incompressible_list_{kind}")}


def pure_name(spelling: str) -> str | None:
    """CoolProp's name of a pure or pseudo-pure fluid, whatever the letter case, spaces and hyphens."""
    plain = _plain(spelling)
    return _fluids().get(spelling) or _loosely().get(plain) or _loosely().get(_CLASS.sub("r", plain))


def blend_name(spelling: str) -> str | None:
    """That of one of CoolProp's mixtures, which may be written with its ".mix"."""
    return _blends().get(_CLASS.sub("r", _plain(spelling).removesuffix(".mix")))


def by_registry_number(number: str) -> str:
    """The name that goes with a CAS number, or else the number."""
    names = dict.fromkeys(_fluids().values())
    return next((name for name in names if coolprop.get_fluid_param_string(name, "CAS") == number), number)


def unknown(spelling: str) -> str:
    """Sentences for an error. They offer a name only for a slip of the hand, never another substance."""
    plain = _plain(spelling.rpartition("::")[2])
    known = {name: f"INCOMP::{each}" for kind in ("pure", "solution") for name, each in liquids(kind).items()}
    known |= {_plain(each): each for each in (*_blends().values(), *_fluids(), *_fluids().values())}
    hint = next((each for word, each in _HINTS.items() if word in plain), "")
    if not hint and (meant := [each for key, each in known.items() if _is_slip(plain, key)]):
        offered = {pure_name(each) or each: each for each in meant}.values()
        hint = f"Did you mean {' or '.join(repr(each) for each in sorted(offered))}?"
    hint = (
        hint or "Use a CoolProp name such as 'Water', 'R245fa', 'R454B' or 'INCOMP::T66', or a Mixture of its fluids."
    )
    return f"Unknown fluid '{spelling}'. {hint}"


def _is_slip(written: str, name: str) -> bool:
    if re.search(r"\d", written + name):
        # In a refrigerant's number or a formula each character counts. Letters may be missing at the end, or swapped.
        same_number = re.findall(r"\d+", written) == re.findall(r"\d+", name) and written[:1] == name[:1] == "r"
        return same_number and (name.startswith(written) or sorted(written) == sorted(name))
    if len(name) < 5 or (_ENDING.search(written) and _ENDING.sub("", written) == _ENDING.sub("", name)):
        return False
    return _is_one_edit(written, name)


def _is_one_edit(a: str, b: str) -> bool:
    """A letter dropped, added or mistaken, or two neighbours swapped."""
    i = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    swapped = a[i : i + 2][::-1] + a[i + 2 :]
    return a[i + 1 :] in (b[i:], b[i + 1 :]) or b[i:] == swapped or a[i:] == b[i + 1 :]
