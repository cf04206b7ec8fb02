"""cyclewright list"""

from __future__ import annotations

import argparse
import json

from ..flowsheets import _SUMMARIES

SUMMARY = "list the ready plants, or the inputs and outputs of one"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", nargs="?", help="a ready plant or a .py file, to list its names")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> None:
    if arguments.plant:
        entries = _names(arguments.plant)
    else:
        entries = {name.replace("_", "-"): summary for name, summary in _SUMMARIES.items()}
    if arguments.json:
        print(json.dumps(entries, indent=1))
    else:
        width = max(map(len, entries), default=0)
        print("\n".join(f"{name:{width}}  {text}" for name, text in entries.items()))


def _names(name: str) -> dict[str, str]:
    from ..core.names import FluidAt
    from ..core.quantities import show
    from ..flowsheets._recipe import Recipe

    plant = Recipe(name).build()
    entries = {option: f"option: {value}" for option, value in plant._options.items()}
    for label, target in plant._labels.items():
        if isinstance(target, FluidAt):
            entries[label] = f"input: {target.port.fluid.name}"
        elif hasattr(target, "unit"):
            entries[label] = f"input: {show(target.value, target.unit)}" if target.touched else "output"
    return entries
