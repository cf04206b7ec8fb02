"""The geometry table of a turbomachine: one dimension a row, under the header `name,value,unit,note`."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import convert, to_si
from ...files import cells
from ...files.atomic import suffix_of, write_bytes
from ...files.spreadsheet import csv_bytes
from ...files.tables import read_table
from ...files.text import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame

# The unit in which each kind of dimension is written, and its size in SI.
_WRITTEN = {"m": ("mm", 1e-3), "m^2": ("mm^2", 1e-6), "rad": ("deg", math.pi / 180)}
_EMPTY = {"", "-", "–", "—", "na", "n/a", "nan", "<na>", "none"}
_FRAME = ("name", "unit", "note")
_NOTES = ("notes", "comment", "comments", "remark", "remarks", "source")
_TITLES = {"units": "unit", "values": "value", **dict.fromkeys(_NOTES, "note")}
_LARGEST = 10.0  # m. A longer dimension has lost its millimetres


class Dimension(NamedTuple):
    """What a row may hold. `unit` is "m", "m^2", "rad", "-", "count" or "word"; the bounds are in SI and included."""

    unit: str
    low: float = -math.inf
    high: float = math.inf
    optional: bool = False

    @property
    def or_none(self) -> Dimension:
        """The same, in a row that may be missing."""
        return self._replace(optional=True)


LENGTH = Dimension("m", 1e-7, _LARGEST)
GAP = Dimension("m", 0.0, _LARGEST)  # a length that may be zero
AREA = Dimension("m^2", 1e-12, _LARGEST**2)
ANGLE = Dimension("rad", -math.radians(89), math.radians(89))
MAGNITUDE = ANGLE._replace(low=0.0)
SHARE = Dimension("-", 0.01, 1.0)
BLADES = Dimension("count", 2, 1000)
COUNT = Dimension("count", 0, 1000)
WORD = Dimension("word")


class TableRow(NamedTuple):
    cells: Sequence[Any]  # one for each value column
    unit: str = ""
    note: str = ""


class Geometry:
    """A machine's dimensions. `geometry["exit_radius"]` is in SI; an axial machine gives one value for each row."""

    def __init__(self, rows: Mapping[str, TableRow], columns: Sequence[str] = ("value",), source: str = "") -> None:
        self.rows, self.columns, self.source = dict(rows), tuple(columns), source or "The geometry"

    @classmethod
    def of(
        cls, machine: str, fluid: Any, known: Mapping[str, Dimension], columns: Mapping[str, Mapping[str, Any]]
    ) -> Geometry:
        """From values in SI, by the title of the column and the name of the row. `fluid` is a medium or its name."""
        blank = [""] * (len(columns) - 1)
        rows = {"machine": TableRow([machine, *blank]), "fluid": TableRow([fluid, *blank])}
        for name, dimension in known.items():
            values = [each.get(name) for each in columns.values()]
            if any(each is not None for each in values):
                rows[name] = TableRow(
                    [_written(each, dimension) for each in values], _WRITTEN.get(dimension.unit, [""])[0]
                )
        return cls(rows, list(columns))

    @property
    def machine(self) -> str:
        return _key(self._word("machine"))

    @property
    def fluid(self) -> Any:
        """Its name, or the medium itself."""
        return self._word("fluid")

    def _word(self, name: str) -> Any:
        if name not in self.rows:
            raise SpecificationError(f"{self.source} lacks the row '{name}'.", [name])
        self.require(not _is_empty(self.rows[name].cells[0]), name, "its word belongs in the first column of values")
        return self.rows[name].cells[0]

    def error(self, name: str, cause: str, column: int = 0) -> SpecificationError:
        """The refusal of a row, also for what only the machine can judge. `cause` ends without a full stop."""
        place = f", column '{self.columns[column]}'" if len(self.columns) > 1 else ""
        return SpecificationError(f"{self.source}, row '{name}'{place}: {cause}.", [name])

    def require(self, holds: bool, name: str, cause: str, column: int = 0) -> None:
        if not holds:
            raise self.error(name, cause, column)

    def values(self, known: Mapping[str, Dimension], column: int = 0) -> dict[str, Any]:
        """One column in SI, without the optional rows that it lacks. Refuses unknown, missing and impossible rows."""
        for name in self.rows:
            if name not in known and name not in ("machine", "fluid"):
                hint = suggestion(name, [each for each in known if each not in self.rows])
                kind = self.machine.replace("_", " ")
                raise SpecificationError(f"{self.source}, row '{name}': no {kind} has this row.{hint}", [name])
        given = [name for name in known if name in self.rows and not _is_empty(self.rows[name].cells[column])]
        if missing := [name for name, each in known.items() if not each.optional and name not in given]:
            place = f" in the column '{self.columns[column]}'" if len(self.columns) > 1 else ""
            listed = ", ".join(f"'{name}'" for name in missing)
            raise SpecificationError(f"{self.source} lacks the row{'s' * (len(missing) > 1)} {listed}{place}.", missing)
        return {name: self._value(name, known[name], column) for name in given}

    def _value(self, name: str, dimension: Dimension, column: int) -> Any:
        row = self.rows[name]
        if dimension.unit == "word":
            return _key(row.cells[column])
        number, written = self._number(name, "-" if dimension.unit == "count" else dimension.unit, column)
        symbol, size = _WRITTEN.get(dimension.unit, ("", 1.0))
        if dimension.unit == "count" and number != round(number):
            raise self.error(name, f"{number:g} is no whole number", column)
        if not dimension.low <= number <= dimension.high:
            if number > dimension.high:
                rule = f"at most {dimension.high / size:g} {symbol}"
            else:
                rule = "positive" if 0 < dimension.low < 1e-6 else f"at least {dimension.low / size:g} {symbol}"
            bare = f". A number without a unit is in {dimension.unit}" if symbol and not written else ""
            shown = f"{number / size:g} {symbol}".strip()
            raise self.error(name, f"{shown} is impossible: it must be {rule.strip()}{bare}", column)
        return round(number) if dimension.unit == "count" else number

    def _number(self, name: str, unit: str, column: int) -> tuple[float, str]:
        """The value in SI, and the unit in which it was written."""
        cell, place = self.rows[name].cells[column], str(self.error(name, "", column))[:-3]
        if hasattr(cell, "units"):
            return to_si(cell, unit, place), str(cell.units)
        marks = cells.decimal_marks(each for row in self.rows.values() for each in row.cells)
        try:
            plain = float(cell) if isinstance(cell, Real) and not isinstance(cell, bool) else cell
            number, own = cells.number(plain, marks.pop() if len(marks) == 1 else "" if "," in str(cell) else ".")
        except (ValueError, OverflowError) as error:
            raise self.error(name, str(error), column) from None
        self.require(math.isfinite(number), name, f"'{cell}' is no finite number", column)
        written = own or self.rows[name].unit
        size = next((size for symbol, size in [_WRITTEN.get(unit, ("", 1.0))] if written.lower() == symbol), None)
        return number * size if size else convert(number, written, unit, place) if written else number, written

    def __iter__(self) -> Iterator[str]:
        return iter(self.rows)

    def keys(self) -> Iterator[str]:
        """So that {**geometry, "tip_clearance": "1 mm"} is a changed table."""
        return iter(self.rows)

    def __getitem__(self, name: str) -> Any:
        if name not in self.rows:
            raise KeyError(f"{self.source} has no row '{name}'.{suggestion(name, self.rows)}")
        if name in ("machine", "fluid"):
            return getattr(self, name)
        unit = next((si for si in _WRITTEN if _converts(self.rows[name].unit, si)), "-")
        found = [
            None if _is_empty(cell) else self._number(name, unit, i)[0] if cells.is_number(cell) else cell
            for i, cell in enumerate(self.rows[name].cells)
        ]
        return found if len(found) > 1 else found[0]

    def _lines(self) -> list[list[Any]]:
        header = ["name", *self.columns, "unit", "note"]
        plain = {name: [getattr(each, "name", each) for each in row.cells] for name, row in self.rows.items()}
        return [header, *([name, *plain[name], row.unit, row.note] for name, row in self.rows.items())]

    def to_frame(self) -> DataFrame:
        """The table as it stands in a file."""
        from pandas import DataFrame

        header, *lines = self._lines()
        return DataFrame(lines, columns=header)  # pyright: ignore[reportArgumentType]

    def __str__(self) -> str:
        return csv_bytes(self._lines(), plain=True).decode("utf-8-sig")

    __repr__ = __str__

    def save(self, path: FilePath) -> None:
        """Write a CSV file."""
        suffix_of(path, (".csv",))
        write_bytes(path, csv_bytes(self._lines(), plain=True))


