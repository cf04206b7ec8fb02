"""State diagrams: T-s, h-s, log p-h, and a turbine's expansion line."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..base.errors import UNDEFINED
from ..base.quantities import display, show
from ..core import Result, SpecificationError
from ..core.results.network import Network
from ..props.catalogue import medium
from ..props.medium.base import Medium
from ..props.medium.boiling import Boiling
from ..props.mixture.mixture import Mixture
from . import canvas
from .canvas import BLUE, GREEN, GREY, RED, Label
from .exchange import profile_of, trains
from .paths import Curve, Process, course, dome, isobar, working_fluids

_AXES = {"p": ("pressure", "Pa"), "h": ("enthalpy", "J/kg"), "T": ("temperature", "K"), "s": ("entropy", "J/(kg K)")}
_FEW_NUMBERS, _MOST_NUMBERS = 20, 80


@canvas.in_units
def ts_diagram(result: Result, fluid: str | None = None, *, ax: Axes | None = None, units: str | None = None) -> Figure:
    """Temperature over entropy, with the streams that heat and cool the fluid.

    `fluid` is by default the one that does the most work. All gases are drawn together, as "gas".
    """
    return _cycle(result, fluid, "s", "T", ax)


@canvas.in_units
def hs_diagram(result: Result, fluid: str | None = None, *, ax: Axes | None = None, units: str | None = None) -> Figure:
    """Enthalpy over entropy: Mollier's diagram. See `ts_diagram` for `fluid`."""
    return _cycle(result, fluid, "s", "h", ax)


@canvas.in_units
def ph_diagram(result: Result, fluid: str | None = None, *, ax: Axes | None = None, units: str | None = None) -> Figure:
    """The logarithm of pressure over enthalpy. See `ts_diagram` for `fluid`."""
    return _cycle(result, fluid, "h", "p", ax)


@canvas.in_units
def expansion_line(
    result: Result, fluid: str | None = None, *, ax: Axes | None = None, units: str | None = None
) -> Figure:
    """The way through the turbines in the h-s diagram, with isobars and lines of equal quality."""
    name, found = _processes(result, fluid)
    turbines = [each for each in found if each.kind == "work out"]
    if not turbines:
        raise SpecificationError(f"The {name} of the result passes through no turbine.")
    span = [result[f"{port}.p"] for each in turbines for port in each[:2]]
    # What lies between the turbines: valves, reheaters and the mixing in of leaks.
    largest, starts = min(result[f"{each.inlet}.m"] for each in turbines), {each.inlet for each in turbines}
    between = _leading_to(result, [each for each in found if result[f"{each.inlet}.m"] > largest / 2], turbines, starts)
    plane = _Plane(canvas.axes(ax, 5.6, 6.0), result, "s", "h")
    # Cooling air can lower the entropy of each kilogram, which would otherwise look like a mistake.
    joined = {each.outlet for each in found if each.kind == "mixing"}
    label = "expansion" + ", cooling flow mixed in" * any(each.outlet in joined for each in turbines)
    curves = [plane.draw(course(result, each), color=BLUE, linewidth=1.8, label=label) for each in turbines]
    curves += [
        plane.draw(course(result, each), color=RED, linewidth=1.4, label="valve, reheat or mixing") for each in between
    ]
    plane.mark([port for each in turbines for port in each[:2]], "inlet or outlet")
    plane.frame(curves, 0.3, 0.08)
    canvas.dress(plane.ax, f"Expansion line of {name}", *plane.captions)
    fluid_there, labels = result.layout.states[turbines[0].inlet].at(*result.fractions(turbines[0].inlet)), []
    if isinstance(fluid_there, Boiling):
        liquid, vapour = dome(fluid_there)
        plane.draw(vapour, color=GREY, linewidth=1.1, label="saturated vapour")
        for x in () if fluid_there.glides else (0.95, 0.9, 0.85, 0.8):
            line = {key: liquid[key] + x * (vapour[key] - liquid[key]) for key in vapour}
            labels += plane.guide(line, f"x = {x:g}", 0, linestyle="--", label="equal quality x")
    labels += plane.isobars(turbines[0].inlet, _round_pressures(min(span), max(span)), curves, "isobar")
    canvas.legend(plane.ax)
    canvas.place(plane.ax, labels, color=GREY, fontsize="x-small")
    return plane.ax.figure


