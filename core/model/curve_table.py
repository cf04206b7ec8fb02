"""Two columns of numbers, from pairs, a DataFrame or a file, in SI."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...base.errors import SpecificationError, suggestion
from ...base.numerals import numeral
from ...base.quantities import convert, si_unit, to_si
from ...files.headers import Spellings
from ...files.tables import read_table


class CurveColumn(NamedTuple):
    name: str
    unit: str  # in SI, or "" if the table names none
    values: list[float]


def _unit_of(cell: Any) -> str:
    if hasattr(cell, "magnitude"):
        return format(cell.units, "D")
    written = numeral(cell) if isinstance(cell, str) else None
    return written.unit if written else ""


def _column(header: Any, cells: Sequence[Any], axis: str) -> CurveColumn:
    name, written = Spellings([]).split(header) if isinstance(header, str) else ("", "")
    where = f"column '{name}' of the curve" if name else f"{axis} of the curve"
    unit = si_unit(written or next(filter(None, map(_unit_of, cells)), ""), where.capitalize())
    values = []
    for i, cell in enumerate(cells, 1):
        place = f"Point {i}, {where}"
        if written and not _unit_of(cell):
            values.append(convert(to_si(cell, "-", place), written, unit, place))
        else:
            values.append(to_si(cell, unit or "-", place))
    return CurveColumn(name, unit, values)


def _chosen(names: Mapping[str, Any], x: Any, y: Any, source: str) -> list[Any]:
    """`names` has each column under every name that it goes by."""
    for name in (x, y):
        if name is not None and name not in names:
            hint = suggestion(str(name), map(str, names)) or f" It has {', '.join(map(str, names))}."
            raise SpecificationError(f"{source} has no column '{name}'.{hint}")
    left = [each for each in dict.fromkeys(names.values()) if each not in (names.get(x), names.get(y))]
    if x is None and y is not None and len(left) > 1:
        left = left[:1]
    if len(left) != (x is None) + (y is None) and None in (x, y):
        listed = ", ".join(map(str, dict.fromkeys(names.values())))
        raise SpecificationError(f"A curve takes two columns, and {source} has {listed}. Name them with x= and y=.")
    return [left.pop(0) if name is None else names[name] for name in (x, y)]


def _from_file(path: Any, x: Any, y: Any) -> list[CurveColumn]:
    table = read_table(path, required=[each for each in (x, y) if each is not None])
    if any(re.fullmatch(r"[-+\d.,;eE ]*\d", name) and name[0] not in "eE" for name in table.names):
        raise SpecificationError(f"{path} begins with numbers. Put the names of its columns above them.")
    numeric = [name for name in table.names if table.is_numeric(name) or name in (x, y)]
    columns = []
    for name in _chosen({each: each for each in numeric or table.names}, x, y, str(path)):
        written = table.units[name] or next(filter(None, map(_unit_of, table.texts(name))), "")
        unit = si_unit(written, f"{path}, column '{name}'")
        columns.append(CurveColumn(name, unit, table.numbers(name, unit or None)))
    return columns


def read_columns(points: Any, x: Any, y: Any) -> list[CurveColumn]:
    """See `Curve`."""
    if isinstance(points, str | os.PathLike):
        return _from_file(points, x, y)
    if hasattr(points, "columns"):
        if len(points.columns) == 1 or (x is not None and x == points.index.name):
            points = points.reset_index()
        names = {Spellings([]).split(each)[0]: each for each in points.columns} | {each: each for each in points}
        return [_column(each, points[each].tolist(), "a column") for each in _chosen(names, x, y, "the DataFrame")]
    headers = getattr(getattr(points, "index", None), "name", None), getattr(points, "name", None)
    try:
        if points is None:
            pairs = list(zip(x, y, strict=True))
        else:
            pairs = [(a, b) for a, b in (points.items() if hasattr(points, "items") else points)]
    except (TypeError, ValueError):
        raise SpecificationError(
            "A curve takes pairs (x, y), a DataFrame, the path of a table, or two lists x= and y= of one length."
        ) from None
    return [_column(headers[i], [pair[i] for pair in pairs], "xy"[i]) for i in (0, 1)]
