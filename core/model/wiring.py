"""Ports joined by arcs: where a stream may enter or leave, and which loops are closed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...base.errors import SpecificationError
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
