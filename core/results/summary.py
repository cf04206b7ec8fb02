"""What a summary of a result says: a list of small tables, which `view` lays out as text or HTML."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from ...base.quantities import display
from ..model.layout import SummaryTable
from .arrays import array_tables, is_element
from .figures import KeyFigure, balance, derived, figure_of, figures, is_zero, unit_for, worded
from .network import Network, fluid_at, lineage, owner
from .solution import Solution

# A variable such as `cm4` is a velocity at station 4.
VELOCITY = re.compile(r"(u|c|cm|ct|w|wt)(\d+)")
_VELOCITIES = ("u", "c", "cm", "ct", "w", "wt")
_LEGEND = "u blade, c absolute, w relative (m meridional, t tangential)"
_FIRST = ("net_power", "efficiency")
_MERIT = re.compile(r"^net_|^terminal_power|efficiency|(^|_)cop$", re.IGNORECASE)
_NEUTRAL_AT_ONE = ("pressure_ratio", "UA_factor", "efficiency_factor", "swallowing_factor", "drop_factor")
_PHASES = {"supercritical": "supercrit."}
_FEW_OUTPUTS, _FEW_INPUTS = 14, 24
# The digits of an input, which is not to look like another number than the one that was typed.
_AS_GIVEN = 6


class Section(NamedTuple):
    """With a `header` of names and units it is a table. Without, each row is a name, a value and a unit, or a text."""

    title: str
    rows: list[tuple[str, ...]]
    header: tuple[tuple[str, str], ...] = ()
    keys: int = 1  # how many of the first columns say what a row is
    spare: int | None = None  # the column to leave out where space is short
    note: str = ""
    role: str = ""  # "given" for inputs and what bounds them, "warning" or "headline"


def title(result: Solution) -> str:
    layout = result.layout
    options = [
        name if value is True else f"{name}={value}".removesuffix(".0")
        for name, value in layout.options.items()
        if _tells(value)
    ]
    return (layout.title or "Flowsheet") + (f" ({', '.join(options)})" if options else "")


def _tells(option: object) -> bool:
    return option is True or type(option) in (str, int, float)


def sections(result: Solution, *, all_inputs: bool = False) -> list[Section]:
    """From what was given, through the details, to the answer."""
    layout = result.layout
    network, inputs = Network(layout), list(result.inputs)
    tables = [_tabulated(result, table) for table in layout.tables]
    tabulated = {path for table in layout.tables for path in _paths(result, table)}
    written = [name for name in layout.labels if name.startswith(layout.programs)]
    tabulated |= {layout.labels[name] for name in written}
    given = set(map(result.path, inputs))
    named = {*given, *layout.labels.values()}
    own = [path for path in layout.quantities if not owner(path) and path not in named]
    in_rows = {row for table in layout.tables for row in table.rows}
    optimum = result.optimum
    aim = f"{'greatest' if optimum.maximized else 'least'} {optimum.objective}"
    varied = [name for name in optimum.varied if name in result]
    found = [
        _inputs(result, [name for name in inputs if name not in optimum.varied]),
        _laws(result),
        _streams(result, network),
        *_units(result, network, given | tabulated, in_rows),
        _pairs(result, "Other variables", own),
        *tables,
        *_arrays(result, written),
        _pairs(result, f"Best values for the {aim}" if optimum.objective else "Best values", varied)._replace(
            role="given"
        ),
        _optima(result),
        _limits(result)._replace(role="given"),
        Section("Warnings", [(each,) for each in result.warnings], role="warning"),
        headline(result),
    ]
    if all_inputs and found[0].note:
        found[0] = found[0]._replace(note=f"and {len(inputs) - len(found[0].rows)} more, in the last table")
        found.append(_pairs(result, "All inputs", inputs, digits=_AS_GIVEN))
    return [section for section in found if section.rows]


def _arrays(result: Solution, names: Sequence[str]) -> Iterator[Section]:
    for rows, arrays in array_tables(names):
        columns = {name: [f"{name}[{row}]" for row in rows] for name in arrays}
        yield _grid(result, "Arrays", [""], [(f"[{row}]",) for row in rows], columns)


def _short(names: Sequence[str]) -> list[str]:
    """The names without the block that all of them lie in."""
    return [name.rpartition(".")[2] for name in names] if len(set(map(owner, names))) == 1 else list(names)


def _pairs(
    result: Solution, heading: str, names: Sequence[str], labels: Sequence[str] = (), digits: int = 4
) -> Section:
    entries = (figure_of(result, name, label) for name, label in zip(names, labels or names, strict=True))
    return Section(heading, [worded(each, digits) for each in entries])


def headline(result: Solution) -> Section:
    """The named outputs, or else the energy balance; with the heat rate and the exhaust temperature, if they belong."""
    names = _outputs(result)
    is_named = bool(names or result.layout.tables)
    entries: list[KeyFigure] = [figure_of(result, name) for name in names] if is_named else balance(result)
    after = max((i + 1 for i, each in enumerate(entries) if _MERIT.search(each.name)), default=len(entries))
    entries[after:after] = list(derived(result, entries))
    return Section("Outputs" if is_named else "Energy balance", list(map(worded, entries)), role="headline")


def _laws(result: Solution) -> Section:
    """Of many, only those that took the place of a user's specification."""
    rows = list(result.replaced.items())
    shown = rows if len(rows) <= _FEW_INPUTS else [row for row in rows if not row[1].startswith("the ")][:_FEW_INPUTS]
    note = f"and {len(rows) - len(shown)} more, which result.replaced holds" * (len(shown) < len(rows))
    return Section("Laws of the hardware", shown, (("law", ""), ("replaces", "")), keys=2, note=note, role="given")


