"""One HTML page with the tables of a result and the pictures that fit it."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

import matplotlib
from matplotlib.figure import Figure
from pyomo.core import Var

from ..core import Result, SpecificationError
from ..core.interface import labels_of
from ..core.model.layout import path_of
from ..core.results import runs, summary, view
from ..core.results.figures import KeyFigure, is_zero, worded
from ..core.results.solution import versions
from ..core.results.summary import Section
from ..files import atomic
from ..files.text import FilePath
from ..props.medium.boiling import Boiling
from . import canvas, pointing
from .design import ranking_pictures
from .diagrams import expansion_line, ph_diagram, ts_diagram
from .exchange import tq_diagram, trains
from .flowsheet import HeatBalance
from .geometry import blade_path, blade_paths, meridional_section, radial_turbines, vane_ring, wheels
from .machines import loss_breakdown, losses, triangles, velocity_triangles
from .paths import working_fluids
from .series import compressor_map, time_series

if TYPE_CHECKING:
    from ..studies.ranking.ranking import Ranking

_MOST_OF_A_KIND, _PANELS = 6, 4
_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 14px/1.45 system-ui, sans-serif; color: #1a1a1a; background: white }}
body {{ max-width: 1240px; margin: 2em auto; padding: 0 1.2em }}
h1 {{ font-size: 1.7em; margin-bottom: .2em; overflow-wrap: anywhere }}
h2 {{ font-size: 1.2em; margin: 1.8em 0 0; border-bottom: 1px solid #ccc }}
.pictures {{ display: flex; flex-wrap: wrap; gap: 1.6em 0; margin-top: 1em; align-items: flex-start }}
img {{ max-width: 100% }}
img, section {{ break-inside: avoid }}
footer {{ margin: 2.5em 0; color: #666 }}
{style}</style>
</head>
<body>
<h1>{title}</h1>
{answer}
{balance}
{pictures}
<h2>Tables</h2>
{tables}
<footer>Solved with {versions}.</footer>
</body>
</html>
"""


@canvas.in_units
def write_report(result: Result | Ranking, path: FilePath, *figures: Figure, units: str | None = None) -> None:
    """Write one HTML file that needs no other file, no script and no network. Any further `figures` come last.

    `result` may also be what `design` returns.
    """
    ranking: Any = result if hasattr(result, "cost_sets") else None
    result = canvas.solved(result if ranking is None else ranking.best)
    atomic.suffix_of(path, (".html", ".htm"))
    sections = summary.sections(result, all_inputs=True)
    if not all(isinstance(each, Figure) for each in figures):
        raise SpecificationError("After the path, a report takes only matplotlib figures.")
    title, balance, drawings = summary.title(result), _balance(result), list(pictures(result))
    if ranking is not None:
        # The ranking is the answer, and all that is said of its winner is detail.
        answer = [each._replace(role=each.role or "given") for each in ranking.sections()]
        title, sections = ranking.title, [*answer, *(each._replace(role="") for each in sections)]
        drawings[:0] = ranking_pictures(ranking)
    images = [_drawn(name, draw) for name, draw in drawings]
    images += [_image(f"Figure {number}", each) for number, each in enumerate(figures, 1)]
    _write(path, title, sections, balance, images, result.versions)


@canvas.in_units
def write_run(
    series: Any, path: FilePath, title: str, plant: Any, settings: Mapping[str, Any], error: str | None, *, units: str
) -> None:
    """The page of a run in time: what was given, the range of each series, the events, and a panel for each series."""
    given = [
        (name, " ".join(each) if isinstance(each, list) else str(each), "") for name, each in settings.items() if each
    ]
    sections = [
        Section("The run stopped early", [(error,)] if error else [], role="warning"),
        Section("Run", list(given), role="given"),
        *runs.run_sections(series, most_events=len(series.attrs["events"])),
        Section("Inputs of the plant", [worded(each, 6) for each in _inputs(plant)]),
    ]
    kinds = dict(list(series.attrs["units"].items())[1:])
    names = [name for name in kinds if not is_zero(series[name].max() - series[name].min(), kinds[name])] or list(kinds)
    groups = [names[i : i + _PANELS] for i in range(0, len(names), _PANELS)]
    images = [_drawn(f"Series of {', '.join(each)}", partial(time_series, series, each)) for each in groups]
    if {"corrected_flow", "pressure_ratio"} <= set(series.columns):
        images.append(_drawn("Running line", partial(compressor_map, plant, series)))
    _write(path, title, [each for each in sections if each.rows], "", images, versions())


