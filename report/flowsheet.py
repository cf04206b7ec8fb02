"""The flowsheet as a heat balance, drawn from its arcs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from ..core import Result, SpecificationError
from . import canvas
from .balance import keys, symbols
from .balance.lettering import LINE, NAME_SIZE, TRACK, VALUE_SIZE, Lettering, Place, Wording, width_of
from .balance.routing import corners, pieces_of, plan
from .balance.scheme import Scheme
from .balance.shapes import Door, Glyph

MOST_UNITS = 120
# The tracks between symbols, across and down. A wider spacing is tried where the text finds too little room.
_GAPS = ((12, 8), (14, 10), (17, 13))
_TITLE_SIZE, _MARGIN = 11.0, 2.5

Area = tuple[float, float, float, float]  # left, top, right and bottom


@canvas.in_units
def flowsheet_diagram(result: Result, *, units: str | None = None) -> Figure:
    """The heat balance: each unit with its power or duty, each stream with p, T, h and m, and the key figures."""
    return HeatBalance(result).figure


class HeatBalance:
    wording = Wording

    def __init__(self, result: Result) -> None:
        self.scheme = scheme = Scheme(canvas.solved(result))
        if not 0 < (count := len(scheme.symbols)) <= MOST_UNITS:
            raise SpecificationError(f"A flowsheet is drawn with 1 to {MOST_UNITS} units; this one has {count}.")
        wording, pieces, tries = self.wording(scheme), pieces_of(scheme), []
        for gaps in _GAPS:
            tries.append((laid := plan(scheme, pieces, gaps), Lettering(scheme, laid, wording)))
            if tries[-1][1].strain <= len(scheme.streams) // 8:
                break
        self.plan, self.lettering = min(tries, key=lambda each: each[1].strain)
        self._colours = self._coloured()
        named = {name: colour for colour, name in (self._colours[each] for each in scheme.streams)}
        boxes, title = self._boxes(wording, named), self._title()

        areas = np.array([area for _, area in self._areas()])
        (left, top), (right, bottom) = areas[:, :2].min(axis=0), areas[:, 2:].max(axis=0)
        wide = max(right - left, keys.extent(boxes)[0], 1.15 * width_of(title, _TITLE_SIZE))
        left -= (wide - right + left) / 2
        self._frame = (
            left - _MARGIN,
            top - 5 - _MARGIN,
            left + wide + _MARGIN,
            bottom + 3 + keys.extent(boxes)[1] + _MARGIN,
        )
        self.figure = canvas.Picture(figsize=tuple(np.subtract(self._frame[2:], self._frame[:2]) * TRACK / 72))
        self._ax: Any = self.figure.add_axes((0, 0, 1, 1))
        self._ax.set(xlim=self._frame[::2], ylim=self._frame[:0:-2], autoscale_on=False)
        self._ax.set_axis_off()
        keys.write(self._ax, left, top - 4, title, _TITLE_SIZE, "left", weight="bold")
        if count := len(result.warnings):
            said = f"{count} warning{'s' * (count > 1)}: see the summary"
            keys.write(self._ax, left, top - 1.7, said, NAME_SIZE, "left", color=canvas.RED)
        self._lines()
        self._symbols()
        self._texts()
        keys.draw(self._ax, boxes, left, bottom + 3)

    def _coloured(self) -> dict[Any, tuple[str, str]]:
        return symbols.colours(self.scheme)

    def _boxes(self, wording: Wording, colours: dict[str, str]) -> list[keys.KeyBox]:
        return keys.boxes(self.scheme, wording, colours)

    def _title(self) -> str:
        layout = self.scheme.result.layout
        name = f" of {layout.title[:80]}" * bool(layout.title)
        return f"Heat balance{name}" + ", off design" * bool(layout.options.get("off_design"))

    def _glyphs(self) -> list[Glyph]:
        return [*self.plan.glyphs, *self.lettering.fittings]

    def _areas(self) -> Iterator[tuple[Any, Area]]:
        """All that is drawn of each stream and each unit; the latter by its name."""

        def around(at: Place, half: Any) -> Area:
            return at[0] - half[0], at[1] - half[1], at[0] + half[0], at[1] + half[1]

        for stream, spots in self.lettering.stretches.items():
            for a, b in pairwise(corners(spots)):
                yield stream, around((a + b) / 2, abs(a - b) / 2 + 0.8)
        yield from ((stream, around(note.at, note.half)) for stream, note in self.lettering.crosses.items())
        yield from ((unit, around(note.at, note.half)) for unit, note in self.lettering.captions.items())
        yield from ((each.unit, around(each.at, np.maximum(each.half, 0.9))) for each in self._glyphs())

    def spots(self) -> dict[Any, list[Area]]:
        """For pointing: the areas of each stream and unit, as shares of the figure's width and height."""
        found: dict[Any, list[Area]] = {}
        origin, size = np.tile(self._frame[:2], 2), np.tile(np.subtract(self._frame[2:], self._frame[:2]), 2)
        for owner, area in self._areas():
            found.setdefault(owner, []).append(tuple((area - origin) / size))
        return found

    def _lines(self) -> None:
        ax, scheme = self._ax, self.scheme
        for start, end in self.plan.shafts:
            ax.plot(*zip(start, end, strict=True), color="#59606b", linewidth=3.2, zorder=1, solid_capstyle="butt")
        for link, route in zip(scheme.links, self.plan.routes, strict=True):
            share = scheme.share(link.source)
            width = 1.7 if share > 0.4 else 1.1
            for stream in link.streams:
                points, colour = corners(self.lettering.stretches[stream]), self._colours[stream][0]
                if stream is link.streams[0]:
                    points[0] -= route.doors[0].inset * np.array(route.doors[0].way)
                if stream is link.streams[-1]:
                    points[-1] = self._arrow(route.doors[1], scheme.symbols[scheme.unit_at[link.destination]], colour)
                # A pale rim makes one line pass over another, where a plain crossing could be taken for a junction.
                if len(inner := self.lettering.stretches[stream][1:-1]) > 1 and not scheme.is_duct(link):
                    ax.plot(*corners(inner).T, color="white", linewidth=width + 3, solid_capstyle="butt", zorder=2)
                style = {"linestyle": "-" if share > 1e-7 else (0, (3, 2)), "solid_capstyle": "butt", "zorder": 2}
                ax.plot(*points.T, color=colour, linewidth=width, solid_joinstyle="miter", **style)

    def _arrow(self, door: Door, symbol: str, colour: str) -> Any:
        """Gives the place of its base, where the line ends."""
        back, aside = np.array(door.way, dtype=float), np.array(door.way[::-1], dtype=float)
        tip = door.at + back * (0.4 if symbol == "junction" else -door.inset)
        base = tip + back
        self._ax.add_patch(
            Polygon([tip, base + 0.45 * aside, base - 0.45 * aside], color=colour, linewidth=0, zorder=5)
        )
        return base - 0.2 * back

    def _symbols(self) -> None:
        scheme, ends = self.scheme, {}
        for link, route in zip(scheme.links, self.plan.routes, strict=True):
            ends[link.source] = route.doors[0], self._colours[link.streams[0]][0]
            ends[link.destination] = route.doors[1], self._colours[link.streams[-1]][0]
        glyphs = {each.unit: each for each in self._glyphs()}
        for row in scheme.ducts:
            symbols.casing(self._ax, glyphs[row[0]], glyphs[row[-1]])
        for glyph in glyphs.values():
            ports = glyph.coil or (*scheme.inlets.get(glyph.unit, ())[:1], *scheme.outlets.get(glyph.unit, ())[:1])
            # A line's arrow is all that a sink needs.
            if glyph.symbol != "terminal" or scheme.outlets[glyph.unit]:
                kind = scheme.result.layout.units[glyph.unit].kind
                symbols.draw(self._ax, glyph, kind, [ends[port] for port in ports if port in ends])

    def _texts(self) -> None:
        ax, lettering = self._ax, self.lettering
        minor = {each.unit for each in self._glyphs() if each.symbol in ("junction", "valve", "pipe")}
        for unit, note in lettering.captions.items():
            x, align = note.at[0] + note.align * note.half[0], ("left", "center", "right")[note.align + 1]
            for i, text in enumerate(note.texts):
                y = note.at[1] - note.half[1] + (i + 0.5) * LINE
                is_pale = i > 0 or unit in minor
                keys.write(
                    ax,
                    x,
                    y,
                    text,
                    VALUE_SIZE if is_pale else NAME_SIZE,
                    align,
                    color=canvas.GREY if is_pale else symbols.INK,
                )
        for stream, at in lettering.bubbles.items():
            colour = self._colours[stream][0]
            keys.bubble(ax, at, str(stream.number), colour)
            if note := lettering.crosses.get(stream):
                keys.cross(ax, note.at, note.texts, colour)
                if note.leader:
                    ax.plot(*zip(*note.leader, strict=True), color=colour, linewidth=0.4, zorder=3)
