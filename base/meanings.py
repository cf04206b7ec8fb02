"""What the quantities of our units mean, where their declarations do not say. A row with no unit holds for any."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path


@cache
def _table() -> dict[tuple[str, str], str]:
    rows = csv.reader(Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()[1:])
    return {(unit, quantity): words for unit, quantity, words in rows}


def meaning(kind: type, quantity: str) -> str:
    """Nothing for a quantity that a user's class declares, whatever its name."""
    owners = [each for each in kind.__mro__ if quantity in vars(each)]
    ours = [each for each in kind.__mro__ if each.__module__.startswith("cyclewright.units.")]
    if not ours or (owners and owners[0] not in ours):
        return ""
    return next(filter(None, (_table().get((name, quantity)) for name in (*(each.__name__ for each in ours), ""))), "")
