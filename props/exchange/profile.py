"""The temperatures of two streams in counterflow, with their derivatives.

Along the exchanger runs q, the share of the duty, from the hot end (0) to the cold end (1). Pressure and enthalpy
of each stream are linear in q. The arguments are, for the hot stream and then the cold one, p and h at
the hot end, p and h at the cold end, and any variable mass fractions.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..gases.gas_point import dew_line
from ..medium.base import Medium, Point
from ..medium.boiling import Boiling

# A phase boundary this close to an end, as a share of the duty, is that end.
_NEAR_AN_END = 1e-8
# An interval is searched no further once a cubic predicts its middle this well, in K.
_RESOLVED = 0.01


class _ProfileSide:
    def __init__(self, medium: Medium, args: Sequence[float], near: dict[Any, Point]) -> None:
        self.medium, self.near, self.fractions = medium, near, args[4:]
        self.fluid = medium.at(*self.fractions) if isinstance(medium, Boiling) else dew_line(medium, self.fractions)
        self.p0, self.h0, self.p1, self.h1 = args[:4]
        self.dp, self.dh = self.p1 - self.p0, self.h1 - self.h0
        self.last: Point | None = None
        self._ends_on_a_line: list[float] = []  # as `crossing` has found

    def at(self, q: float, key: Any) -> Point:
        """`key` names the place, so that the next call starts its flash from this one."""
        p, h = (self.p1, self.h1) if q == 1 else (self.p0 + q * self.dp, self.h0 + q * self.dh)
        self.last = self.near[key] = self.medium.point(p, h, *self.fractions, near=self.near.get(key) or self.last)
        if q in self._ends_on_a_line and self.last.phase != "two-phase" and self.is_boiling(abs(q - 2 * _NEAR_AN_END)):
            # An end on a saturation line takes the derivatives of the zone that it belongs to.
            return self.inside(self.last)
        return self.last

    def inside(self, point: Point) -> Point:
        """A point on a saturation line, with the derivatives of the dome's side of it."""
        if self.fluid is None or point.phase == "two-phase" or not self.fluid.boils_at(point.p):
            return point
        saturation = self.fluid.saturation(point.p)
        on_line = min(abs(point.h - side.h) for side in saturation.sides) < _NEAR_AN_END * abs(self.dh)
        return saturation.inside(point.h) if on_line else point

    def crossing(self, line: int) -> float | None:
        """Where the stream crosses the bubble line (0) or the dew line (1)."""
        fluid, lowest = self.fluid, min(self.p0, self.p1)
        if fluid is None or (line and not fluid.boils_at(lowest) and lowest >= fluid.p_critical):
            return None
        start = self.h0 - fluid.saturated_slope("h", line, self.p0)[0]
        end = self.h1 - fluid.saturated_slope("h", line, self.p1)[0]
        touching = 2 * _NEAR_AN_END * abs(self.dh)
        if abs(start) <= touching:
            self._ends_on_a_line.append(0.0)
        if abs(end) <= touching:
            self._ends_on_a_line.append(1.0)
        if start * end >= 0:
            return None
        q, low, high = start / (start - end), 0.0, 1.0
        for _ in range(60 if self.dp else 0):
            h, slope = fluid.saturated_slope("h", line, self.p0 + q * self.dp)
            miss = self.h0 + q * self.dh - h
            if abs(miss) < 1e-12 * (abs(start) + abs(end)):
                break
            low, high = (q, high) if miss * start > 0 else (low, q)
            q -= miss / (self.dh - slope * self.dp)
            q = q if low < q < high else (low + high) / 2
        return q if _NEAR_AN_END < q < 1 - _NEAR_AN_END else None

    def is_boiling(self, q: float) -> bool:
        fluid, p = self.fluid, self.p0 + q * self.dp
        if fluid is None or not fluid.boils_at(p):
            return False
        saturation = fluid.saturation(p)
        return saturation.slope("h", 0)[0] < self.h0 + q * self.dh < saturation.slope("h", 1)[0]


