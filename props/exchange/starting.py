"""A duty to start from, at which two streams stay well apart whatever their phases."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...base.errors import UNDEFINED
from ...solver.model.function import CallSite, Function
from ..medium.base import Medium
from .profile import TemperatureProfile

# The pinch that is aimed at, as a share of the difference between the inlets.
_APART = 0.2
# The range searched, in J/kg of the smaller flow.
_LEAST, _MOST = 100.0, 5e6


class ModestDuty(Function):
    """Of the flow, p, h and variable fractions at the hot inlet and then at the cold one.

    It claims no derivatives, so that a guess made with it is never solved for one of its arguments.
    """

    def __init__(self, hot: Medium, cold: Medium) -> None:
        super().__init__("modest_duty")
        self._media, self.work = (hot, cold), 50 * (hot.work + cold.work)

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        split, near = 3 + len(self._media[0].variable_fractions), ({}, {})
        (m, p, h, *hot), (n, q, k, *cold) = args[:split], args[split:]

        def pinch(duty: float) -> float:
            ends = p, h, p, h - duty / (m + 1e-12), *hot, q, k + duty / (n + 1e-12), q, k, *cold
            return TemperatureProfile(self._media, ends, near).pinches(0.0)[0].difference

        wanted, low, high = _APART * pinch(0.0), _LEAST, _MOST
        if wanted <= 0 or min(m, n) < 0:
            raise ValueError("no heat passes")
        for _ in range(9):
            middle = math.sqrt(low * high)
            try:
                is_apart = pinch(middle * (min(m, n) + 1e-12)) > wanted
            except UNDEFINED:
                is_apart = False
            low, high = (middle, high) if is_apart else (low, middle)
        return low * (min(m, n) + 1e-12), *[0.0] * len(args)
