"""What the command does with a result."""

from __future__ import annotations

import argparse
import json
import math
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..core import Result

_STYLES = {"title": "bold cyan", "note": "dim", "headline": "bold", "warning": "yellow"}


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object of all quantities, in SI")


def emit(result: Result, arguments: argparse.Namespace) -> None:
    if arguments.json:
        numbers = {name: value if math.isfinite(value) else None for name, value in result.items()}
        limits = {name: worth if math.isfinite(worth) else None for name, worth in result.active_limits.items()}
        print(json.dumps({**numbers, "warnings": result.warnings, "active_limits": limits}, indent=1))
    else:
        _show(result)


def _show(result: Result) -> None:
    if not sys.stdout.isatty():
        return print(result)
    from rich.console import Console

    from ..core import summary, view

    console = Console(highlight=False, markup=False, emoji=False, soft_wrap=True)
    for line in view.lines(summary.title(result), summary.sections(result)):
        console.print(line.text, style=_STYLES.get(line.role))
