"""A coarse scan of simple cycles, below and above the critical pressure. It tells an optimisation where to start.

It reads a few isobars and solves no equations, so it takes some hundredths of a second. No result rests on it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...base.errors import UNDEFINED
from ...core import SpecificationError, show
from ...props import enthalpy
from ...props.medium.boiling import Boiling

_TURBINE, _PUMP = 0.85, 0.74
# Of the way to the dome's nose. A nozzle loses less than a whole turbine.
NOZZLE_EFFICIENCY = 0.9
_LEAST_LIFT, _HIGHEST_PRESSURE = 6.0, 2.5


class Site(NamedTuple):
    """All in SI. `hottest` is the most that the fluid may be heated to."""

    source: Any
    temperature: float
    pressure: float
    flow: float
    pinch: float
    condensing_temperature: float
    least_outlet_temperature: float = 0.0
    hottest: float = np.inf
    least_superheat: float = 1.0
    recuperated: bool = False
    most_volume_ratio: float = np.inf


class Sketch(NamedTuple):
    power: float
    live_pressure: float
    live_temperature: float
    superheat: float
    outlet_temperature: float
    volume_ratio: float
    ideal_work: float


class _Isobar:
    """Columns of h, T, s and rho, from `first` to the temperature `last`, with points on the dome's sides."""

    def __init__(self, fluid: Any, p: float, first: float, last: float, count: int = 14) -> None:
        top = enthalpy(fluid, p=p, T=last)
        places = np.linspace(first, top, count)
        self.dew = -np.inf
        if isinstance(fluid, Boiling) and fluid.boils_at(p):
            bubble, self.dew = (side.h for side in fluid.saturation(p).sides)
            vapour = self.dew + (top - self.dew) * np.linspace(0, 1, 9) ** 2
            liquid = np.linspace(first, bubble, 6)
            places = np.concatenate([liquid, [(bubble + self.dew) / 2], vapour])
            places = np.unique([first, top, *places[(places > first) & (places < top)]])
        points, near = [], None
        for h in places.tolist():
            points.append(near := fluid.point(p, h, near=near))
        self.h, self.T, self.s, self.rho = (
            np.array([getattr(each, q) for each in points]) for q in ("h", "T", "s", "rho")
        )

    def superheat(self, h: float) -> float:
        return float(np.interp(h, self.h, self.T) - np.interp(self.dew, self.h, self.T)) if h > self.dew else -1.0


def nose_pressure(fluid: Boiling) -> float:
    """Where saturated vapour has its greatest entropy, so that an expansion from above comes nearest to the dome."""
    pressures = [share * fluid.p_critical for share in np.linspace(0.25, 0.85, 13).tolist()]
    return max(filter(fluid.boils_at, pressures), key=lambda p: fluid.saturation(p).sides[1].s)


def pressure_range(fluid: Boiling, site: Site) -> tuple[float, float]:
    """The live pressures at which the source can make vapour."""
    hottest = min(site.temperature - site.pinch, site.hottest)
    low = fluid.boiling_pressure(site.condensing_temperature + 2)
    if hottest > fluid.T_critical:
        return low, min(_HIGHEST_PRESSURE * fluid.p_critical, fluid.p_max)
    return low, fluid.boiling_pressure(hottest)


def require_suited(fluid: Any, site: Site) -> None:
    condensing, source = show(site.condensing_temperature, "K", 4), show(site.temperature, "K", 4)
    if not isinstance(fluid, Boiling):
        raise SpecificationError(f"{fluid.name} does not boil, so it cannot drive a Rankine cycle.")
    if site.flow <= 0:
        raise SpecificationError("The source has no flow.")
    if site.temperature - site.pinch < site.condensing_temperature + _LEAST_LIFT:
        raise SpecificationError(
            f"The source, at {source}, is too cold for any plant that condenses at {condensing} with a pinch of "
            f"{show(site.pinch, 'delta K')}."
        )
    if site.least_outlet_temperature > site.temperature - 0.5:
        raise SpecificationError(
            f"The source, at {source}, may not be cooled below {show(site.least_outlet_temperature, 'K', 4)}, "
            "so it has no heat to give."
        )
    if site.condensing_temperature > fluid.T_critical - 2 * _LEAST_LIFT:
        critical = show(fluid.T_critical, "K", 4)
        raise SpecificationError(f"{fluid.name} is critical at {critical}, too cold to condense it at {condensing}.")
    if site.condensing_temperature < fluid.T_min + 3:
        raise SpecificationError(f"{fluid.name} would freeze in a condenser at {condensing}.")
    if site.hottest < site.condensing_temperature + _LEAST_LIFT:
        raise SpecificationError(f"{fluid.name} may not be heated above {show(site.hottest, 'K', 4)}.")


