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


class Watch(NamedTuple):
    """A port whose quality must stay above `edge` if it is vapour, and below if it is liquid."""

    port: Port
    is_vapour: bool
    edge: float
    role: str  # "turbine", "machine", "delivery" or "heating"

    def margin(self, quality: float) -> float:
        return quality - self.edge if self.is_vapour else self.edge - quality


def boiling_at(port: Port, p: float) -> Boiling | None:
    fluid = port.medium
    if not isinstance(fluid, Boiling):
        return None
    fluid = fluid.at(*map(value, fluid.variable_fractions))
    return fluid if fluid.boils_at(p) else None


def quality(port: Port, p: float | None = None, h: float | None = None) -> float | None:
    """By the lever rule, which runs on below 0 and above 1. None where nothing flows or nothing can boil."""
    p, h = port.p.value if p is None else p, port.h.value if h is None else h
    try:
        if not (port.m.value or 0.0) > 1e-9 or p is None or h is None or (fluid := boiling_at(port, p)) is None:
            return None
        liquid, vapour = fluid.saturation(p).sides
        return (h - liquid.h) / (vapour.h - liquid.h)
    except UNDEFINED:
        return None


def watches(units: Iterable[Unit]) -> Iterator[Watch]:
    """Of units whose variables hold their design."""
    for unit in units:
        for path in unit.paths():
            inlets, outlets = ([port for port in path if port.is_inlet is side] for side in (True, False))
            if hasattr(unit, "expands"):
                yield from _of_machine(inlets[:1], bool(unit.expands))
            elif not outlets:
                yield from _single(inlets, [quality(each) for each in inlets], "delivery")
            elif len(path) == 2 and inlets and (outlets[0].h.value or 0.0) > (inlets[0].h.value or 0.0) + 1:
                # A superheater first boils at its inlet, and an economiser at its outlet.
                ends = [quality(each) for each in path]
                yield from _single(inlets if (ends[0] or 0.0) > 0.5 else outlets, ends, "heating")


def _of_machine(inlets: list[Port], expands: bool) -> Iterator[Watch]:
    for port in (each for each in inlets if isinstance(each.medium, Boiling)):
        x = quality(port)
        if not expands:
            yield from _single([port], [x], "machine")
        elif x is None or x > _TRACE:
            yield Watch(port, True, 1 - _TRACE if x is None or x > 1 - _TRACE else x - _WETTER, "turbine")


def _single(ports: list[Port], qualities: list[float | None], role: str) -> Iterator[Watch]:
    """Watches on the ports, if the qualities are all of one phase."""
    for is_vapour, edge in ((True, 1 - _TRACE), (False, _TRACE)):
        found = [Watch(port, is_vapour, edge, role) for port in ports]
        if found and all(x is not None and found[0].margin(x) > 0 for x in qualities):
            yield from found


def departures(watched: Iterable[Watch]) -> Iterator[str]:
    """Of the solution that the variables hold. Pumps and compressors speak for themselves, in a design too."""
    told: set[tuple[float, float]] = set()
    for each in sorted(watched, key=lambda each: each.role == "heating"):
        x = None if each.role == "machine" else quality(each.port)
        state = each.port.p.value, each.port.h.value
        if x is None or each.margin(x) >= 0 or state in told:
            continue
        told.add(state)
        now = "liquid" if x <= 0 else "vapour" if x >= 1 else f"wet vapour of x = {x:.3g}"
        was = "liquid" if not each.is_vapour else "dry vapour" if each.edge == 1 - _TRACE else ""
        so = {"turbine": "the turbine would be damaged", "heating": "it now boils there"}.get(each.role)
        yield (
            f"{each.port.path}: the {each.port.fluid.name} is {now}, but was designed as "
            f"{was or f'x = {each.edge + _WETTER:.3g}'}{f', so {so}' if so else ''}. Hold its state by a control, "
            "and free a flow or a temperature in its place."
        )
