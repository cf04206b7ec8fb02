"""Ports joined by arcs: which fluid flows where, and which loops are closed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from ...base.errors import SpecificationError
from ...props.medium.base import Medium
from ...props.medium.boiling import Boiling
from ...props.mixture.varying import VaryingMixture
from .stream import Port
from .unit import Unit


def end_of(item: Any, is_inlet: bool) -> Port:
    """The port by which a stream enters or leaves `item`: a port, a unit, or one side of an exchanger."""
    wanted = "inlet" if is_inlet else "outlet"
    port = item if isinstance(item, Port) else getattr(item, wanted, None)
    if not isinstance(port, Port):
        if not isinstance(item, Unit):
            raise SpecificationError(f"Only units, their sides and their ports can be connected, not {item!r}.")
        others = [each.path for each in item._ports if each.is_inlet == is_inlet]
        hint = f" Connect one of {', '.join(others)}." if others else ""
        raise SpecificationError(f"{item.title} has no {'single ' * bool(others)}{wanted}.{hint}")
    if port.is_inlet != is_inlet:
        raise SpecificationError(f"{port.path} stands where an {wanted} must: streams run from an outlet to an inlet.")
    if port.peer is not None:
        raise SpecificationError(
            f"{port.path} is connected to {port.peer.path} already. A Splitter divides a stream and a Mixer joins two."
        )
    return port


class Spreading:
    """Carries fluids along arcs and through units, and can take all that back."""

    def __init__(self) -> None:
        self._reached: list[Port] = []

    def spread(self, seeds: Iterable[tuple[Port, Medium]]) -> None:
        waiting = list(seeds)
        while waiting:
            port, medium = waiting.pop()
            if port.medium is None:
                port.adopt(medium)
                self._reached.append(port)
                waiting += [(port.peer, medium)] if port.peer else []
                waiting += port.owner.media(final=False)
            elif not (port.medium.same_as(medium) or _is_decided_later(port.medium, medium)):
                place = f"the arc between {port.path} and {port.peer.path}" if port.peer else port.path
                if isinstance(medium, Boiling) and port.medium.name == medium.name:
                    raise SpecificationError(
                        f"{medium.name} has two reference states at {place}: CoolProp's was changed while the plant "
                        "was being built. Call set_reference_state first."
                    )
                mixes = isinstance(medium, Boiling) and isinstance(port.medium, Boiling)
                raise SpecificationError(
                    f"Two fluids meet at {place}: {port.medium.name} and {medium.name}. "
                    "Fluids can exchange heat in a HeatExchanger, but not share a stream."
                    + " A Mixer blends them if each is a Mixture, such as Mixture(mass={'Propane': 1})."
                    * mixes
                )

    def across(self, source: Port, destination: Port) -> None:
        pairs = (source, destination), (destination, source)
        self.spread((there, here.medium) for here, there in pairs if here.medium)

    def undo(self) -> None:
        for port in self._reached:
            port.medium = None


def _is_decided_later(*media: Medium) -> bool:
    """A composition that an earlier assembly made a variable is worked out anew from the sources."""
    return any(isinstance(each, VaryingMixture) for each in media)


def loop_closers(units: Sequence[Unit]) -> list[Port]:
    """One outlet of each closed circuit. The mass balance of its arc follows from all the others."""
    closers: list[Port] = []
    seen: set[int] = set()
    ends = {
        id(port)
        for unit in units
        for path in unit.paths()
        for port in path
        if len({each.is_inlet for each in path}) == 1
    }
    for port in (port for unit in units for port in unit._ports):
        if id(port) not in seen:
            ports = port.circuit()
            seen.update(map(id, ports))
            if ends.isdisjoint(map(id, ports)):
                closers.append(next(each for each in ports if not each.is_inlet))
    return closers
