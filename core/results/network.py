"""The streams of a result, numbered in the order of flow. Tables and pictures share these numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...props.medium.boiling import Boiling
from ..model.layout import Layout, UnitEntry
from .solution import Solution

# An inner flowsheet with an inlet and an outlet counts as one unit if it has more parts with ports than this.
_MANY_PARTS = 15

_Ends = tuple[str, str]


class Stream(NamedTuple):
    number: int
    source: str  # an outlet port
    destination: str


def owner(path: str) -> str:
    """The block that holds a port, a state, a variable or another block."""
    return path.rpartition(".")[0]


def fluid_at(result: Solution, state: str) -> str:
    """The name of a state's fluid; of a mixture, with the fractions that it has there."""
    fluid = result.layout.states[state]
    return fluid.at(*result.fractions(state)).name if isinstance(fluid, Boiling) else fluid.name


def lineage(block: str) -> Iterator[str]:
    """The block, and then those that hold it."""
    while block:
        yield block
        block = owner(block)


def ways(unit: UnitEntry) -> tuple[tuple[str, ...], ...]:
    """The groups of ports between which mass passes. Where the gas changes, as in a combustor, each port is a path."""
    return ((*unit.inlets, *unit.outlets),) if all(len(path) == 1 for path in unit.paths) else unit.paths


class Network:
    """`streams` are those between whole units. `circuits` are the sets of all ports between which mass passes."""

    def __init__(self, layout: Layout) -> None:
        piped = [name for name, unit in layout.units.items() if unit.paths]
        parts = Counter(block for name in piped for block in lineage(name))
        self._wholes = set(piped) | {
            name
            for name, count in parts.items()
            if count > _MANY_PARTS and all(f"{name}.{end}" in layout.shortcuts for end in ("inlet", "outlet"))
        }
        self._at = {port: arc for arc in layout.arcs for port in arc}
        self._path = {port: path for name in piped for path in ways(layout.units[name]) for port in path}
        groups = self._grouped(layout.arcs)
        self.circuits = [{port for pair in group for port in pair} for group in groups]
        outer = (pair for group in groups for pair in group if self._is_outer(pair))
        self.streams = [Stream(number, *pair) for number, pair in enumerate(outer, 1)]

    def whole(self, block: str) -> str:
        """The outermost unit that the block is a part of; else the block itself."""
        return next((each for each in reversed(list(lineage(block))) if each in self._wholes), block)

    def _is_outer(self, pair: _Ends) -> bool:
        source, destination = map(owner, pair)
        return self.whole(source) != self.whole(destination) or source == destination == self.whole(source)

    def _leaving(self, port: str) -> list[_Ends]:
        return [self._at[each] for each in self._path.get(port, ()) if each in self._at and self._at[each][0] == each]

    def _grouped(self, ends: list[_Ends]) -> list[dict[_Ends, None]]:
        """Each circuit from its sources on, or a loop from its first unit."""
        circuit: dict[_Ends, int] = {}
        for i, first in enumerate(ends):
            waiting = [first]
            while waiting:
                if (pair := waiting.pop()) not in circuit:
                    circuit[pair] = i
                    waiting += [
                        self._at[each] for port in pair for each in self._path.get(port, ()) if each in self._at
                    ]
        groups: dict[int, dict[_Ends, None]] = {i: {} for i in circuit.values()}
        for first in sorted(ends, key=lambda pair: len(self._leaving(pair[0])) < len(self._path.get(pair[0], ()))):
            waiting = [first]
            while waiting:
                if (pair := waiting.pop()) not in groups[circuit[pair]]:
                    groups[circuit[pair]][pair] = None
                    waiting += reversed(self._leaving(pair[1]))
        return list(groups.values())