def _outputs(result: Solution) -> list[str]:
    """Power and efficiency first. Of many, the others only if they stand in no table."""
    labels, inputs = result.layout.labels, result.inputs
    tabulated = {path for table in result.layout.tables for path in _paths(result, table)}
    # An EES program names all its variables, and shows them all: its arrays in tables, and the others here.
    programs = result.layout.programs
    solved = [name for name in labels if name.startswith(programs) and name not in inputs and not is_element(name)]
    solved.sort(key=str.lower)
    names = [name for name in labels if name not in inputs and not owner(name) and not name.startswith(programs)]
    names.sort(key=lambda name: (name not in _FIRST, not _MERIT.search(name), result.unit(name) != "W"))
    if len(names) <= _FEW_OUTPUTS:
        return [*names, *solved]
    rest = [name for name in names if labels[name] not in tabulated and not _is_idle(result, name)]
    return list(dict.fromkeys([*filter(_MERIT.search, names), *rest, *solved]))


def by_unit(result: Solution, paths: Sequence[str]) -> dict[str, list[float]]:
    """A column of values for each SI unit among the paths, since one name may mean different things in two blocks."""
    units = [result.unit(path) if path in result else None for path in paths]
    return {
        unit: [result[path] if each == unit else math.nan for path, each in zip(paths, units, strict=True)]
        for unit in dict.fromkeys(units)
        if unit is not None
    }


def _inputs(result: Solution, names: Sequence[str]) -> Section:
    """Of many, such as a table of blades, only those that the plant has named."""
    named = [name for name in names if not owner(name)]
    if len(names) <= _FEW_INPUTS or len(named) == len(names):
        return _pairs(result, "Inputs", names, digits=_AS_GIVEN)._replace(role="given")
    named = named or names[:_FEW_INPUTS]
    note = f"and {len(names) - len(named)} more, which result.inputs and a saved result hold"
    return _pairs(result, "Inputs", named, digits=_AS_GIVEN)._replace(note=note, role="given")


def _grid(
    result: Solution, heading: str, keys: Sequence[str], rows: Sequence[Sequence[str]], columns: dict[str, list[str]]
) -> Section:
    """A table with the `rows` under `keys`, then the quantities that `columns` names. One that is missing is blank."""
    header, cells = [(key, "") for key in keys], []
    for label, paths in columns.items():
        for unit, values in by_unit(result, paths).items():
            shown = unit_for(values, unit, label)
            header.append((label, shown.symbol))
            cells.append(figures(values, unit, 5 if len(keys) > 1 else 4, shown))
    body = [(*row, *(column[i] for column in cells)) for i, row in enumerate(rows)]
    return Section(heading, body if cells else [], tuple(header), len(keys))


def _paths(result: Solution, table: SummaryTable) -> list[str]:
    names = [f"{row}.{name}" for row in table.rows for name in table.names] if table.rows else table.names
    return [result.path(name) for name in names if name in result]


def _tabulated(result: Solution, table: SummaryTable) -> Section:
    if table.rows:
        columns = {name: [f"{row}.{name}" for row in table.rows] for name in table.names}
        return _grid(result, table.title, [""], [(row,) for row in _short(table.rows)], columns)
    names = [name for name in table.names if name in result]
    section, units = _pairs(result, table.title, names, _short(names)), set(map(result.unit, names))
    if len(units) == 1 and (unit := units.pop()) in ("W", "J/kg"):
        # The terms of a balance are read against each other.
        shown = unit_for(values := [result[name] for name in names], unit, table.title.rpartition(" ")[0])
        aligned = zip(section.rows, figures(values, unit, 5, shown), strict=True)
        return section._replace(rows=[(row[0], figure, shown.symbol) for row, figure in aligned])
    return section


