"""Pictures of what a turbomachine does: its velocity triangles and its losses."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..base.quantities import display
from ..core import Result
from ..core.results.network import owner
from ..core.results.summary import VELOCITY
from . import canvas
from .canvas import BLUE, GREEN, RED

Triangle = tuple[float, float, float]  # the blade speed, and the tangential and meridional absolute velocity


def triangles(result: Result) -> dict[str, dict[int, Triangle]]:
    """By unit and station n: from the variables `un` with `ctn` and `cmn`, or with `cn` and `wn`."""
    found: dict[str, dict[int, Triangle]] = {}

    def value(path: str) -> float:
        return result[path] if path in result and result.unit(path) == "m/s" else math.nan

    for name, unit in canvas.solved(result).layout.units.items():
        matches = (VELOCITY.fullmatch(path.rpartition(".")[2]) for path in unit.variables)
        for station in sorted({int(each[2]) for each in matches if each}):
            u, c, w, ct, cm = (value(f"{name}.{key}{station}") for key in ("u", "c", "w", "ct", "cm"))
            u = _blade_speed(result, name, station) if math.isnan(u) else u
            if math.isnan(ct + cm) and u > 0:
                ct = (c * c + u * u - w * w) / (2 * u)
                cm = math.sqrt(max(c * c - ct * ct, 0.0))
            if not math.isnan(u + ct + cm):
                found.setdefault(name, {})[station] = u, ct, cm
    return found


def _blade_speed(result: Result, stage: str, station: int) -> float:
    """Of an axial stage: on its mean diameter, or on that behind the stator (1) or the rotor (2)."""
    row = f"{stage}.{'stator' if station == 1 else 'rotor'}"
    diameter = result.get(f"{row}.hub_diameter", math.nan) + result.get(f"{row}.outlet_length", math.nan)
    return result.get(f"{stage}.speed", math.nan) * result.get(f"{stage}.diameter", diameter) / 2


@canvas.in_units
def velocity_triangles(result: Result, unit: str | None = None, *, units: str | None = None) -> Figure:
    """The triangle at each station of a rotor, all to one scale. By default of the first unit that has any."""
    found = triangles(result)
    unit = next((name for name in found if owner(name) == unit), unit) if unit not in found and unit else unit
    name = canvas.choose(unit, list(found), "unit with velocity triangles")
    speed = display("m/s")
    stations = {station: tuple(map(speed.of, each)) for station, each in found[name].items()}
    across = [each for u, ct, _ in stations.values() for each in (0.0, ct, ct - u)]
    span = max(across) - min(across)
    heights = [cm + 0.2 * span for _, _, cm in stations.values()]
    figure = canvas.figure(6.4, min(5.5 * sum(heights) / (1.25 * span), 7.0) + 0.3 * len(stations) + 1.2)
    panels = figure.subplots(len(stations), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    labels = []
    for i, (ax, (station, (u, ct, cm))) in enumerate(zip(panels, stations.items(), strict=True)):
        sides = {
            ("c", "absolute", BLUE): ((0.0, 0.0), (ct, cm)),
            ("w", "relative", RED): ((0.0, 0.0), (ct - u, cm)),
            ("u", "blade", GREEN): ((ct - u, cm), (ct, cm)),
        }
        labels.append([])
        for (symbol, word, colour), (tail, tip) in sides.items():
            ax.plot(*zip(tail, tip, strict=True), color=colour, linewidth=1.2, label=f"{symbol}: {word} velocity")
            ax.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0})
            way = np.subtract(tip, tail)
            angle = f", {math.degrees(math.atan2(*way)):z.1f}°".replace("-", "−") if symbol != "u" else ""
            labels[-1].append(((f"{symbol} = {np.hypot(*way):.1f} {speed.symbol}{angle}", *(tail + way / 2)), colour))
        place = {0: ", rotor inlet", 1: ", rotor exit"}[i] if len(stations) == 2 else ""
        is_last = ax is panels[-1]
        x = f"tangential velocity [{speed.symbol}]; angles are from the meridional direction" if is_last else ""
        canvas.dress(ax, f"{name}: station {station}{place}", x, "")
        ax.set(
            xlim=(min(across) - 0.2 * span, max(across) + 0.1 * span), ylim=(cm + 0.12 * span, -0.08 * span), aspect=1
        )
    figure.supylabel(f"meridional velocity [{speed.symbol}]", fontsize="medium")
    canvas.legend(panels[-1])
    for ax, group in zip(panels, labels, strict=True):
        for note, (_, colour) in zip(canvas.place(ax, [label for label, _ in group]), group, strict=True):
            note.set_color(colour)
    return figure


def losses(result: Result) -> dict[str, list[str]]:
    """The units with three or more variables named `..._loss` in one unit of measure, and those variables."""
    found = {}
    for name, unit in canvas.solved(result).layout.units.items():
        paths = [path for path in unit.variables if path.endswith("_loss") and math.isfinite(result[path])]
        for measure in ("J/kg", "W", "-"):
            if len(alike := [path for path in paths if result.unit(path) == measure]) >= 3:
                found.setdefault(name, alike)
    return found


@canvas.in_units
def loss_breakdown(
    result: Result, unit: str | None = None, *, ax: Axes | None = None, units: str | None = None
) -> Figure:
    """A bar for each loss of a machine, with its share of their sum."""
    found = losses(result)
    name = canvas.choose(unit, list(found), "unit with a model of its losses")
    paths = sorted(found[name], key=result.__getitem__)
    measure, total = result.unit(paths[0]), sum(map(result.__getitem__, paths))
    values = canvas.shown([result[path] for path in paths], measure)
    axes = canvas.axes(ax, 6.4, 1.1 + 0.3 * len(paths))
    words = [canvas.literal(path.rpartition(".")[2].removesuffix("_loss").replace("_", " ")) for path in paths]
    bars = axes.barh(words, values, color=BLUE, height=0.65)
    axes.bar_label(bars, [f"{100 * result[path] / (total or 1):.1f} %" for path in paths], padding=3, fontsize="small")
    whole = "dynamic pressure" if f"{name}.loss_at_throat" in result else "stage's energy"
    symbol = display(measure).symbol or f"share of the {whole}"
    canvas.dress(axes, f"Losses of {name}", f"loss [{symbol}]; per cent of their sum", "")
    axes.margins(x=0.12)
    axes.grid(False, axis="y")
    return axes.figure
