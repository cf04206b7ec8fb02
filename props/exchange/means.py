"""The mean of a temperature difference that is straight between given places, however nearly the streams touch."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

# Streams this near to each other, in K, come no nearer with more UA.
_TOUCHING = 1e-12


def mean_difference(differences: Sequence[float], places: Sequence[float]) -> float | None:
    """Duty / UA, unless the streams touch."""
    return 1 / resistance_of(differences, places)[0] if min(differences) > _TOUCHING else None


def spare_difference(
    differences: Sequence[float], places: Sequence[float], mean: float
) -> tuple[float, list[float], float]:
    """What to take off all differences to give them this mean; its derivatives by them and their places, and by it."""
    smallest = min(differences)
    above, count = [each - smallest for each in differences], len(differences)
    low, high = _TOUCHING, mean
    gap = smallest if low < smallest < high else high
    for _ in range(60 if mean > low else 0):
        resistance, slopes = resistance_of([gap + each for each in above], places)
        total = sum(slopes[:count])
        # Newton's method on logarithms, in which a sharp pinch and a flat profile are both nearly straight.
        step = -math.log(resistance * mean) * resistance / (total * gap)
        if abs(step) < 1e-7:
            return smallest - gap * math.exp(step), [each / total for each in slopes], 1 / (mean * mean * total)
        if step < 0 and gap == _TOUCHING:
            break
        low, high = (gap, high) if step > 0 else (low, gap)
        gap = max(gap * math.exp(min(max(step, -50.0), 50.0)), _TOUCHING)
        if not (low < gap < high or gap == low == _TOUCHING):
            gap = math.sqrt(low * high)
    weights = [0.0] * (2 * count)
    weights[differences.index(smallest)] = 1.0
    return smallest - min(mean, _TOUCHING), weights, -float(mean <= _TOUCHING)


def resistance_of(differences: Sequence[float], places: Sequence[float]) -> tuple[float, list[float]]:
    """UA / duty, with its derivatives by the differences and then by the places."""
    resistance, count = 0.0, len(places)
    slopes = [0.0] * (2 * count)
    for i in range(count - 1):
        value, by_left, by_right = _inverse_log_mean(differences[i], differences[i + 1])
        width = places[i + 1] - places[i]
        resistance += width * value
        slopes[i] += width * by_left
        slopes[i + 1] += width * by_right
        slopes[count + i] -= value
        slopes[count + i + 1] += value
    return resistance, slopes


def resistance_curvature(
    differences: np.ndarray, places: np.ndarray, moves: np.ndarray, drifts: np.ndarray
) -> np.ndarray:
    """The second derivatives of UA / duty by arguments, with which the differences move and the places drift."""
    a, b, widths = differences[:-1], differences[1:], np.diff(places)
    _, by_a, by_b = np.array(list(map(_inverse_log_mean, a.tolist(), b.tolist()))).T
    is_level, level = np.abs(a - b) < 1e-3 * a, 8 / (3 * (a + b) ** 3)
    span = np.where(is_level, 1.0, a - b)
    aa = np.where(is_level, 2 * level, (-1 / a**2 - 2 * by_a) / span)
    ab = np.where(is_level, level, (by_a - by_b) / span)
    bb = np.where(is_level, 2 * level, (1 / b**2 + 2 * by_b) / span)
    left, right = moves[:-1].T, moves[1:].T
    half = (left * widths * aa / 2 + right * widths * ab) @ left.T + (right * widths * bb / 2) @ right.T
    half += (left * by_a + right * by_b) @ np.diff(drifts, axis=0)
    return half + half.T


def _inverse_log_mean(a: float, b: float) -> tuple[float, float, float]:
    """ln(a / b) / (a - b), and its derivatives by a and by b."""
    if abs(a - b) < 1e-4 * a:
        mean, spread = (a + b) / 2, (a - b) / (a + b)
        return (1 + spread**2 / 3) / mean, (spread / 3 - 0.5) / mean**2, (-spread / 3 - 0.5) / mean**2
    value = math.log(a / b) / (a - b)
    return value, (1 / a - value) / (a - b), (value - 1 / b) / (a - b)
