"""A choice on trial: what a moderate change of each load and source temperature does to the linearised plant."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from .levels import Levels, is_machine
from .phases import Watch, quality, watches
from .point import DesignPoint, leading, state_of

# The changes that are tried, both ways: a share of each flow, duty or power, and kelvin of each source.
_LOAD, _KELVIN = 0.2, 10.0
# A load that is given up must follow another by at least this share, or the plant has no load left.
_FOLLOWS = 0.2
_STEP = 1e-5


class Loss(NamedTuple):
    watch: int
    sign: int  # of the change under which it leaves its phase


class Trial:
    def __init__(self, point: DesignPoint, levels: Levels) -> None:
        self._point, self._levels = point, levels
        # Behind a turbine steam is as wet as the expansion makes it, under any control.
        exhausts = [each for each in point.ports if not each.is_inlet and getattr(each.owner, "expands", False)]
        found = (each for each in watches(point.problem.units) if each.role not in ("heating", "cooling"))
        self._watches = [
            each for each in found if quality(each.port) is not None and not levels.at(exhausts, each.port, "h")
        ]
        machines = (i for i, each in enumerate(self._watches) if each.role != "delivery")
        self.machines = {Loss(i, sign) for i in machines for sign in (-1, 1)}
        self._margins = np.array([each.margin(quality(each.port) or 0.0) for each in self._watches])
        self._slopes = np.array([self._slope(each) for each in self._watches]).reshape(-1, len(point.levers))
        self._steps: dict[int, float] = {}
        for j, lever in enumerate(point.levers):
            state = state_of(lever.target)[0]
            is_source = state is not None and levels.at(levels.sources, state, "h")
            if lever.is_load and lever.slot is not None and point.x[lever.slot]:
                self._steps[j] = _LOAD
            elif lever.unit == "K" and (is_source or lever.name.endswith("ambient_temperature")):
                self._steps[j] = _KELVIN / lever.target.value
        # What a consumer draws off is a demand beside the load, and does not drive the plant.
        drawn, fed = ({point.system.slot(port.m) for port in ends} for ends in (levels.sinks, levels.sources))
        self._drivers = [j for j in self._steps if point.levers[j].is_load and point.levers[j].slot not in drawn - fed]

    def _slope(self, watch: Watch) -> np.ndarray:
        """Of its margin, by a share of each lever."""
        port = watch.port
        p, h, x = port.p.value, port.h.value, quality(port) or 0.0
        dp, dh = -_STEP * p, 1.0
        by_p, by_h = ((quality(port, *moved) or 0.0) - x for moved in ((p + dp, h), (p, h + dh)))
        slope = by_p / dp * self._point.slopes(port.p) + by_h / dh * self._point.slopes(port.h)
        return slope if watch.is_vapour else -slope

    def lost(self, released: Sequence[int]) -> dict[Loss, tuple[int, list[int]]]:
        """For each port that leaves its phase: the change that does most, and the levers through which it does."""
        probes = [j for j in self._steps if j not in released]
        if not (probes and self._watches):
            return {}
        shifts = self._point.shifts(released, probes)
        gains = (self._slopes[:, probes] + self._slopes[:, released] @ shifts) * [self._steps[j] for j in probes]
        found = {}
        for (i, row), sign in product(enumerate(gains), (-1, 1)):
            if self._margins[i] + sign * row[k := int((sign * row).argmin())] < 0:
                found[Loss(i, sign)] = probes[k], leading(self._slopes[i, released] * shifts[:, k], released)
        return found

    def opens(self, released: Sequence[int]) -> bool:
        """Whether a control that can only throttle would have to open as all loads fall."""
        levers = self._point.levers
        probes = [j for j in self._steps if j not in released and levers[j].is_load]
        follows = self._point.shifts(released, probes).sum(axis=1) if probes else np.zeros(len(released))
        throttles = (getattr(levers[j].target, "only_throttles", False) for j in released)
        return any(each and share < -_FOLLOWS for each, share in zip(throttles, follows, strict=True))

    def stranded(self, released: Sequence[int], loads: Collection[int]) -> list[int]:
        """Those of the released `loads` that no other load would drive."""
        probes = [j for j in self._drivers if j not in released and not self._only_cools(j, released)]
        shifts = np.abs(self._point.shifts(released, probes)) if loads and probes else np.zeros((len(released), 1))
        return [j for j, row in zip(released, shifts, strict=True) if j in loads and row.max() < _FOLLOWS]

    def _only_cools(self, j: int, released: Sequence[int]) -> bool:
        """Whether it is the flow of a coolant: a stream that is heated, and may leave as warm as it likes."""
        point, levels = self._point, self._levels
        ports = [each for each in point.ports if point.system.slot(each.m) == point.levers[j].slot]
        ends = [[each for each in ports if any(each is end for end in side)] for side in (levels.sources, levels.sinks)]
        if not all(ends) or ends[1][0].h.value <= ends[0][0].h.value or any(is_machine(each.owner) for each in ports):
            return False
        held = (state_of(each.target) for k, each in enumerate(point.levers) if k not in released)
        return not any(name not in ("m", "p", "") and levels.at(ends[1], state, "h") for state, name in held if state)

    def harm(self, loss: Loss, probe: int, culprits: Sequence[int]) -> str:
        """One of `lost` in words."""
        watch, levers = self._watches[loss.watch], self._point.levers
        change = f"{100 * _LOAD:.0f} %" if levers[probe].is_load else f"{_KELVIN:.0f} K"
        names, way = " and ".join(levers[j].name for j in culprits), "rise" if loss.sign > 0 else "fall"
        return (
            f"with {names} given up, a {way} of {levers[probe].name} by {change} would leave "
            f"{'liquid' if watch.is_vapour else 'vapour'} at {watch.port.path}"
        )
