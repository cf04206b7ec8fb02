"""The smallest and the mean temperature difference along an exchanger, as Pyomo functions of a `TemperatureProfile`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from ...solver.model.function import CallSite, Function
from ..medium.base import Medium
from ..medium.boiling import Boiling
from .means import mean_difference, spare_difference
from .profile import Node, TemperatureProfile
from .sections import Sections

# With no minimum inside a zone, that branch lies this far above the others.
_ABSENT = 0.5
# A slope, in K over the whole duty, near which that distance fades.
_FLAT = 10.0


class _OfProfile(Function):
    def __init__(self, name: str, hot: Medium, cold: Medium) -> None:
        super().__init__(name)
        self._media, self.work = (hot, cold), 7 * (hot.work + cold.work)

    def size(self, position: int, value: float) -> float:
        split = 4 + len(self._media[0].variable_fractions)
        within = position if position < split else position - split
        return abs(value) + (0.1 if within > 3 else 1e5 * (within % 2))

    def _profile(self, site: CallSite, args: Sequence[float]) -> TemperatureProfile:
        site.memory = site.memory or ({}, {})
        return TemperatureProfile(self._media, args, site.memory)


class _Difference(_OfProfile):
    """The difference at a place that moves with the arguments."""

    def _node(self, profile: TemperatureProfile) -> tuple[Node, float]:
        """The place, and what to add to the difference there."""
        raise NotImplementedError

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        profile = self._profile(site, args)
        node, offset = self._node(profile)
        return node.difference + offset, *profile.gradient(node)

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        profile = self._profile(site, args)
        matrix = profile.hessian(self._node(profile)[0])
        return super().hessian(site, *args) if matrix is None else matrix[_lower_triangle(len(args))].tolist()


_lower_triangle = cache(np.tril_indices)


class SmallestDifference(_Difference):
    """The pinch, wherever it lies: at an end, at a phase boundary or inside a zone."""

    def __init__(self, hot: Medium, cold: Medium) -> None:
        super().__init__("smallest_difference", hot, cold)

    def _node(self, profile: TemperatureProfile) -> tuple[Node, float]:
        return profile.pinches(0.0)[0], 0.0

    def branches(self) -> Sequence[Function]:
        boundaries = [
            (i, line) for i, medium in enumerate(self._media) if isinstance(medium, Boiling) for line in (0, 1)
        ]
        boundaries += [(i, 1) for i, medium in enumerate(self._media) if getattr(medium, "holds_water", False)]
        return [_Branch(*self._media, place) for place in ("hot end", "cold end", "inside", *boundaries)]


class _Branch(_Difference):
    """The difference at one place where a pinch may lie."""

    def __init__(self, hot: Medium, cold: Medium, place: str | tuple[int, int]) -> None:
        super().__init__("difference", hot, cold)
        self._place = place

    def _node(self, profile: TemperatureProfile) -> tuple[Node, float]:
        if self._place == "inside":
            minima = profile.pinches(_ABSENT)
            inside = [
                each for each in minima if each.is_stationary and each.difference < minima[0].difference + _ABSENT
            ]
            # A minimum enters a zone through an end of no slope, and the branch must not jump when it does.
            ends = [(each, min(_ABSENT, (each.slope / _FLAT) ** 2)) for each in profile.nodes]
            return min([*((each, 0.0) for each in inside), *ends], key=lambda each: each[0].difference + each[1])
        if isinstance(self._place, str):
            return profile.nodes[0 if self._place == "hot end" else -1], 0.0
        for node in profile.nodes:
            if node.boundary == self._place:
                return node, 0.0
        # A boundary leaves the exchanger through an end, and stays there.
        side = profile.sides[self._place[0]]
        assert side.fluid is not None
        beyond = side.fluid.saturated_slope("h", self._place[1], side.p0)[0] >= (side.h0 + side.h1) / 2
        return profile.nodes[0 if beyond == (side.h0 >= side.h1) else -1], 0.0


class SpareDifference(_OfProfile):
    """How much nearer to each other the streams could lie and still have the mean difference of the last argument.

    It is zero where that mean, duty / UA, is the harmonic mean of the logarithmic mean differences of all sections.
    Unlike that mean it has a finite slope where the streams touch, and goes on where they cross: any NTU will do.
    """

    def __init__(self, hot: Medium, cold: Medium, sections: int, is_parallel: bool = False) -> None:
        super().__init__("spare_difference", hot, cold)
        self._sections, self._is_parallel = sections, is_parallel

    def size(self, position: int, value: float) -> float:
        is_mean = position == 8 + sum(len(each.variable_fractions) for each in self._media)
        return abs(value) + 0.1 if is_mean else super().size(position, value)

    def _cut(self, site: CallSite, args: tuple[float, ...]) -> Sections:
        near, last, sections = site.memory or (({}, {}), None, None)
        if sections is None or last != args:
            sections = Sections(TemperatureProfile(self._media, args, near), self._sections)
            site.memory = near, args, sections
        return sections

    def argument_for(self, site: CallSite, position: int, value: float, args: Sequence[float]) -> float | None:
        if value or position < len(args) - 1:
            return None
        cut = self._cut(site, tuple(args[:-1]))
        return mean_difference(cut.differences, cut.places)

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        cut, mean = self._cut(site, args[:-1]), args[-1]
        profile, nodes, derivatives = cut.profile, cut.nodes, cut.derivatives
        # Where the hot stream enters colder than the cold one, heat flows the other way by the same law.
        sign = -1 if nodes[0].hot.T < nodes[0 if self._is_parallel else -1].cold.T - 1e-6 else 1
        spare, weights, by_mean = spare_difference([sign * each for each in cut.differences], cut.places, sign * mean)
        if sign < 0:
            weights[len(nodes) :] = [-each for each in weights[len(nodes) :]]
            return -spare, *np.dot(weights, derivatives).tolist(), by_mean
        # The sections may miss a pinch inside one of them, at which the streams touch first.
        if any(_may_sag_below(spare, left, right) for left, right in pairwise(nodes)):
            pinch = profile.pinches(0.0)[0]
            if pinch.is_stationary and pinch.difference < spare:
                return pinch.difference, *profile.gradient(pinch), 0.0
        return spare, *np.dot(weights, derivatives).tolist(), by_mean


def _may_sag_below(level: float, left: Node, right: Node) -> bool:
    steepest = max(-left.slope, right.slope) * (right.q - left.q)
    return left.slope < 0 < right.slope and min(left.difference, right.difference) - steepest < level
