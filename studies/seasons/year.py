"""A design and its frozen copies in one system, so that hardware and operation are optimised together."""

from __future__ import annotations

import gc
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ...core import CyclewrightError, Equations, Flowsheet, Result, SpecificationError, show
from ...core.interface import goal_of, labels_of, states_of
from ...core.model.layout import path_of
from ...core.model.names import find
from ...core.model.unit import units_of
from ...core.results import view
from ...core.solving.freezing.imposing import impose, plan_of
from ...core.solving.goal import Ranges, StartedRange
from ...units.costs.costs import Costs
from ...units.costs.economics import Economics
from ..columns import TableLike
from ..plants import Plant, PlantSource, inputs_of, outputs_of
from ..tables import year_tables
from .remarks import gathered_limits, gathered_warnings
from .weather import HOURS, Weather, read_weather

# Between the points of the fine sweep, in K.
_STEP = 2.0
_AGREEMENT = 0.01


@dataclass(frozen=True)
class Year:
    """`design` is the plant at its design point, with the ratings and the mean power of the year in its costs.

    `operation` has a row for each temperature of the fine sweep, with the `hours` that it stands for. `mean_output` is
    from that sweep, and `coarse_output` from the few conditions that were optimised. `active_limits` name theirs.
    """

    design: Result
    operation: pd.DataFrame
    mean_output: float
    coarse_output: float
    active_limits: Mapping[str, float]
    warnings: tuple[str, ...]
    weather: Weather

    def __repr__(self) -> str:
        return view.text(*year_tables(self))

    def _repr_html_(self) -> str:
        return view.page(*year_tables(self))


def optimize_year(
    plant: Plant,
    weather: TableLike | Weather,
    *,
    maximize: str | None = None,
    minimize: str | None = None,
    vary: Ranges | None = None,
    operate: Ranges | None = None,
    release: Sequence[str] = (),
    condition: str = "ambient_temperature",
    output: str = "net_power",
    points: int = 8,
) -> Year:
    """Find the one design that is best over a year, in which the temperature `condition` follows the weather.

    plant: a function that builds a flowsheet, a ready plant's name, a .py file or a flowsheet, which stays as it is.
    weather: an EPW or TMY3 file, or a table; see `read_weather`.
    maximize, minimize: `output`, which stands for its yearly mean, or what an `Economics` makes of that mean.
    vary: the design's variables with their ranges; by default the plant's own choice.
    operate: specifications that remain off design and are chosen anew in each condition, with their ranges.
    release: as for `off_design`.
    points: the number of conditions with equal hours. The coldest and the hottest hour are added.
    """
    if isinstance(points, bool) or not isinstance(points, Integral) or not 1 <= points <= 50:
        raise SpecificationError(f"points must be a whole number from 1 to 50, not {points!r}.")
    study = YearStudy(plant, read_weather(weather), condition, output)
    study.design_for_one_point(maximize, minimize, vary, points)
    study.plan(operate, release)
    return study.finished(*study.optimised())


