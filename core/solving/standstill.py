"""The false root at which nothing flows.

With no flow every balance holds, whatever the states. So specifications that cannot be met often have such a root.
It is a solution only where a zero stops that very flow, which shows by opening the zeros a little: the flow must start.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ...solver.failure import Failure
from ...solver.methods.calculation import Calculation
from ...solver.model.structure import Structure
from ...solver.model.system import System
from ..model.layout import path_of
from ..model.stream import Port
from ..model.unit import Unit
from .guessing import hints_of

_NO_FLOW, _CROSSED = 1e-9, -1e-4
# The units of what can stop a flow by being zero: a load, a size, a speed, a share, and a user's plain number.
_SWITCHES = ("kg/s", "m^3/s", "m^3/h", "W", "W/K", "W/m^2", "m^2", "rad/s", "-", "")
_NO_SWITCHES = ("loss", "fan_", "clearance", "salinity")
# How far the zeros are opened, as shares of their nominal sizes. The second is for what has a threshold.
_OPENINGS = (0.01, 0.5)


class Standstill:
    def __init__(self, system: System, units: Sequence[Unit], closers: Sequence[Port]) -> None:
        self._system, self._units = system, units
        self._loops = [(port, system.slot(port.m)) for port in closers]
        # An exchanger at rest lets its temperatures cross, since they are temperatures in name only.
        exchangers: list[Any] = [unit for unit in units if hasattr(type(unit), "_is_at_rest")]
        self._pinches = [(unit, system.slot(unit.pinch)) for unit in exchangers]
        self._calculations: dict[frozenset[int], Calculation | None] = {}

    def check(self, x: list[float], given: Mapping[int, float]) -> None:
        """After the units' requirements, which refuse temperatures that cross in an exchanger with flow."""
        for unit, slot in self._pinches:
            if x[slot] < _CROSSED:
                flows = [i for port in unit._ports if not abs(x[i := self._system.slot(port.m)]) >= _NO_FLOW]
                zeros = self._zeros(x, given)
                if not (self._stop(zeros - self._idle(zeros, x), flows, x, given) if flows else zeros):
                    crossing = f"the temperatures would cross by {-x[slot]:.3g} K, unless nothing flowed through it"
                    raise Failure("rejected", x, slots=[slot], detail=f"{unit.title}: {crossing}.")
        for port, slot in self._loops:
            if abs(x[slot]) < _NO_FLOW and not self._stop(self._zeros(x, given), [slot], x, given):
                detail = f"The specifications are met only with no flow at all round the loop through {port.path}."
                raise Failure("rejected", x, slots=[slot], detail=detail)

    def _idling(self, x: list[float], given: Mapping[int, float]) -> Iterator[tuple[Port, int, set[int]]]:
        """The loops that are stopped only by heaters or coolers that may be meant to idle, with those duties."""
        for port, slot in self._loops:
            zeros = self._zeros(x, given) if abs(x[slot]) < _NO_FLOW else set()
            if (idle := self._idle(zeros, x)) and not self._stop(zeros - idle, [slot], x, given):
                yield port, slot, idle

    def running(self, calculation: Calculation, x: list[float], given: Mapping[int, float]) -> list[float]:
        """A duty of zero is met with no flow, or with no change of state. The second is meant, if it has a solution."""
        if flows := [slot for _, slot, _ in self._idling(x, given)]:
            start = [math.nan] * len(x)
            for slot in flows:
                start[slot] = calculation.hints().last_resort([slot], x)[1]
            with suppress(Failure):
                return calculation.warm({slot: x[slot] for slot in given}, start)
        return x

    def warnings(self, x: list[float], given: Mapping[int, float]) -> Iterator[str]:
        for port, _, idle in self._idling(x, given):
            names = ", ".join(path_of(self._system.members[each][0]) for each in sorted(idle))
            yield (
                f"Nothing flows round the loop through {port.path}: with {names} at zero, no solution was found in "
                "which anything does."
            )

    def _zeros(self, x: list[float], given: Mapping[int, float]) -> set[int]:
        system = self._system
        pinned = [row.slots[0] for row in system.equations if len(row.slots) == 1]
        return {slot for slot in (*given, *pinned) if all(_shuts(each, x[slot]) for each in system.members[slot])}

    def _idle(self, zeros: Collection[int], x: list[float]) -> set[int]:
        """The duties of units that only add to what another unit of their circuit does."""
        slot, found = self._system.slot, set()

        def rise(port: Port) -> float:
            outlets = [each for path in port.owner.paths() if port in path for each in path if not each.is_inlet]
            return x[slot(outlets[0].h)] - x[slot(port.h)] if outlets else 0.0

        for zero in zeros:
            for unit in (
                each.parent_block() for each in self._system.members[zero] if getattr(each, "key", "") == "duty"
            ):
                for own in (port for port in unit._ports if port.is_inlet):
                    others = [each for each in own.circuit() if each.is_inlet and each.owner is not unit]
                    if any(each.owner.has("duty") and rise(each) * rise(own) >= 0 and rise(each) for each in others):
                        found.add(zero)
        return found

    def _stop(self, zeros: Collection[int], flows: Sequence[int], x: list[float], given: Mapping[int, float]) -> bool:
        """Whether the `zeros` stop one of the `flows`. Where that cannot be told yet, they may."""
        if not zeros or any(slot in zeros or math.isnan(x[slot]) for slot in flows):
            return bool(zeros)
        calculation = self._calculation(frozenset([*given, *zeros]))
        if calculation is None:
            return True
        steps = calculation.steps_for(frozenset(flows), frozenset(zeros))
        for share in _OPENINGS:
            opened = list(x)
            for slot in zeros:
                opened[slot] = 1 - share if x[slot] == 1 else share * self._system.nominal[slot]
            if not calculation.roughly(steps, opened, 1e-9, damped=True):
                return share == _OPENINGS[0]
            if not all(abs(opened[slot]) < _NO_FLOW for slot in flows):
                return True
        return False

    def _calculation(self, fixed: frozenset[int]) -> Calculation | None:
        if fixed not in self._calculations:
            system = self._system
            structure = Structure([row for row in system.equations if not fixed.issuperset(row.slots)], fixed)
            hints = partial(hints_of, system, self._units)
            self._calculations[fixed] = (
                Calculation(system, structure, hints, lambda x: None) if structure.is_square else None
            )
        return self._calculations[fixed]


def _shuts(variable: Any, number: float) -> bool:
    key = getattr(variable, "key", "")
    if (
        getattr(variable, "unit", "") not in _SWITCHES
        or key.endswith(".x")
        or any(each in key for each in _NO_SWITCHES)
    ):
        return False
    return abs(number) < _NO_FLOW or (number == 1 and key.rstrip("0123456789") == "fraction")
