"""From a goal to the result of its optimisation: bounds as limits, the boiling line, and several starts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from pyomo.core import Constraint, Objective

from ...base.errors import CyclewrightError, SpecificationError
from ...base.processes import on_all_cores
from ...props.medium.boiling import Boiling
from ...solver.failure import Failure
from ...solver.methods.square import Found
from ...solver.model.row import Row
from ...solver.model.system import has_own_bounds
from ...solver.optimising.backends import backend
from ...solver.optimising.optimum import Optimiser, Start, spread
from ...solver.optimising.program import Outcome, Program, Range, Solver
from ..model.stream import State
from ..model.variable import declared_bounds_only
from ..results.result import Result
from .goal import Goal, varying
from .problem import Problem

# p and T leave a boiling state open, so an optimum that they give keeps this far from the line, in K.
_OFF_THE_LINE = 3e-3
# Optima are one if no variable differs by more than this share of its range.
_SAME_PLACE = 0.02
# Net power over a composition often has two maxima, so each of these parts of its range is searched unasked.
# Starts alone would not do: Ipopt's first steps leave a narrow peak for the broad one.
_COMPOSITIONS = ((0.0, 0.27), (0.23, 0.52), (0.48, 0.77), (0.73, 1.0))
_KEPT_SOLVERS = 12


class _Best(NamedTuple):
    cost: float
    x: list[float]
    active_limits: dict[str, float]


def optimise(model: Any, goal: Goal, is_unasked: bool, solver: Any, verbose: bool, starts: int | None) -> Result:
    """`is_unasked`: no objective was given in the call, so a Pyomo Objective on the flowsheet may be meant."""
    if starts is not None and (
        isinstance(starts, bool) or not hasattr(starts, "__index__") or not 1 <= starts <= 10_000
    ):
        raise SpecificationError(f"starts must be a whole number from 1 to 10000, not {starts!r}.")
    objectives = list(model.component_data_objects(Objective, active=True, descend_into=True)) if is_unasked else []
    remarks = [f"The Objective '{each.name}' was not used. Pass it as maximize= or minimize=." for each in objectives]
    if len(objectives) == 1 and goal.maximize is None and goal.minimize is None:
        sense = "minimize" if objectives[0].is_minimizing() else "maximize"
        goal, remarks = goal._replace(**{sense: objectives[0]}), []
    cost = goal.cost(model)
    with varying(goal.ranges(model)) as ranges:
        search = _Optimisation(model, cost, ranges, solver, verbose, goal)
        found = search.optima(starts)
        problem = model._problem()
        names = {
            slot: problem.diagnosis.name(problem.diagnosis.representative(slot)) for slot in search.varied(problem)
        }
        aim = goal.described()._replace(varied=tuple(names.values()))
        result = problem.accept(problem.posed()[0], Found(found[0].x), found[0].active_limits, aim, remarks=remarks)
    worth = aim.objective or "objective"
    sign = -1 if aim.maximized else 1
    result.met([{worth: sign * each.cost, **{name: each.x[slot] for slot, name in names.items()}} for each in found])
    return result


class _Optimisation:
    """It holds only the model and plain data, so that another process can take it up."""

    def __init__(
        self, model: Any, cost: Any, ranges: Sequence[tuple[Any, Range]], solver: Any, verbose: bool, goal: Goal
    ) -> None:
        self._model, self._cost, self._ranges, self._solver, self._verbose = model, cost, ranges, solver, verbose
        self._aim = goal.described()

    def varied(self, problem: Problem) -> dict[int, Range]:
        """The ranges, within the bounds of all that an equation sets equal to a varied variable."""
        system = problem.system
        system.refresh_bounds()
        slots = {system.slot(variable): ends for variable, ends in self._ranges}
        return {i: (max(low, system.lower[i]), min(high, system.upper[i])) for i, (low, high) in slots.items()}

    def optima(self, starts: int | None) -> list[_Best]:
        """The distinct ones, the best first."""
        problem, found, errors = self._model._problem(), [], []
        try:
            found.append(self.run(None, problem.last))
        except CyclewrightError as error:
            errors.append(error)
        others = {problem.system.slot(each): getattr(ends, "other", None) for each, ends in self._ranges}
        if any(each is not None for each in others.values()):
            given = problem.system.given()
            second = {slot: given[slot] if each is None else each for slot, each in others.items()}
            found += filter(None, [self._try(second, found[0].x if found else None)])
        fractions = [problem.system.slot(each) for each, _ in self._ranges if getattr(each, "is_fraction", False)]
        if (starts or 1) > 1 or (starts is None and fractions):
            near, varied = found[0].x if found else None, self.varied(problem)
            if starts:
                found += filter(None, on_all_cores(partial(self._try, near=near), spread(varied, starts - 1)))
            for slot in fractions:
                found += self._over_compositions(slot, varied, near, problem.system.given())
        if not found:
            raise errors[0]
        return _distinct(found, self.varied(problem))

    def _over_compositions(
        self, slot: int, varied: Mapping[int, Range], near: list[float] | None, given: Mapping[int, float]
    ) -> list[_Best]:
        low, high = varied[slot]
        found, cut_off = [], []
        for shares in _COMPOSITIONS:
            a, b = (low + share * (high - low) for share in shares)
            start = {each: (near or given)[each] for each in varied} | {slot: (a + b) / 2}
            if best := self._try(start, near, {slot: (a, b)}):
                edges = [edge for edge, share in zip((a, b), shares, strict=True) if 0 < share < 1]
                (cut_off if any(abs(best.x[slot] - edge) < 1e-3 * (b - a) for edge in edges) else found).append(best)
        # The edge of a part is no optimum. It is the best point only if the search of the next part has failed.
        best = min([*found, *cut_off], key=lambda each: each.cost, default=None)
        if best and best in cut_off and (freed := self._try({each: best.x[each] for each in varied}, best.x)):
            found.append(freed)
        return found

    def _try(self, start: Start, near: list[float] | None, within: Mapping[int, Range] | None = None) -> _Best | None:
        with suppress(CyclewrightError):
            return self.run(start, near, within)
        return None

    def run(self, start: Start | None, near: list[float] | None, within: Mapping[int, Range] | None = None) -> _Best:
        """One local optimum. A user's bound is posed as the limit that it is, so that a start may lie beyond it."""
        problem = self._model._problem()
        varied, given = {**self.varied(problem), **(within or {})}, problem.system.given()
        bounded = [
            each for each in problem.system.variables if has_own_bounds(each) and problem.system.slot(each) not in given
        ]
        # A plain variable's bounds may be there to choose a root, so they are lifted only if need be.
        declared = [each for each in bounded if hasattr(each, "declared_bounds")]
        first: CyclewrightError | None = None
        for lifted in [declared, *([bounded] if len(bounded) > len(declared) else [])]:
            limits = [row for each in lifted for row in _bounds_as_limits(problem, each)]
            for lines in _boiling_lines(problem, varied):
                with declared_bounds_only(lifted):
                    try:
                        return self._local(problem, varied, [*limits, *lines], start, near)
                    except CyclewrightError as error:
                        first = first or error
        assert first is not None
        raise first

    def _local(
        self,
        problem: Problem,
        varied: Mapping[int, Range],
        extra: Sequence[Row],
        start: Start | None,
        near: list[float] | None,
    ) -> _Best:
        square, given = problem.posed()
        # Only a name says that the objective is the same as before.
        key = self._aim[:2] if self._aim.objective else object()
        objective = problem.kept.get(key) or problem.system.row(self._cost)
        problem.kept.update({key: objective} if self._aim.objective else {})
        review, make_solver = problem.review, self._solver_maker(problem)
        limits = [*review.limits, *extra]
        optimiser = Optimiser(
            square, given, objective, varied, limits, review.requirements, problem.ruled(), make_solver
        )
        with problem.explaining(square):
            outcome = optimiser.first(near) if start is None else optimiser.from_start(start, near)
            if not objective.is_defined(outcome.x):
                raise Failure("no optimum", outcome.x, slots=list(varied), detail="the objective is undefined there")
            square.judge.certify(outcome.x)
        return _Best(objective.evaluate(outcome.x)[0], outcome.x, _active(problem, outcome, varied, extra))

    def _solver_maker(self, problem: Problem) -> Any:
        """The built-in Ipopt is compiled once for each programme."""
        make = backend(self._solver, self._verbose)
        if self._solver is not None or self._verbose:
            return make
        solvers = problem.kept.setdefault("solvers", {})

        def kept(program: Program) -> Solver:
            key = (
                *map(tuple, (program.equations, program.slots, program.inequalities)),
                program.objective,
                program.iterations,
                program.cautious,
            )
            solvers[key] = solvers.pop(key, None) or make(program)
            if len(solvers) > _KEPT_SOLVERS:
                del solvers[next(iter(solvers))]
            return solvers[key]

        return kept


