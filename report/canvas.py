"""What all pictures share: the figure, the colours, axes with units, and labels that keep out of the way."""

from __future__ import annotations

import functools
import io
import math
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox, offset_copy

from ..base.display import Display, fitting, showing
from ..base.errors import suggestion
from ..base.quantities import display
from ..core import Result, SpecificationError
from ..files import atomic

# After Okabe and Ito, whose colours stay apart for colour-blind readers.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY)
GREY, PALE = "#666666", "#d9d9d9"

Label = tuple[str, float, float]  # the text, and the point that it names
_Arguments = ParamSpec("_Arguments")
_Made = TypeVar("_Made")


class Picture(Figure):
    """A figure that needs no window and that pyplot does not keep, but which a notebook shows."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """As matplotlib's, but a file is replaced only once the new one is whole."""
        if not isinstance(fname, str | os.PathLike):
            return super().savefig(fname, **options)
        suffix, data = Path(fname).suffix[1:], io.BytesIO()
        named = options.pop("format", None)
        form = named or suffix or rcParams["savefig.format"]
        super().savefig(data, format=form, **options)
        atomic.write_bytes(fname if named or suffix else f"{fname}.{form}", data.getvalue())

    def png(self) -> bytes:
        data = io.BytesIO()
        self.savefig(data, format="png", dpi=110)
        return data.getvalue()

    _repr_png_ = png


def in_units(draw: Callable[_Arguments, _Made]) -> Callable[_Arguments, _Made]:
    """Makes the argument `units` of a picture, "metric" or "US", hold for all that is drawn in it."""

    @functools.wraps(draw)
    def drawn(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Made:
        with showing(cast("str | None", options.get("units"))):
            return draw(*arguments, **options)

    return drawn


def figure(width: float = 6.4, height: float = 4.6) -> Any:
    return Picture(figsize=(width, height), layout=ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.08))


def axes(ax: Any, width: float = 6.4, height: float = 4.6) -> Any:
    """The user's axes, or those of a new figure."""
    return figure(width, height).add_subplot() if ax is None else ax


def literal(text: object) -> str:
    """A user's text, which matplotlib is not to read as a formula."""
    return "".join(each if each.isprintable() else " " for each in str(text)).replace("$", r"\$")


def caption(name: str, unit: str | Display) -> str:
    """The text of an axis, for an engineering unit or for the one that goes with an SI `unit`."""
    symbol = (display(unit) if isinstance(unit, str) else unit).symbol
    return literal(name.replace("_", " ") + (f" [{symbol}]" if symbol else ""))


def shown(values: Any, unit: str | Display) -> Any:
    """SI values in their engineering unit."""
    wanted = display(unit) if isinstance(unit, str) else unit
    return (np.asarray(values, dtype=float) - wanted.offset) / wanted.factor


def small_length() -> Display:
    """The unit of a machine's drawing: millimetres or inches."""
    return fitting(0.0, "m", "", display("m"))


def dress(ax: Any, title: str, x: str, y: str) -> None:
    ax.set_title(literal(title), loc="left", fontsize="medium", fontweight="bold")
    ax.set(xlabel=x, ylabel=y, axisbelow=True)
    ax.grid(color="#eeeeee", linewidth=0.6)
    ax.spines[["top", "right"]].set_visible(False)


def legend(ax: Any, columns: int = 3, handles: Sequence[Any] = ()) -> None:
    """Below the axes, where it hides nothing. Lines of one name get one entry."""
    named = {each.get_label(): each for each in (*ax.get_legend_handles_labels()[0], *handles)}
    below = offset_copy(ax.transAxes, ax.figure, y=-34 if ax.axison else 0, units="points")
    style = {"frameon": False, "fontsize": "small", "ncols": columns, "columnspacing": 1.4}
    ax.legend(named.values(), named, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below, **style)


def solved(result: Any) -> Result:
    if not isinstance(result, Result):
        raise SpecificationError(f"A picture needs a result, as from plant.solve(), not a {type(result).__name__}.")
    return result


