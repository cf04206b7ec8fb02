"""Where in a plant a specification lies: on which pressure level, at which boundary, and how far from a unit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

from ....props.medium.boiling import Boiling
from ....solver.model.row import Row
from ...model.stream import Port, State
from ...model.unit import Unit
from .point import DesignPoint, state_of

# A temperature this near to boiling, in K, can stand for a pressure.
_NEAR_BOILING = 15.0
_FAR = 50


def is_machine(block: Any) -> bool:
    return hasattr(block, "expands") and bool(getattr(block, "_ports", ()))


class Levels:
    def __init__(self, point: DesignPoint) -> None:
        self._point, system = point, point.system
        self._states = [state for unit in point.problem.units for state in unit._states]
        self._pressures = {system.slot(state.p) for state in self._states}
        self._users: dict[int, list[Row]] = {}
        for row in system.equations:
            for slot in row.slots:
                self._users.setdefault(slot, []).append(row)
        # A row that only works out a drop or a ratio, as of a free valve, ties no pressures together.
        singles = (part for part in point.square.blocks if len(part.rows) == 1)
        self._slack = {id(part.rows[0]) for part in singles if part.slots[0] not in self._pressures}
        ends = [unit._ports for unit in point.problem.units if len({port.is_inlet for port in unit._ports}) == 1]
        self.sources = [port for ports in ends for port in ports if not port.is_inlet]
        self.sinks = [port for ports in ends for port in ports if port.is_inlet]
        self.distances = cache(self._distances)

    def _ties(self, slot: int) -> Iterator[Row]:
        """The equations that relate this pressure to others, and to nothing but drops and ratios."""
        members = self._point.system.members
        for row in self._users.get(slot, ()):
            units = {getattr(members[each][0], "unit", "-") for each in row.slots}
            if id(row) not in self._slack and units <= {"Pa", "-"} and len(self._pressures.intersection(row.slots)) > 1:
                yield row

    def level(self, state: State) -> tuple[set[int], list[Row]]:
        """The pressures that go with that of a state, with no machine between, and the equations on and around them."""
        found, rows = [self._point.system.slot(state.p)], {}
        for slot in found:
            for row in self._ties(slot):
                rows[id(row)] = row
                if not is_machine(row.source.parent_block()):
                    found += [each for each in row.slots if each in self._pressures and each not in found]
        return set(found), list(rows.values())

    def pressure_of(self, lever: int) -> State | None:
        """The state whose pressure a lever gives, be it as a temperature of boiling."""
        point = self._point
        slot = point.levers[lever].slot
        for state, quantity in map(state_of, () if slot is None else point.system.members[slot]):
            if state is None:
                continue
            if quantity == "p" or quantity.endswith("_temperature"):
                return state
            if quantity == "T" and _is_near_boiling(state) and point.effect(lever, state.p) > 1:
                return state
        return None

    def at(self, ports: list[Port], state: State, quantity: str = "p") -> bool:
        """Whether the state shares that quantity with one of the ports."""
        slot = self._point.system.slot
        return any(slot(getattr(port, quantity)) == slot(getattr(state, quantity)) for port in ports)

    def is_at_a_sink(self, variable: Any) -> bool:
        """Whether it is given on the last arc of a stream. A drain that only shares a vessel's pressure sets none."""
        return any(state_of(variable)[0] is each for port in self.sinks for each in (port, port.peer))

    def _distances(self, lever: int) -> dict[int, int]:
        """For each slot, the number of equations between it and a lever. Only a pressure goes by way of pressures."""
        each = self._point.levers[lever]
        found = dict.fromkeys([each.slot] if each.row is None else each.row.slots, 0)
        barred = set() if each.unit in ("Pa", "-", "") else self._pressures
        queue: list[Any] = list(found)
        for slot in queue:
            for row in self._users.get(slot, ()):
                fresh = [s for s in row.slots if s not in found and s not in barred and s not in self._point.given]
                found.update(dict.fromkeys(fresh, found[slot] + 1))
                queue += fresh
        return found  # pyright: ignore[reportReturnType]

    def distance(self, lever: int, unit: Unit) -> float:
        point = self._point
        if point.levers[lever].target.parent_block() is unit:
            return 0.0
        steps, system = self.distances(lever), point.system
        own = (system.slot(each) for each in vars(unit).values() if system.knows(each))
        return 1.0 + min((min(steps[slot], _FAR) for slot in own if slot in steps), default=_FAR)


def gap(a: State, b: State) -> float:
    return abs(math.log(a.p.value / b.p.value))


def _is_near_boiling(state: State) -> bool:
    point, fluid = state.point, state.fluid
    if point is None or not isinstance(fluid, Boiling):
        return False
    fluid = fluid.at(*(each() for each in fluid.variable_fractions))
    return fluid.boils_at(point.p) and any(abs(s.T - point.T) < _NEAR_BOILING for s in fluid.saturation(point.p).sides)
