"""The gas turbines beside their source. Some of their parameters are fitted to these figures: it is a calibration."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))

from published_gas_turbine import CASES

# The source gives these as inequalities, or they only show that a run goes through.
_NO_FIGURES = ("below", "above", "against", "held", "residual")


def rows() -> Iterator[tuple[str, str, str, float, float]]:
    """Case, quantity, unit, the source's figure and ours."""
    for case, figures in CASES.items():
        for each in figures():
            if not any(word in each.quantity for word in _NO_FIGURES):
                yield f"Gas turbine (calibrated), {case}", each.quantity, each.unit, each.published, float(each.ours)