def design_temperature(weather: Weather, points: int = 8) -> float:
    """That of the conditions which is nearest to the mean."""
    return min((T for T, _ in weather.conditions(points)), key=lambda T: abs(T - weather.mean))


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Python would spend a fifth of the time looking for garbage among the copies' expressions, all of them alive."""
    usual = gc.get_threshold()
    gc.set_threshold(usual[0] and 200_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class _Whole(Flowsheet):
    """The design and its copies, with the equations and limits between them."""

    def __init__(self) -> None:
        super().__init__()
        self._between: tuple[list[Any], list[Any]] = [], []

    def tie(self, name: str, relation: Any) -> None:
        self._between[0].append((name, relation))

    def cap(self, name: str, relation: Any) -> None:
        self._between[1].append((name, relation))

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._between[0]

    def limits(self) -> Equations:
        yield from self._between[1]


class YearStudy:
    """Its steps in the order in which `optimize_year` takes them."""

    def __init__(self, plant: Plant, weather: Weather, condition: str, output: str) -> None:
        self._origin, self._weather, self._condition, self._output = PlantSource(plant), weather, condition, output
        self._lean: dict[str, Any] = {}

    def _built(self, temperature: float, lean: bool = False) -> Flowsheet:
        # A ready plant may choose its parts for the temperature that it is given.
        taken = {self._condition: self._rated} if self._condition in self._origin.parameters else {}
        plant = self._origin.build(taken | (self._lean if lean else {})).set({self._condition: temperature})
        own = (unit.component("ambient_pressure") for unit in units_of(plant))
        for pressure in (labels_of(plant).get("ambient_pressure"), *own) if self._weather.pressure else ():
            if pressure is not None and not pressure.fixed:
                pressure.fix(self._weather.pressure)
        return plant

    @_collecting_seldom()
    def design_for_one_point(self, maximize: Any, minimize: Any, vary: Ranges | None, points: int) -> None:
        self._conditions = self._weather.conditions(points)
        self._rated = design_temperature(self._weather, points)
        plant = self._built(self._rated)
        self._goal = goal = goal_of(plant).overridden(maximize, minimize, vary)
        self._aim = goal.described()
        goal.cost(plant)
        if not self._aim.objective:
            raise SpecificationError("The objective of a year is a name. Give an expression one with plant.define().")
        self._is_priced = find(plant, self._aim.objective) is not find(plant, self._output)
        if self._is_priced and not isinstance(find(plant, self._aim.objective).parent_block(), Economics):
            raise SpecificationError(
                f"Over a year the objective is the output, {self._output}, or a variable of an Economics; "
                f"{self._aim.objective} is neither. Name it with output= too."
            )
        before = set(inputs_of(plant))
        ranges = {path_of(variable): ends for variable, ends in goal.ranges(plant)}
        # In choosing its ranges a plant may pose itself anew.
        posed = inputs_of(plant)
        self._freed = sorted(before - set(posed))
        self._added = {name: each.value for name, each in posed.items() if name not in before}
        self._start: Any = plant.optimize(maximize=goal.maximize, minimize=goal.minimize, vary=ranges)
        for money in (unit for unit in units_of(plant) if isinstance(unit, Economics) and not unit.mean_power.fixed):
            if not math.isclose(money.mean_power.value, self._start[self._output], rel_tol=1e-7):
                raise SpecificationError(
                    f"{money.title} sells another power than the output, {self._output}, which is what a year "
                    "averages. Give both the same, with output=."
                )
        self._ranges = {name: StartedRange.around(low, self._start[name], high) for name, (low, high) in ranges.items()}
        self._values = {name: self._start[name] for name in ranges}
        # Blade counts stay as they are, since each step of a search over them would be a whole year.
        counts = (each for unit in units_of(plant) for each in vars(unit).values() if getattr(each, "whole", 0) is True)
        self._values |= {path_of(each): each.value for each in counts}
        self._first, rules = plant, _ruling(plant)
        self._usual = {name: ends for unit in rules for name, ends in unit.operating_ranges(self._is_priced).items()}
        lean = {name: value for unit in rules for name, value in unit.lean_inputs().items()}
        self._lean = lean if set(lean) <= set(self._origin.parameters) else {}
        try:
            self._built(self._rated, lean=True)
        except SpecificationError:
            # An input names what would be left out, as a quotation does.
            self._lean = {}
        self._money = tuple(unit.title for unit in units_of(plant) if isinstance(unit, Costs | Economics))

    def _copy(self, temperature: float) -> Flowsheet:
        """Specified as the design is, as far as it has the design's variables."""
        plant = self._built(temperature, lean=True)
        for name, value in (dict.fromkeys(self._freed) | self._values).items():
            with suppress(SpecificationError):
                plant.set({name: value})
        return plant

    def _design(self) -> Flowsheet:
        return self._built(self._rated).set(dict.fromkeys(self._freed) | self._added | self._values)

    @_collecting_seldom()
    def plan(self, operate: Ranges | None, release: Sequence[str]) -> None:
        sample = self._copy(self._rated)
        chosen = goal_of(sample)._replace(vary=self._usual if operate is None else operate)
        ranges = chosen.ranges(sample) if chosen.vary else []
        self._operate = {path_of(variable): tuple(ends) for variable, ends in ranges}
        at_design = sample.solve()
        self._settings = {name: at_design[name] for name in self._operate}
        plan = plan_of(sample.set(self._settings), release)
        states = (state for unit in units_of(sample) for state in states_of(unit))
        self._mentioned = [f"{state.path}.{name}" for state in states for name in state.derived]
        kept = {id(variable) for variable, _ in ranges}
        self._notice = plan.notice
        self._plan = tuple(each for each in plan if id(each.target.find_component_on(sample)) not in kept)
        self._outputs = outputs_of(sample, [self._output, *at_design.layout.labels])
        self._operating_names = dict(zip(chosen.vary or (), self._operate, strict=True))  # pyright: ignore

    def _operation_at(self, temperature: float) -> dict[str, float]:
        """To start from: the design's settings, but for those that a ready plant knows better."""
        found = dict(self._settings)
        for unit in _ruling(self._first) if temperature != self._rated else ():
            for name, value in unit.operation_at(temperature).items():
                if name in self._operate and self._condition == "ambient_temperature":
                    low, high = self._operate[name]
                    found[name] = min(max(value, low), high)
        return found

    def _joined(self, temperatures: Sequence[float]) -> tuple[Any, list[Any], Any]:
        """The design and a frozen copy for each temperature, with values to start from."""
        whole: Any = _Whole()
        design = self._design()
        # A state's quantity exists only once it is asked for, and the laws need its value in the design.
        for name in self._mentioned:
            with suppress(SpecificationError):
                find(design, name)
        alone = design.solve(start=self._start)
        whole.design = design
        copies = [self._copy(T).set(self._operation_at(T)).assemble() for T in temperatures]
        for i, copy in enumerate(copies):
            setattr(whole, f"point{i}", copy)
            impose(copy, self._plan, against=design)
            for unit in _ruling(copy):
                unit.drop_design_limits()
        for i, copy in enumerate(copies):
            for name in (name for name in self._values if name not in self._operate):
                with suppress(SpecificationError):
                    if (variable := find(copy, name)).fixed and not getattr(variable, "whole", False):
                        variable.unfix()
                        whole.tie(f"{name} of point{i}", variable == find(design, name))
        blocks = ["design", *(f"point{i}" for i in range(len(copies)))]
        start = {f"{block}.{name}": alone[name] for block in blocks for name in alone.layout.quantities}
        return whole, copies, start

    def _ratings(self, design: Any) -> list[tuple[Any, str]]:
        """Each rated power of the costs, with the path of what must stay within it."""
        found = [each for unit in units_of(design) if isinstance(unit, Costs) for each in unit.ratings()]
        prefix = "design." * (design.parent_block() is not None)
        return [(rating, path_of(power).removeprefix(prefix)) for rating, power in found]

    def _operating(self, block: str, start: Mapping[str, float]) -> dict[str, Any]:
        return {
            f"{block}.{name}": StartedRange.around(low, start[name], high)
            for name, (low, high) in self._operate.items()
        }

    @_collecting_seldom()
    def optimised(self) -> tuple[float, dict[str, float]]:
        """The mean output of the conditions, and the limits that bind. The design's values are then the year's."""
        others = [(T, hours) for T, hours in self._conditions if self._rated != T]
        whole, copies, start = self._joined([T for T, _ in others])
        design = whole.design
        blocks = [
            (design, dict(self._conditions)[self._rated]),
            *zip(copies, (hours for _, hours in others), strict=True),
        ]
        mean = sum(hours / HOURS * find(block, self._output) for block, hours in blocks)
        whole.define("mean_output", find(design, self._output).unit, mean)
        for i, economics in enumerate(unit for unit in units_of(design) if isinstance(unit, Economics)):
            economics.mean_power.unfix()
            whole.tie(f"mean power {i}", economics.mean_power == whole.mean_output)
        vary = {f"design.{name}": ends for name, ends in self._ranges.items()}
        for i, (T, _) in enumerate(others):
            vary |= self._operating(f"point{i}", self._operation_at(T))
        free = [(rating, path) for rating, path in self._ratings(design) if not rating.fixed]
        for rating, path in self._ratings(design):
            is_open = any(rating is each for each, _ in free)
            for block, _ in blocks if self._is_priced or not is_open else ():
                whole.cap(f"{block.local_name}.{path}: rating", find(block, path) <= rating)
            if is_open and self._is_priced:
                rating.fix(rating.value)
        first = whole.solve(start=start)
        for rating, path in free if self._is_priced else ():
            peak = max(first[f"{block.local_name}.{path}"] for block, _ in blocks)
            vary[path_of(rating)] = StartedRange.around(0.0, 1.01 * peak, 10 * peak)
        objective = f"design.{self._aim.objective}" if self._is_priced else "mean_output"
        best = whole.optimize(**{"maximize" if self._aim.maximized else "minimize": objective}, vary=vary)

        self._values = {name: best[f"design.{name}"] for name in self._values}
        self._start = {
            name: best[f"design.{name}"] for name in self._start.layout.quantities if f"design.{name}" in best
        }
        self._rating_values = {
            path_of(rating).removeprefix("design."): rating.value for rating, _ in free if self._is_priced
        }
        self._known = {T: {name: best[f"point{i}.{name}"] for name in self._operate} for i, (T, _) in enumerate(others)}
        self._known[self._rated] = {name: best[f"design.{name}"] for name in self._operate}
        self._settings = self._known[self._rated]
        places = {"design": self._rated, **{f"point{i}": T for i, (T, _) in enumerate(others)}}
        return best["mean_output"], gathered_limits(best.active_limits, places)

    @_collecting_seldom()
    def swept(self, temperatures: Sequence[float]) -> list[Result]:
        """The best operation of the built plant at each of some rising temperatures, as the block `point0`."""
        whole, (copy,), start = self._joined([self._rated])
        whole.design.set(self._rating_values)
        for rating, path in self._ratings(whole.design):
            if rating.fixed:
                whole.cap(f"point0.{path}: rating", find(copy, path) <= rating)
        rated, known, found = whole.solve(start=start), sorted(self._known), {}
        sense = "maximize" if self._aim.maximized or self._is_priced else "minimize"
        for side in ([T for T in temperatures if self._rated <= T], [T for T in temperatures[::-1] if self._rated > T]):
            whole.set({f"point0.{name}": value for name, value in self._settings.items()})
            whole.set({f"point0.{self._condition}": self._rated}).solve(start=rated)
            for T in side:
                near = {
                    name: float(np.interp(T, known, [self._known[each][name] for each in known]))
                    for name in self._operate
                }
                whole.set({f"point0.{self._condition}": T})
                try:
                    vary = self._operating("point0", near)
                    found[T] = whole.optimize(**{sense: f"point0.{self._output}"}, vary=vary) if vary else whole.solve()
                except CyclewrightError as error:
                    raise type(error)(f"The built plant cannot run at {show(T, 'K', 3)}. {error}") from None
        return [found[T] for T in temperatures]

    @_collecting_seldom()
    def finished(self, coarse: float, limits: dict[str, float]) -> Year:
        weather = self._weather
        distinct = np.unique(weather.temperatures)
        count = math.ceil((distinct[-1] - distinct[0]) / _STEP) + 1
        grid = (distinct if len(distinct) <= count + 4 else np.linspace(distinct[0], distinct[-1], count)).tolist()
        # The whole year is garbage by now, and the next candidate of a study needs its memory.
        gc.collect()
        results = self.swept(grid)
        units = {name: unit for name, unit in self._outputs.items() if name != self._condition}
        units |= {name: results[0].unit(f"point0.{path}") for name, path in self._operating_names.items()}
        table = {name: [each[f"point0.{name}"] for each in results] for name in units}
        hours = [float(np.interp(weather.temperatures, grid, row) @ weather.hours) for row in np.eye(len(grid))]
        frame = pd.DataFrame({self._condition: grid, "hours": hours, **table})
        frame.attrs = {"units": {self._condition: "K", **units}, "varied": [self._condition]}
        outputs, warnings = frame[self._output].to_numpy(), gathered_warnings(grid, results, self._money)
        warnings += [self._notice] * bool(self._notice)
        if (self._aim.maximized or self._is_priced) and outputs.min() < 0 < outputs.max():
            warnings.append(f"The plant stands still where {self._output} would be negative.")
            outputs = np.maximum(outputs, 0)
        mean = float(outputs @ hours / HOURS)
        if abs(mean - coarse) > _AGREEMENT * abs(mean):
            warnings.append(
                f"The fine sweep gives {100 * (mean / coarse - 1):+.1f} % against the conditions that were optimised, "
                "so the design may not be the best. More points bring them together."
            )
        design = self._design().set(self._rating_values)
        for rating, path in self._ratings(design):
            if not rating.fixed:
                rating.fix(max(self._start[path], *(each[f"point0.{path}"] for each in results)))
        for economics in (unit for unit in units_of(design) if isinstance(unit, Economics)):
            economics.mean_power.fix(mean)
        return Year(design.solve(start=self._start), frame, mean, coarse, limits, tuple(warnings), weather)


def _ruling(plant: Any) -> list[Any]:
    """The units by which a ready plant says how it is operated."""
    return [unit for unit in units_of(plant) if hasattr(type(unit), "operating_ranges")]