def _limit(problem: Problem, name: str, relation: Any) -> Row:
    """An inequality that is no part of the model."""
    constraint = Constraint(expr=relation, doc=name)
    constraint.construct()
    return problem.system.rows(relation, constraint)[0]


def _bounds_as_limits(problem: Problem, variable: Any) -> Iterator[Row]:
    name, (low, high) = problem.diagnosis.name(variable), getattr(variable, "declared_bounds", (None, None))
    if variable.lb not in (None, low):
        yield _limit(problem, f"{name}: lower bound", variable.lb <= variable)
    if variable.ub not in (None, high):
        yield _limit(problem, f"{name}: upper bound", variable <= variable.ub)


def _boiling_lines(problem: Problem, varied: Mapping[int, Range]) -> Iterator[list[Row]]:
    """The sets of limits to try in turn, which keep the states that are given by p and T off the boiling line."""
    system = problem.system
    given, exposed, sure = system.given(), {}, []
    for state in (state for unit in problem.units for state in unit._states):
        fluid = state.medium
        if not (isinstance(fluid, Boiling) and fluid.is_pure and "T" in state.derived):
            continue
        p, T = system.slot(state.p), system.slot(state.T)
        (p_low, p_high), (T_low, T_high) = (varied.get(i) or (given.get(i, math.nan),) * 2 for i in (p, T))
        if T in given and (T in varied or p in varied) and T_low < fluid.T_critical and not p_low > fluid.p_critical:
            is_met = not (p_high < fluid.boiling_pressure(T_low) or p_low > fluid.boiling_pressure(T_high))
            exposed.update({T: state} if is_met else {})
            if is_met and p_high < fluid.p_critical and given[p] < fluid.boiling_pressure(given[T]):
                sure.append(state)

    def off(states: Sequence[State], side: int) -> list[Row]:
        distances = [(state, (2 * side - 1) * state.fluid.beyond(side, state.p, state.h)) for state in states]
        return [
            _limit(problem, f"{s.path}: the {('bubble', 'dew')[side]} line", each >= _OFF_THE_LINE)
            for s, each in distances
        ]

    yield off(sure, 1)
    if others := [state for state in exposed.values() if not any(state is each for each in sure)]:
        yield from (off(sure, 1) + off(others, side) for side in (1, 0))


