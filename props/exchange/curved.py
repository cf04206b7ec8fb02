"""Mean differences as Pyomo functions of differences that a unit holds in variables, at equal steps within each zone.

Between those nodes the difference is straight. Where that would miss UA, it follows the cubic through the nearest four.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...solver.model.function import CallSite, Function
from .means import mean_difference, resistance_curvature, resistance_of, spare_difference
from .sections import curvature_weight

# A zone's own mean counts no difference as less than this, in K. Below twice this it is rounded off.
LEAST = 0.005
# A curved zone is integrated in about this many straight pieces.
_PIECES = 16
_NO_WIDTH = 1e-12


@cache
def _interpolation(sections: int) -> tuple[np.ndarray, np.ndarray]:
    """The matrices that give the ends of a zone's pieces from its nodes, by cubics and by straight lines."""
    steps = max(_PIECES // sections, 2)

    def matrix(degree: int) -> np.ndarray:
        rows = np.zeros((sections * steps + 1, sections + 1))
        for i, row in enumerate(rows):
            first = min(max(i // steps - degree // 2, 0), sections - degree)
            near = range(first, first + degree + 1)
            row[near] = [np.prod([(i / steps - k) / (j - k) for k in near if k != j]) for j in near]
        return rows

    return matrix(min(sections, 3)), matrix(1)


class _Pieces(NamedTuple):
    """The differences at the ends of straight pieces, their places, and the derivatives of both by the arguments."""

    points: np.ndarray
    places: np.ndarray
    moves: np.ndarray
    drifts: np.ndarray
    is_linear: bool


@cache
def _evenly(count: int) -> tuple[np.ndarray, np.ndarray]:
    return np.arange(count) / (count - 1), np.eye(count)


def _of_zone(differences: Sequence[float]) -> tuple[np.ndarray, np.ndarray, bool]:
    """The points of one zone, their derivatives, and whether those are constant."""
    nodes, (weight, slopes) = np.array(differences), curvature_weight(tuple(differences))
    if not weight:
        return nodes, _evenly(len(nodes))[1], True
    curved, straight = _interpolation(len(nodes) - 1)
    line = straight @ nodes
    # Around a kink a cubic swings, and must not make the streams cross.
    if (is_deep := curved @ nodes < line - np.abs(line) / 2).any():
        curved = np.where(is_deep[:, None], straight * (1 - np.sign(line) / 2)[:, None], curved)
    if slopes is None:
        return curved @ nodes, curved, True
    sag = curved @ nodes - line
    return line + weight * sag, straight + weight * (curved - straight) + np.outer(sag, slopes), False


def _packed(matrix: np.ndarray) -> list[float]:
    return matrix[_lower_triangle(len(matrix))].tolist()


_lower_triangle = cache(np.tril_indices)


class InverseMean(Function):
    """UA / duty of one zone, from the differences at its nodes. It stays finite where they touch or cross."""

    def __init__(self) -> None:
        super().__init__("inverse_mean")

    def _floored(self, args: Sequence[float]) -> _Pieces:
        points, moves, is_linear = _of_zone(args)
        if points.min() < 2 * LEAST:
            slope, is_linear = np.clip(points / (2 * LEAST), 0.0, 1.0), False
            points, moves = np.where(slope < 1, LEAST * (1 + slope**2), points), moves * slope[:, None]
        return _Pieces(points, _evenly(len(points))[0], moves, 0 * moves, is_linear)

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        if min(args) >= 2 * LEAST and not curvature_weight(args)[0]:
            resistance, slopes = resistance_of(args, [i / (len(args) - 1) for i in range(len(args))])
            return resistance, *slopes[: len(args)]
        points, places, moves, *_ = self._floored(args)
        resistance, slopes = resistance_of(points.tolist(), places.tolist())
        return resistance, *np.dot(slopes[: len(points)], moves).tolist()

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        pieces = self._floored(args)
        return _packed(resistance_curvature(*pieces[:4])) if pieces.is_linear else super().hessian(site, *args)


class SpareOfZones(Function):
    """How much nearer to each other the streams could lie and still have a mean difference, as in `SpareDifference`.

    The arguments are the differences at all nodes, the places where the zones meet, the difference between the two
    inlets, the pinch, and that mean.
    """

    def __init__(self, zones: int, sections: int) -> None:
        super().__init__("spare_of_zones")
        self._zones, self._sections, self.work = zones, sections, 8 + 2 * zones

    def _cut(self, args: Sequence[float]) -> tuple[int, _Pieces]:
        """The direction of the heat, and the pieces with their differences in that direction."""
        sections, count, sign = self._sections, self._zones * self._sections + 1, -1 if args[-3] < -1e-6 else 1
        ends, is_linear = [0.0, *args[count:-3], 1.0], True
        points, places, moves, drifts = [], [np.zeros(1)], [], [np.zeros((1, len(args)))]
        for zone in range(self._zones):
            if (width := ends[zone + 1] - ends[zone]) > _NO_WIDTH:
                own, first = slice(zone * sections, (zone + 1) * sections + 1), int(bool(points))
                differences, matrix, is_constant = _of_zone([sign * each for each in args[own]])
                points.append(differences[first:])
                moves.append(np.zeros((len(matrix) - first, len(args))))
                moves[-1][:, own] = sign * matrix[first:]
                shares, widening = _evenly(len(matrix))[0][1:], np.zeros(len(args))
                widening[count + zone - 1] -= zone > 0
                widening[count + zone] += zone < self._zones - 1
                places.append(places[-1][-1] + width * shares)
                drifts.append(drifts[-1][-1] + shares[:, None] * widening)
                is_linear = is_linear and is_constant
        join = np.concatenate
        return sign, _Pieces(join(points), join(places), join(moves), join(drifts), is_linear)

    def argument_for(self, site: CallSite, position: int, value: float, args: Sequence[float]) -> float | None:
        if value or position < len(args) - 1:
            return None
        sign, pieces = self._cut(args)
        mean = mean_difference(pieces.points.tolist(), pieces.places.tolist())
        return mean and sign * mean

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        return self._spare(*self._cut(args), args)

    def _spare(self, sign: int, pieces: _Pieces, args: Sequence[float]) -> Sequence[float]:
        points, places, moves, drifts, _ = pieces
        spare, weights, by_mean = spare_difference(points.tolist(), places.tolist(), sign * args[-1])
        if sign > 0 and args[-2] + 1e-9 < spare:
            # The nodes have missed a pinch between them, at which the streams touch first.
            return args[-2] + 1e-9, *[0.0] * (len(args) - 2), 1.0, 0.0
        slopes = sign * (np.dot(weights[: len(points)], moves) + np.dot(weights[len(points) :], drifts))
        return sign * spare, *slopes[:-1].tolist(), by_mean

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        sign, pieces = self._cut(args)
        (points, places, moves, drifts, is_linear), (spare, *slopes) = pieces, self._spare(sign, pieces, args)
        if sign < 0 or slopes[-2] or not is_linear or points.min() - spare < 1e-6:
            return super().hessian(site, *args)
        matrix = resistance_curvature(points - spare, places, moves - slopes, drifts)
        matrix[-1, -1] -= 2 / args[-1] ** 3
        return _packed(matrix * slopes[-1] * args[-1] ** 2)

    def size(self, position: int, value: float) -> float:
        return abs(value) + 0.1
