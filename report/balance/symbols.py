"""The symbols of units and the colours of streams, in the manner of DIN 2481."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from itertools import cycle
from typing import Any, cast

import numpy as np
from matplotlib.patches import Circle, FancyBboxPatch, Polygon

from ...core import Result
from ...core.results.network import Stream
from ...props.medium.boiling import Boiling
from .scheme import Scheme
from .shapes import Door, Glyph

INK = "#2b2f36"
_STEEL, _WARM, _COOL, _PLAIN, _GOLD, _FLAME, _WATER = (
    "#dfe5ec",
    "#fde8d4",
    "#e2f0fa",
    "#f6f6f4",
    "#fff3c4",
    "#f08a24",
    "#3d8fd1",
)
_DUCT = "#f0e2cf"
_OUTLINE = {"edgecolor": INK, "linewidth": 0.9, "zorder": 4}
# For vapour, two phases and liquid. Water's are those that every heat balance has.
_STEAM = "#d1352b", "#9b4f9e", "#1667b8"
_BOILING = (("#e8790c", "#a39200", "#0f8f68"), ("#c9478f", "#7d62c4", "#159bb0"), ("#a65628", "#7f7f2a", "#4d7f3a"))
_AIR, _FLUE, _FUEL = "#3fa9c9", "#7a5c45", "#c99700"
_OTHERS = ("#5e6b2f", "#6a51a3", "#4a6572", "#b5651d")


def _phase(result: Result, port: str) -> tuple[int, str]:
    """The place in a fluid's colours, and the words for it."""
    quality, fluid = result[f"{port}.x"], cast(Boiling, result.layout.states[port].at(*result.fractions(port)))
    if not math.isnan(quality):
        return (0, "gas") if quality > 1 - 1e-6 else (2, "liquid") if quality < 1e-6 else (1, "two phases")
    if result[f"{port}.p"] < fluid.p_critical:
        return 0, "gas"
    return (2, "liquid") if result[f"{port}.T"] < fluid.T_critical else (0, "supercritical")


def colours(scheme: Scheme) -> dict[Stream, tuple[str, str]]:
    """For each stream its colour, and the words for that in the key."""
    result, states = scheme.result, scheme.result.layout.states
    palettes, others, found = cycle(_BOILING), cycle(_OTHERS), {}
    chosen: dict[str, Any] = {"Water": _STEAM}
    fuels = {each for link in scheme.links if link.destination.endswith(".fuel") for each in link.streams}
    counts = Counter(states[each.source].name for each in scheme.streams)
    for stream in sorted(scheme.streams, key=lambda each: -counts[states[each.source].name]):
        name = states[stream.source].name
        if isinstance(states[stream.source], Boiling):
            shade, words = _phase(result, stream.source)
            words = (
                {"gas": "steam", "two phases": "wet steam", "liquid": "water"}.get(words)
                if name == "Water"
                else f"{name}, {words}"
            )
            palette = chosen.get(name) or chosen.setdefault(name, next(palettes))
            found[stream] = palette[shade], words or ("steam", "", "water")[shade]
        else:
            is_fuel = stream in fuels
            usual = _FLUE if "flue" in name or "exhaust" in name else _AIR if "air" in name or name == "gas" else ""
            name = "fuel" if is_fuel and name == "gas" else name
            found[stream] = (
                chosen.get(name) or chosen.setdefault(name, _FUEL if is_fuel else usual or next(others)),
                name,
            )
    return found


class _Pen:
    """Draws in a symbol's own coordinates: along the flow, and across it."""

    def __init__(self, ax: Any, glyph: Glyph, way: Sequence[int] | None = None) -> None:
        x, y = way or glyph.way
        self._ax, self._at, self._axes = ax, np.array(glyph.at), np.array([[x, y], [abs(y), abs(x)]])

    def place(self, points: Any) -> Any:
        return self._at + np.array(points, dtype=float) @ self._axes

    def shape(self, points: Any, fill: str, **style: Any) -> None:
        self._ax.add_patch(Polygon(self.place(points), facecolor=fill, joinstyle="round", **_OUTLINE | style))

    def box(self, length: float, width: float, fill: str) -> None:
        self.shape([(-length, -width), (length, -width), (length, width), (-length, width)], fill)

    def rounded(self, length: float, width: float, radius: float, fill: str, at: Any = (0, 0)) -> None:
        x, y = self.place(at)
        form = f"round,pad=0,rounding_size={radius}"
        self._ax.add_patch(
            FancyBboxPatch((x - length, y - width), 2 * length, 2 * width, form, facecolor=fill, **_OUTLINE)
        )

    def circle(self, radius: float, fill: str, at: Any = (0, 0), **style: Any) -> None:
        self._ax.add_patch(Circle(self.place(at), radius, facecolor=fill, **_OUTLINE | style))

    def line(self, points: Any, colour: str = INK, width: float = 0.9, **style: Any) -> None:
        self._ax.plot(*self.place(points).T, color=colour, linewidth=width, zorder=5, solid_capstyle="butt", **style)


