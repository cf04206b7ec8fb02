"""Pictures of tables: the time series of a run, a compressor's running line, a sweep and a Pareto front."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..base.display import Display
from ..base.errors import suggestion
from ..core import Result, SpecificationError
from ..core.model.unit import Unit, units_of
from ..core.results.figures import unit_for
from . import canvas
from .canvas import BLUE, COLOURS, GREEN, GREY, RED

_USUAL_PANELS, _MOST_EVENTS = 5, 12
# What fits across a panel. The line and the gap that go with each name take the room of eight.
_LEGEND_LETTERS = 84


class _Frame:
    """A DataFrame in SI, whose `attrs["units"]` names the unit of each column."""

    def __init__(self, frame: Any) -> None:
        if not isinstance(frame, pd.DataFrame) or frame.empty:
            raise SpecificationError("This picture needs a DataFrame with rows, as a sweep or a simulation gives it.")
        self.frame, self.units = frame, frame.attrs.get("units", {})
        self.numeric = list(frame.select_dtypes("number").columns)

    def si(self, name: str) -> Any:
        if name not in self.numeric:
            known = list(map(str, self.numeric))
            hint = suggestion(str(name), known) or f" It has {', '.join(known)}."
            raise SpecificationError(f"The table has no column of numbers named '{name}'.{hint}")
        return self.frame[name].to_numpy(dtype=float)

    def values(self, name: str) -> Any:
        return canvas.shown(self.si(name), self._shown(name))

    def _shown(self, name: str) -> str | Display:
        """An efficiency is in per cent."""
        unit = self.units.get(name, "SI")
        return self.fitting([name]) if unit == "-" else unit

    def fitting(self, names: Sequence[str]) -> Display:
        """The unit that a data sheet would give these columns."""
        sizes = [float(abs(self.frame[name]).max()) for name in names]
        return unit_for(sizes, self.units.get(names[0], "SI"), str(names[0]))

    def caption(self, name: str) -> str:
        return canvas.caption(name, self._shown(name))


@canvas.in_units
def time_series(
    series: pd.DataFrame, names: Sequence[str | Sequence[str]] | str | None = None, *, units: str | None = None
) -> Figure:
    """A panel for each name, or for each list of names of one unit, with the run's events marked.

    By default the first column of each unit that changes.
    """
    table = _Frame(series)
    time = table.values("time")
    if names is None:
        others = [name for name in table.numeric if name != "time"]
        first: dict[str, str] = {}
        for name in [name for name in others if series[name].nunique() > 1] or others:
            first.setdefault(table.units.get(name) or name, name)
        names = list(first.values())[:_USUAL_PANELS]
    groups = [
        [each] if isinstance(each, str) else list(each) for each in ([names] if isinstance(names, str) else names)
    ]
    if not (groups and all(groups)):
        raise SpecificationError("Name at least one column to draw over time.")
    factor, symbol = (3600, "h") if time[-1] > 4 * 3600 else (60, "min") if time[-1] > 1200 else (1, "s")
    events = [(at / factor, name) for at, name in series.attrs.get("events", ()) if time[0] <= at <= time[-1]]
    heights = [0.55] * bool(events) + [1.0] * len(groups)
    figure = canvas.figure(6.4, 0.9 + 1.35 * sum(heights))
    strips = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    panels = strips[-len(groups) :]
    for ax, group in zip(panels, groups, strict=True):
        lines = [table.si(name) for name in group]
        if len({table.units.get(name) for name in group}) > 1:
            raise SpecificationError(f"{' and '.join(group)} have different units, so they cannot share a panel.")
        unit = table.fitting(group)
        for name, values, colour in zip(group, lines, cycle(COLOURS)):
            ax.plot(
                time / factor,
                unit.of(values),
                color=colour,
                linewidth=1.3,
                label=canvas.literal(name.replace("_", " ")),
            )
        canvas.dress(ax, "", f"time [{symbol}]" * (ax is panels[-1]), canvas.literal(f"[{unit.symbol or '-'}]"))
        ax.ticklabel_format(axis="y", useOffset=False)
        ax.margins(0, 0.1)
        # The names stand above the panel, where they cover no line.
        columns = min(max(_LEGEND_LETTERS // (max(map(len, group)) + 8), 1), 3)
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0, "borderpad": 0.2, "ncols": columns}
        ax.legend(ax.lines, [each.get_label() for each in ax.lines], frameon=False, fontsize="small", **place)
        for at, _ in events:
            ax.axvline(at, color=GREY, linewidth=0.6, linestyle=":", gid="faint")
    figure.align_ylabels()
    if events:
        _name_events(strips[0], events)
    return figure


def _name_events(ax: Any, events: Sequence[tuple[float, str]]) -> None:
    """Events too close to be told apart share a label."""
    (start, end), groups = ax.get_xlim(), {}
    for at, name in events:
        near = next((each for each in groups if abs(at - each) < 0.03 * (end - start)), at)
        groups.setdefault(near, {})[canvas.literal(name)] = None
    ax.set_axis_off()
    ax.plot([at for at, _ in events], [0.08] * len(events), linestyle="", marker="v", markersize=4, color=GREY)
    ax.set(xlim=(start, end), ylim=(0, 1))
    labels = [("\n".join(names), at, 0.08) for at, names in groups.items()]
    canvas.place(ax, labels[:_MOST_EVENTS], color=GREY, fontsize="x-small")


@canvas.in_units
def compressor_map(compressor: Any, running: Any = None, *, ax: Axes | None = None, units: str | None = None) -> Figure:
    """Speed lines, surge line and contours of efficiency, with the guide vanes open, and where the compressor runs.

    compressor: a `MapCompressor`, or a flowsheet with one. A result does not hold the map.
    running: the time series of a run, the rows of a sweep, a result, or a dict of these by the name of the line.
    """
    mapped = (
        [each for each in units_of(compressor) if hasattr(type(each), "lines")] if isinstance(compressor, Unit) else []
    )
    if not mapped:
        raise SpecificationError("A compressor map needs a MapCompressor, or a flowsheet that has one.")
    unit: Any = mapped[0]
    lines, axes, labels = unit.lines(), canvas.axes(ax), []
    for speed, line in lines.groupby("corrected_speed"):
        flows = canvas.shown(line.corrected_flow, "kg/s")
        axes.plot(flows, line.pressure_ratio, color=GREY, linewidth=0.8, label="corrected speed, of design")
        labels.append((f"{100 * speed:g} %", flows[0], line.pressure_ratio.iloc[0]))
    surge = lines[lines.surge]
    _islands(
        axes, unit.lines(speeds=np.linspace(lines.corrected_speed.min(), lines.corrected_speed.max(), 25).tolist())
    )
    axes.plot(
        canvas.shown(surge.corrected_flow, "kg/s"),
        surge.pressure_ratio,
        color="black",
        linestyle="--",
        linewidth=1.2,
        label="surge line, guide vanes open",
    )
    runs = running if isinstance(running, Mapping) and not isinstance(running, Result) else {"running line": running}
    for (name, run), colour in zip(runs.items(), cycle(COLOURS)):
        if run is None:
            continue
        paths = {key: f"{unit.title}.{key}" for key in ("corrected_flow", "pressure_ratio")}
        if isinstance(run, Result):
            label = "operating point" if run is running else canvas.literal(name)
            axes.plot(
                *(canvas.shown(run[path], run.unit(path)) for path in paths.values()), "o", color=colour, label=label
            )
        else:
            table = _Frame(run)
            table.units = {**dict.fromkeys(("corrected_flow", paths["corrected_flow"]), "kg/s"), **table.units}
            points = (table.values(path if path in table.numeric else key) for key, path in paths.items())
            axes.plot(*points, color=colour, linewidth=1.6, label=canvas.literal(name))
    axes.use_sticky_edges = False
    axes.margins(0.09, 0.06)
    canvas.dress(axes, f"Map of {unit.title}", canvas.caption("corrected flow", "kg/s"), "pressure ratio")
    canvas.legend(axes)
    canvas.place(axes, labels, color=GREY, fontsize="x-small")
    return axes.figure


def _islands(ax: Any, lines: pd.DataFrame) -> None:
    """Lines of equal efficiency: close together near the peak, and wider apart below it."""
    flow, ratio, efficiency = (
        lines[name].to_numpy().reshape(int(lines.surge.sum()), -1)
        for name in ("corrected_flow", "pressure_ratio", "efficiency")
    )
    grid, top = (canvas.shown(flow, "kg/s"), ratio, 100 * efficiency), math.floor(100 * efficiency.max() - 0.1)
    levels = sorted(
        {
            top,
            top - 1,
            *((top - below) // 2 * 2 for below in (2, 4)),
            *((top - below) // 5 * 5 for below in (7, 12, 22)),
        }
    )
    if levels := [each for each in levels if each > 100 * efficiency.min()]:
        shades = colormaps["Greens"](np.linspace(0.03, 0.4, len(levels)))
        filled = ax.contourf(*grid, levels=[*levels, 100.1], colors=shades, zorder=0.6)
        ax.contour(*grid, levels=levels, colors=GREEN, linewidths=0.5, zorder=0.7)
        bar = ax.figure.colorbar(
            filled, ax=ax, ticks=levels, label="isentropic efficiency [%]", aspect=30, drawedges=True
        )
        bar.outline.set_linewidth(0.5)


@canvas.in_units
def sweep_contours(
    rows: pd.DataFrame,
    name: str,
    *,
    x: str | None = None,
    y: str | None = None,
    ax: Axes | None = None,
    units: str | None = None,
) -> Figure:
    """Contours of the output `name` over two inputs of a sweep; by default the two that it varied."""
    table = _Frame(rows)
    varied = [each for each in rows.attrs.get("varied", ()) if each in table.numeric and each not in (x, y)]
    x, y = (each or (varied.pop(0) if varied else None) for each in (x, y))
    if x is None or y is None or x == y:
        raise SpecificationError("Contours need a sweep over two inputs. Name them with x= and y=.")
    points = pd.DataFrame({"x": table.values(x), "y": table.values(y), "z": table.values(name)})
    if points.duplicated(["x", "y"]).any():
        raise SpecificationError(
            f"Several rows share their {x} and {y}. Select those of one value of the other inputs."
        )
    grid = points.pivot(index="y", columns="x", values="z")
    if min(grid.shape) < 2 or grid.size > 2 * len(points) or points.z.nunique() < 2:
        raise SpecificationError(f"Contours need a grid of {x} and {y}, at least 2 by 2, on which {name} changes.")
    axes = canvas.axes(ax)
    filled = axes.contourf(grid.columns, grid.index, grid, levels=12, cmap="YlGnBu_r", alpha=0.85)
    axes.contour(filled, colors="white", linewidths=0.5)
    axes.figure.colorbar(filled, ax=axes, label=table.caption(name)).formatter.set_useOffset(False)
    doubtful = rows["warnings"].fillna("").to_numpy() != "" if "warnings" in rows else np.zeros(len(rows), dtype=bool)
    for chosen, marker, colour, label in (
        (doubtful, ".", "black", "with a warning, such as a broken limit"),
        (points.z.isna().to_numpy(), "x", RED, "no solution"),
    ):
        if chosen.any():
            style = {"color": colour, "markersize": 3.5, "clip_on": False, "label": label}
            axes.plot(points.x[chosen], points.y[chosen], linestyle="", marker=marker, **style)
    canvas.dress(axes, name.replace("_", " "), table.caption(x), table.caption(y))
    axes.grid(False)
    if axes.lines:
        canvas.legend(axes)
    return axes.figure


@canvas.in_units
def pareto_front(
    rows: pd.DataFrame, *, x: str | None = None, y: str | None = None, ax: Axes | None = None, units: str | None = None
) -> Figure:
    """The first objective of a front over the second, or the column `y` over `x`."""
    table, aims = _Frame(rows), rows.attrs.get("objectives", {})
    open_aims = [each for each in aims if each not in (x, y)]
    y, x = (each or (open_aims.pop(0) if open_aims else None) for each in (y, x))
    if x is None or y is None:
        raise SpecificationError("The table does not say what its objectives are. Name them with x= and y=.")
    across, up, axes = table.values(x), table.values(y), canvas.axes(ax)
    order = np.argsort(across)
    axes.plot(across[order], up[order], color=BLUE, marker="o", markersize=5, linewidth=1)
    better = {"maximize": ", more is better", "minimize": ", less is better", None: ""}
    canvas.dress(axes, "Pareto front", *(table.caption(name) + better[aims.get(name)] for name in (x, y)))
    axes.ticklabel_format(useOffset=False)
    return axes.figure
