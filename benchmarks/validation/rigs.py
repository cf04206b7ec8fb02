"""The measured machines beside their predictions."""

from __future__ import annotations

import io
import sys
from pathlib import Path
from typing import Any

from PIL import Image

from cyclewright.report import canvas
from cyclewright.report.rating import machine_map
from cyclewright.studies.rating.lines import performance_map
from cyclewright.studies.rating.measured import COMPARED, match_test

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from measured_rigs import (
    FOLDER,
    MACHINES,
    UNSCORED,
    choking_errors,
    compared,
    mean_error,
    on_its_rig,
    scored,
    t100_flow_error,
)

_WORDS = {
    "mass_flow": "flow",
    "pressure_ratio_tt": "pressure ratio",
    "efficiency_tt": "efficiency",
    "efficiency_ts": "efficiency",
    "torque": "torque",
}
_PANELS = (
    ("Compressors: pressure ratio", ("pressure_ratio_tt",), True),
    ("Compressors: efficiency", ("efficiency_tt",), True),
    ("Turbines: torque [N m]", ("torque",), False),
    ("Turbines: efficiency", ("efficiency_ts", "efficiency_tt"), False),
)


def _save(figure: Any, path: Path) -> None:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=90)
    Image.open(data).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def _parity(every: dict[str, Any]) -> Any:
    figure = canvas.figure(10.0, 9.0)
    for ax, (title, quantities, of_compressors) in zip(figure.subplots(2, 2).flat, _PANELS, strict=True):
        alike = {name: rows for name, rows in every.items() if ("regime" in rows) == of_compressors}
        for (name, rows), colour in zip(alike.items(), canvas.COLOURS, strict=False):
            for quantity in (each for each in quantities if each in rows):
                points = scored(name, rows).dropna(subset=f"error_{quantity}")
                x, y = points[quantity], points[f"predicted_{quantity}"]
                ax.plot(x, y, "o", color=colour, markersize=4, alpha=0.8, label=MACHINES[name].title)
        low, high = min(*ax.get_xlim(), *ax.get_ylim()), max(*ax.get_xlim(), *ax.get_ylim())
        shift, share, band = (0.02, 0, "2 points") if "efficiency" in title else (0, 0.03, "3 %")
        edges = [[each + sign * (shift + share * each) for each in (low, high)] for sign in (-1, 1)]
        ax.fill_between([low, high], *edges, color="#ececec", label=f"within {band}", zorder=0)
        ax.plot([low, high], [low, high], color=canvas.GREY, linewidth=0.8)
        canvas.dress(ax, title, "measured", "predicted")
        ax.set(xlim=(low, high), ylim=(low, high))
        ax.legend(frameon=False, fontsize="small", loc="upper left")
    return figure


def table_and_pictures(folder: Path) -> str:
    """Saves the pictures in the folder. Gives nothing if the files of the rigs are not there."""
    if not FOLDER.is_dir():
        print(f"The files of the rigs are not in {FOLDER}. Name their folder in CYCLEWRIGHT_RIGS.")
        return ""
    folder.mkdir(exist_ok=True)
    every = {name: compared(name) for name in MACHINES}
    _save(_parity(every), folder / "parity.png")
    lines = ["| Machine | Rows solved | Quantity | Error | Target |", "|---|--:|---|--:|--:|"]
    for name, rows in every.items():
        plant, title = on_its_rig(name), MACHINES[name].title
        speeds = match_test(plant, rows)
        _save(machine_map(performance_map(plant, speeds), rows, title=title), folder / f"{name}.png")
        errors = [
            (_WORDS[each], mean_error(name, rows, each), target, COMPARED[each][1])
            for each, target in MACHINES[name].targets.items()
        ]
        if name == "hecc_vaned":
            errors[-1] = ("choking flow, on the worst line", max(map(abs, choking_errors(name, rows))), 2.5, "%")
        if name == "dlr_srv2":
            errors.append(("choking flow, on the worst line", max(map(abs, choking_errors(name, rows))), 8.0, "%"))
        if name == "sundstrand_t100":
            errors.append(("design flow, which was not measured", abs(t100_flow_error()), 5.0, "%"))
        status = scored(name, rows)["status"]
        head = f"[{title}]({folder.name}/{name}.png) | {(status == 'solved').sum()} of {len(status)}"
        for i, (words, error, target, unit) in enumerate(errors):
            lines.append(f"| {'|' if i else head} | {words} | {error:.2f} {unit} | {target:.1f} |")
    for name, title in UNSCORED.items():
        rows = compared(name)
        plant = on_its_rig(name)
        _save(machine_map(performance_map(plant, match_test(plant, rows)), rows, title=title), folder / f"{name}.png")
        head = f"[{title}]({folder.name}/{name}.png) | {(rows['status'] == 'solved').sum()} of {len(rows)}"
        for i, each in enumerate(("pressure_ratio_tt", "efficiency_tt")):
            error = f"{mean_error(name, rows, each):.1f} {COMPARED[each][1]}"
            lines.append(f"| {'|' if i else head} | {_WORDS[each]} | **{error}** | none |")
    return "\n".join(lines) + "\n"