def _zigzag(reach: float) -> list[tuple[float, float]]:
    return [(-reach, 0), (-1.7, 0), (-0.85, -1.4), (0.85, 1.4), (1.7, 0), (reach, 0)]


def _hairpin(side: float, reach: float) -> list[tuple[float, float]]:
    """A coil that comes and goes on one side."""
    return [(-2, side * reach), (-2, -side * 1.4), (0, side * 0.6), (2, -side * 1.4), (2, side * reach)]


def draw(ax: Any, glyph: Glyph, kind: str, ends: Sequence[tuple[Door, str]]) -> None:
    """`ends` are the doors and colours of the stream that is drawn through the symbol, at its inlet and its outlet."""
    pen, upright, symbol = _Pen(ax, glyph), _Pen(ax, glyph, (1, 0)), glyph.symbol
    (wide, high), colour = glyph.half, ends[-1][1] if ends else INK
    if symbol in ("turbine", "compressor"):
        left, right = (2, 4) if symbol == "turbine" else (4, 2)
        pen.shape([(-wide, -left), (wide, -right), (wide, right), (-wide, left)], _STEEL)
        if "Displacement" in kind:
            pen.line([(0.8, -1.4), (0.8, 1.4)], width=2)
            pen.line([(-1.8, 0), (0.8, 0)])
    elif symbol in ("generator", "motor"):
        pen.circle(wide, _GOLD)
        ax.text(
            glyph.at[0],
            glyph.at[1] - 0.6,
            symbol[0].upper(),
            ha="center",
            va="center",
            size=10,
            weight="bold",
            color=INK,
            zorder=6,
        )
        wave = np.linspace(-1.1, 1.1, 21)
        pen.line(np.column_stack([wave, 1.35 + 0.35 * np.sin(wave * math.pi / 1.1)]))
    elif symbol == "pump":
        pen.circle(2, _STEEL)
        pen.line([(0, -2), (2, 0), (0, 2)])
    elif symbol in ("exchanger", "feed heater"):
        _exchanger(ax, pen, glyph, ends)
    elif symbol == "heater":
        pen.box(3, 3, _WARM)
        _two_colours(pen, _zigzag(3), ends)
    elif symbol == "cooler":
        pen.circle(3, _COOL)
        pen.line([(x * 0.6, y) for x, y in _hairpin(1, 4)], _WATER, 1.2)
    elif symbol == "combustor":
        pen.circle(3, _WARM)
        turn = np.linspace(0, 2 * math.pi, 40)
        for size, fill in ((1.0, _FLAME), (0.5, _GOLD)):
            flame = np.column_stack([1.6 * np.sin(turn) * np.sin(turn / 2) ** 1.5, -1.9 * (np.cos(turn) + 1)])
            upright.shape(size * flame + (0, 1.8), fill, linewidth=0)
    elif symbol in ("drum", "deaerator"):
        upright.rounded(wide, high, high, _PLAIN)
        level = np.linspace(0.1, math.pi / 2, 10)
        end = np.column_stack([wide - high + 0.96 * high * np.cos(level), 0.96 * high * np.sin(level)])
        upright.shape(np.vstack([end, end[::-1] * (-1, 1)]), "#b9d9f2", linewidth=0)
        for x in (-1.2, 0, 1.2) if symbol == "deaerator" else ():
            upright.line([(x / 3, -1.6), (x, -0.3)], _WATER, 0.8, linestyle=(0, (1.5, 1)))
    else:
        _other(pen, upright, glyph, colour)


