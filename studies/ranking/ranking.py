"""What a design study found, as tables and in words."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core import Result, show
from ...core.results import view
from ...core.results.figures import figures, unit_for
from ...core.results.summary import Section
from ...props.medium.boiling import Boiling
from ..seasons.year import Year
from ..tables import column, table_of
from .candidates import ATMOSPHERE
from .trials import YEAR

_SHOWN, _YEAR_ROWS, _LONGEST_CAUSE, _NAMED = 12, 8, 220, 4
_DOUBTFUL_LEAD = 0.1
_MONEY = "capital", "specific_capital", "yearly_energy", "lcoe", "net_present_value", "payback"
_CYCLE = "net_power", "live_pressure", "live_temperature", "mass_flow", "pinch", "condensing_temperature"
_CYCLE += "reinjection_temperature", "turbine_efficiency", "turbine.speed", "evaporator.area", "recuperator.area"
_CYCLE += "condenser.area", "condenser.face_velocity", "ambient_temperature"
_ASSUMED = "source_temperature", "source_flow", "well_cost", "electricity_price", "interest_rate", "lifetime"
_ASSUMED += "running_share", "availability", "costs.installation_factor"
_OPERATION = "net_power", "generator_power", "cooling_power", "live_pressure", "live_temperature"
_OPERATION += "condensing_temperature", "reinjection_temperature", "source_flow", "condenser.face_velocity"


@dataclass(frozen=True, repr=False)
class Ranking:
    """`candidates` has a row for each, the best first; one whose `status` is "dropped" has a `cause`.

    `best` is the winner at its design point, with the economics of its `year` if there was weather. `cost_sets` holds
    the leaders, each optimised anew at its design point under each set. All numbers are in SI.
    """

    objective: str
    candidates: pd.DataFrame
    cost_sets: pd.DataFrame
    best: Result
    year: Year | None

    @property
    def title(self) -> str:
        fluid = self.best.layout.states["turbine.inlet"]
        is_above = isinstance(fluid, Boiling) and self.best["live_pressure"] > fluid.p_critical
        return (
            f"The best plant by {self.objective}: {'super' if is_above else 'sub'}critical {name_of(self._rows()[0])}"
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self._doubts(), *self.best.warnings, *(self.year.warnings if self.year else ()))

    def _rows(self, frame: pd.DataFrame | None = None) -> list[dict[Any, Any]]:
        return (self.candidates if frame is None else frame).to_dict("records")

    def _doubts(self) -> Iterator[str]:
        best = self.best
        if best["well_cost"] == 0 and self.objective != "net_power":
            yield (
                "The wells cost nothing here, so the best plant leaves much of their heat unused. "
                "Give well_cost, which moves the optimum to more power."
            )
        if (p := best["condenser.outlet.p"]) < 0.999 * ATMOSPHERE:
            yield (
                f"The winner condenses under vacuum, at {show(p, 'Pa', 2)}. No cost set prices the sealing or the wide "
                "ducts that this needs. To rule it out, give --no-vacuum or vacuum=False."
            )
        for name, rows in self.cost_sets.groupby("cost_set", sort=False) if self.objective == "lcoe" else ():
            costs = rows["lcoe"].to_numpy()
            if costs[0] > 0 and (excess := costs[0] / np.nanmin(costs) - 1) > _DOUBTFUL_LEAD:
                yield f"By the {name} set the winner's power costs {100 * excess:.0f} % more than another leader's."
        if best["net_present_value"] < 0:
            price = show(best["electricity_price"], "USD/J", 3)
            smallest = " So the least loss is that of a small plant." * (self.objective == "net_present_value")
            yield f"At an electricity_price of {price} the plant does not earn its cost.{smallest}"

    def sections(self) -> list[Section]:
        best, costs = self.best, f"{self.best.layout.options['costs']}"
        limits = [(name,) for name in (self.year or best).active_limits]
        found = [
            _pairs(best, "The winner at its design point", _CYCLE)._replace(role="headline"),
            _pairs(best, f"Its economics, by the {costs}", _MONEY)._replace(role="headline"),
            _pairs(best, "Site and assumptions", _ASSUMED),
            *self._year(),
            Section("What limits it", limits or [("Nothing: the optimum lies inside all limits and ranges.",)]),
            self._ranked(),
            *self._by_cost_set(),
            self._dropped(),
            Section("Warnings", [(each,) for each in self.warnings], role="warning"),
        ]
        return [each for each in found if each.rows]

    def _year(self) -> Iterator[Section]:
        if self.year is not None:
            year, frame = self.year, self.year.operation
            picked = frame.iloc[np.unique(np.linspace(0, len(frame) - 1, _YEAR_ROWS).round().astype(int))]
            names = ["ambient_temperature", *(name for name in _OPERATION if name in frame)]
            table = table_of(
                f"Its year in {year.weather.name}", (), [()] * len(picked), self._rows(picked), names, frame
            )
            means = [show(each, "W") for each in (year.mean_output, year.coarse_output)]
            note = f"The mean is {means[0]} over {len(frame)} temperatures; the optimised ones gave {means[1]}."
            yield table._replace(note=note, keys=1)

    def _ranked(self) -> Section:
        every = [row for row in self._rows() if row["status"] != "dropped"]
        rows = every[:_SHOWN]
        keys = [(f"{row['rank']:.0f}", name_of(row), row["status"]) for row in rows]
        at_point = [f"design_point_{self.objective}"] if self.year else []
        first = "mean_power" if self.objective == "net_power" else self.objective
        names = dict.fromkeys([first, *at_point, "mean_power", "capital", "lcoe", "live_pressure", "pinch"])
        note = f"and {len(every) - len(rows)} more." if len(every) > len(rows) else ""
        if any(row["status"] != YEAR for row in rows) and self.year:
            note += " Figures at the design point are better than a year's, and compare only with each other."
            rows = [row if row["status"] == YEAR else row | {first: math.nan} for row in rows]
        table = table_of("Ranking", ("", "plant", "optimised for"), keys, rows, list(names), self.candidates)
        return table._replace(note=note.strip(), keys=2)

    def _by_cost_set(self) -> Iterator[Section]:
        rows = self._rows(self.cost_sets)
        if not rows:
            return
        unit, sets = self.cost_sets.attrs["units"][self.objective], list(dict.fromkeys(row["cost_set"] for row in rows))
        values, count = [row[self.objective] for row in rows], len(rows) // len(sets)
        shown = unit_for(values, unit, self.objective)
        texts = figures(values, unit, 4, shown)
        cells = [f"{text} ({row['rank']:.0f})" if text else "failed" for text, row in zip(texts, rows, strict=True)]
        body = [(name_of(rows[i]), *cells[i::count]) for i in range(count)]
        header = (("plant", ""), *((name, shown.symbol) for name in sets))
        note = "The leaders, each optimised anew at its design point, with its rank among them."
        yield Section(f"How {self.objective} moves with the cost set", body, header, note=note)
        own, names = rows[::count], ["net_power", "capital", "live_pressure", "pinch", "condensing_temperature"]
        keys = [(row["cost_set"],) for row in own]
        yield table_of("How the winner's design moves with it", ("cost set",), keys, own, names, self.cost_sets)

    def _dropped(self) -> Section:
        """Candidates that share their cause share a line, in which a fluid stands for all of its plants."""
        rows, groups = self._rows(), {}
        for row in (row for row in rows if row["status"] == "dropped"):
            groups.setdefault(row["cause"], []).append(row)
        lines, every = [], Counter(row["fluid"] for row in rows)
        for cause, group in groups.items():
            whole = [fluid for fluid, count in Counter(row["fluid"] for row in group).items() if count == every[fluid]]
            rest = [name_of(row) for row in group if row["fluid"] not in whole]
            names = [*whole, *(rest if len(rest) <= _NAMED else [f"{len(rest)} plants"])]
            cause = cause if len(cause) <= _LONGEST_CAUSE else f"{cause[:_LONGEST_CAUSE].rpartition(' ')[0]} ..."
            lines.append((f"{'; '.join(names)}: {cause}",))
        return Section("Dropped", lines)

    def __repr__(self) -> str:
        return view.text(self.title, self.sections())

    def _repr_html_(self) -> str:
        return view.page(self.title, self.sections())


def name_of(row: Mapping[str, Any]) -> str:
    turbine, stages = str(row["turbine"]), row.get("stages", math.nan)
    turbine = turbine if turbine.isalpha() else f"turbine of {turbine}"
    turbine = f"{stages:.0f}-stage {turbine}" if turbine == "axial" and stages > 0 else turbine
    cooling = [] if row["condenser"] == "air" else [f"{row['condenser']} condenser"]
    return ", ".join([row["fluid"], turbine, *["recuperated"] * bool(row["recuperator"]), *cooling])


def _pairs(result: Result, title: str, names: Sequence[str]) -> Section:
    columns = {name: column(name, [result[name]], result.unit(name)) for name in names if name in result}
    return Section(title, [(name, texts[0] or "undefined", symbol) for name, (symbol, texts) in columns.items()])