class Node:
    """A place along the exchanger. `boundary` is (stream, line) if a phase boundary lies here."""

    __slots__ = ("boundary", "cold", "difference", "hot", "is_stationary", "q", "slope")

    def __init__(
        self, sides: Sequence[_ProfileSide], q: float, key: Any, boundary: tuple[int, int] | None = None
    ) -> None:
        hot, cold = sides
        self.q, self.boundary, self.is_stationary = q, boundary, False
        self.hot, self.cold = hot.at(q, key), cold.at(q, key)
        self.difference = self.hot.T - self.cold.T
        self.slope = self._slope(hot, cold)

    def _slope(self, hot: _ProfileSide, cold: _ProfileSide) -> float:
        return self.hot.T_p * hot.dp + self.hot.T_h * hot.dh - self.cold.T_p * cold.dp - self.cold.T_h * cold.dh

    def seen_from(self, sides: Sequence[_ProfileSide], boiling: Sequence[bool]) -> Node:
        """With the slope that holds in a zone next to it, where those streams boil."""
        node = copy.copy(self)
        node.hot = sides[0].inside(self.hot) if boiling[0] else self.hot
        node.cold = sides[1].inside(self.cold) if boiling[1] else self.cold
        node.slope = node._slope(*sides)
        return node


class TemperatureProfile:
    """The zones of an exchanger, between its ends and the phase boundaries of both streams."""

    def __init__(self, media: Sequence[Medium], args: Sequence[float], memory: Any = None) -> None:
        self.split, self.size = 4 + len(media[0].variable_fractions), len(args)
        memory = memory or ({}, {})
        self.sides = (
            _ProfileSide(media[0], args[: self.split], memory[0]),
            _ProfileSide(media[1], args[self.split :], memory[1]),
        )
        places = {(i, line): side.crossing(line) for i, side in enumerate(self.sides) for line in (0, 1)}
        inner = sorted((q, key) for key, q in places.items() if q is not None)
        self.nodes = [
            Node(self.sides, 0.0, "hot end"),
            *(Node(self.sides, q, key, key) for q, key in inner),
            Node(self.sides, 1.0, "cold end"),
        ]

    def pinches(self, margin: float) -> list[Node]:
        """The local minima of the difference, smallest first; one inside a zone only if within `margin` of that."""
        nodes = [self.nodes[0]]
        ceiling = min(node.difference for node in self.nodes) + margin
        for zone, (left, right) in enumerate(pairwise(self.nodes)):
            boiling = [side.is_boiling((left.q + right.q) / 2) for side in self.sides]
            if not any(boiling):
                nodes += self._interior(left, right, ceiling, (zone, 1))
            # Against a pure fluid that boils the difference is monotonic, but a mixture's glide is curved.
            elif all(
                side.fluid and side.fluid.glides for side, boils in zip(self.sides, boiling, strict=True) if boils
            ):
                ends = left.seen_from(self.sides, boiling), right.seen_from(self.sides, boiling)
                nodes += self._interior(*ends, ceiling, (zone, 1))
            nodes.append(right)
        values = [math.inf, *(node.difference for node in nodes), math.inf]
        # The maximum between a minimum inside a zone and a lower end is no node.
        minima = [n for i, n in enumerate(nodes) if n.is_stationary or values[i] > values[i + 1] <= values[i + 2]]
        return sorted(minima, key=lambda node: node.difference)

    def _interior(self, left: Node, right: Node, ceiling: float, key: tuple[int, int]) -> list[Node]:
        if min(left.hot.T, right.hot.T) - max(left.cold.T, right.cold.T) > ceiling:
            return []
        width = right.q - left.q
        middle = Node(self.sides, left.q + width / 2, key)
        cubic = (left.difference + right.difference) / 2 + width * (left.slope - right.slope) / 8
        cubic_slope = (
            1.5 * (right.difference - left.difference) / width - (left.slope + right.slope) / 4 if width else 0
        )
        miss = abs(cubic - middle.difference) + abs(cubic_slope - middle.slope) * width / 8
        lowest = min(left.difference, middle.difference, right.difference)
        sag = width * max(abs(left.slope - middle.slope), abs(middle.slope - right.slope)) / 4
        if lowest - sag - 4 * miss > ceiling:
            return []
        slopes = left.slope, middle.slope, right.slope
        is_monotonic = min(slopes) * max(slopes) > 0 and min(map(abs, slopes)) * width > 2 * sag + 30 * miss
        if is_monotonic:
            return []
        halves = (left, middle), (middle, right)
        if miss > _RESOLVED and key[1] < 256:
            found = [self._interior(*half, ceiling, (key[0], 2 * key[1] + i)) for i, half in enumerate(halves)]
        else:
            found = [[self._stationary(a, b, (*key, "minimum"))] if a.slope < 0 < b.slope else [] for a, b in halves]
        return [*found[0], middle, *found[1]] if found[0] and found[1] else found[0] + found[1]

    def _stationary(self, left: Node, right: Node, key: Any) -> Node:
        """The zero of the slope, by secant steps kept inside the bracket."""
        older, newer = left, right
        for _ in range(30):
            change = newer.slope - older.slope
            q = newer.q - newer.slope * (newer.q - older.q) / change if change else math.nan
            older, newer = newer, Node(self.sides, q if left.q < q < right.q else (left.q + right.q) / 2, key)
            left, right = (newer, right) if newer.slope < 0 else (left, newer)
            if abs(newer.q - older.q) < 1e-7 or newer.slope == 0:
                break
        newer.is_stationary = True
        return newer

    def at_fixed_place(self, node: Node) -> list[float]:
        """The derivatives of the difference by the arguments, with q held."""
        gradient: list[float] = []
        for sign, point, side in ((1, node.hot, self.sides[0]), (-1, node.cold, self.sides[1])):
            a, b = sign * (1 - node.q), sign * node.q
            gradient += [a * point.T_p, a * point.T_h, b * point.T_p, b * point.T_h]
            gradient += [sign * each for each in point.by_fractions("T")] if side.fractions else []
        return gradient

    def drift(self, node: Node) -> np.ndarray:
        """The derivatives of a node's q by the arguments: a phase boundary moves with them."""
        drift = np.zeros(self.size)
        if node.boundary is not None:
            stream, slope, along = self._line(node)
            start, q = stream * self.split, node.q
            drift[start : start + 4] = np.array([(1 - q) * slope, q - 1, q * slope, -q]) / along
            side = self.sides[stream]
            if side.fractions and side.fluid is not None:
                moves = side.fluid.line_by_fractions("h", node.boundary[1], side.p0 + q * side.dp)
                drift[start + 4 : start + 4 + len(moves)] = np.array(moves) / along
        return drift

    def _line(self, node: Node) -> tuple[int, float, float]:
        """The stream that changes phase, dh/dp of its saturation line, and the rate at which q carries it across."""
        assert node.boundary is not None
        stream, line = node.boundary
        side = self.sides[stream]
        assert side.fluid is not None
        slope = side.fluid.saturated_slope("h", line, side.p0 + node.q * side.dp)[1]
        return stream, slope, side.dh - slope * side.dp

    def gradient(self, node: Node) -> list[float]:
        held = self.at_fixed_place(node)
        return held if node.boundary is None else (held + node.slope * self.drift(node)).tolist()

    def hessian(self, node: Node) -> np.ndarray | None:
        """Second derivatives of the difference at a node that follows its boundary or minimum, where they are known."""
        n, q = self.size, node.q
        full = np.zeros((n + 1, n + 1))  # by the arguments and q, of the Lagrangian of that condition
        for stream, (sign, point) in enumerate(((1, node.hot), (-1, node.cold))):
            side, start, curvature = self.sides[stream], stream * self.split, point.curvature("T")
            if curvature is None:
                return None
            first, curvature, count = sign * np.array([point.T_p, point.T_h]), sign * curvature, len(side.fractions)
            if node.boundary is not None and node.boundary[0] == stream and side.fluid is not None:
                _, slope, along = self._line(node)
                first += node.slope / along * np.array([slope, -1.0])
                if (bends := side.fluid.line_curvature("h", node.boundary[1], point.p)) is not None:
                    others = [0, *range(2, 2 + count)]
                    curvature[np.ix_(others, others)] += node.slope / along * bends
            moves = np.zeros((2 + count, n + 1))
            moves[:2, start : start + 4] = [[1 - q, 0, q, 0], [0, 1 - q, 0, q]]
            moves[2:, start + 4 : start + 4 + count] = np.eye(count)
            moves[:2, n] = side.dp, side.dh
            full += moves.T @ curvature @ moves
            full[n, start : start + 4] += [*-first, *first]
            full[start : start + 4, n] += [*-first, *first]
        drift = -full[n, :n] / full[n, n] if node.is_stationary and full[n, n] else self.drift(node)
        path = np.vstack([np.eye(n), drift])
        return path.T @ full @ path

    def sections(self, count: int) -> list[tuple[Node, np.ndarray]]:
        """Nodes that cut each zone into `count` equal duties, each with the derivatives of its q."""
        drifts = [self.drift(node) for node in self.nodes]
        cuts = [(self.nodes[0], drifts[0])]
        for zone, (left, right) in enumerate(pairwise(self.nodes)):
            for i in range(1, count):
                share = i / count
                node = Node(self.sides, left.q + share * (right.q - left.q), (zone, i, "section"))
                cuts.append((node, drifts[zone] + share * (drifts[zone + 1] - drifts[zone])))
            cuts.append((right, drifts[zone + 1]))
        return cuts
