"""What each law may take the place of, and how readily: a cost for each pair of a law and a specification."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...model.sizing import PhaseAt, PressureAt, ShareAt, SizingDuty, TemperatureAt
from ...model.stream import Port, State
from ...model.variable import Variable
from ...model.wear import Factor
from .levels import Levels, gap, is_machine
from .point import DesignPoint, Need, state_of

# Each tier outweighs any sum of those below it: the unit's own sizing, what the user or a ready plant has named, the
# stream quantities that the law lists, what is taken with a warning, and what only after asking.
OWN, NAMED, LISTED, USUAL, ASKED = 0.0, 1e7, 1e9, 1e12, 1e14
# Within a tier: one step of rank. Less than half of it only makes the choice definite.
RANK = 1e3
# A lever that moves a quantity by less than this, both as shares, does not set it.
_SETS = 0.02
# A temperature or a quality stands for a pressure only if it moves that by more than this.
_STANDS_FOR = 2.0
_INDIRECT = 15
# The atmosphere, in Pa and K.
_AMBIENT, _HOTTEST_AMBIENT = (0.6e5, 1.1e5), 330.0

Ranked = Iterator[tuple[int, float]]


class Claims:
    def __init__(self, point: DesignPoint) -> None:
        self.point, self.levels = point, Levels(point)
        self._costs = np.full((len(point.needs), len(point.levers)), np.inf)
        for i, need in enumerate(point.needs):
            self._enter(self._costs, i, self._own(need), OWN)
        self._sizing = set(np.flatnonzero(np.isfinite(self._costs).any(axis=0)).tolist())
        # For each law, the user's own equations that say the same thing. Only the user knows which is to hold.
        equations = [j for j, lever in enumerate(point.levers) if lever.is_users]
        self.rivals = [[j for j in equations if self._competes(j, need)] for need in point.needs]
        self._followers = set(self._beside_another())
        for i, need in enumerate(point.needs):
            self._enter(self._costs, i, iter(()) if self.rivals[i] else self._listed(need), LISTED)

    def _beside_another(self) -> Iterator[int]:
        """Of turbines on one header only one sets its pressure: that which has no other way, or else the largest."""
        headers: dict[int, list[tuple[bool, float, int]]] = {}
        for i, need in enumerate(self.point.needs):
            wanted = next(iter(need.law.otherwise), None)
            if isinstance(wanted, PressureAt) and wanted.supply:
                others = [*self._throttles(wanted.port), *self._meant(need, ShareAt(wanted.port))]
                entry = bool(others), -float(f"{wanted.port.m.value:.6g}"), i
                headers.setdefault(min(self.levels.level(wanted.port)[0]), []).append(entry)
        for entries in headers.values():
            yield from (id(self.point.needs[i]) for *_, i in sorted(entries)[1:])

    def _throttles(self, here: State) -> Ranked:
        """The given drops and ratios on the level of a state that no law has for its own, as a valve's."""
        point = self.point
        for row in self.levels.level(here)[1]:
            for j in (point.by_slot[slot] for slot in row.slots if slot in point.by_slot):
                is_drop = self.levels.pressure_of(j) is None and not is_machine(row.source.parent_block())
                if is_drop and j not in self._sizing and point.effect(j, here.p) > 1e-6:
                    yield j, 2

    def _enter(self, costs: np.ndarray, i: int, ranked: Ranked, tier: float) -> None:
        influence = self.point.influence
        for j, rank in ranked:
            # A lever may reach a law only by way of other laws, as a spool's speed does the turbine behind it.
            if influence[:, j].any():
                costs[i, j] = min(costs[i, j], tier + RANK * (rank + _INDIRECT * (not influence[i, j])))

    @cached_property
    def _open(self) -> np.ndarray:
        """The costs of what no law lists."""
        costs = np.full(self._costs.shape, np.inf)
        for i, need in enumerate(self.point.needs):
            if need.law.otherwise or not (self._costs[i] < NAMED).any():
                for j, tier, rank in self._doubtful(i, need):
                    costs[i, j] = tier + NAMED * rank
        return costs

    def costs(self, named: Sequence[int], usual: Sequence[int], own_first: bool = True) -> np.ndarray:
        """With the levers that the user has named, and those that a ready plant usually gives up."""
        costs, point = self._costs.copy(), self.point
        for j in (*usual, *named):
            lever, owners = point.levers[j], self._costs[:, j] < NAMED
            if isinstance(lever.target, Factor):
                for i in (i for i, need in enumerate(point.needs) if lever.slot in need.row.slots):
                    # What the law would have taken is what the control holds, so other laws spare it if they can.
                    costs[:, np.isfinite(self._costs[i]) & (self._costs[i] >= LISTED)] += 50 * RANK
                    costs[i, j] = OWN - NAMED
            elif owners.any():
                costs[owners, j] -= 50 * RANK * (j in named)
            elif rivalled := [i for i, rivals in enumerate(self.rivals) if j in rivals]:
                costs[rivalled, j] = NAMED
            elif point.influence[:, j].any():
                late = 0.0 if j in named else NAMED + usual.index(j)
                for i, need in enumerate(point.needs):
                    pull = abs(point.influence[i, j])
                    # A load goes to the first of the laws that it is as near to, however hard it pulls on each.
                    weakness = -math.log10(min(pull, 1.0)) * (not lever.is_load) if pull else _INDIRECT
                    far = 1 + self.levels.distance(j, need.unit) + weakness
                    costs[i, j] = NAMED + late + 100 * RANK * (0 if self._costs[i, j] < np.inf else far)
        costs = np.minimum(costs, self._open)
        if own_first:
            own = self._costs < NAMED
            is_sized = (own & (own.sum(axis=0) == 1)).any(axis=1)
            costs[is_sized[:, None] & (costs >= NAMED)] = np.inf
        return costs

    def _exactly(self, variable: Any) -> Iterator[int]:
        point = self.point
        if (j := point.by_slot.get(point.system.slot(variable))) is not None:
            yield j
        for default, _ in getattr(variable, "defaults", ()):
            if id(default) in point.by_constraint:
                yield point.by_constraint[id(default)]

    def _own(self, need: Need) -> Ranked:
        if isinstance(need.law.relation, Variable):
            # To hold a variable is to release its default.
            yield from ((j, -100.0) for j in self._exactly(need.law.relation))
        for rank, wanted in enumerate(need.law.replaces):
            if not isinstance(wanted, str):
                yield from ((j, rank) for j in self._exactly(wanted))
            elif (j := self.point.by_constraint.get(id(need.unit.equation[wanted]))) is not None:
                yield j, rank

    def _listed(self, need: Need) -> Ranked:
        for place, wanted in enumerate(need.law.otherwise):
            yield from ((j, 10 * place + rank) for j, rank in self._meant(need, wanted))

    def _meant(self, need: Need, wanted: Any) -> Ranked:
        point = self.point
        if isinstance(wanted, PressureAt):
            is_follower = wanted.supply and id(need) in self._followers
            yield from self._throttles(wanted.port) if is_follower else self._pressures(need, wanted)
        elif isinstance(wanted, TemperatureAt):
            for rank, quantity in enumerate(wanted.quantities):
                for port in wanted.ports:
                    yield from ((j, rank * isinstance(wanted, PhaseAt)) for j in self._of_state(port, quantity))
        elif isinstance(wanted, ShareAt):
            for j, lever in enumerate(point.levers):
                if _is_share(lever.target) and self.levels.at(lever.target.parent_block()._ports, wanted.port, "m"):
                    yield j, 0
        elif isinstance(wanted, SizingDuty):
            for j in self._exactly(wanted.duty):
                is_alone = sum(each.is_load for each in point.levers) == 1
                if min(point.effect(j, flow) for flow in wanted.flows) < _SETS and not is_alone:
                    yield j, 0
        elif isinstance(wanted, str):
            yield from self._own(need._replace(law=need.law._replace(replaces=(wanted,))))
        else:
            state, quantity = state_of(wanted)
            if state is not None and quantity == "p":
                yield from self._pressures(need, PressureAt(state, supply=True))
            elif state is not None and quantity in state.derived:
                yield from ((j, 0) for j in self._of_state(state, quantity))
            yield from ((j, 9 * (quantity == "p")) for j in self._exactly(wanted))

    def _of_state(self, here: State, quantity: str) -> Iterator[int]:
        """Levers on that quantity, wherever the stream has this same enthalpy."""
        system = self.point.system
        for state, _ in map(state_of, system.members[system.slot(here.h)]):
            if state is not None and quantity in vars(state):
                j = self.point.by_slot.get(system.slot(getattr(state, quantity)))
                if j is not None and not self.levels.at(self.levels.sources, state, "h"):
                    yield j

    def _pressures(self, need: Need, wanted: PressureAt) -> Ranked:
        point, levels, here = self.point, self.levels, wanted.port
        level, rows = levels.level(here)
        beside = {slot: row.source.parent_block() for row in rows for slot in row.slots}
        # Where a sum of ranks ties, the lowest pressures slide first, and live steam keeps its own the longest.
        height = 0.004 * math.log(here.p.value)
        for j, lever in enumerate(point.levers):
            if lever.slot is None:
                continue
            is_own = is_machine(need.unit) and beside.get(lever.slot) is need.unit
            if point.effect(j, here.p) < (1e-6 if lever.slot in beside else _SETS) and not is_own:
                continue
            if wanted.inside and any(point.effect(j, port.p) > 1e-6 for port in (*levels.sources, *levels.sinks)):
                continue
            state, owner = levels.pressure_of(j), beside.get(lever.slot)
            if state is not None:
                if point.system.slot(state.p) not in level or levels.is_at_a_sink(lever.target):
                    continue
                if not levels.at(levels.sources, state):
                    yield j, height + 0.1 * min(gap(state, here), 3)
                elif wanted.supply and not _is_ambient(state):
                    yield j, 8
            elif is_machine(owner):
                feeds = any(not port.is_inlet and point.system.slot(port.p) in level for port in owner._ports)  # pyright: ignore
                yield j, height + (not feeds)
            elif owner is not None and j not in self._sizing:
                yield j, 2
            elif wanted.supply and self._stands_for_a_pressure(j, here):
                yield j, 3

    def _stands_for_a_pressure(self, j: int, here: State) -> bool:
        """As a well's outlet temperature or a turbine's exhaust quality may for the live pressure."""
        if j in self._sizing:
            return self.point.levers[j].unit == "delta K"
        return (
            self.point.effect(j, here.p) > _STANDS_FOR
            and not self.is_product(j)
            and any(
                j in self._of_state(port, quantity)
                for need in self.point.needs
                for wanted in need.law.otherwise
                if isinstance(wanted, TemperatureAt)
                for port in wanted.ports
                for quantity in ("T", "x")[: 1 + is_machine(need.unit)]
            )
        )

    def is_product(self, j: int) -> bool:
        """Whether it is the temperature at which a stream that the plant has heated leaves, as for a district."""
        point, state = self.point, state_of(self.point.levers[j].target)[0]
        if not isinstance(state, Port) or not self.levels.at(self.levels.sinks, state, "h"):
            return False
        origins = (each for each in self.levels.sources if point.system.slot(each.m) == point.system.slot(state.m))
        return any(each.h.value < state.h.value for each in origins)

    def _doubtful(self, i: int, need: Need) -> Iterator[tuple[int, float, float]]:
        """What an engineer might give up for a law with nothing of its own: a lever, its tier and its rank.

        Never an efficiency, the weather, or a flow that enters or leaves the plant.
        """
        point, levels = self.point, self.levels
        is_thermal = _is_thermal(need)
        pressed = [each.port for each in need.law.otherwise if isinstance(each, PressureAt)]
        # A turbine that shares its header has a governor. Any other is likelier to set what sized it.
        is_cone = bool(pressed) and is_machine(need.unit) and id(need) not in self._followers
        nearby = {slot for port in need.unit._ports for slot in levels.level(port)[0]}
        outer = {point.system.slot(port.m) for port in (*levels.sources, *levels.sinks)}
        # What another law lists but can do without has sized something, and is likely no control.
        spare: Any = ((self._costs >= LISTED) & np.isfinite(self._costs)).any(axis=0)
        # No control holds the second of two things that size an exchanger, as its UA beside its pinch.
        is_sizing: Any = (
            self._costs[[_is_thermal(each) and not is_machine(each.unit) for each in point.needs]] < NAMED
        ).any(axis=0)
        is_direct = np.abs(point.influence[i]) > 1e-5 * np.abs(point.influence[i]).max()
        # As a well's outlet temperature reaches a turbine only by way of the evaporator's law.
        for j in np.flatnonzero(spare & ~is_direct).tolist():
            yield from [(j, USUAL, 48)] * (point.levers[j].unit == "K" and not self.is_product(j))
        for j in np.flatnonzero(is_direct).tolist():
            lever = point.levers[j]
            target = lever.target
            if isinstance(target, Factor):
                if (target.control or self.rivals[i]) and lever.slot in need.row.slots:
                    yield (j, ASKED, 1) if self.rivals[i] else (j, USUAL, 45 if is_thermal else 20)
                continue
            if (lever.row is not None and not lever.is_users) or (self.rivals[i] and j not in self.rivals[i]):
                continue
            far = min(levels.distance(j, need.unit), 9)
            state, pressure = state_of(target)[0], levels.pressure_of(j)
            is_thermal_lever = lever.unit in ("K", "delta K", "J/kg") or (state is not None and lever.unit == "-")
            if lever.row is not None:
                yield j, ASKED, 0 if j in self.rivals[i] else 60 + far
            elif target.parent_block() is need.unit and getattr(target, "key", "").endswith("speed"):
                yield j, USUAL, 5
            elif is_sizing[j]:
                yield j, USUAL, 6 + far / 4
            elif lever.is_load:
                is_outer = lever.slot in outer or any(state is each for each in (*levels.sources, *levels.sinks))
                sets_flow = is_cone and lever.unit != "W" and point.effect(j, pressed[0].m) > 0.5
                yield from [] if is_outer else [(j, USUAL, 19.95 if sets_flow else 32 + far)]
            elif pressure is not None:
                is_sink = levels.is_at_a_sink(target)
                is_source, is_near = levels.at(levels.sources, pressure), point.system.slot(pressure.p) in nearby
                if is_near and need.law.name.endswith("friction") and not _is_ambient(pressure, not is_source):
                    yield j, USUAL, 15 + is_source
                elif spare[j] and not (is_sink or is_source):
                    yield j, USUAL, 22 + far
                elif is_near or not (is_sink or is_source):
                    yield j, ASKED, far + (70 if is_sink else 32)
            elif state is not None and levels.at(levels.sources, state, "h"):
                continue
            elif is_thermal_lever or _is_share(target):
                # As a turbine's inlet temperature sets the pressure ahead of a free power turbine.
                presses = lever.unit != "delta K" and any(point.effect(j, port.p) > 10 * _SETS for port in pressed)
                if (far < 5 if is_thermal else presses) and not self.is_product(j):
                    yield j, USUAL, 10 + far
                elif is_cone and spare[j] and not (state is None or levels.at(levels.sinks, state, "h")):
                    yield j, USUAL, 19 + far / 10
                elif spare[j] and (is_thermal or not self.is_product(j)):
                    yield j, USUAL, (22 if is_thermal else 42) + far / 2
                else:
                    yield j, ASKED, 33 + far
            elif lever.unit == "Pa" or getattr(target, "key", "").endswith(("ratio", "speed", "opening")):
                yield j, USUAL if spare[j] or not far else ASKED, 22 + far

    def _competes(self, j: int, need: Need) -> bool:
        """Whether an equation holds only quantities of the law's unit, and among them what the law is about."""
        row, system, law = self.point.levers[j].row, self.point.system, need.law
        assert row is not None
        unknowns = [system.members[slot] for slot in row.slots if slot not in self.point.given]
        if not all(any(each.parent_block() is need.unit for each in group) for group in unknowns):
            return False
        subjects = [each for each in (law.relation, *law.replaces) if isinstance(each, Variable)]
        if not _is_thermal(need):
            subjects += [each.port.p for each in law.otherwise if isinstance(each, PressureAt)]
        return any(system.slot(each) in row.slots for each in subjects)


def _is_thermal(need: Need) -> bool:
    return any(isinstance(each, TemperatureAt) for each in need.law.otherwise)


def _is_share(variable: Any) -> bool:
    key = getattr(variable, "key", "")
    return key.startswith("fraction") and key[len("fraction") :].isdigit()


def _is_ambient(state: State, is_exhaust: bool = False) -> bool:
    """Whether it may be the atmosphere, or an open tank. Steam or exhaust gas at that pressure comes from neither."""
    is_cold = state.point is None or state.point.T < _HOTTEST_AMBIENT
    return _AMBIENT[0] < state.p.value < _AMBIENT[1] and (is_exhaust or is_cold)
