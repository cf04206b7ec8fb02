"""What the command does with a result."""

from __future__ import annotations

import argparse
import json
import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..core import Result


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object of all quantities, in SI")


def emit(result: Result, arguments: argparse.Namespace) -> None:
    if arguments.json:
        numbers = {name: value if math.isfinite(value) else None for name, value in result.items()}
        limits = {name: worth if math.isfinite(worth) else None for name, worth in result.active_limits.items()}
        print(json.dumps({**numbers, "warnings": result.warnings, "active_limits": limits}, indent=1))
    else:
        print(result)
