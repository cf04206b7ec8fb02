"""Integrating a flowsheet in time: from what the user writes to a table of time series."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import numpy as np
from pyomo.core.expr import InequalityExpression

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import to_si
from ...solver.interrupts import held, shielded
from ...solver.model.function import CallSite
from ...solver.model.row import Row
from ...solver.model.system import System
from ...solver.model.tape import Tape
from ..model.layout import path_of
from ..model.names import FluidAt, checked, find
from ..model.rates import rates_of
from ..model.unit import units_of
from ..model.variable import restorer
from .dynamics import Dynamics
from .integration import Action, Ended, Integration
from .scenario import Event, Scenario, Schedule, Signal, SimulationError, course, is_file, read_inputs, seconds

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROWS = 5_000_000
_CLAUSE = re.compile(r"\s*([\w.\[\]]+)\s*([<>])=?\s*(\S.*?)\s*")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run; `series` holds what was integrated until then."""

    series: DataFrame


def simulate(
    model: Any,
    scenario: Any = None,
    *,
    until: Any = None,
    inputs: Any = None,
    events: Iterable[Event] = (),
    initial: Mapping[Any, Any] | None = None,
    record: Iterable[str] = (),
    step: Any = None,
    tolerance: float = 1e-6,
    progress: bool | None = None,
) -> DataFrame:
    """See `Flowsheet.simulate`."""
    if not 1e-12 <= (tolerance := to_si(tolerance, "-", "tolerance")) <= 1e-2:
        raise SpecificationError(f"The tolerance must be between 1e-12 and 0.01, not {tolerance:g}.")
    model = _as_built(model)
    named = _scenario(model, scenario)
    inputs = read_inputs(model, inputs) if is_file(inputs) else inputs
    events = [*named.events, *([events] if isinstance(events, Event) else events)]
    if not (isinstance(inputs, Mapping | None) and isinstance(initial, Mapping | None)):
        raise SpecificationError("inputs= and initial= map names to values; inputs= may also be the path of a table.")
    if strangers := [each for each in events if not isinstance(each, Event)]:
        raise SpecificationError(f"events= takes a list of Event, not {strangers[0]!r}.")
    # Two sequences may both bring the same standing event.
    events = list({id(each): each for each in events}.values())
    with ExitStack() as restore, shielded(at_once=True):
        plan = _Plan(model, {**named.inputs, **(inputs or {})}, events, restore)
        end = plan.last_corner if until is None and named.until is None else named.until if until is None else until
        if not (end := seconds(end, "until")) > 0:
            choice = f" Or name a scenario: {', '.join(_offered(model))}." if _offered(model) else ""
            raise SpecificationError(f"Say how long to run: until='10 min', for instance.{choice}")
        integration, names = plan.integration(
            {**named.initial, **(initial or {})}, record, _step(step, named, end), tolerance
        )
        series = _run(integration, names, end, progress)
    series.attrs["warnings"] += model._frozen.remarks if model._frozen else []
    return series


def _as_built(model: Any) -> Any:
    """Units that their design point sizes need their hardware. A copy gets it, so that the plant stays a design."""
    model.assemble()
    if model._options.get("off_design") or not any(getattr(each, "runs_as_built", False) for each in units_of(model)):
        return model
    return model.clone().off_design()


def _offered(model: Any) -> Mapping[str, Scenario]:
    return model.scenarios() if hasattr(type(model), "scenarios") else {}


def _scenario(model: Any, scenario: Any) -> Scenario:
    if scenario is None:
        return Scenario()
    if is_file(scenario):
        return Scenario(inputs=read_inputs(model, scenario))
    offered, key = _offered(model), str(scenario).strip().lower().replace("_", "-")
    if key not in offered:
        hint = f"{suggestion(key, offered)} It has {', '.join(offered)}." if offered else ""
        raise SpecificationError(
            f"The plant has no scenario {scenario!r}.{hint} A run of your own takes until=, inputs= and events=."
        )
    return offered[key]


def _step(step: Any, scenario: Scenario, end: float) -> float:
    if step is None:
        # A round number that gives some hundreds of rows, or the scenario's own.
        step = min(scenario.step or math.inf, 10.0 ** math.floor(math.log10(end / 200)))
    if not (step := to_si(step, "s", "step")) > end / _MOST_ROWS:
        raise SpecificationError(f"The step must be positive, and give at most {_MOST_ROWS} rows; it is {step:g} s.")
    return step


