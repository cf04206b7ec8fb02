"""Where the laws' own lists allow a second way of control, and which of the two is the usual one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...model.sizing import PressureAt
from ...model.stream import Port
from ...model.wear import Factor
from .choice import Choice
from .claims import LISTED, RANK, USUAL, Claims
from .levels import gap, is_machine
from .point import Need, state_of

# A unit that loses more than the first share of its pressure may stand for a valve, and beyond the second it does.
_THROTTLED, _CHOKED = 0.25, 0.5


class Doubt(NamedTuple):
    reason: str
    usual: int  # the lever to give up
    other: int


class Doubts:
    """`can_swap` says whether the plant would be as sound with the second lever given up in place of the first."""

    def __init__(self, claims: Claims, found: Choice, can_swap: Callable[[int, int], bool]) -> None:
        self._claims, self._point, self._found, self._can_swap = claims, claims.point, found, can_swap
        pairs = enumerate(zip(found.levers, found.costs, strict=True))
        self._listed = [(i, j) for i, (j, cost) in pairs if LISTED <= cost < USUAL]

    def ties(self, costs: np.ndarray) -> Iterator[Doubt]:
        """Of an exchanger's two outlet temperatures, the hot one gives way."""
        point, taken = self._point, self._found.levers
        for i, j in self._listed:
            rivals = np.flatnonzero(np.abs(costs[i] - self._found.costs[i]) < RANK / 2).tolist()
            for other in (each for each in rivals if each not in taken and point.levers[j].unit != "Pa"):
                if self._can_swap(j, other):
                    yield self._either(i, *sorted((j, other), key=lambda each: not self._is_cooled(i, each)))
                    break

    def _is_cooled(self, i: int, j: int) -> bool:
        state = state_of(self._point.levers[j].target)[0]
        ways = (path for path in self._point.needs[i].unit.paths() if len(path) == 2)
        cooled = [port for a, b in ways for port in (a, b) if not port.is_inlet and port.h.value < max(a.h(), b.h())]
        return state is not None and self._claims.levels.at(cooled, state, "h")

    def products(self, costs: np.ndarray) -> Iterator[Doubt]:
        """A supply temperature that sets its own flow is held, if something inside the plant can give way."""
        point, levels = self._point, self._claims.levels
        for i, j in self._listed:
            supply = state_of(point.levers[j].target)[0]
            if not (isinstance(supply, Port) and self._claims.is_product(j)) or point.effect(j, supply.m) < 0.1:
                continue
            states = ((k, state_of(each.target)[0]) for k, each in enumerate(point.levers) if each.unit == "K")
            upstream = ((k, port) for k, port in states if isinstance(port, Port) and levels.at([supply], port, "m"))
            inner = [k for k, port in upstream if not levels.at(levels.sources, port, "h")]
            for other in (*inner, *np.flatnonzero(costs[i] < USUAL).tolist()):
                if other not in self._found.levers and self._can_swap(j, other):
                    yield self._either(i, other, j)
                    break

    def _either(self, i: int, usual: int, other: int) -> Doubt:
        names = " or ".join(self._point.levers[each].name for each in (usual, other))
        reason = f"{self._point.needs[i].title} may take the place of {names}, and a control holds the other"
        return Doubt(reason, usual, other)

    def large_drops(self) -> Iterator[Doubt]:
        """As friction, such a drop would let the pressure behind it collapse at a little more flow."""
        for i, j in self._listed:
            need = self._point.needs[i]
            ends = [each.port for each in need.law.otherwise if isinstance(each, PressureAt)]
            taken, valve = self._claims.levels.pressure_of(j), self._control(need)
            if not need.law.name.endswith("friction") or len(ends) != 2 or not taken or valve is None:
                continue
            share = 1 - ends[1].p.value / ends[0].p.value
            if share > _THROTTLED and gap(taken, ends[1]) < gap(taken, ends[0]):
                reason = f"{need.unit.title} may lose {100 * share:.0f} % of its pressure in a valve, or by friction"
                yield Doubt(reason, valve, j) if share > _CHOKED else Doubt(reason, j, valve)

    def _control(self, need: Need) -> int | None:
        """The lever of the law's own factor."""
        levers = (self._point.by_slot.get(each) for each in need.row.slots)
        return next((j for j in levers if j is not None and isinstance(self._point.levers[j].target, Factor)), None)

    def extractions(self) -> Iterator[Doubt]:
        """Steam that a consumer draws between two turbines is held at its pressure, unless it is left to slide."""
        point, slot = self._point, self._point.system.slot
        for i, j in self._listed:
            need = point.needs[i]
            wanted = next(iter(need.law.otherwise), None)
            if not (isinstance(wanted, PressureAt) and is_machine(need.unit)):
                continue
            level = self._claims.levels.level(wanted.port)[0]
            there = [port for port in point.ports if slot(port.p) in level and gap(port, wanted.port) < 0.5]
            feeding = [port for port in there if not port.is_inlet and getattr(port.owner, "expands", False)]
            main = {slot(port.m) for port in (*feeding, wanted.port)}
            branches = [port for port in there if port.is_inlet and slot(port.m) not in main]
            consumers = [port.owner.title for port in branches if self._is_consumer(port, wanted.port)]
            if feeding and consumers and (valve := self._control(need)) is not None:
                reason = f"the extraction for {min(consumers)} may be held at its pressure, or slide with the load"
                yield Doubt(reason, valve, j)

    def _is_consumer(self, port: Port, beside: Port) -> bool:
        """Whether a given duty or flow draws the stream, or it leaves the plant as it would enter the turbine."""
        point, levels = self._point, self._claims.levels
        # Feed water on the level of a deaerator is no extraction.
        if port.point is None or beside.point is None or port.point.rho > 5 * beside.point.rho:
            return False
        wanted = (each for each in (port.m, port.owner.component("duty")) if each is not None)
        is_export = any(port is each for each in levels.sinks) and levels.at([port], beside, "h")
        return is_export or any(point.system.slot(each) in point.given for each in wanted)
