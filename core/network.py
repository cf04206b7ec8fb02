"""The streams of a result, numbered in the order of flow. Tables and pictures share these numbers."""

from __future__ import annotations

from typing import NamedTuple

from .layout import Layout


class Stream(NamedTuple):
    number: int
    source: str  # an outlet port, or "" where a stream enters an unconnected one
    destination: str

    @property
    def port(self) -> str:
        return self.source or self.destination


def owner(path: str) -> str:
    """The block that holds a port, a state, a variable or another block."""
    return path.rpartition(".")[0]


def outermost(layout: Layout, unit: str) -> str:
    """The largest unit with ports that `unit` is a part of; else `unit` itself."""
    found = unit
    while unit := owner(unit):
        if unit in layout.units and layout.units[unit].paths:
            found = unit
    return found


def circuits(layout: Layout) -> list[list[Stream]]:
    """The streams between units, in groups that exchange no mass. Those inside a unit are left out."""
    ends = [(a, b) for a, b in layout.arcs if not _is_inner(layout, a, b)]
    joined = {port for arc in layout.arcs for port in arc}
    for name, unit in layout.units.items():
        if outermost(layout, name) == name:
            ends += [("", port) for port in unit.inlets if port not in joined]
            ends += [(port, "") for port in unit.outlets if port not in joined]
    at = {port: pair for pair in ends for port in pair if port}
    neighbours: dict[str, list[str]] = {port: [] for port in at}
    # The ports of a unit's parts count as its own.
    parts: dict[str, list[str]] = {}
    for port in at:
        if (whole := outermost(layout, owner(port))) != owner(port):
            parts.setdefault(whole, []).append(port)
    for name, unit in layout.units.items():
        for path in unit.paths:
            ports = [port for port in (*path, *parts.get(name, ())) if port in at]
            for port in ports:
                neighbours[port] += ports

    def following(pair: tuple[str, str]) -> list[tuple[str, str]]:
        return [at[port] for port in neighbours.get(pair[1], ()) if at[port][0] == port]

    def is_first(pair: tuple[str, str]) -> bool:
        return all(at[port][0] == port for port in neighbours.get(pair[0], ()))

    circuit: dict[tuple[str, str], int] = {}
    for i, first in enumerate(ends):
        waiting = [first]
        while waiting:
            if (pair := waiting.pop()) not in circuit:
                circuit[pair] = i
                waiting += [at[port] for end in pair for port in neighbours.get(end, ())]
    groups: dict[int, dict[tuple[str, str], None]] = {i: {} for i in circuit.values()}
    for first in sorted(ends, key=lambda pair: not is_first(pair)):
        waiting = [first]
        while waiting:
            if (pair := waiting.pop()) not in groups[circuit[pair]]:
                groups[circuit[pair]][pair] = None
                waiting += reversed(following(pair))
    numbers = iter(range(1, len(ends) + 1))
    return [[Stream(next(numbers), *pair) for pair in group] for group in groups.values()]


def streams(layout: Layout) -> list[Stream]:
    return [stream for circuit in circuits(layout) for stream in circuit]


def _is_inner(layout: Layout, source: str, destination: str) -> bool:
    whole = outermost(layout, owner(source))
    return whole == outermost(layout, owner(destination)) and {owner(source), owner(destination)} != {whole}
