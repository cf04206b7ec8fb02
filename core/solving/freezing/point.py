"""The design point, linearised: what each specification does to each variable and to each law."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from ....base.errors import SpecificationError
from ....solver.model.row import Row
from ....solver.model.structure import upstream
from ...model.stream import Port, State
from ...model.unit import Law, Unit
from ...model.variable import Variable, dotted
from ...model.wear import Factor
from ..problem import Problem

# Scaled derivatives below the first are rounding, and a choice whose singular values span more than the second is void.
_NOISE, _SINGULAR = 1e-10, 1e9
# A bleed or a spray is judged against this share of the largest flow of its fluid.
_SMALL_FLOW = 0.1


@dataclass(eq=False)
class Lever:
    """Something that could be given up: a fixed variable, or an equation, such as a default or a user's own."""

    name: str
    target: Any  # the variable to free, or the constraint to deactivate
    slot: int | None = None
    row: Row | None = None
    is_users: bool = False  # an equation that the user has written

    @property
    def unit(self) -> str:
        return getattr(self.target, "unit", "") if self.row is None else ""

    @property
    def is_load(self) -> bool:
        return self.unit in ("kg/s", "m^3/s", "W")


class Need(NamedTuple):
    """A law that one lever must make room for."""

    unit: Unit
    law: Law
    row: Row

    @property
    def title(self) -> str:
        return f"'{self.law.name}' of {self.unit.title}"


class Response(NamedTuple):
    """The per cent by which the most sensitive pressure or flow follows 1 % of a load or of a unit's size."""

    gain: float
    culprits: list[int]  # the released levers through which it does
    port: Port | None = None
    quantity: str = ""
    cause: Lever | None = None


def state_of(variable: Any) -> tuple[State | None, str]:
    """The state that a variable is a quantity of, and which."""
    key, _, quantity = getattr(variable, "key", "").partition(".")
    state = getattr(variable.parent_block(), key, None) if quantity else None
    return (state, quantity) if isinstance(state, State) else (None, "")


