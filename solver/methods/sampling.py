"""Where an equation in one unknown changes its sign, when nothing is known of the unknown's size."""

from __future__ import annotations

import math
from itertools import pairwise

from ...base.errors import UNDEFINED
from ..model.function import Foreign
from ..model.row import Row

_DECADES = [10 ** (k / 3) for k in range(-36, 40)]
_BESIDE = (1e-9, 1e-6, 1e-4, 3e-3, 3e-2, 0.2)


def brackets(row: Row, slot: int, x: list[float], start: float, low: float, high: float) -> list[dict[bool, float]]:
    """Pairs of values, by whether the residual is positive there. The nearest to `start`, and of its sign, come first.

    The equation's other numbers are sampled closely, since its poles and the edges of its domain lie at them.
    """
    marks = sorted({*(x[each] for each in row.slots if each != slot), *row.tape.constants, low, high} - {0.0})
    marks = [each for each in marks if math.isfinite(each)][:24]
    places = {0.0, start, *_DECADES, *(-each for each in _DECADES), *((a + b) / 2 for a, b in pairwise(marks))}
    places.update(mark * (1 + side * step) for mark in marks for step in _BESIDE for side in (-1, 1))

    # A fluid's properties are dear, above all far outside their range, and have no narrow features.
    is_dear = not all(isinstance(site.function, Foreign) for site in row.tape.sites)
    if is_dear:
        places = {start, *_DECADES[27:61], *(-each for each in _DECADES[45:57:2]), *marks}

    def residual(value: float) -> float:
        x[slot] = value
        try:
            return row.measure(x)[0]
        except UNDEFINED:
            return math.nan

    samples = {value: residual(value) for value in sorted(places) if low <= value <= high}
    for (a, left), (b, right) in list(pairwise(samples.items())):
        if math.isnan(left) != math.isnan(right):
            inside, outside = (b, a) if math.isnan(left) else (a, b)
            for _ in range(6 if is_dear else 30):
                middle = (inside + outside) / 2
                samples[middle] = found = residual(middle)
                inside, outside = (inside, middle) if math.isnan(found) else (middle, outside)
    defined = sorted(each for each in samples.items() if not math.isnan(each[1]))
    # Two roots may lie between neighbouring samples, around a dip of the residual.
    for trio in zip(defined, defined[1:], defined[2:], strict=False):
        (a, left), (b, least), (c, right) = trio
        if left * least > 0 < least * right and abs(least) < 0.999 * min(abs(left), abs(right)):
            for _ in range(4 if is_dear else 20):
                probe = (a + b) / 2 if b - a > c - b else (b + c) / 2
                samples[probe] = found = residual(probe)
                if not found * least > 0:
                    break
                if abs(found) < abs(least):
                    a, b, c, least = (a, probe, b, found) if probe < b else (b, probe, c, found)
                else:
                    a, c = (probe, c) if probe < b else (a, probe)
    defined = sorted(each for each in samples.items() if not math.isnan(each[1]))
    changes = [{left > 0: a, right > 0: b} for (a, left), (b, right) in pairwise(defined) if (left > 0) != (right > 0)]
    return sorted(changes, key=lambda ends: (max(ends.values()) * start < 0, abs(sum(ends.values()) / 2 - start)))