def _inputs(plant: Any) -> Iterator[KeyFigure]:
    labels = {id(target): name for name, target in labels_of(plant).items()}
    for variable in plant.component_data_objects(Var, descend_into=True):
        if variable.fixed and variable.value is not None:
            yield KeyFigure(
                labels.get(id(variable)) or path_of(variable), variable.value, getattr(variable, "unit", "")
            )


def _write(
    path: FilePath,
    title: str,
    sections: Sequence[Section],
    balance: str,
    images: Sequence[str],
    made: Mapping[str, str],
) -> None:
    joined = "\n".join(images)
    page = _PAGE.format(
        title=escape(title),
        style=view.STYLE + pointing.STYLE,
        answer=view.html([each for each in sections if each.role]),
        balance=balance,
        pictures=joined and f'<h2>Diagrams</h2>\n<div class="pictures">\n{joined}\n</div>',
        tables=view.html([each for each in sections if not each.role]),
        versions=escape(", ".join(f"{name} {version}" for name, version in made.items())),
    )
    atomic.write_bytes(path, page.encode("utf-8", "replace"))


def _balance(result: Result) -> str:
    if not result.layout.arcs:
        return ""
    try:
        balance = HeatBalance(result)
    except SpecificationError as error:
        return f"<p>The heat balance is left out. {escape(str(error))}</p>"
    return "<h2>Heat balance</h2>\n" + pointing.pointable(balance, _image("Flowsheet", balance.figure))


def pictures(result: Result) -> Iterator[tuple[str, Callable[[], Figure]]]:
    """Those that fit the plant, each with its name."""
    fluids = working_fluids(result)
    for i, (fluid, found) in enumerate(fluids.items()):
        kinds = [each.kind for each in found]
        if i == 0 or "work in" in kinds or "work out" in kinds:
            yield f"T-s diagram of {fluid}", partial(ts_diagram, result, fluid)
            if isinstance(result.layout.states[found[0].inlet], Boiling):
                yield f"log p-h diagram of {fluid}", partial(ph_diagram, result, fluid)
        if kinds.count("work out") > 1:
            yield f"Expansion line of {fluid}", partial(expansion_line, result, fluid)
    # The stages of an axial turbine are too many, and too much alike.
    stages = {stage for path in blade_paths(result).values() for stage in path}
    for name, draw, units in (
        ("T-Q diagram", tq_diagram, trains(result)),
        ("Blade path", blade_path, blade_paths(result)),
        ("Meridional section", meridional_section, wheels(result)),
        ("Velocity triangles", velocity_triangles, [unit for unit in triangles(result) if unit not in stages]),
        ("Vane ring", vane_ring, radial_turbines(result)),
        ("Losses", loss_breakdown, losses(result)),
    ):
        for unit in list(units)[:_MOST_OF_A_KIND]:
            yield f"{name} of {unit if isinstance(unit, str) else ', '.join(unit)}", partial(draw, result, unit)


def _drawn(name: str, draw: Callable[[], Figure]) -> str:
    try:
        return _image(name, draw())
    except SpecificationError as error:
        return f"<p>{escape(name)} is left out. {escape(str(error))}</p>"


def _image(name: str, figure: Figure) -> str:
    data = io.BytesIO()
    # The same result gives the same page.
    with matplotlib.rc_context({"svg.hashsalt": "cyclewright"}):
        figure.savefig(data, format="svg", metadata={"Date": None})
    return f'<img alt="{escape(name)}" src="data:image/svg+xml;base64,{base64.b64encode(data.getvalue()).decode()}">'