def _active(problem: Problem, outcome: Outcome, varied: Mapping[int, Range], extra: Sequence[Row]) -> dict[str, float]:
    x, system = outcome.x, problem.system
    rows = [row for row in (*system.inequalities, *extra) if row in outcome.row_prices]
    touching = {row: outcome.row_prices[row] for row in rows if row.error(x, system.nominal) > -1e-5}
    bounds = {}
    for slot, (low, high) in varied.items():
        if min(x[slot] - low, high - x[slot]) < 1e-4 * (high - low):
            price = max(abs(outcome.slot_prices.get(slot, math.nan)), 1e-300)
            bounds[slot] = math.copysign(price, x[slot] - (low + high) / 2)
    # Any other end of a range that holds the optimum back, be it the edge of a fluid's data.
    for slot, price in outcome.slot_prices.items():
        size = max(abs(x[slot]), system.nominal[slot])
        for sign, end in zip((-1, 1), system.span(slot), strict=True) if slot not in varied else ():
            if abs(x[slot] - end) < 1e-5 * size and abs(price) * size > 1e-6 * abs(outcome.objective):
                bounds[slot] = math.copysign(price, sign)
    active = problem.diagnosis.active_limits(touching, bounds)
    for variable, count in problem.counts:
        price = abs(outcome.row_prices.get(count.shortfall, 0.0))
        if price > 1e-5 * abs(outcome.objective):
            active[f"{problem.diagnosis.name(variable)}: edge of its counting rule"] = price
    return active


def _distinct(found: Sequence[_Best], varied: Mapping[int, Range]) -> list[_Best]:
    kept: list[_Best] = []
    for each in sorted(found, key=lambda each: each.cost):
        is_near = (
            all(abs(each.x[i] - other.x[i]) <= _SAME_PLACE * (b - a) for i, (a, b) in varied.items()) for other in kept
        )
        kept += [] if any(is_near) else [each]
    return kept