class DesignPoint:
    def __init__(self, problem: Problem, laws: Sequence[tuple[Unit, Law]]) -> None:
        assert problem.last is not None
        self.problem, self.system, self.x = problem, problem.system, problem.last
        self.square, self.given = problem.posed()
        self.ports = [port for unit in problem.units for port in unit._ports]
        # Laws that hold a variable which is fixed already, each with the variable that is.
        self.held: list[tuple[Unit, Law, Any]] = []
        self.needs = list(self._needs(laws))
        self.levers = sorted(self._levers(), key=lambda each: each.name)
        self.by_slot = {each.slot: j for j, each in enumerate(self.levers) if each.slot is not None}
        self.by_constraint = {id(each.row.source): j for j, each in enumerate(self.levers) if each.row is not None}
        self._linearise()

    def _needs(self, laws: Sequence[tuple[Unit, Law]]) -> Iterator[Need]:
        system, seen = self.system, set()
        for unit, law in sorted(laws, key=lambda each: dotted(each[0])):
            if not isinstance(law.relation, Variable):
                yield Need(unit, law, system.rows(law.relation)[0])
            elif (slot := system.slot(law.relation)) not in seen:
                seen.add(slot)
                if slot in self.given:
                    self.held.append((unit, law, self.problem.diagnosis.representative(slot)))
                else:
                    yield Need(unit, law, system.row(law.relation, self.x[slot]))

    def _levers(self) -> Iterator[Lever]:
        system, name = self.system, self.problem.diagnosis.name
        held = {system.slot(each) for _, _, each in self.held}
        for each in self.problem.diagnosis.specifications(self.given):
            if system.slot(each) not in held and not getattr(each, "whole", False):
                yield Lever(name(each), each, system.slot(each))
        rows = {id(row.source): row for row in system.equations}
        for unit, law, _ in self.needs:
            for wanted in (law.relation, *law.replaces, *law.otherwise):
                if isinstance(wanted, str) and (row := rows.pop(id(unit.equation[wanted]), None)):
                    yield Lever(f"the equation '{wanted}'", row.source, row=row)
                for default, _ in getattr(wanted, "defaults", ()):
                    if row := rows.pop(id(default), None):
                        yield Lever(f"the default '{default.index()}'", wanted, row=row)
        for row in rows.values():
            if row.source.parent_component().local_name not in ("equation", "link", "mixture_equation"):
                yield Lever(dotted(row.source.parent_block(), row.source.local_name), row.source, None, row, True)

    def _linearise(self) -> None:
        system, x = self.system, self.x
        wanted = {slot for need in self.needs for slot in need.row.slots}
        wanted.update(system.slot(each) for port in self.ports for each in (port.m, port.p, port.h))
        blocks = upstream(self.square.blocks, wanted)
        rows, slots = [row for part in blocks for row in part.rows], [slot for part in blocks for slot in part.slots]
        self._size = np.fmax(np.abs(x), system.nominal[: len(x)])
        # Each slot's answer to each lever, both as shares of their sizes.
        self._effects = np.zeros((len(x), len(self.levers)))
        self._effects[list(self.by_slot), list(self.by_slot.values())] = 1.0
        if rows:
            jacobian = self._jacobian(rows)
            pushes = -(jacobian @ self._effects)
            for i, row in enumerate(rows):
                if id(row.source) in self.by_constraint:
                    pushes[i, self.by_constraint[id(row.source)]] = 1.0
            try:
                self._effects[slots] = splu(csc_array(jacobian[:, slots])).solve(pushes)
            except RuntimeError:
                raise SpecificationError(
                    "The design cannot be frozen: its specifications leave it open, as where no unit has any flow."
                ) from None
        influence = self._jacobian([need.row for need in self.needs]) @ self._effects
        self.influence = np.where(np.abs(influence) > _NOISE, influence, 0.0)
        self._watch()

    def _jacobian(self, rows: Sequence[Row]) -> Any:
        at: tuple[list[int], list[int]] = [], []
        entries: list[float] = []
        for i, row in enumerate(rows):
            slopes = np.array(row.evaluate(self.x)[1]) * self._size[row.slots]
            entries += (slopes / (np.abs(slopes).sum() or 1.0)).tolist()
            at[0].extend([i] * len(slopes))
            at[1].extend(row.slots)
        return csc_array((entries, at), shape=(len(rows), len(self.x)))

    def _watch(self) -> None:
        largest: dict[str, float] = {}
        for port in self.ports:
            largest[port.fluid.name] = max(largest.get(port.fluid.name, 0.0), abs(port.m.value))
        watched: dict[int, tuple[Port, str, float]] = {}
        for port in sorted(self.ports, key=lambda each: each.path):
            for quantity, least in (("p", 0.0), ("m", _SMALL_FLOW * largest[port.fluid.name])):
                slot = self.system.slot(getattr(port, quantity))
                watched.setdefault(slot, (port, quantity, self._size[slot] / max(self._size[slot], least)))
        self._watched = list(watched.values())
        self._moves = self._effects[list(watched)] * np.array([each[2] for each in self._watched])[:, None]
        sizes = [isinstance(each.target, Factor) and each.target.control for each in self.levers]
        self._probes = [j for j, each in enumerate(self.levers) if each.is_load or sizes[j]]

    def effect(self, lever: int, variable: Any) -> float:
        """The per cent by which a variable of the design follows 1 % of a lever."""
        return abs(self._effects[self.system.slot(variable), lever])

    def slopes(self, variable: Any) -> np.ndarray:
        """How far a variable of the design moves, in SI, for a share of each lever."""
        slot = self.system.slot(variable)
        return self._effects[slot] * self._size[slot]

    def shifts(self, released: Sequence[int], probes: Sequence[int]) -> np.ndarray:
        """With the laws in their place, the share by which each released lever follows a share of each probe."""
        return -np.linalg.solve(self.influence[:, released], self.influence[:, probes])

    def response(self, released: Sequence[int]) -> Response:
        """How the plant behaves with all laws in the place of these levers. A singular one has an infinite gain."""
        if not len(released):
            return Response(0.0, [])
        matrix = self.influence[:, released]
        balanced = matrix / (np.abs(matrix).max(axis=0) + 1e-300)
        balanced /= np.abs(balanced).max(axis=1, keepdims=True) + 1e-300
        _, values, right = np.linalg.svd(balanced)
        if values[-1] * _SINGULAR <= values[0]:
            return Response(np.inf, leading(right[-1], released))
        probes = [j for j in self._probes if j not in released]
        if not probes or not self._watched:
            return Response(0.0, [])
        shifts = self.shifts(released, probes)
        before = self._moves[:, probes]
        # What is as delicate in the design itself is no fault of the laws.
        gains = np.abs(before + self._moves[:, released] @ shifts) / np.maximum(1.0, np.abs(before) / 2)
        i, k = np.unravel_index(gains.argmax(), gains.shape)
        culprits = leading(self._moves[i, released] * shifts[:, k], released)
        return Response(float(gains[i, k]), culprits, *self._watched[i][:2], self.levers[probes[k]])


def leading(weights: np.ndarray, released: Sequence[int]) -> list[int]:
    return sorted(j for j, each in zip(released, np.abs(weights), strict=True) if each > 0.01 * np.abs(weights).max())
