"""A profile cut into straight sections, as many as its UA needs.

Each zone has a given number of equal sections. Where they would miss the integral, they are halved again and again.
A new node comes in gradually, from the straight line to its true difference, so that UA never jumps.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .profile import Node, TemperatureProfile

# The estimated error of UA from which the sections are halved, and from which that counts in full.
_TOLERATED = 0.008, 0.01
# Likewise for halving one again: how far its middle lay off the straight line, over the difference there.
_STRAIGHT = 0.008, 0.024
_MOST_HALVINGS = 10
# Differences below this, in K, are not resolved.
UNRESOLVED = 1e-4
# Numbers carry their derivatives by all arguments as imaginary parts of this size.
_STEP = 1e-30


class _Cut(NamedTuple):
    node: Node
    q: Any
    true: Any
    counted: Any


class Sections:
    """`derivatives` are those of each of the `differences`, and then of each of the `places`."""

    def __init__(self, profile: TemperatureProfile, count: int) -> None:
        self.profile = profile
        nodes, drifts = zip(*profile.sections(count), strict=True)
        self.nodes: Sequence[Node] = nodes
        self.differences, self.places = [node.difference for node in nodes], [node.q for node in nodes]
        moves = np.array(drifts)
        held = np.array([[*profile.at_fixed_place(node), node.slope] for node in nodes])
        self.derivatives = np.concatenate([held[:, :-1] + held[:, -1:] * moves, moves])
        if count > 1 and _error(self.differences, self.places, count) > _TOLERATED[0]:
            self._refine(count)

    def _refine(self, count: int) -> None:
        numbers = np.array([*self.differences, *self.places])[:, None] + 1j * _STEP * self.derivatives
        differences, places = list(numbers[: len(self.nodes)]), list(numbers[len(self.nodes) :])
        self._lift = _lift(differences)
        weight = _ramp(_error(differences, places, count), *_TOLERATED)
        coarse = list(map(_Cut, self.nodes, places, differences, differences))
        cuts = coarse[:1]
        for i, (ends, sag) in enumerate(zip(pairwise(coarse), _sags(differences, count), strict=True)):
            cuts += [*self._halved(*ends, weight, 4 * sag, (i, 1)), ends[1]]
        numbers = np.array([*(cut.counted for cut in cuts), *(cut.q for cut in cuts)])
        self.nodes, self.derivatives = [cut.node for cut in cuts], np.imag(numbers) / _STEP
        self.differences, self.places = np.real(numbers[:, 0]).reshape(2, -1).tolist()

    def _halved(self, left: _Cut, right: _Cut, weight: Any, outer_sag: Any, key: tuple[int, int]) -> list[_Cut]:
        """The cuts between two others."""
        q = (left.q + right.q) / 2
        node = Node(self.profile.sides, _real(q), (*key, "half"))
        true = node.difference + 1j * (_STEP * np.array(self.profile.at_fixed_place(node)) + node.slope * q.imag)
        sag = true - (left.true + right.true) / 2
        middle = _Cut(node, q, true, (left.counted + right.counted) / 2 + weight * sag)
        # At a point of inflection the middle lies on the line by chance.
        sag = (sag * sag + outer_sag * outer_sag / 36 + 1e-20) ** 0.5
        bend = sag * sum(1 / _size(cut.true + self._lift) for cut in (left, middle, right)) / 3
        if _real(bend) <= _STRAIGHT[0] or key[1] >= 2**_MOST_HALVINGS:
            return [middle]
        weight = weight * _ramp(bend, *_STRAIGHT)
        first = self._halved(left, middle, weight, sag, (key[0], 2 * key[1]))
        return [*first, middle, *self._halved(middle, right, weight, sag, (key[0], 2 * key[1] + 1))]


@lru_cache(maxsize=32)
def curvature_weight(differences: tuple[float, ...]) -> tuple[float, np.ndarray | None]:
    """How far the curvature of one zone counts, from its equal sections; with its derivatives unless it is 0 or 1."""
    count = len(differences) - 1
    if count == 1 or max(differences) - min(differences) < 1e-3 * min(differences):
        return 0.0, None
    error = _error(differences, range(count + 1), count)
    if not _TOLERATED[0] < error < _TOLERATED[1]:
        return float(error > _TOLERATED[0]), None
    numbers = np.array(differences)[:, None] + 1j * _STEP * np.eye(count + 1)
    weight = _ramp(_error(list(numbers), range(count + 1), count), *_TOLERATED)
    return _real(weight), np.imag(weight) / _STEP


def _real(number: Any) -> float:
    return number if isinstance(number, float) else float(number[0].real)


def _ramp(number: Any, low: float, high: float) -> Any:
    share = (number - low) / (high - low)
    return 1.0 if _real(share) >= 1 else share * share * (3 - 2 * share)


def _lift(differences: Sequence[Any]) -> Any:
    """Streams that cross on the way to a solution are resolved as if they lay that far apart."""
    least = min(differences, key=_real)
    return -2 * least if _real(least) < 0 else 0.0


def _size(difference: Any) -> Any:
    return (difference * difference + UNRESOLVED**2) ** 0.5


def _sags(differences: Sequence[Any], count: int) -> list[Any]:
    """How far the middle of each section may lie off the straight line, by the second differences in its zone."""
    sags = []
    for start in range(0, len(differences) - 1, count):
        bends = [differences[i] - 2 * differences[i + 1] + differences[i + 2] for i in range(start, start + count - 1)]
        first, last = (2 * bends[0] - bends[1], 2 * bends[-1] - bends[-2]) if count > 2 else (bends[0], bends[0])
        sags += [((a * a + b * b) / 128 + 1e-20) ** 0.5 for a, b in pairwise([first, *bends, last])]
    return sags


def _error(differences: Sequence[Any], places: Sequence[Any], count: int) -> Any:
    """The share by which straight sections may miss UA."""
    lift = _lift(differences)
    sizes = [_size(each + lift) for each in differences]
    whole = missed = 0.0
    for i, sag in enumerate(_sags(differences, count)):
        # Carlson's bound on the logarithmic mean.
        mean = (sizes[i] + sizes[i + 1]) / 6 + 2 / 3 * (sizes[i] * sizes[i + 1]) ** 0.5
        resistance = (places[i + 1] - places[i]) / mean
        whole, missed = whole + resistance, missed + resistance * sag / mean
    return 2 / 3 * missed / whole