def survey(fluid: Any, site: Site) -> Sketch:
    """The cycle of the scan that gives the most power."""
    require_suited(fluid, site)
    best = max((each for each in _sketches(fluid, site) if each.volume_ratio <= site.most_volume_ratio), default=None)
    if best is None or best.power <= 0:
        raise SpecificationError(
            f"No cycle of {fluid.name} gives power between a source at {show(site.temperature, 'K', 4)} and a "
            f"condenser at {show(site.condensing_temperature, 'K', 4)}, with vapour that stays dry"
            + (" and leaves the turbine warm enough to recuperate." if site.recuperated else ".")
        )
    return best


def _sketches(fluid: Boiling, site: Site) -> Iterator[Sketch]:
    hottest = min(site.temperature - site.pinch, site.hottest) - 0.5
    low = fluid.boiling_pressure(site.condensing_temperature)
    feed = fluid.saturation(low).sides[0]
    coldest = max(feed.T, getattr(site.source, "T_min", 0.0) + 1)
    source = _Isobar(site.source, site.pressure, enthalpy(site.source, p=site.pressure, T=coldest), site.temperature, 8)
    available = source.h[-1] - np.interp(site.least_outlet_temperature + 0.5, source.T, source.h)
    exhaust, nose = _Isobar(fluid, low, feed.h, hottest), max(nose_pressure(fluid), low)
    at_nose = _Isobar(fluid, nose, feed.h, hottest)
    for p in _pressures(fluid, site, hottest):
        try:
            live = _Isobar(fluid, p, feed.h + (p - low) / (feed.rho * _PUMP), hottest, 20)
        except UNDEFINED:
            continue
        room = source.h[-1] - np.interp(live.T + site.pinch, source.T, source.h)
        for i in range(1, len(live.h)):
            h, s = float(live.h[i]), float(live.s[i])
            ideal = float(np.interp(s, exhaust.s, exhaust.h))
            leaving = h - _TURBINE * (h - ideal)
            passing = h - NOZZLE_EFFICIENCY * (h - float(np.interp(s, at_nose.s, at_nose.h)))
            superheat = at_nose.superheat(passing) if p > nose else live.superheat(h)
            if superheat < site.least_superheat + 0.3 or exhaust.superheat(h - NOZZLE_EFFICIENCY * (h - ideal)) < 0.3:
                continue
            if site.recuperated and np.interp(leaving, exhaust.h, exhaust.T) < live.T[0] + 4:
                continue
            fed = live.h[0] + site.recuperated * 0.5 * (leaving - exhaust.dew)
            ratio = min(float(np.min(room[:i] / (h - live.h[:i]))), available / (h - fed))
            cooled = float(np.interp(source.h[-1] - ratio * (h - fed), source.h, source.T))
            net = 0.96 * (h - leaving) - (live.h[0] - feed.h) - 0.01 * (leaving - feed.h)
            volumes = float(live.rho[i] / np.interp(ideal, exhaust.h, exhaust.rho))
            yield Sketch(float(site.flow * ratio * net), p, float(live.T[i]), superheat, cooled, volumes, h - ideal)


def _pressures(fluid: Boiling, site: Site, hottest: float) -> list[float]:
    cold, top = site.condensing_temperature, min(hottest - 1.5, fluid.T_critical - 4)
    below = [
        fluid.boiling_pressure(cold + share * (top - cold)) for share in (0.1, 0.2, 0.35, 0.5, 0.62, 0.75, 0.88, 1)
    ]
    above = [share * fluid.p_critical for share in (1.05, 1.2, 1.4, 1.7, 2.1)] if hottest > fluid.T_critical + 3 else []
    return [p for p in (*below, *above) if p < fluid.p_max]