class _Plan:
    """Finds what the names mean, and fixes the inputs at their first values until `restore` closes."""

    def __init__(self, model: Any, inputs: Mapping[Any, Any], events: Sequence[Event], restore: ExitStack) -> None:
        self._model, self._events, self._restore = model, events, restore
        self._courses = self._courses_of(inputs)
        self._changes = [self._courses_of(event.set) for event in events]
        self._conditions = [self._relations(event.when) for event in events]
        ends = [each.times[-1] for _, each in self._courses if isinstance(each, Schedule)]
        self.last_corner = max(ends, default=0.0)

    def _find(self, name: Any) -> Any:
        """A variable stands for its path, since the flowsheet that runs may be a copy."""
        target = find(self._model, path_of(name) if hasattr(name, "parent_block") else name)
        if isinstance(target, FluidAt):
            raise SpecificationError(f"{name} is a fluid, which cannot change in time.")
        return target

    def _courses_of(self, given: Mapping[Any, Any]) -> list[tuple[Any, Schedule | Signal]]:
        targets = [(self._find(name), name, each) for name, each in given.items()]
        return [(target, course(target, each, str(name))) for target, name, each in targets]

    def _relations(self, when: Any) -> list[tuple[Any, Any]]:
        """The pairs of which the first must be less than the second."""
        if when is None or isinstance(when, InequalityExpression):
            return [] if when is None else [tuple(when.args)]
        clauses = [_CLAUSE.fullmatch(each) for each in re.split(r"\band\b", when)] if isinstance(when, str) else [None]
        pairs = []
        for clause in clauses:
            if clause is None:
                raise SpecificationError(f"Cannot read the condition {when!r}. Write it as 'tank.level > 2 m'.")
            target = self._find(clause[1])
            threshold = to_si(clause[3], getattr(target, "unit", "-"), f"In '{when}', {clause[1]}")
            pairs.append((target, threshold) if clause[2] == "<" else (threshold, target))
        return pairs

    def _row(self, system: System, left: Any, right: Any = 0) -> Row:
        return Row(Tape(left, right, lambda leaf: system.slot(self._find(leaf))))

    def _hold(self, target: Any, number: float) -> None:
        self._restore.callback(restorer(target))
        target.fix(number) if target.is_variable_type() else target.set_value(number)

    def _fix_inputs(self) -> None:
        for target, each in self._courses:
            try:
                self._hold(target, each.values[0] if isinstance(each, Schedule) else CallSite(each)(0.0)[0])
            except ValueError as error:
                raise SpecificationError(str(error)) from None
        # What only events set has its steady value until the first of them.
        system = self._model._problem().system
        known = {*system.given(), *(system.slot(each.of) for each in rates_of(self._model))}
        if loose := [each for changes in self._changes for each, _ in changes if system.slot(each) not in known]:
            steady = self._model.solve()
            for target in loose:
                self._hold(target, steady[path_of(target)])

    def _starting_values(self, initial: Sequence[tuple[Any, Any]]) -> dict[int, float]:
        """A starting value may be an expression of the inputs, such as the ambient temperature."""
        system = self._model._problem().system
        given = system.given()
        x = [given.get(slot, math.nan) for slot in range(len(system.members))]
        numbers = [
            (target, self._row(system, value).evaluate(x)[0] if hasattr(value, "is_expression_type") else value)
            for target, value in initial
        ]
        return {system.slot(target): checked(target, number, path_of(target)) for target, number in numbers}

    def integration(
        self, initial: Mapping[Any, Any], record: Iterable[str], step: float, tolerance: float
    ) -> tuple[Integration, dict[str, str]]:
        """Also gives the unit of each column."""
        model = self._model
        # Asking for a state's quantity may create it, so all names are looked up before the flowsheet is compiled.
        asked = {str(name): self._find(name) for name in ([record] if isinstance(record, str) else record)}
        starting = [(self._find(name), value) for name, value in initial.items()]
        self._fix_inputs()
        system = model._problem().system
        courses = {system.slot(target): each for target, each in self._courses}
        changes = [{system.slot(target): each for target, each in group} for group in self._changes]
        states = {system.slot(each.of) for each in rates_of(model)}
        switched = [slot for group in changes for slot in group if slot not in states]
        values = {slot: each for slot, each in self._starting_values(starting).items() if slot not in courses}
        dynamics = Dynamics(model, values, [*courses, *switched])
        courses = {slot: Schedule([0.0], [dynamics.given[slot]]) for slot in switched} | courses
        actions = []
        for event, pairs, group in zip(self._events, self._conditions, changes, strict=True):
            for slot, each in group.items():
                if isinstance(each, Signal) or isinstance(courses.get(slot), Signal):
                    raise SpecificationError(
                        f"{dynamics.name(slot)} cannot both follow a function and be set by events."
                    )
                if slot in states and len(each.times) > 1:
                    raise SpecificationError(f"{dynamics.name(slot)} is a state: an event can give it only one value.")
            schedules = {slot: each for slot, each in group.items() if isinstance(each, Schedule)}
            actions.append(
                Action(event.title, event.at, [self._row(system, *pair) for pair in pairs], schedules, event.stop)
            )
        shown = {name: system.slot(each) for name, each in self._usual_columns(dynamics, courses).items()}
        shown |= {name: system.slot(each) for name, each in asked.items()}
        if "time" in shown:
            raise SpecificationError("The name 'time' is that of the first column. Give the variable another.")
        integration = Integration(dynamics, courses, actions, list(shown.values()), step, tolerance)
        return integration, {name: dynamics.unit(slot) for name, slot in shown.items()}

    def _usual_columns(self, dynamics: Dynamics, courses: Mapping[int, Any]) -> dict[str, Any]:
        """What the plant says that it records. Otherwise its labels, and all its variables that can change."""
        model, system = self._model, dynamics.system
        if hasattr(type(model), "recorded"):
            return {name: self._find(name) for name in model.recorded()} | {
                dynamics.name(slot): system.members[slot][0] for slot in courses
            }
        changing = {*courses, *dynamics.rates}
        for block in dynamics.blocks(range(len(system.members))):
            if any(slot in changing for row in block.rows for slot in row.slots):
                changing.update(block.slots)
        labels = {name: self._find(name) for name in dynamics.problem.layout.labels}
        named = {path_of(each): each for each in (*system.variables, *(target for target, _ in self._courses))}
        return labels | {name: each for name, each in named.items() if system.slot(each) in changing}


