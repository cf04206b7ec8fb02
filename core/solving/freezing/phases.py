"""Where it matters that a stream stays liquid or vapour, as it was designed, and what to say if it does not."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyomo.core import value

from ....base.errors import UNDEFINED
from ....props.medium.boiling import Boiling
from ...model.stream import Port
from ...model.unit import Unit

# In quality: what is mere rounding, and how much wetter than its design a turbine for wet steam may be fed.
_TRACE, _WETTER = 1e-3, 0.03
_NO_FLOW = 1e-9
# What follows if the phase is lost. Of ports with one state, the first in this order tells of it.
_ROLES = {
    "machine": "",
    "turbine": ", so the turbine runs wet",
    "delivery": "",
    "heating": ", so it now boils there",
    "cooling": ", so it no longer condenses fully",
}


class Watch(NamedTuple):
    """A port whose quality must stay above `edge` if it is vapour, and below if it is liquid."""

    port: Port
    is_vapour: bool
    edge: float
    role: str  # one of `_ROLES`

    def margin(self, quality: float) -> float:
        return quality - self.edge if self.is_vapour else self.edge - quality


def _boiling_at(port: Port, p: float) -> Boiling | None:
    fluid = port.medium
    if not isinstance(fluid, Boiling):
        return None
    fluid = fluid.at(*map(value, fluid.variable_fractions))
    return fluid if fluid.boils_at(p) else None


def quality(port: Port, p: float | None = None, h: float | None = None) -> float | None:
    """By the lever rule, which runs on below 0 and above 1. None where nothing flows or nothing can boil."""
    p, h = port.p.value if p is None else p, port.h.value if h is None else h
    try:
        if not (port.m.value or 0.0) > _NO_FLOW or p is None or h is None or (fluid := _boiling_at(port, p)) is None:
            return None
        liquid, vapour = fluid.saturation(p).sides
        return (h - liquid.h) / (vapour.h - liquid.h)
    except UNDEFINED:
        return None


def _as_it_enters(port: Port) -> float | None:
    """A turbine minds a dense liquid too, as above the critical pressure and below the critical temperature."""
    if (x := quality(port)) is not None or not (port.m.value or 0.0) > _NO_FLOW:
        return x
    point, fluid = port.point, port.medium
    if point is None or not isinstance(fluid, Boiling):
        return None
    return float(point.phase != "liquid" and (point.phase != "supercritical" or fluid.T_critical < point.T))


def watches(units: Iterable[Unit]) -> Iterator[Watch]:
    """Of units whose variables hold their design. The stages of a turbine are as wet as the expansion makes them."""
    for unit in (each for each in units if not hasattr(type(each.parent_block()), "expands")):
        for path in (each for each in unit.paths() if isinstance(each[0].medium, Boiling)):
            inlets, outlets = ([port for port in path if port.is_inlet is side] for side in (True, False))
            if getattr(unit, "expands", False):
                if (x := _as_it_enters(inlets[0])) is not None and x > _TRACE:
                    yield Watch(inlets[0], True, 1 - _TRACE if x > 1 - _TRACE else x - _WETTER, "turbine")
            elif hasattr(unit, "expands"):
                yield from _single(inlets[:1], [quality(inlets[0])], "machine")
            elif not outlets:
                yield from _single(inlets, [quality(each) for each in inlets], "delivery")
            elif len(path) == 2 and inlets and (outlets[0].h.value or 0.0) > (inlets[0].h.value or 0.0) + 1:
                # A superheater first boils at its inlet, and an economiser at its outlet.
                ends = [quality(each) for each in path]
                yield from _single(inlets if (ends[0] or 0.0) > 0.5 else outlets, ends, "heating")
            elif len(path) == 2 and inlets and (outlets[0].h.value or 0.0) < (inlets[0].h.value or 0.0) - 1:
                yield from (each for each in _single(outlets, [quality(outlets[0])], "cooling") if not each.is_vapour)


def _single(ports: list[Port], qualities: list[float | None], role: str) -> Iterator[Watch]:
    """Watches on the ports, if the qualities are all of one phase."""
    for is_vapour, edge in ((True, 1 - _TRACE), (False, _TRACE)):
        found = [Watch(port, is_vapour, edge, role) for port in ports]
        if found and all(x is not None and found[0].margin(x) > 0 for x in qualities):
            yield from found


def departures(watched: Iterable[Watch]) -> Iterator[str]:
    """Of the solution that the states hold. Pumps and compressors speak for themselves, in a design too."""
    told: set[tuple[float, float]] = set()
    for each in sorted(watched, key=lambda each: list(_ROLES).index(each.role)):
        port, designed = each.port, "vapour" if each.is_vapour else "liquid"
        if port.point is None or port.point.phase == designed:
            continue
        x = _as_it_enters(port) if each.role == "turbine" else quality(port)
        if x is None or each.margin(x) >= 0 or (port.p.value, port.h.value) in told:
            continue
        told.add((port.p.value, port.h.value))
        if each.role == "machine":
            continue
        now = "liquid" if x <= 0 else "vapour" if x >= 1 else f"wet vapour of x = {x:.3g}"
        was = f"x = {each.edge + _WETTER:.3g}" if each.edge not in (_TRACE, 1 - _TRACE) else designed
        yield (
            f"{port.path}: the {port.fluid.name} is {now}, but was designed as {was.replace('vapour', 'dry vapour')}"
            f"{_ROLES[each.role]}. To hold its state, specify that and free a flow or a temperature in its place."
        )