def _streams(result: Solution, network: Network) -> Section:
    streams = network.streams
    ends = [[network.whole(owner(port)) for port in stream[1:]] for stream in streams]
    short = {name: name.rpartition(".")[2] for pair in ends for name in pair}
    if len(set(short.values())) == len(short):
        ends = [[short[name] for name in pair] for pair in ends]
    rows = [(str(stream.number), " → ".join(pair)) for stream, pair in zip(streams, ends, strict=True)]
    columns = {name: [f"{stream.source}.{name}" for stream in streams] for name in ("m", "p", "T", "h", "s")}
    grid = _grid(result, "Streams", ["", "from → to"], rows, columns)
    body, last = [], None
    for stream, row in zip(streams, grid.rows, strict=True):
        fluid, phase = fluid_at(result, stream.source), result.phase(stream.source)
        body += [(fluid,)] if fluid != last else []
        # A state on a saturation line counts as single-phase, but its quality says more.
        quality = result[f"{stream.source}.x"]
        body.append((*row, f"x = {quality:z.3f}" if -1e-6 < quality < 1 + 1e-6 else _PHASES.get(phase, phase)))
        last = fluid
    return grid._replace(rows=body, header=(*grid.header, ("phase", "")), spare=len(grid.header) - 1)


def _is_idle(result: Solution, path: str) -> bool:
    """Whether a variable only says that nothing happens: no loss, no pressure drop."""
    value = result[path]
    return math.isnan(value) or is_zero(value - path.endswith(_NEUTRAL_AT_ONE), result.unit(path))


def _units(result: Solution, network: Network, elsewhere: set[str], in_rows: set[str]) -> Iterator[Section]:
    """Three or more units of a kind share a table; any other lists what stands nowhere else."""
    layout = result.layout
    kinds: dict[str, list[str]] = {}
    for name, unit in layout.units.items():
        # A plant with tables of its own has said what matters of its controls, sensors and the like.
        is_aside = layout.tables and not any(layout.units[each].paths for each in lineage(name) if each in layout.units)
        is_aside = is_aside and all(result.unit(path) != "W" or _is_idle(result, path) for path in unit.variables)
        if name and unit.variables and not is_aside and not in_rows.intersection(lineage(name)):
            kinds.setdefault(unit.kind, []).append(name)
    singles = {name for names in kinds.values() if len(names) < 3 for name in names}
    for whole, group in groupby(filter(singles.__contains__, layout.units), lambda name: network.whole(name)):
        parts, velocities = list(group), []
        # Without a blade speed, velocities make no triangle.
        turns = any(re.fullmatch(r".*\.u\d+", path) for name in parts for path in layout.units[name].variables)
        for name in parts:
            kind, own = layout.units[name].kind, layout.units[name].variables
            velocities += [path for path in own if turns and VELOCITY.fullmatch(path.rpartition(".")[2])]
            shown = [path for path in own if not (path in velocities or path in elsewhere or _is_idle(result, path))]
            is_named = kind.lower() == name.rpartition(".")[2].replace("_", "")
            yield _pairs(result, name if is_named else f"{name} ({kind})", shown, _short(shown))
        yield _stations(result, whole, velocities)
    for kind, names in kinds.items():
        if len(names) >= 3:
            busy = (path for name in names for path in layout.units[name].variables if not _is_idle(result, path))
            keys = dict.fromkeys(path.rpartition(".")[2] for path in busy)
            columns = {key: [f"{name}.{key}" for name in names] for key in keys}
            yield _grid(result, f"{kind} units", [""], [(name,) for name in names], columns)


def _stations(result: Solution, unit: str, velocities: Iterable[str]) -> Section:
    places = sorted({(int(re.sub(r".*\D", "", path)), owner(path)) for path in velocities})
    columns = {name: [f"{block}.station{i}.{name}" for i, block in places] for name in ("p", "T")}
    columns |= {name: [f"{block}.{name}{i}" for i, block in places] for name in _VELOCITIES}
    rows = [(f"{i} {block.removeprefix(unit).lstrip('.')}".strip(),) for i, block in places]
    heading = f"{unit}: velocity triangles"
    grid = _grid(result, heading, ["station"], rows, columns)
    return grid._replace(note=_LEGEND + "; p, T static" * any(name == "p" for name, _ in grid.header))


def _optima(result: Solution) -> Section:
    """Where a search met several."""
    optima = result.optima if len(result.optima) > 1 else ()
    header, columns = [("", "")], [[str(number) for number in range(1, len(optima) + 1)]]
    for name in optima[0] if optima else ():
        values, unit = [each.get(name, math.nan) for each in optima], result.unit(name) if name in result else ""
        shown = unit_for(values, unit, name)
        header.append((name, shown.symbol))
        columns.append(figures(values, unit, 5, shown))
    note = "the result is the first"
    return Section("Optima met", list(zip(*columns, strict=True)), tuple(header), note=note, role="given")


def _limits(result: Solution) -> Section:
    objective = result.optimum.objective
    unit = result.unit(objective) if objective in result else ""
    shown = display("delta K" if unit == "K" else unit)
    rows = [(name, figures([worth / shown.factor], "", 3)[0]) for name, worth in result.active_limits.items()]
    note = f"worth: the gain in {objective or 'the objective'} if the limit gave way by one SI unit"
    return Section("Active limits", list(rows), (("", ""), ("worth", shown.symbol)), note=note)