def _leading_to(
    result: Result, found: Sequence[Process], turbines: Sequence[Process], starts: set[str]
) -> list[Process]:
    """The processes from one turbine to the next, with no pump or compressor between, that change the state."""
    peer, following, between = dict(result.layout.arcs), {}, []
    for each in found:
        following.setdefault(each.inlet, each)
    for turbine in turbines:
        way, port = [], peer.get(turbine.outlet)
        while port in following and not following[port].kind.startswith("work") and following[port] not in way:
            way.append(following[port])
            port = peer.get(way[-1].outlet)
        between += way if port in starts else []
    return [each for each in between if abs(result[f"{each.inlet}.s"] - result[f"{each.outlet}.s"]) > 0.5]


def _round_pressures(low: float, high: float) -> list[float]:
    for steps in ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        rounded = (display("Pa").factor * step * 10.0**power for power in range(-5, 6) for step in steps)
        found = [p for p in rounded if 0.9 * low < p < 1.1 * high]
        if len(found) <= 10:
            return found
    return []


def _processes(result: Result, fluid: str | None) -> tuple[str, list[Process]]:
    fluids = working_fluids(canvas.solved(result))
    names = {
        key: list(dict.fromkeys(result.layout.states[port].name for each in found for port in each[:2]))
        for key, found in fluids.items()
    }
    if fluid is not None and fluid not in fluids:
        with suppress(SpecificationError):
            written = getattr(fluid, "name", fluid)
            fluid = "gas" if written in names.get("gas", ()) else _key_of(medium(fluid), result, fluids)
    key = canvas.choose(fluid, list(fluids), "fluid that flows through a unit")
    if key != "gas":
        first = result.layout.states[fluids[key][0].inlet]
        return first.title if key == first.name else key, fluids[key]
    return " and ".join(names[key]) if len(names[key]) < 3 else "the gas", fluids[key]


def _key_of(fluid: Medium, result: Result, fluids: dict[str, list[Process]]) -> str:
    """A mixture whose composition is a variable goes by its substances."""
    if isinstance(fluid, Mixture) and fluid.name not in fluids:
        for key, found in fluids.items():
            other = result.layout.states[found[0].inlet]
            if isinstance(other, Mixture) and set(fluid.family.names) <= set(other.family.names):
                return key
    return fluid.name