# The path of a table, its rows or columns, a DataFrame, or what a machine's `geometry()` returned.
GeometryLike: TypeAlias = Geometry | FilePath | Iterable[Any]


def read_geometry(source: GeometryLike) -> Geometry:
    """From a CSV or xlsx file, a DataFrame of one, or a dict such as {"exit_radius": "200 mm", "blades": 20, ...}.

    In a dict an axial machine has a list for each name. A number without a unit is in SI.
    """
    if isinstance(source, Geometry):
        return source
    if isinstance(source, str | os.PathLike):
        table = read_table(source, required=["name"])
        return _from_columns({name: table.texts(name) for name in table.names}, str(source))
    if hasattr(source, "columns") and hasattr(source, "reset_index"):
        frame: Any = source
        frame = frame if "name" in map(_key, frame.columns) else frame.rename_axis("name").reset_index()
        return _from_columns(frame.to_dict("list"), "")
    if (records := _records(source)) is not None:
        titles = dict.fromkeys(["name", *(title for each in records for title in each)])
        return _from_columns({title: [each.get(title) for each in records] for title in titles}, "")
    if not isinstance(source, Mapping):
        raise SpecificationError(f"A geometry is the path of a table, a DataFrame or a dict, not {source!r:.80}.")
    rows = {_key(name): _dict_row(value) for name, value in source.items()}
    count = max((len(row.cells) for row in rows.values()), default=1)
    for name, row in rows.items():
        if len(row.cells) not in (1, count):
            raise Geometry({}).error(name, f"it has {len(row.cells)} values, but other rows have {count}")
    rows = {name: row._replace(cells=list(row.cells) * (count // len(row.cells))) for name, row in rows.items()}
    return Geometry(rows, [f"row{i + 1}" for i in range(count)] if count > 1 else ["value"])


def _records(source: Any) -> Sequence[Mapping[Any, Any]] | None:
    """The table's lines, if `source` has one of the shapes that `DataFrame.to_dict` gives."""
    if not isinstance(source, Mapping):
        return source if isinstance(source, list | tuple) and all(isinstance(e, Mapping) for e in source) else None
    if "machine" in source:
        if not any(isinstance(each, Mapping) for each in source.values()):
            return None
        return [{"name": k, **(v if isinstance(v, Mapping) else {"value": v})} for k, v in source.items()]
    columns = {k: dict(enumerate(v)) if isinstance(v, list | tuple) else v for k, v in source.items()}
    if not all(isinstance(each, Mapping) for each in columns.values()):
        return None
    lines = dict.fromkeys(line for column in columns.values() for line in column)
    if "name" not in columns and "machine" not in lines:
        return None
    return [{"name": line, **{title: column.get(line) for title, column in columns.items()}} for line in lines]


def _dict_row(value: Any) -> TableRow:
    """A value, a list of them, or either with its unit: (200, "mm")."""
    if isinstance(value, str) or not (isinstance(value, Sequence) or getattr(value, "ndim", 0)):
        return TableRow([value])
    *first, last = list(value) or [""]
    is_unit = isinstance(last, str) and not cells.is_number(last)
    if first and is_unit and (not isinstance(first[0], str) or cells.is_number(first[0]) or not last):
        return TableRow(_dict_row(first[0]).cells if len(first) == 1 else first, last)
    return TableRow([*first, last])


def _from_columns(table: Mapping[Any, Sequence[Any]], source: str) -> Geometry:
    keys = {title: _TITLES.get(_key(title), _key(title)) for title in table}
    frame = {key: table[title] for title, key in keys.items() if key in _FRAME}
    # Beside a column "value", any other is a remark.
    titles = [title for title, key in keys.items() if key == "value"] or [t for t in keys if keys[t] not in _FRAME]
    columns = {str(title): table[title] for title in titles}
    geometry = Geometry({}, list(columns), source)
    if not columns:
        raise SpecificationError(f"{geometry.source} has no column of values. Its header is name,value,unit,note.")
    for i, written in enumerate(frame["name"]):
        values = [column[i] for column in columns.values()]
        if _is_empty(written):
            if not all(map(_is_empty, values)):
                raise SpecificationError(f"{geometry.source}: the row with the value {values[0]} has no name.")
            continue
        geometry.require(_key(written) not in geometry.rows, _key(written), "it stands there twice")
        words = ("" if key not in frame or _is_empty(frame[key][i]) else str(frame[key][i]) for key in _FRAME[1:])
        geometry.rows[_key(written)] = TableRow(values, *words)
    return geometry


def _key(name: Any) -> str:
    return re.sub(r"[\s_-]+", "_", str(name).strip()).casefold()


def _is_empty(cell: Any) -> bool:
    return str(cell).strip().lower() in _EMPTY


def _converts(written: str, unit: str) -> bool:
    try:
        return bool(written) and (written == _WRITTEN[unit][0] or bool(convert(1.0, written, unit, "")))
    except SpecificationError:
        return False


def _written(value: Any, dimension: Dimension) -> Any:
    if value is None or dimension.unit == "word":
        return value or ""
    size = _WRITTEN.get(dimension.unit, ("", 1.0))[1]
    return round(value) if dimension.unit == "count" else float(f"{value / size:.12g}")
