"""The published steam plant.

P. Stoklasa, Steam Turbine for a Steam-Gas Block, master's thesis, Brno University of Technology, 2025. Tables 16-21 are
in data/steam_stages.csv. Figures are kept as text, since half a unit of the last digit belongs to their tolerance.
"""

import csv
from functools import cache
from pathlib import Path

import pytest

from cyclewright.flowsheets import steam_plant

with open(Path(__file__).parent / "data" / "steam_stages.csv", newline="") as file:
    STAGES = list(csv.DictReader(file))


def printed(text, factor=1.0, *, rel=0.0, within=0.0, offset=0.0):
    """The figure in SI, with a relative tolerance, or one `within` its own unit, on top of its rounding."""
    rounding = 0.5 * 10.0 ** -len(text.partition(".")[2])
    return pytest.approx(float(text) * factor + offset, abs=(rel * abs(float(text)) + within + rounding) * factor)


def celsius(text, within):
    return printed(text, within=within, offset=273.15)


@cache
def solved(**inputs):
    """Each from a cold start."""
    return steam_plant(**inputs).solve()