def _run(integration: Integration, units: Mapping[str, str], end: float, progress: bool | None) -> DataFrame:
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar}| {n:.0f} of {total:.0f} s [{elapsed}<{remaining}]"
    hidden = None if progress is None else not progress
    bar = tqdm(total=end, disable=hidden, delay=0 if progress else 1, leave=False, bar_format=layout)

    def advanced(time: float) -> None:
        bar.update(time - bar.n)
        if held():
            raise KeyboardInterrupt

    try:
        with bar, shielded():
            integration.run(end, advanced)
    except Ended as reason:
        message = f"The simulation stopped at {integration.time:.6g} s of {end:g} s: {reason}"
        raise SimulationError(message, integration.time, _series(integration, units)) from None
    except KeyboardInterrupt:
        interrupt = Interrupted(f"The simulation was interrupted at {integration.time:.6g} s of {end:g} s.")
        interrupt.series = _series(integration, units)
        raise interrupt from None
    return _series(integration, units)


def _series(integration: Integration, units: Mapping[str, str]) -> DataFrame:
    from pandas import DataFrame

    table = np.vstack(integration.chunks)
    times, values = table[:, 0], table[:, : len(units) + 1]
    series = DataFrame(np.where(np.isinf(values), np.nan, values), index=times, columns=["time", *units])
    warnings = []
    for name, broken in zip(
        integration.monitor.limit_names, table[:, 1:][:, integration.monitor.limits].T > 0, strict=True
    ):
        if broken.any():
            first, last = times[broken][[0, -1]]
            warnings.append(f"The limit '{name}' is broken, first at {first:.6g} s and last at {last:.6g} s.")
    series.attrs = {"units": {"time": "s", **units}, "events": list(integration.log), "warnings": warnings}
    return series
