"""The optimisations of a design study, numbered as the cases of a sweep, so that its workers and its file serve."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...base.version import VERSION
from ...core import Result, SpecificationError, show
from ...flowsheets.orc.ranges import design_ranges
from ...units.costs.sets import COST_SETS
from ..columns import Column
from ..records import CONVERGED, Record, Records, failed, one_line
from ..seasons.weather import Weather
from ..seasons.year import Year, optimize_year
from ..sweeps.cases import Cases
from ..sweeps.identity import OPTIMISED, RELEASE, solved_alike
from .candidates import Candidate

POINT, YEAR = "design point", "year"
OUTPUTS = {
    "net_power": "W",
    "mean_power": "W",
    "lcoe": "USD/J",
    "net_present_value": "USD",
    "payback": "year",
    "capital": "USD",
    "specific_capital": "USD/W",
    "live_pressure": "Pa",
    "live_temperature": "K",
    "pinch": "delta K",
    "condensing_temperature": "K",
    "turbine_efficiency": "-",
    "stages": "-",
}
_PATHS = {"mean_power": "economics.mean_power"}


@dataclass
class Trials:
    """Each candidate has one step for the year, and one at its design point for each cost set. Not all are taken."""

    candidates: Sequence[Candidate]
    inputs: Mapping[str, Any]
    aim: Mapping[str, str]
    weather: Weather | None
    cost_set: str

    @property
    def job(self) -> Trials:
        return self

    def runner(self) -> Trials:
        return self

    @property
    def steps(self) -> list[tuple[str, str]]:
        return [*((POINT, each) for each in COST_SETS), (YEAR, self.cost_set)]

    def case(self, candidate: int, scope: str = POINT, cost_set: str | None = None) -> int:
        return candidate * len(self.steps) + self.steps.index((scope, cost_set or self.cost_set))

    def records(self) -> Records:
        def axis(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> dict[str, Column]:
            return {name: Column([row[i] for row in rows], None) for i, name in enumerate(names)}

        cases = Cases([axis(Candidate._fields, self.candidates), axis(("scope", "cost_set"), self.steps)])
        return Records(cases, OUTPUTS, optimised=True)

    def optimum(self, case: int) -> tuple[Result, Year | None]:
        candidate, (scope, cost_set) = self.candidates[case // len(self.steps)], self.steps[case % len(self.steps)]
        recipe = candidate.recipe({**self.inputs, "cost_set": cost_set})
        held = [name for name, value in self.inputs.items() if value is not None]

        def ranges(plant: Any) -> Any:
            return design_ranges(plant, next(iter(self.aim.values())), held)

        if scope == YEAR:
            year = optimize_year(recipe, self.weather, vary=ranges, **self.aim)  # pyright: ignore[reportArgumentType]
            return year.design, year
        plant = recipe.build()
        return plant.optimize(vary=ranges(plant), **self.aim), None  # pyright: ignore[reportArgumentType]

    def row(self, case: int) -> Record:
        try:
            result, year = self.optimum(case)
            if (power := result["economics.mean_power"]) <= 0:
                raise SpecificationError(f"At its best it gives no power ({show(power, 'W', 3)}).")
        except Exception as error:  # one candidate must not end the study
            return failed(case, error)
        numbers = [stages_of(result) if name == "stages" else result[_PATHS.get(name, name)] for name in OUTPUTS]
        warnings = " ".join([*result.warnings, *(year.warnings if year else ())])
        return Record(
            case, tuple(numbers), (CONVERGED, "", one_line(warnings), "; ".join((year or result).active_limits))
        )

    # What a journal asks, to tell this study's file from another's.

    def _digest(self, *version: str) -> str:
        weather = self.weather and (self.weather.temperatures.tolist(), self.weather.hours.tolist())
        inputs = sorted((name, one_line(value)) for name, value in self.inputs.items())
        told = [one_line(each) for each in self.candidates], inputs, self.aim, weather, self.cost_set
        return hashlib.sha256(repr((told, *version)).encode()).hexdigest()[:20]

    @property
    def stamp(self) -> str:
        return f"{self._digest()}{RELEASE:04x}"

    def may_own(self, stamp: str) -> bool:
        """Release 0.2 took the installed version into its digest."""
        return stamp[:20] == self.stamp[:20] or stamp in map(self._digest, ("0.2.0", VERSION))

    def may_be_outdated(self, stamp: str) -> bool:
        return stamp != self.stamp

    def confirmed(self, rows: Sequence[tuple[Record, str]], stored: Sequence[int]) -> list[Record] | None:
        """A ranking must not mix the models of two releases, so another's rows count only if they come out alike."""
        own = self.stamp
        found = solved_alike((row for row, stamp in rows if stamp != own), self.row, OUTPUTS, stored, OPTIMISED)
        return None if found is None else [*found, *(row for row, stamp in rows if stamp == own)]


def stages_of(result: Result) -> float:
    """NaN for a turbine that is known by its efficiency alone."""
    kinds = [unit.kind for path, unit in result.layout.units.items() if path.split(".")[0] == "turbine"]
    return float(kinds.count("AxialStage") + kinds.count("RadialTurbine")) or float("nan")
