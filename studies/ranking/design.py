"""The study that answers which plant to build."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from functools import cached_property
from numbers import Integral
from typing import Any

import pandas as pd

from ...core import SpecificationError
from ...files.text import FilePath
from ...units.costs.costs import checked_set
from ...units.costs.sets import COST_SETS
from ..columns import TableLike
from ..records import CONVERGED, Record
from ..seasons.weather import Weather, read_weather
from ..seasons.year import design_temperature
from ..sweeps.journal import Journal
from ..sweeps.sweep import progress_bar
from ..sweeps.workers import connected, solve_all
from .candidates import ATMOSPHERE, Candidate, Exclusions, candidates_of, screened
from .ranking import Ranking
from .trials import OUTPUTS, POINT, YEAR, Trials

_AIMS = {"lcoe": "minimize", "payback": "minimize", "specific_capital": "minimize"}
_AIMS |= {"net_present_value": "maximize", "net_power": "maximize"}
# So many of the best are optimised anew under each cost set.
_COMPARED = 6
# Low enough that the price of area decides, in K.
_LEAST_PINCH = 2.0
# Of the best fluid's power in a coarse scan, by whether power is the aim. The cheapest is often far from the most.
_PROMISING = {True: 0.8, False: 0.6}


def design(
    *,
    weather: TableLike | Weather | None = None,
    fluids: Iterable[Any] | None = None,
    turbines: Iterable[Any] | None = None,
    recuperators: Iterable[bool] | None = None,
    condensers: Iterable[str] | None = None,
    maximize: str | None = None,
    minimize: str | None = None,
    most_gwp: float | None = None,
    flammable: bool = True,
    vacuum: bool = True,
    finalists: int = 4,
    out: FilePath | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    client: Any = None,
    progress: bool | None = None,
    **inputs: Any,
) -> Ranking:
    """Rank ORC plants for a site, by default by their `lcoe`. `inputs` are those of `orc_plant`, and stay as given.

    weather: an EPW or TMY3 file, or a table. With none, the plant runs all year at `ambient_temperature`.
    fluids, turbines, recuperators, condensers: what to try, in every combination.
    most_gwp, flammable, vacuum: leave out fluids above this warming potential, or with False those that burn, or
        those that would condense below the atmosphere's pressure.
    finalists: how many of the best at the design point are optimised over the year.
    out, overwrite, workers, client, progress: as for `sweep`. The same study resumes from `out`.
    """
    aim = _aim(maximize, minimize)
    for name, count in (("finalists", finalists), ("workers", 1 if workers is None else workers)):
        if isinstance(count, bool) or not isinstance(count, Integral) or not 1 <= count <= 1024:
            raise SpecificationError(f"{name} must be a whole number from 1 to 1024, not {count!r}.")
    if workers is not None and client is not None:
        raise SpecificationError("Give workers or a cluster, not both.")
    is_usual = fluids is None and "fluid" not in inputs
    lists = {"fluid": fluids, "turbine": turbines, "recuperator": recuperators, "condenser": condensers}
    candidates, exclusions = candidates_of(inputs, lists), Exclusions(most_gwp, flammable, vacuum).checked()
    cost_set = checked_set(inputs.pop("cost_set", "getem"))
    year = None if weather is None else read_weather(weather)
    if year is not None:
        if any(str(each.condenser).lower() == "simple" for each in candidates):
            raise SpecificationError('condenser="simple" knows no weather. Take "air" or "water".')
        if inputs.get("ambient_temperature") is not None:
            raise SpecificationError("Give the weather or one ambient_temperature, not both.")
        inputs["ambient_temperature"] = design_temperature(year)
        if year.pressure and all(each.condenser == "air" for each in candidates):
            inputs.setdefault("ambient_pressure", year.pressure)
    if aim != {"maximize": "net_power"}:
        inputs.setdefault("pinch", _LEAST_PINCH)
    if not exclusions.vacuum:
        inputs.setdefault("least_condensing_pressure", ATMOSPHERE)
    causes = screened(candidates, inputs, exclusions, _PROMISING[aim == {"maximize": "net_power"}] * is_usual)

    with ExitStack() as stack:
        trials = Trials(candidates, inputs, aim, year, cost_set)
        study = _Study(trials, causes, stack, workers, stack.enter_context(connected(client)), progress)
        study.require_some()
        study.journal = None if out is None else stack.enter_context(Journal(out, study.rows, trials, overwrite))  # pyright: ignore
        return study.ranked(finalists)


def _aim(maximize: str | None, minimize: str | None) -> dict[str, str]:
    aim = {sense: name for sense, name in (("maximize", maximize), ("minimize", minimize)) if name is not None}
    if len(aim) > 1 or any(_AIMS.get(str(name)) != sense for sense, name in aim.items()):
        told = {
            sense: " or ".join(name for name in _AIMS if _AIMS[name] == sense) for sense in ("minimize", "maximize")
        }
        raise SpecificationError(f"A design can minimize {told['minimize']}; or maximize {told['maximize']}.")
    return aim or {"minimize": "lcoe"}


class _Study:
    def __init__(
        self, trials: Trials, causes: dict[int, str], stack: ExitStack, workers: int | None, client: Any, progress: Any
    ) -> None:
        self._trials, self._causes, self._stack = trials, causes, stack
        self._workers, self._client, self._progress = workers, client, progress
        self.rows, self.journal = trials.records(), None
        ((self._sense, self._objective),) = trials.aim.items()

    @cached_property
    def _bar(self) -> Any:
        bar = self._stack.enter_context(progress_bar(0, 0, self._progress))
        bar.unit = "plant"
        return bar

    def _run(self, title: str, cases: Sequence[int]) -> None:
        from loky import cpu_count

        def take(row: Record) -> None:
            self.rows.add(row)
            if self.journal:
                self.journal.write(row)
            self._bar.update()

        left = [case for case in cases if not self.rows.done[case]]
        self._bar.set_description(title, refresh=False)
        self._bar.reset(len(left))
        workers = None if self._client else self._workers or cpu_count()
        solve_all(self._trials, left, workers, self._client, take)  # pyright: ignore[reportArgumentType]

    def _numbers(self, case: int) -> dict[str, float]:
        return dict(zip(OUTPUTS, self.rows[case].numbers, strict=True))

    def _in_order(self, among: Iterable[int], scope: str = POINT, cost_set: str | None = None) -> list[int]:
        """Those whose optimisation succeeded, the best first."""
        cases = {i: self._trials.case(i, scope, cost_set) for i in among}
        done = {i: case for i, case in cases.items() if self.rows.done[case] and self.rows[case].texts[0] == CONVERGED}
        sign = 1 if self._sense == "minimize" else -1
        return sorted(done, key=lambda i: sign * self._numbers(done[i])[self._objective])

    def _drop_failed(self, among: Iterable[int], scope: str) -> None:
        for i in among:
            status, cause, *_ = self.rows[self._trials.case(i, scope)].texts
            if status != CONVERGED:
                self._causes[i] = f"Over the year: {cause}" if scope == YEAR else cause

    def _drop_idle_recuperators(self, order: Sequence[int]) -> None:
        """Such a plant is only a dearer copy of one that ranks above it, and would take the place of a true rival."""
        trials = self._trials
        for rank, i in enumerate(order):
            is_idle = "recuperation: lower bound" in self.rows[trials.case(i)].texts[3]
            plain = trials.candidates[i]._replace(recuperator=False)
            if is_idle and any(trials.candidates[better] == plain for better in order[:rank]):
                self._causes[i] = "The optimum shrinks the recuperator to nothing."

    def require_some(self, tried: Iterable[int] = ()) -> None:
        """`tried` have all failed, if there are any."""
        candidates = self._trials.candidates
        if tried or len(self._causes) == len(candidates):
            first = {self._causes[i]: candidates[i] for i in reversed(list(tried) or self._causes)}
            common = Counter(self._causes[i] for i in (tried or self._causes)).most_common(4)
            told = [
                f"{first[cause].fluid}{' and others' * (len(common) == 1 < count)}: {cause}" for cause, count in common
            ]
            raise SpecificationError("\n  ".join(["No plant suits this site.", *told]))

    def ranked(self, finalists: int) -> Ranking:
        trials = self._trials
        alive = [i for i in range(len(trials.candidates)) if i not in self._causes]
        self._run("design points", [trials.case(i) for i in alive])
        self._drop_failed(alive, POINT)
        self.require_some()
        self._drop_idle_recuperators(self._in_order(alive))
        order, final, tried = [i for i in self._in_order(alive) if i not in self._causes], [], []
        # One that cannot run all year gives its place to the next, but not for ever.
        while trials.weather and len(final) < finalists and (more := order[len(tried) : 2 * finalists]):
            tried += (more := more[: finalists - len(final)])
            self._run("the year", [trials.case(i, YEAR) for i in more])
            self._drop_failed(more, YEAR)
            final = self._in_order(tried, YEAR)
        self.require_some(() if final else tried)
        order = [*final, *(i for i in order if i not in tried)]
        compared = order[:_COMPARED] if self._objective != "net_power" else []
        self._run("cost sets", [trials.case(i, POINT, each) for each in COST_SETS for i in compared])
        self._bar.set_description("the winner")
        best, year = trials.optimum(trials.case(order[0], YEAR if final else POINT))
        return Ranking(self._objective, self._frame(order, final), self._by_cost_set(compared), best, year)

    def _frame(self, order: Sequence[int], final: Sequence[int]) -> pd.DataFrame:
        trials, rows = self._trials, []
        for rank, i in enumerate(order, 1):
            scope = YEAR if i in final else POINT
            case = trials.case(i, scope)
            texts = dict(zip(("warnings", "active_limits"), self.rows[case].texts[2:], strict=True))
            at_point = {f"design_point_{self._objective}": self._numbers(trials.case(i))[self._objective]}
            told = {"rank": rank, **_named(trials.candidates[i]), "status": scope}
            rows.append({**told, **self._numbers(case), **at_point, "cause": "", **texts})
        for i, cause in sorted(self._causes.items()):
            told = {"rank": math.nan, **_named(trials.candidates[i]), "status": "dropped"}
            rows.append({**told, "cause": cause, "warnings": "", "active_limits": ""})
        frame = pd.DataFrame(rows)
        frame.attrs = {"units": {**OUTPUTS, f"design_point_{self._objective}": OUTPUTS[self._objective]}}
        return frame

    def _by_cost_set(self, compared: Sequence[int]) -> pd.DataFrame:
        trials, rows = self._trials, []
        for cost_set in COST_SETS:
            order = self._in_order(compared, POINT, cost_set)
            for i in compared:
                rank = order.index(i) + 1 if i in order else math.nan
                case = trials.case(i, POINT, cost_set)
                told = {"cost_set": cost_set, "rank": rank, **_named(trials.candidates[i])}
                rows.append({**told, **self._numbers(case), "cause": self.rows[case].texts[1]})
        frame = pd.DataFrame(rows, columns=["cost_set", "rank", *Candidate._fields, *OUTPUTS, "cause"])
        frame.attrs = {"units": dict(OUTPUTS)}
        return frame


def _named(candidate: Candidate) -> dict[str, Any]:
    return candidate._replace(fluid=str(candidate.fluid))._asdict()