class _Plane:
    """Axes with two quantities of state."""

    def __init__(self, ax: Any, result: Result, x: str, y: str) -> None:
        self.ax, self._result, self._names = ax, result, (x, y)
        self.captions = [canvas.caption(*_AXES[name]) for name in self._names]

    def _shown(self, curve: Curve) -> list[Any]:
        return [canvas.shown(curve[name], _AXES[name][1]) for name in self._names]

    def draw(self, curve: Curve, **style: Any) -> Curve:
        self.ax.plot(*self._shown(curve), **style)
        return curve

    def mark(self, states: Sequence[str], label: str) -> Any:
        curve = {name: [self._result[f"{state}.{name}"] for state in states] for name in self._names}
        style = {"markersize": 4, "markerfacecolor": "white", "markeredgecolor": "black", "zorder": 5}
        self.draw(curve, linestyle="", marker="o", label=label, **style)
        return np.column_stack(self._shown(curve))

    def frame(self, curves: Sequence[Curve], *margins: float) -> None:
        """Show these curves, whatever else is drawn."""
        columns = zip(*map(self._shown, curves), strict=True)
        for name, column, margin, limit in zip(
            self._names, columns, margins, (self.ax.set_xlim, self.ax.set_ylim), strict=True
        ):
            values = np.concatenate(column)
            low, high = np.nanmin(values), np.nanmax(values)
            room = max(margin * (high - low), {"s": 0.01}.get(name, 1.0))
            limit((low / 1.5, high * 1.5) if name == "p" else (low - room, high + room))

    def guide(self, curve: Curve, text: str, end: int, **style: Any) -> list[Label]:
        """A faint line, and a label for where it leaves the picture on the left (0) or on the right (-1)."""
        if len(curve["h"]) < 2:
            return []
        self.draw(curve, color="#bbbbbb", linewidth=0.6, zorder=1, gid="faint", **style)
        x, y = (
            np.interp(np.linspace(0, len(each) - 1, 2000), np.arange(len(each)), each) for each in self._shown(curve)
        )
        across, up = (self.ax.transData + self.ax.transAxes.inverted()).transform(np.column_stack([x, y])).T
        inside = np.flatnonzero((abs(across - 0.5) < 0.45) & (abs(up - 0.5) < 0.47))
        return [(text, x[i], y[i]) for i in inside[np.argsort(x[inside])][[end]]] if len(inside) else []

    def isobars(self, state: str, pressures: Iterable[float], curves: Sequence[Curve], label: str) -> list[Label]:
        enthalpies = np.concatenate([each["h"] for each in curves if "h" in each])
        low, high = enthalpies.min(), enthalpies.max()
        lines = [
            (p, isobar(self._result, state, p, low - (high - low) / 3, high + (high - low) / 3)) for p in pressures
        ]
        return [each for p, line in lines for each in self.guide(line, show(p, "Pa", 3), -1, label=label)]


def _cycle(result: Result, fluid: str | None, x: str, y: str, ax: Any) -> Figure:
    name, found = _processes(result, fluid)
    plane = _Plane(canvas.axes(ax), result, x, y)
    curves = []
    largest = max(result[f"{each.inlet}.m"] for each in [each for each in found if "work" in each.kind] or found)
    for each in found:
        style = {"color": BLUE, "linewidth": 1.6, "label": canvas.literal(name), "zorder": 3}
        if each.kind == "mixing":
            if all(abs(result[f"{each.inlet}.{q}"] - result[f"{each.outlet}.{q}"]) < 1 for q in "ph"):
                continue
            style |= {"linewidth": 0.9, "linestyle": ":", "label": "mixing into a larger stream"}
        elif min(result[f"{port}.m"] for port in each[:2]) < largest / 10:
            style |= {"linewidth": 0.7, "label": "under 10 % of the flow"}
        curves.append(plane.draw(course(result, each), **style))
    ports = {port for each in found for port in each[:2]}
    curves.append({q: np.array([result[f"{port}.{q}"] for port in ports]) for q in "phTs"})
    framed = [*curves, *(_partners(result, plane, found) if y == "T" else ())]
    working, *others = _compositions(result, ports)
    if isinstance(working, Boiling):
        framed += _dome(plane, working, curves[-1])
    for side in (side for each in others[:4] if isinstance(each, Mixture) for side in dome(each)):
        plane.draw(side, color=GREY, linewidth=0.6, linestyle="--", label="that of another composition", zorder=2)
    if y == "p":
        plane.ax.set_yscale("log")
    plane.frame(framed, 0.08, 0.08)
    if y == "p":
        _plain_ticks(plane.ax)
    else:
        ends = {show(p, "Pa", 3): p for p in (curves[-1]["p"].min(), curves[-1]["p"].max())}
        plane.isobars(found[-1].outlet, ends.values(), curves, " and ".join(ends))
    title = {"T": "T-s", "h": "h-s", "p": "log p-h"}[y]
    canvas.dress(plane.ax, f"{title} diagram of {name}", *plane.captions)
    streams = [each for each in Network(result.layout).streams if ports.intersection(each[1:])]
    if len(streams) > _FEW_NUMBERS:
        streams = [each for each in streams if result[f"{each.source}.m"] >= largest / 10][:_MOST_NUMBERS]
    points = plane.mark([each.source for each in streams], "stream, with its number")
    canvas.legend(plane.ax)
    canvas.place(plane.ax, _numbers(plane.ax, [each.number for each in streams], points))
    return plane.ax.figure


