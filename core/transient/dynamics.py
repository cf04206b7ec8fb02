"""A compiled flowsheet posed in time: its states are known and their rates are not."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ...base.errors import SpecificationError
from ...props.gases.gas import Gas
from ...solver.methods.square import Square
from ...solver.model.row import Row
from ...solver.model.structure import Structure, Subsystem, upstream
from ..model.rates import rates_of
from ..model.wiring import loop_closers
from ..solving.diagnosis import listing
from ..solving.problem import Problem


class Dynamics:
    """`rates` gives the slot of the rate of each state, and `given` the fixed values that are no states."""

    def __init__(self, model: Any, initial: Mapping[int, float], driven: Collection[int]) -> None:
        self.problem: Problem = model._problem()
        self.system = system = self.problem.system
        system.refresh_bounds()
        self.rates: dict[int, int] = {}
        self._states = {system.slot(each.of): each.of for each in rates_of(model)}
        self._rows = self._sharing_temperatures(system.equations)
        used = {slot for row in self._rows for slot in row.slots}
        for each in (each for each in rates_of(model) if system.slot(each) in used):
            # Across an arc or an equality, two variables are one state.
            first = self.rates.setdefault(system.slot(each.of), system.slot(each))
            if first != system.slot(each):
                source = next(row.source for row in self._rows if system.slot(each) in row.slots)
                self._rows.append(system.row(each, system.members[first][0], source))
        if not self.rates:
            raise SpecificationError("Nothing in this flowsheet changes in time: no equation holds a rate(...).")
        if both := [slot for slot in driven if slot in self.rates]:
            raise SpecificationError(
                f"{self.name(both[0])} is a state, which its rate moves, so it cannot be an input. Give its "
                "starting value in initial=, or change it with an Event."
            )
        fixed = system.given()
        if empty := [slot for slot, number in fixed.items() if number is None]:
            raise SpecificationError(f"{self.name(empty[0])} is fixed but has no value.")
        moving = {*self.rates, *(system.slot(each) for each in rates_of(model))}
        self.given = {slot: initial.get(slot, number) for slot, number in fixed.items() if slot not in moving}
        self._initial = {**{slot: fixed[slot] for slot in self.rates if slot in fixed}, **initial}
        self._close_loops()
        self._structure = self._posed(initial.keys() - set(driven))

    def name(self, slot: int) -> str:
        diagnosis = self.problem.diagnosis
        return diagnosis.name(self._states[slot] if slot in self._states else diagnosis.representative(slot))

    def _sharing_temperatures(self, rows: Iterable[Row]) -> list[Row]:
        """States of a gas that share their enthalpy share their temperature, which spares inverting h(T) for each."""
        first: dict[tuple[int, int], Any] = {}
        copies: dict[int, tuple[Any, Any]] = {}
        for unit in self.problem.units:
            for state in unit._states:
                if isinstance(state.medium, Gas) and "T" in state.derived:
                    model = first.setdefault((self.system.slot(state.h), id(state.medium)), state.T)
                    if self.system.slot(model) != self.system.slot(state.T):
                        copies[id(unit.equation[f"{state.key}.T"])] = state.T, model
        return [
            self.system.row(*copies[id(row.source)], row.source) if id(row.source) in copies else row for row in rows
        ]

    def _known(self) -> set[int]:
        return {*self.given, *self.rates}

    def _close_loops(self) -> None:
        """A closed loop's last mass balance follows from the others only if nothing in the loop stores mass."""
        for port in loop_closers(self.problem.units):
            assert port.peer is not None
            flows = {self.system.slot(port.m), self.system.slot(port.peer.m)}
            gaps = Structure(self._rows, self._known(), flows).underdetermined()
            if len(flows) == 2 and any(flows.intersection(part.slots) for part in gaps):
                source = next(row.source for row in self._rows if flows.intersection(row.slots))
                self._rows.append(self.system.row(port.m, port.peer.m, source))

    def _posed(self, starting: Collection[int]) -> Structure:
        """A fixed quantity that `initial` names is only a starting value, if the states determine it."""
        structure = Structure(self._rows, self._known(), self.system.linked)
        for slot in {slot for part in structure.overdetermined() for row in part.rows for slot in row.slots}:
            if slot in starting:
                self.given.pop(slot, None)
        structure = Structure(self._rows, self._known(), self.system.linked)
        for part in structure.overdetermined():
            slots = list(dict.fromkeys(slot for row in part.rows for slot in row.slots))
            states = listing([self.name(slot) for slot in slots if slot in self.rates], 5)
            diagnosis = self.problem.diagnosis
            specified = diagnosis.specifications(slot for slot in slots if slot in self.given)
            fixed = [
                diagnosis.name(each) for each in sorted(specified, key=lambda each: -getattr(each, "edited_at", 0))
            ]
            if states and fixed:
                raise SpecificationError(
                    f"In time the states ({states}) determine one of {listing(fixed, 5)}, which is fixed. "
                    "Free it, or name it in initial= if it is only the value to start from.",
                    fixed,
                )
            if states:
                raise SpecificationError(
                    f"An equation without rates ties the states {states} together, so they cannot be integrated each "
                    "by itself. Take the rate of only as many as are independent, or put a resistance between them."
                )
        if error := self.problem.diagnosis.structural(structure):
            raise SpecificationError(f"In time the states are known and their rates are not. {error}", error.candidates)
        return structure

    def blocks(self, wanted: Iterable[int]) -> list[Subsystem]:
        """The order of calculation for the rates and the `wanted` slots."""
        return upstream(self._structure.blocks(), [*self.rates.values(), *wanted])

    def start(self) -> list[float]:
        """The values of all slots at time zero. What `initial` leaves open is as in the steady state."""
        known = {**self.given, **self._initial}
        steady = self._steady() if any(slot not in known for slot in self.rates) else None
        for state, rate in self.rates.items():
            slot, number = (rate, 0.0) if steady is None else (state, steady[state])
            # Starting values of other quantities leave fewer states open.
            if state not in known and not Structure(self._rows, {*known, slot}).overdetermined():
                known[slot] = number
        structure = Structure(self._rows, known, self.system.linked)
        if not structure.is_square:
            states, given = (", ".join(map(self.name, slots)) or "nothing" for slots in (self.rates, self._initial))
            raise SpecificationError(
                f"The start is given by {given}, which does not determine the states ({states}) once each. "
                "Give in initial= one independent value for each state that does not start at rest."
            )
        return self.solve(structure, known, steady or self.problem.last)

    def _steady(self) -> list[float] | None:
        """None if the specifications do not pose a steady state, as when a state is fixed to start from."""
        try:
            square, fixed = self.problem.posed()
        except SpecificationError:
            return None
        with self.problem.explaining(square):
            square.judge.certify(x := square.solve({**fixed, **self.given}, self.problem.last))
        return x

    def solve(self, structure: Structure, known: Mapping[int, float], near: Sequence[float] | None) -> list[float]:
        """Consistent values of the unknowns of `structure`."""
        square = Square(self.system, structure, self.problem.hints(), _accept)
        padding = [math.nan] * (len(self.system.members) - len(near or ()))
        with self.problem.explaining(square):
            return square.solve(known, None if near is None else [*near, *padding])

    def unit(self, slot: int) -> str:
        return next(filter(None, (getattr(each, "unit", "") for each in self.system.members[slot])), "")


def _accept(x: list[float]) -> None:
    """What is unphysical in time is watched during the run, from its first instant."""