def _other(pen: _Pen, upright: _Pen, glyph: Glyph, colour: str) -> None:
    symbol = glyph.symbol
    if symbol == "junction":
        pen.circle(0.42, INK, linewidth=0)
    elif symbol == "terminal":
        pen.circle(0.5, "white", edgecolor=colour, linewidth=1.2)
    elif symbol == "valve":
        pen.shape([(-1.2, -0.85), (1.2, 0.85), (1.2, -0.85), (-1.2, 0.85)], "white")
    elif symbol == "pipe":
        pen.box(1.1, 0.42, _STEEL)
    elif symbol == "ejector":
        outline = [(-4, 1.5), (-1.2, 1.5), (0.2, 0.6), (1.2, 0.6), (4, 1.5)]
        pen.shape([*outline, *((x, -y) for x, y in outline[::-1])], _STEEL)
        pen.line([(-4, -0.7), (-1.6, 0), (-4, 0.7)])
    elif symbol == "collector":
        upright.shape([(-4, -0.9), (4, -0.9), (4, 1.5), (-4, 1.5)], "#c9dcf0")
        for x in (-2, 0, 2):
            upright.line([(x, -0.9), (x, 1.5)], width=0.5)
        upright.circle(0.55, "#f7c325", (0, -2.2), linewidth=0)
        for angle in np.arange(8) * math.pi / 4:
            upright.line(np.outer((0.75, 1.05), (math.cos(angle), math.sin(angle))) + np.array((0, -2.2)), _FLAME, 0.7)
    elif symbol == "air cooler":
        upright.shape([(-4, -1.2), (4, -1.2), (4, 1.2), (-4, 1.2)], _COOL)
        for x in np.linspace(-3, 3, 7):
            upright.line([(x, -1.2), (x, 1.2)], width=0.5)
        turn = np.linspace(0, 2 * math.pi, 41)
        upright.shape(np.column_stack([2.6 * np.sin(turn), 2.3 + 0.55 * np.sin(2 * turn)]), "white", linewidth=0.7)
    elif symbol == "tower":
        upright.shape([(-4, 3), (-4, -1), (-2.4, -2.2), (-2.4, -3.8), (2.4, -3.8), (2.4, -2.2), (4, -1), (4, 3)], _COOL)
        upright.shape([(-4, 3), (4, 3), (4, 3.9), (-4, 3.9)], "#b9d9f2")
        upright.line([(-4, 0), (3, 0)], _WATER, 1.2)
        for x in (-2.5, -1.25, 0, 1.25, 2.5):
            upright.line([(x, 0.3), (x, 2.8)], _WATER, 0.8, linestyle=(0, (1.5, 1)))
        turn = np.linspace(0, 2 * math.pi, 41)
        upright.shape(np.column_stack([1.9 * np.sin(turn), 0.4 * np.sin(2 * turn) - 2.9]), "white", linewidth=0.7)
    else:
        upright.rounded(*glyph.half, 0.5, _PLAIN)


def casing(ax: Any, first: Glyph, last: Glyph) -> None:
    """The duct between the first and the last exchanger of a row."""
    pen = _Pen(ax, first, (1, 0))
    span = last.at[0] - first.at[0]
    pen.shape([(0, -1.15), (span, -1.15), (span, 1.15), (0, 1.15)], _DUCT, linewidth=0, zorder=0)


def _two_colours(pen: _Pen, points: Any, ends: Sequence[tuple[Door, str]]) -> None:
    """The colour of the inlet up to the middle, and that of the outlet beyond."""
    points, middle = np.array(points, dtype=float), len(points) // 2
    centre = (points[middle] + points[-middle - 1]) / 2
    pen.line([*points[:middle], centre], ends[0][1], 1.4)
    pen.line([centre, *points[-middle:]], ends[1][1], 1.4)


def _exchanger(ax: Any, pen: _Pen, glyph: Glyph, ends: Sequence[tuple[Door, str]]) -> None:
    pen.circle(3, _PLAIN) if glyph.symbol == "feed heater" else pen.box(3, 3, _PLAIN)
    (inlet, _), (outlet, _) = ends
    if inlet.way != outlet.way and inlet.way[0] == 0 and (side := (inlet.at[0] - outlet.at[0]) / 2):
        return _two_colours(_Pen(ax, glyph, outlet.way), [(-3, side), (1.4, side), (-1.4, -side), (3, -side)], ends)
    if inlet.way != outlet.way:
        return _two_colours(_Pen(ax, glyph, outlet.way), _zigzag(3), ends)
    way = np.sign(np.subtract(outlet.at, inlet.at)).tolist()
    _two_colours(_Pen(ax, glyph, way), _hairpin(sum(inlet.way), 3), ends)
