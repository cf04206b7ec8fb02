"""The tables in which studies show what they found."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..base.quantities import display, show
from ..core.results.figures import figures, unit_for
from ..core.results.summary import Section, headline

_COLUMNS = 9


def column(name: str, values: Sequence[float], unit: str) -> tuple[str, list[str]]:
    shown = unit_for(values, unit, name)
    return shown.symbol, figures(values, unit, 4, shown)


def table_of(
    title: str,
    headings: Sequence[str],
    keys: Sequence[tuple[str, ...]],
    rows: Sequence[Any],
    names: Sequence[str],
    of: Any,
) -> Section:
    columns = [column(name, [row[name] for row in rows], of.attrs["units"][name]) for name in names]
    header = (
        *((each, "") for each in headings),
        *((name, symbol) for name, (symbol, _) in zip(names, columns, strict=True)),
    )
    body = [(*key, *(texts[i] for _, texts in columns)) for i, key in enumerate(keys)]
    return Section(title, body, header, len(headings))


def _texts(title: str, texts: Sequence[str], role: str = "") -> list[Section]:
    return [Section(title, [(each,) for each in texts], role=role)] * bool(texts)


def year_tables(year: Any) -> tuple[str, list[Section]]:
    frame, design = year.operation, year.design
    units, condition, output = frame.attrs["units"], frame.columns[0], frame.columns[2]
    moving = [name for name in frame.columns[3:] if frame[name].std() > 1e-6 * frame[name].abs().max()]
    rows, names = frame.to_dict("records"), [output, *moving][:_COLUMNS]
    symbol, conditions = column(condition, frame[condition].tolist(), units[condition])
    keys = [(text, f"{row['hours']:.0f}") for text, row in zip(conditions, rows, strict=True)]
    table = table_of("Operation", (condition, "hours"), keys, rows, names, frame)
    note = "`operation` has all its columns, in SI." * (len(frame.columns) > 2 + len(names))
    table = table._replace(header=((condition, symbol), *table.header[1:]), keys=1, note=note)
    mean = show(year.mean_output, units[output], 4)
    return f"A year of {year.weather.name}: the mean of {output} is {mean}.", [
        headline(design)._replace(title="At the design point"),
        table,
        *_texts("Active limits", list(year.active_limits)),
        *_texts("Warnings", year.warnings, "warning"),
    ]


def fit_tables(fit: Any) -> tuple[str, list[Section]]:
    table, rows = fit.parameters, []
    for name, row in table.iterrows():
        unit = table.attrs.get("units", {}).get(name, "")
        shown = unit_for([row["value"]], unit, name)
        # An error is a difference, whatever the offset of its unit.
        numbers = [shown.of(row["value"]), row["standard_error"] / shown.factor, *map(shown.of, row[["low", "high"]])]
        texts = [f"{each:.{digits}g}" for each, digits in zip(numbers, (5, 2, 5, 5), strict=True)]
        rows.append((name, shown.symbol, *texts, "yes" if row["identified"] else "no"))
    header = tuple((each, "") for each in ("parameter", "unit", "value", "standard_error", "low", "high", "identified"))
    note = f"Low to high holds with {100 * share:g} % confidence." if (share := table.attrs.get("confidence")) else ""
    missed = []
    for name, scatter in fit.scatter.items():
        unit, errors = fit.residuals.attrs.get("units", {}).get(name, ""), fit.residuals[name].dropna()
        shown = display("delta K" if unit == "K" else unit)
        sizes = (errors**2).mean() ** 0.5, errors.abs().max(), scatter
        missed.append((name, shown.symbol, str(len(errors)), *(f"{each / shown.factor:.3g}" for each in sizes)))
    kinds = tuple((each, "") for each in ("measured", "unit", "points", "root_mean_square", "largest", "scatter"))
    pairs = [(name, *(f"{each:z.2f}".replace("nan", "") for each in row)) for name, row in fit.correlation.iterrows()]
    return f"A fit to {len(fit.residuals)} rows of measurements", [
        Section("Parameters", rows, header, 2, note=note),
        Section("Residuals", missed, kinds, 2),
        *[Section("Correlation", pairs, tuple((each, "") for each in ("", *table.index)))] * (len(pairs) > 1),
        *_texts("Warnings", fit.warnings, "warning"),
    ]