def _compositions(result: Result, ports: Iterable[str]) -> list[Medium]:
    """Each once, that of the largest stream first."""
    found: list[Medium] = []
    for port in sorted(ports, key=lambda port: (-result[f"{port}.m"], port)):
        fluid = result.layout.states[port].at(*result.fractions(port))
        found += [] if any(_is_like(fluid, each) for each in found) else [fluid]
    return found


def _is_like(one: Medium, other: Medium) -> bool:
    if not (isinstance(one, Mixture) and isinstance(other, Mixture)):
        return True
    return all(abs(one.fraction(name) - other.fraction(name)) < 1e-3 for name in one.family.names)


def _dome(plane: _Plane, fluid: Boiling, states: Curve) -> list[Curve]:
    """Draws the dome, and gives the part of it that belongs in the picture."""
    if states["T"].min() > 1.3 * fluid.T_critical:
        return []
    sides = [plane.draw(each, color=GREY, linewidth=1.0, label="saturation line", zorder=2) for each in dome(fluid)]
    coldest = min(states["T"].min(), 0.96 * fluid.T_critical)
    # With a wide glide the dew line comes to that temperature only in a vacuum.
    lowest = 0.5 * min(states["p"].min(), fluid.p_critical) * fluid.glides
    kept = [(side["T"] >= coldest) & (side["p"] >= lowest) for side in sides]
    return [{name: values[mask] for name, values in side.items()} for side, mask in zip(sides, kept, strict=True)]


def _partners(result: Result, plane: _Plane, found: Sequence[Process]) -> list[Curve]:
    """The temperature of each other stream, over the entropy of the fluid that it heats or cools."""
    inlets, curves = {each.inlet for each in found}, []
    # Along a boiler with a drum and a spray, the fluid's entropy does not rise with the heat that it takes.
    for unit in (unit for train in trains(result) if len(train) < 4 for unit in train):
        for own, other, colour, role in (("cold", "hot", RED, "heat source"), ("hot", "cold", GREEN, "heat sink")):
            if f"{unit}.{own}_inlet" in inlets and f"{unit}.{other}_inlet" not in inlets:
                with suppress(*UNDEFINED):
                    nodes = profile_of(result, unit)[0]
                    curve = {
                        "s": [getattr(each, own).s for each in nodes],
                        "T": [getattr(each, other).T for each in nodes],
                    }
                    label = canvas.literal(f"{role}: {result.layout.states[f'{unit}.{other}_inlet'].title}")
                    curves.append(plane.draw(curve, color=colour, linewidth=1.1, linestyle="--", label=label))
    return curves


def _plain_ticks(ax: Any) -> None:
    low, high = ax.get_ylim()
    steps = (1, 1.5, 2, 3, 4, 5, 7) if high < 12 * low else (1, 2, 5) if high < 1e3 * low else (1,)
    ax.yaxis.set_major_locator(LogLocator(subs=steps, numticks=30))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())


def _numbers(ax: Any, numbers: Sequence[int], points: Any) -> list[Label]:
    """Streams whose marks cover each other share a label."""
    pixels, groups = canvas.settle(ax)(points), {}
    for i, number in enumerate(numbers):
        near = (j for j in groups if np.hypot(*(pixels[i] - pixels[j])) < 4 * ax.figure.dpi / 72)
        groups.setdefault(next(near, i), []).append(number)
    return [(_ranges(members), *points[i]) for i, members in groups.items()]


def _ranges(numbers: Sequence[int]) -> str:
    runs = [[n for _, n in run] for _, run in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
