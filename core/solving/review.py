"""Whether a solution of the equations is also physical, and what is doubtful about one that is."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pyomo.core import value

from ...base.errors import UNDEFINED
from ...base.quantities import show
from ...props.medium.base import Point
from ...props.medium.boiling import Boiling
from ...props.pure.substance import SUPERCOOLING
from ...solver.failure import Failure
from ...solver.model.row import Row
from ...solver.model.system import System
from ..model.stream import DERIVED, Port, State
from ..model.unit import Unit
from ..model.variable import Variable, dotted
from .ideality import far_from_ideal
from .standstill import Standstill

# With p and T both given: nearer to boiling than the first, in K, is an error, and than the second a warning.
_ON_THE_LINE, _NEAR_THE_LINE = 2e-3, 0.1


class _Place(NamedTuple):
    """States that share their p and h, such as the two ends of an arc."""

    states: list[State]
    p: int
    h: int
    fractions: list[Row]
    temperatures: list[int]
    dome: list[int]  # quantities that exist only below the critical pressure


class Review:
    def __init__(self, system: System, units: Sequence[Unit], closers: Sequence[Port]) -> None:
        self._system, self._units = system, units
        self.given: Any = {}
        self.requirements = [row for row in system.inequalities if _family(row) == "requirement"]
        self.limits = [row for row in system.inequalities if _family(row) != "requirement"]
        self._closers = [(port, system.slot(port.m), system.slot(port.peer.m)) for port in closers if port.peer]
        self._flows = {system.slot(port.m): port for unit in reversed(units) for port in reversed(unit._ports)}
        self.standstill = Standstill(system, units, closers)
        fractions: dict[int, list[Row]] = {}
        places: dict[tuple[int, int], _Place] = {}
        for state in (state for unit in units for state in unit._states):
            if id(state.medium) not in fractions:
                fractions[id(state.medium)] = [system.row(each) for each in state.fluid.variable_fractions]
            key = system.slot(state.p), system.slot(state.h)
            place = places.get(key) or places.setdefault(key, _Place([], *key, fractions[id(state.medium)], [], []))
            place.states.append(state)
            for name in state.derived:
                slots = place.temperatures if name == "T" else place.dome if DERIVED[name][2] else []
                slots.append(system.slot(getattr(state, name)))
        self._places = list(places.values())
        self._with_dome = [each for each in self._places if each.dome or any(state.needs_dome for state in each.states)]
        self._real = [i for i, each in enumerate(self._places) if not all(state.hypothetical for state in each.states)]
        self._coldest = [
            (slot, self._places[i].states[0])
            for i in self._real
            for slot in self._places[i].temperatures
            if getattr(self._places[i].states[0].medium, "is_pure", False) and not self._places[i].fractions
        ]
        self._near: list[Point | None] = [None] * len(places)
        self._seen: tuple[list[float] | None, list[Point | None]] = None, []

    def _points(self, x: list[float]) -> list[Point | None]:
        if x == self._seen[0]:
            return self._seen[1]
        points: list[Point | None] = []
        for i, place in enumerate(self._places):
            try:
                fractions = place.fractions and [row.evaluate(x)[0] for row in place.fractions]
                point = place.states[0].fluid.point(x[place.p], x[place.h], *fractions, near=self._near[i])
                self._near[i] = point
            except UNDEFINED:
                point = None
            points.append(point)
        self._seen = list(x), points
        return points

    def check(self, x: list[float]) -> None:
        """Raise a Failure if what `x` holds so far is unphysical."""
        for slot, state in self._coldest:
            if x[slot] < state.fluid.T_min and slot in self.given:
                lowest = f"it is solid below {show(state.fluid.T_min + SUPERCOOLING, 'K')}, its lowest temperature"
                detail = f"{state.path}: {show(x[slot], 'K')} is outside the range of {state.fluid.name}: {lowest}."
                raise Failure("rejected", x, slots=[slot], detail=detail)
        for place in self._with_dome:
            if fault := self._beyond_the_dome(place, x):
                raise Failure("rejected", x, slots=[place.p, place.h], detail=fault)
        # A unit's own requirement names the cause of which a state out of range may be only the effect.
        for row in self.requirements:
            if row.is_broken(x, self._system.nominal):
                raise Failure("rejected", x, [row], row.slots)
        self.standstill.check(x, self.given)
        points = self._points(x)
        for i in self._real:
            place, point = self._places[i], points[i]
            if (point is None or point.outside or place.temperatures) and (fault := self._fault(place, point, x)):
                raise Failure("rejected", x, slots=[place.p, place.h], detail=fault)
        for port, here, there in self._closers:
            if abs(x[here] - x[there]) > 1e-8 * abs(x[here]) + 1e-10:
                flows = f"{show(x[here], 'kg/s')} leave {port.path}, but {show(x[there], 'kg/s')} arrive"
                raise Failure("rejected", x, slots=[here, there], detail=f"A closed loop loses or gains mass: {flows}.")

    def _boiling(self, place: _Place, x: list[float]) -> Boiling | None:
        """The fluid at a place, if it is one that boils and its composition is known."""
        fluid, fractions = place.states[0].medium, [row.evaluate(x)[0] for row in place.fractions]
        return fluid.at(*fractions) if isinstance(fluid, Boiling) and not math.isnan(sum(fractions)) else None

    def _beyond_the_dome(self, place: _Place, x: list[float]) -> str:
        state, p = place.states[0], x[place.p]
        if math.isnan(p):
            return ""
        if not (any(each.needs_dome for each in place.states) or any(slot in self.given for slot in place.dome)):
            return ""
        if (fluid := self._boiling(place, x)) is None or fluid.boils_at(p):
            return ""
        return (
            f"{state.path}: {fluid.name} does not boil at {show(p, 'Pa')}, only between "
            f"{show(fluid.p_triple, 'Pa', 3)} and its critical pressure of {show(fluid.p_critical, 'Pa')} "
            f"(at {show(fluid.T_critical, 'K')}), so it has no quality, superheat or subcooling there."
        )

    def _fault(self, place: _Place, point: Point | None, x: list[float]) -> str:
        state, p = place.states[0], x[place.p]
        fluid = state.fluid
        if point is None:
            known = not math.isnan(p + x[place.h] + sum(x[slot] for row in place.fractions for slot in row.slots))
            is_solid = known and isinstance(fluid, Boiling) and not place.fractions and 0 < p < fluid.p_triple
            cause = f" Below {show(fluid.p_triple, 'Pa', 3)}, its triple point, liquid turns solid." if is_solid else ""
            where = f"{show(p, 'Pa')}, {show(x[place.h], 'J/kg')}"
            return f"{state.path}: {fluid.name} has no state at {where}.{cause}" * known
        if point.outside:
            where = f"{show(p, 'Pa')} and about {show(point.T, 'K', 4)}"
            return f"{state.path}: the state is outside the range of {fluid.name}. At {where} it is {point.outside}."
        # A polynomial h(T) has false roots far outside its range.
        if any(abs(x[i] - point.T) > 0.3 * point.T for i in place.temperatures):
            return f"{state.path}: the temperature that was found is not that of {fluid.name} at its enthalpy."
        if self._from_boiling(place, point, x) < _ON_THE_LINE:
            return on_boiling_line(state, point)
        return ""

    def _from_boiling(self, place: _Place, point: Point, x: list[float]) -> float:
        """How far a state that is given by its pressure and temperature lies from the boiling line."""
        if not (place.p in self.given and any(slot in self.given for slot in place.temperatures)):
            return math.inf
        fluid = self._boiling(place, x)
        if not (fluid and fluid.is_pure and fluid.boils_at(point.p)):
            return math.inf
        return abs(point.T - fluid.saturation(point.p).sides[0].T)

    def publish(self, x: list[float]) -> None:
        """Put the numbers on the variables and states."""
        self._system.write(x)
        for place, point in zip(self._places, self._points(x), strict=True):
            for state in place.states:
                vars(state)["point"] = point  # past `__setattr__`, which looks for quantities

    def fractions(self, x: list[float]) -> dict[str, list[float]]:
        """The mass fractions of each state whose gas is made in the plant."""
        made = (place for place in self._places if place.fractions)
        return {state.path: [row.evaluate(x)[0] for row in place.fractions] for place in made for state in place.states}

    def warnings(self, x: list[float]) -> Iterator[str]:
        """Of a solution that has been published."""
        for row in self.limits:
            if row.is_broken(x, self._system.nominal):
                yield f"The design limit '{limit_name(row)}' is broken: {sides(row)}."
            elif not row.is_defined(x) or (row.tape.sites and row.told("fault", x)):
                yield f"The design limit '{limit_name(row)}' does not hold: it cannot be evaluated here."
        yield from self.standstill.warnings(x, self.given)
        for slot, port in self._flows.items():
            if x[slot] < -1e-9:
                yield f"{port.path}: the flow is reversed ({show(x[slot], 'kg/s')})."
        for place in self._places:
            state = place.states[0]
            point, fluid = state.point, state.medium
            if point is None or state.hypothetical or not isinstance(fluid, Boiling):
                continue
            if fluid.T_fitted < point.T and isinstance(state, Port):
                edge = show(fluid.T_fitted, "K")
                yield f"{state.path}: at {show(point.T, 'K')}, {fluid.name} is extrapolated beyond {edge}."
            if place.temperatures and (gap := self._from_boiling(place, point, x)) < _NEAR_THE_LINE:
                yield f"{state.path} is {point.phase}, but within {gap:.2g} K of boiling. If it is saturated, fix x."
        yield from far_from_ideal(self._units)
        for unit in self._units:
            for warning in unit.warnings():
                yield f"{unit.title}: {warning}."
            if (frozen := vars(unit).get("_frozen")) is not None:
                yield from frozen.warnings()


def on_boiling_line(state: State, point: Point) -> str:
    return (
        f"{state.path}: {show(point.p, 'Pa')} and {show(point.T, 'K')} lie on the boiling line of {state.fluid.name}, "
        "where pressure and temperature depend on each other and leave the state open. "
        "Fix the quality x (0 for boiling liquid, 1 for saturated vapour) in place of one of them."
    )


def _family(row: Row) -> str:
    """Either "limit" or "requirement" for those of a unit, and "" for a user's own constraint of any name."""
    name, block = row.source.parent_component().local_name, row.source.parent_block()
    return name if isinstance(block, Unit) and name in block._built.families else ""


def limit_name(row: Row) -> str:
    """The unit and the name of an inequality, or the path of a user's own constraint."""
    constraint = row.source
    if constraint.parent_block() is None:
        return constraint.doc
    if not _family(row):
        return dotted(constraint.parent_block(), constraint.local_name)
    return ": ".join(filter(None, [dotted(constraint.parent_block()), constraint.index()]))


def sides(row: Row) -> str:
    """The values of a broken inequality, with a variable first."""
    args = [each for each in row.source.expr.args if each is not None]
    numbers: list[Any] = [_number(each) for each in args]
    i = next((i for i in range(len(args) - 1) if None not in numbers and numbers[i] > numbers[i + 1]), 0)
    unit = next((each.unit for each in args if isinstance(each, Variable)), "")
    small, large = show(numbers[i], unit), show(numbers[i + 1], unit)
    if numbers[i] and not getattr(args[i], "is_fixed", lambda: True)():
        return f"{small} is above {large}"
    return f"{large} is below {small}"


def _number(expression: Any) -> float | None:
    try:
        number = value(expression, exception=False)
    except UNDEFINED:
        return None
    return None if isinstance(number, complex) else number
