"""From the name that a user writes to a medium."""

from __future__ import annotations

import re
from typing import TypeAlias

from ..base.errors import SpecificationError
from .liquids.liquid import Liquid
from .medium.base import Medium
from .medium.spelling import blend_name, liquids, pure_name, unknown
from .mixture.strings import blend, parsed
from .pure.fluid import Fluid

_LIQUID = re.compile(r"(?P<name>\w+?)(?:\[(?P<fraction>[\d.]+)\]|-(?P<percent>[\d.]+)%)?")


FluidLike: TypeAlias = str | Medium


def medium(fluid: FluidLike) -> Medium:
    """A CoolProp fluid or blend by its name, a mixture such as "R32[0.7]&R1234yf[0.3]", or "INCOMP::MEG-30%"."""
    if isinstance(fluid, Medium):
        return fluid
    if not isinstance(fluid, str):
        raise SpecificationError(f"fluid must be a name such as 'Water', a Mixture or a Gas, not {fluid!r}.")
    backend, _, name = fluid.strip().rpartition("::")
    if backend.upper() in ("", "HEOS"):
        if pure := pure_name(name.removesuffix("[1]").removesuffix("[1.0]")):
            return Fluid(pure)
        if known := blend_name(name):
            # Without its ending, "R410A.mix" would be the pseudo-pure fluid.
            return blend(known, known + ".mix" * bool(pure_name(known)))
        if "&" in name or "|" in name:
            return parsed(name)
    parts = _LIQUID.fullmatch(name)
    if parts and backend.upper() in ("", "INCOMP") and (liquid := _liquid(fluid, parts)):
        return liquid
    if backend.upper() not in ("", "HEOS", "INCOMP"):
        raise SpecificationError(f"Unknown fluid '{fluid}'. Of CoolProp's backends, only HEOS and INCOMP can be used.")
    raise SpecificationError(unknown(fluid))


def _liquid(fluid: str, parts: re.Match[str]) -> Liquid | None:
    key, share = parts["name"].lower(), parts["fraction"] or parts["percent"]
    if key in liquids("solution") and not share:
        raise SpecificationError(f"The fluid '{fluid}' needs its concentration, as in '{fluid}-30%'.")
    name = liquids("solution" if share else "pure").get(key)
    try:
        return Liquid(name, float(share) / (100 if parts["percent"] else 1) if share else None) if name else None
    except ValueError as error:
        raise SpecificationError(f"CoolProp cannot give the fluid '{fluid}': {error}") from None
