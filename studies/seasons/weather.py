"""A year of ambient temperatures, from an EPW file, a TMY3 file or any table."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...base.quantities import show, to_si
from ...core import SpecificationError
from ...files import cells
from ...files.headers import Spellings
from ...files.sheets import SheetRow, read_sheets
from ...files.tables import DataTable, read_table
from ...files.text import read_bytes
from ..columns import TableLike

HOURS = 8760
_DAY, _YEAR = 86400.0, HOURS * 3600.0
# The records on Earth are -89 and 57 °C; pressures are those from 5500 m down to the Dead Sea.
_COLDEST, _HOTTEST, _PRESSURES = 183.0, 333.15, (5e4, 1.1e5)
_TEMPERATURE, _PRESSURE, _WEIGHT = "ambient_temperature", "ambient_pressure", "hours"
_DRY_BULB = "dry bulb", "drybulb", "dry bulb temperature", "air temperature", "temperature", "temp", "T", "ambient"
_DRY_BULB += "outdoor temperature", "outside temperature", "ambient temp", "air temp", "T_amb", "Tamb", "T_air"
# pvlib and PVGIS write these in °C, and do not say so.
_IN_CELSIUS = "temp_air", "T2m"
_TIMES = "date", "time", "timestamp", "datetime", "date time", "hour"
_BAROMETER = "pressure", "air pressure", "atmospheric pressure", "station pressure", "barometric pressure"
_SHARES = "duration", "weight", "hours per year", "annual hours", "frequency", "share", "count"
_ALIASES: dict[str, str] = {
    alias: name
    for name, aliases in ((_TEMPERATURE, _DRY_BULB), (_PRESSURE, _BAROMETER), (_WEIGHT, _SHARES))
    for alias in aliases
}
# An undated table of no more rows than this is a table of bins, whose weights must not go unread.
_BINS = 200
_KNOWN = _TEMPERATURE, *_IN_CELSIUS, _PRESSURE, _WEIGHT, *_TIMES

Place = Callable[[int], str]


class Weather(NamedTuple):
    """Temperatures in K, each with its `hours`, which sum to a year. `pressure` is the mean, if it is known."""

    name: str
    temperatures: np.ndarray
    hours: np.ndarray
    pressure: float | None = None

    @property
    def mean(self) -> float:
        return float(self.temperatures @ self.hours / HOURS)

    def conditions(self, count: int) -> list[tuple[float, float]]:
        """(temperature, hours) of the coldest hour, of `count` bins of equal hours, and of the hottest hour."""
        temperatures, inverse = np.unique(self.temperatures, return_inverse=True)
        hours = np.bincount(inverse, self.hours)
        if len(temperatures) <= count + 2:
            return list(zip(temperatures.tolist(), hours.tolist(), strict=True))
        ends = np.minimum(hours[[0, -1]], 1.0)
        hours[[0, -1]] -= ends
        passed, summed = (np.concatenate([[0], np.cumsum(each)]) for each in (hours, hours * temperatures))
        edges = np.linspace(0, passed[-1], count + 1)
        means = np.diff(np.interp(edges, passed, summed)) / edges[1]
        found: dict[float, float] = {}
        for T, weight in zip(
            [temperatures[0], *means, temperatures[-1]], [ends[0], *np.diff(edges), ends[1]], strict=True
        ):
            found[round(float(T), 6)] = found.get(round(float(T), 6), 0.0) + float(weight)
        return list(found.items())


def read_weather(source: TableLike | Weather) -> Weather:
    """Read an EPW or TMY3 file, or a CSV or xlsx table, DataFrame or list of temperatures.

    A table needs a column such as `temperature [degC]`. Its rows count alike, unless it has a column `hours`. If it
    has dates or times, they must cover a year with no gap.
    """
    if isinstance(source, Weather):
        return source
    if not isinstance(source, str | os.PathLike):
        return _in_memory(source)
    if Path(source).suffix.lower() == ".epw" or b"LOCATION," in read_bytes(source)[:60].replace(b"\0", b""):
        return _epw(str(source), [line for sheet in read_sheets(source) for line in sheet.lines])
    return _table(read_table(source, aliases=_ALIASES | {name: name for name in _KNOWN}))


def _made(name: str, temperatures: Sequence[float], place: Place, hours: Any = None, pressures: Any = ()) -> Weather:
    found = np.array(temperatures, dtype=float)
    weights = np.ones(len(found)) if hours is None else np.array(hours, dtype=float)
    # -9900, -999 and 999.9 are the usual marks for no value.
    if len(gaps := np.flatnonzero(~(np.abs(found - 273.15) < 700))):
        raise SpecificationError(
            f"{place(gaps[0])}: the temperature is missing{_and_more(len(gaps))}. Fill the gaps in the weather."
        )
    if len(odd := np.flatnonzero((found < _COLDEST) | (found > _HOTTEST))):
        first = show(float(found[odd[0]]), "K")
        raise SpecificationError(f"{place(odd[0])}: {first} is no weather{_and_more(len(odd))}. {_unit_hint(found)}")
    if len(bad := np.flatnonzero(~(weights >= 0))) or not weights.sum() > 0:
        raise SpecificationError(f"{place(bad[0] if len(bad) else 0)}: the hours must be given, and not be negative.")
    if hours is None and 0.5 * HOURS < len(found) < HOURS:
        raise SpecificationError(f"{name} has {len(found)} rows, and a year has {HOURS} hours. Fill the gaps.")
    sound = [each for each in pressures if _PRESSURES[0] < each < _PRESSURES[1]]
    pressure = float(np.mean(sound)) if 2 * len(sound) > len(found) else None
    if pressure is None and any(0 < each < 9e5 for each in pressures):  # beyond lie the marks for no value
        warnings.warn(
            f"{name}: its pressures are no air's, and are not used. Give their unit, as in 'pressure [hPa]'.",
            stacklevel=2,
        )
    return Weather(Path(name).name, found[weights > 0], weights[weights > 0] * HOURS / weights.sum(), pressure)


def _doubt_unread(name: str, rows: int, unread: Sequence[str]) -> None:
    if unread and rows <= _BINS:
        warnings.warn(
            f"{name}: its {rows} rows count alike, and {', '.join(unread)} is not read. Weights go under 'hours'.",
            stacklevel=2,
        )


def _and_more(count: int) -> str:
    return f", and so in {count - 1} more rows" if count > 1 else ""


def _unit_hint(found: np.ndarray) -> str:
    middle = float(np.median(found))
    if middle < 120:
        return "A bare number is in K: put the unit in the header, as in 'temperature [degC]' or '[degF]'."
    if middle > 480:
        return "The numbers look like K, but are taken as another unit."
    is_fahrenheit = found.max() < 273.15 + 135 and (found > _HOTTEST).mean() > 0.01
    return "The numbers look like °F, but are taken as °C." if is_fahrenheit else "Check its unit, or fill the gap."


def _epw(name: str, lines: Sequence[SheetRow]) -> Weather:
    last = next((i for i, line in enumerate(lines[:30]) if "DATA PERIODS" in str(line.cells[0]).upper()), None)
    if last is None:
        raise SpecificationError(f"{name} is no EPW file: it lacks the line DATA PERIODS.")
    rows = lines[last + 1 :]

    def place(i: int) -> str:
        return f"{name}, row {rows[i].number}"

    def column(position: int) -> list[float]:
        found = []
        for i, row in enumerate(rows):
            cell = row.cells[position] if position < len(row.cells) else ""
            try:
                found.append(
                    np.nan if cells.is_missing(cell) else cells.number(cell, "," if "," in str(cell) else ".")[0]
                )
            except ValueError:
                raise SpecificationError(f"{place(i)}, field {position + 1}: '{cell}' is no number.") from None
        return found

    if not rows:
        raise SpecificationError(f"{name} has no hours below its header.")
    seconds = []
    for i, (month, day, hour) in enumerate(zip(column(1), column(2), column(3), strict=True)):
        try:
            seconds.append((datetime(2000, int(month), int(day)) - datetime(2000, 1, 1)).days * _DAY + hour * 3600)
        except (ValueError, OverflowError):
            raise SpecificationError(f"{place(i)}: its month and day are no date.") from None
    # A file may have several records for each hour, and no 29 February.
    hourly = [i for i in range(len(rows)) if i == 0 or seconds[i] != seconds[i - 1]]
    _require_a_year(
        name,
        [seconds[i] for i in hourly],
        [seconds[i] - _DAY * (seconds[i] > 60 * _DAY) for i in hourly],
        lambda i: place(hourly[i]),
    )
    # The format marks a missing value by 99.9.
    temperatures = [np.nan if each in (99.9, 99.0) else each + 273.15 for each in column(6)]
    return _made(name, temperatures, place, pressures=column(9))


def _require_a_year(name: str, seconds: Sequence[float], in_year: Sequence[float], place: Place) -> None:
    """A typical year is pieced together from several, so a step may be right by either of the two clocks."""
    real, seasonal = np.abs(np.diff(seconds)), np.abs((np.diff(in_year) + _YEAR / 2) % _YEAR - _YEAR / 2)
    usual = float(np.median(real)) if len(real) else 0.0
    steps = np.where(np.abs(seasonal - usual) < np.abs(real - usual), seasonal, real)
    gaps = np.flatnonzero(~(steps <= 1.5 * usual))
    # Summer time leaves out an hour, and gives it back.
    if len(gaps) and not (len(gaps) <= (steps == 0).sum() and (steps[gaps] <= usual + 3600).all()):
        missing = float(np.nansum(steps[gaps] - usual)) / 3600
        raise SpecificationError(
            f"{place(gaps[0] + 1)}: the weather has a gap before this row; {missing:.0f} hours are missing in all."
        )
    if (days := (steps.sum() + usual) / _DAY) < 364 - usual / _DAY / 10:
        raise SpecificationError(f"{name} covers {days:.3g} days, and a design needs the weather of a whole year.")


def _table(table: DataTable) -> Weather:
    name = next((each for each in (_TEMPERATURE, *_IN_CELSIUS) if each in table), None)
    if name is None:
        raise SpecificationError(
            f"{table.source} has no column of temperatures, such as 'temperature [degC]'. "
            f"It has {', '.join(table.names[:12])}."
        )

    def place(i: int) -> str:
        return f"{table.source}, row {table.rows[i]}"

    is_celsius = name in _IN_CELSIUS and not table.units[name]
    temperatures = np.array(table.numbers(name, None if is_celsius else "K", missing=np.nan)) + 273.15 * is_celsius
    hours = table.numbers(_WEIGHT, missing=np.nan) if _WEIGHT in table else None
    if hours is not None and len(hours) > 100 and (np.diff(hours) > 0).all():
        # It counts them.
        _require_a_year(table.source, counted := [3600 * each for each in hours], counted, place)
        hours = None
    elif hours is None and (times := _times(table)):
        _require_a_year(table.source, *times, place)
    elif hours is None:
        unread = [each for each in table.names if each not in _KNOWN and table.is_numeric(each)]
        _doubt_unread(table.source, len(temperatures), unread)
    pressures = table.numbers(_PRESSURE, "Pa", missing=np.nan) if _PRESSURE in table else ()
    return _made(table.source, temperatures.tolist(), place, hours, pressures)


def _times(table: DataTable) -> tuple[list[float], list[float]] | None:
    """Seconds by the calendar, and within a year that has no 29 February."""
    name = next((each for each in _TIMES if each in table), None)
    if name is None:
        return None
    if table.is_numeric(name) and name in ("time", "hour"):
        numbers = table.numbers(name)
        # The hours of each day tell nothing of the days.
        if max(numbers) <= 24:
            return None
        if name == "hour" or not table.units[name]:
            seconds = [each * (3600 if max(numbers) < 1e5 else 1) for each in numbers]
        else:
            seconds = table.seconds(name)
        return seconds, seconds
    clock = next((each for each in ("time", "hour") if each in table and name == "date"), None)
    return _clocks(table.moments(name, clock))


def _clocks(moments: Sequence[datetime]) -> tuple[list[float], list[float]]:
    def in_year(moment: datetime) -> float:
        days = (datetime(2001, moment.month, 1) - datetime(2001, 1, 1)).days + moment.day - 1
        return days * _DAY + moment.hour * 3600 + moment.minute * 60

    return [(each - moments[0]).total_seconds() for each in moments], list(map(in_year, moments))


def _in_memory(source: Any) -> Weather:
    import pandas as pd

    def place(i: int) -> str:
        return f"The weather, row {i + 1}"

    try:
        frame = pd.DataFrame(source if isinstance(source, pd.DataFrame | Mapping) else pd.Series(source))
    except (ValueError, TypeError) as error:
        raise SpecificationError(f"The weather must be a file, a table or a list of temperatures ({error}).") from None
    spellings = Spellings(_KNOWN, _ALIASES)
    columns = {name: (frame[each], unit) for each in frame.columns for name, unit in [spellings.split(each)]}
    name = next((each for each in (_TEMPERATURE, *_IN_CELSIUS) if each in columns), None)
    if frame.empty or (name is None and len(columns) > 1):
        raise SpecificationError("The weather has no column of temperatures, such as 'temperature [degC]'.")
    values, unit = columns[name or next(iter(columns))]
    unit = unit or ("degC" if name in _IN_CELSIUS else "")

    def kelvin(cell: Any) -> float:
        written = f"{cell} {unit}" if unit and cells.is_number(cell) and str(cell)[-1].isdigit() else cell
        return np.nan if pd.isna(cell) else to_si(written, "K", "The weather")

    hours = pd.to_numeric(columns[_WEIGHT][0], errors="coerce") if _WEIGHT in columns else None
    dated = [each for each in (frame.index, *(column for column, _ in columns.values())) if each.dtype.kind == "M"]
    if hours is None and dated:
        _require_a_year("The weather", *_clocks(list(dated[0])), place)
    elif hours is None and name is not None:
        unread = [each for each, (column, _) in columns.items() if each not in _KNOWN and column.dtype.kind in "if"]
        _doubt_unread("The weather", len(frame), unread)
    pressures: Any = ()
    if _PRESSURE in columns:
        column, written = columns[_PRESSURE]
        pressures = pd.to_numeric(column, errors="coerce") * to_si(f"1 {written or 'Pa'}", "Pa", "The weather")
    return _made("the weather", [kelvin(each) for each in values.tolist()], place, hours, pressures)