def having(result: Result, *variables: str) -> list[str]:
    """The units that have all these variables. A user's own unit gets a picture by using the same names."""
    known = result.layout.quantities
    return [name for name in solved(result).layout.units if all(f"{name}.{each}" in known for each in variables)]


def choose(wanted: Any, found: Sequence[str], what: str) -> str:
    """The name that the user gave, or else the first."""
    if not found:
        raise SpecificationError(f"The result has no {what}.")
    name = found[0] if wanted is None else str(getattr(wanted, "title", "") if hasattr(wanted, "ctype") else wanted)
    if name not in found:
        hint = suggestion(name, found) or f" There {'are' if found[1:] else 'is'} {', '.join(found)}."
        raise SpecificationError(f"'{name}' is no {what} of the result.{hint}")
    return name


def settle(ax: Any) -> Callable[[Any], Any]:
    """Fix the limits and lay the figure out. Gives the function from data to pixels."""
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    ax.get_figure().draw_without_rendering()
    return ax.transData.transform


def place(ax: Any, labels: Iterable[Label], **style: Any) -> list[Any]:
    """Write each label near its point, where it covers no other text and as little of the lines as can be."""
    to_pixels, scale = settle(ax), ax.figure.dpi / 72
    ink = np.vstack([np.empty((0, 2)), *(_traced(ax, line) for line in ax.lines if line.get_gid() != "faint")])
    frame, taken = ax.get_window_extent(), [each.get_window_extent() for each in ax.texts if each.get_text()]
    # Beside and above come before the diagonals.
    turns = [math.radians(each) for each in (90, 0, 180, 270, 45, 135, 315, 225, 22, 68, 112, 158, 202, 248, 292, 338)]
    notes = []
    for text, x, y in labels:
        options = {"fontsize": "small", "ha": "center", "va": "center", "textcoords": "offset points", "zorder": 6}
        note = ax.annotate(text, (x, y), (0, 0), **options | style)
        note.set_in_layout(False)
        notes.append(note)
        half, anchor = np.array(note.get_window_extent().size) / 2 + scale, to_pixels((x, y))
        near = ink[(abs(ink - anchor) < 2 * half + 60 * scale).all(axis=1)]
        best = math.inf, 0.0, anchor
        for gap in (3, 7, 13, 21, 32, 46):
            for turn in turns:
                way = np.array([math.cos(turn), math.sin(turn)])
                centre = anchor + way * (gap * scale + min(half / (abs(way) + 1e-9)))
                box = Bbox([centre - half, centre + half])
                cost = gap + 1000 * box.count_overlaps(taken) + 500 * (frame.count_contains(box.corners()) < 4)
                covered = box.count_contains(near)
                cost += (25 + covered) * bool(covered)
                best = (cost, gap, centre) if cost < best[0] else best
        _, gap, centre = best
        note.set_position(tuple((centre - anchor) / scale))
        taken.append(Bbox([centre - half, centre + half]))
        if gap > 7:
            way = (centre - anchor) / np.hypot(*(centre - anchor))
            end = anchor + way * gap * scale
            thread = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 2}
            ax.annotate("", (x, y), tuple(way * gap), textcoords="offset points", arrowprops=thread)
            ink = np.vstack([ink, np.linspace(anchor, end, 12)])
    return notes


def _traced(ax: Any, line: Any) -> Any:
    """Points along a line, some two pixels apart."""
    points = line.get_transform().transform(line.get_xydata())
    points = points[np.isfinite(points).all(axis=1)]
    if line.get_linestyle() == "None" or len(points) < 2:
        reach = line.get_markersize() * ax.figure.dpi / 72 / 2
        return np.vstack([points + reach * np.array(step) for step in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))])
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    at = np.linspace(0, along[-1], min(int(along[-1] / 2) + 2, 5000))
    return np.column_stack([np.interp(at, along, each) for each in points.T])
