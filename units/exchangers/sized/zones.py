"""The area of an exchanger, zone by zone, between the places where either stream begins or ends to boil.

Along the exchanger runs q, the share of the duty, from the hot end (0) to the cold end (1). Both enthalpies fall
with it, so each stream is first vapour, then two-phase, then liquid. A phase that is absent has a zone of no width.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pyomo.core import value
from pyomo.core.expr import Expr_if

from ....core import Equations, FallbackGuess, exact_max, smooth_max, smooth_min
from ....solver.model.function import CallSite, Function
from .channels import Channel, Film, only_phase
from .flows import LIQUID, PHASES, TWO_PHASE, VAPOUR, OnePhaseFlow, TwoPhaseFlow, Worksheet, boiling_pressure

# A phase boundary is drawn to an end of the exchanger within this share of the duty.
_ROUNDING = 2e-3
# Below this difference in K the logarithm goes on straight, which leads a solver back from a crossing.
_TOUCHING = 1e-7
# One phase is evaluated at least this far from the dome, in J/kg.
_CLEAR = 200.0


class _InverseLogMean(Function):
    """ln(a / b) / (a - b)"""

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        a, b = args
        if abs(a - b) < 1e-4 * abs(a) or max(a, b) < _TOUCHING:
            mean, spread = max((a + b) / 2, _TOUCHING), (a - b) / (a + b) if min(a, b) > 0 else 0.0
            return (1 + spread**2 / 3) / mean, (spread / 3 - 0.5) / mean**2, (-spread / 3 - 0.5) / mean**2
        high, low = max(a, _TOUCHING), max(b, _TOUCHING)
        found = (math.log(high / low) + (a - high - b + low) / _TOUCHING) / (a - b)
        return found, (1 / high - found) / (a - b), (found - 1 / low) / (a - b)

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        a, b = (max(each, _TOUCHING) for each in args)
        if abs(a - b) < 1e-3 * a:
            cube = ((a + b) / 2) ** 3
            return 2 / (3 * cube), 1 / (3 * cube), 2 / (3 * cube)
        _, by_a, by_b = self.gradient(site, a, b)
        return (-1 / a**2 - 2 * by_a) / (a - b), (by_a - by_b) / (a - b), (1 / b**2 + 2 * by_b) / (a - b)


_inverse_log_mean = _InverseLogMean("inverse_log_mean")


class Course:
    """One side of an exchanger. `places` are those where its phase changes."""

    places: Sequence[Any] = ()

    def boundaries(self) -> Sequence[Any]:
        """The expressions of `places`, at which a state lies exactly on its line whatever the variables hold."""
        return ()

    def temperature(self, q: Any) -> Any:
        raise NotImplementedError

    def film(self, zone: str, left: Any, right: Any, flux: Any, phase: str | None) -> Film:
        """In the zone between two places. `phase` is its own there, if that is known beforehand."""
        raise NotImplementedError


class StreamCourse(Course):
    """A stream between its states at the hot end and at the cold end. With a `phase` it has no other."""

    def __init__(self, sheet: Worksheet, name: str, ends: Sequence[Any], channel: Channel, phase: str | None) -> None:
        self._sheet, self._name, (self._first, self._last), self._channel = sheet, name, ends, channel
        self.fluid = self._first.fluid
        self.phase = only_phase(self.fluid) or phase
        self._flows: dict[str, Any] = {}
        self._evaluated: list[tuple[OnePhaseFlow, Any]] = []
        if self.phase is None:
            self.places = [sheet.unknown(f"{name}.{line}_place", "-", 1.0, False) for line in ("dew", "bubble")]
            self._boundaries = [self._crossing(side, q) for side, q in zip((1, 0), self.places, strict=True)]
            sheet.equations += [(q.key, q == each) for q, each in zip(self.places, self._boundaries, strict=True)]

    def _p(self, q: Any) -> Any:
        return self._first.p + q * (self._last.p - self._first.p)

    def _h(self, q: Any) -> Any:
        return self._first.h + q * (self._last.h - self._first.h)

    def _line(self, side: int, p: Any) -> Any:
        return self.fluid.saturated("h", side, boiling_pressure(self.fluid, p))

    def _crossing(self, side: int, q: Any) -> Any:
        share = (self._first.h - self._line(side, self._p(q))) / (self._first.h - self._last.h + 1e-6)
        return smooth_min(smooth_max(share, 0, _ROUNDING), 1, _ROUNDING)

    def boundaries(self) -> Sequence[Any]:
        return self._boundaries if self.places else ()

    def temperature(self, q: Any) -> Any:
        """`q` may be a pair: a variable for the place, and the expression that it equals."""
        if isinstance(q, tuple):
            return self.fluid.of("T", self._p(q[0]), self._h(q[1]))
        return (self._last if q else self._first).T if isinstance(q, int) else self.temperature((q, q))

    def film(self, zone: str, left: Any, right: Any, flux: Any, phase: str | None) -> Film:
        if self.phase is not None:
            return self._film(self.phase, f"{zone}.{self._name}", left, right, flux)
        stretches: dict[str, Any] = dict(zip(PHASES, pairwise([0, *self.places, 1]), strict=True))
        films = [
            self._film(each, f"{self._name}.{each}", stretches[each][0], stretches[each][1], flux)
            for each in ([phase] if phase else PHASES)
        ]
        if phase:
            return films[0]
        middle, (dew, bubble) = (left + right) / 2, self.places
        return Film(
            *(Expr_if(middle <= dew, a, Expr_if(middle <= bubble, b, c)) for a, b, c in zip(*films, strict=True))
        )

    def _film(self, phase: str, key: str, left: Any, right: Any, flux: Any) -> Film:
        p, h = self._p((left + right) / 2), self._h((left + right) / 2)
        if phase == TWO_PHASE:
            if key not in self._flows:
                ends, boils = (self._h(left), self._h(right)), self._name == "cold"
                self._flows[key] = TwoPhaseFlow(self._sheet, key, self.fluid, p, ends, boils)
            return self._channel.two_phase(self._flows[key], flux)
        if key not in self._flows:
            if self.places and phase == VAPOUR:
                h = smooth_max(h, self._line(1, p) + _CLEAR, _CLEAR)
            elif self.places:
                h = smooth_min(h, self._line(0, p) - _CLEAR, _CLEAR)
            flow = OnePhaseFlow(self._sheet, key, self.fluid, phase, p, h)
            self._flows[key] = self._channel.one_phase(flow)
            self._evaluated.append((flow, right - left))
        return self._flows[key]

    def requirements(self) -> Equations:
        """Of a stream that was declared to keep its phase."""
        if self.phase == LIQUID and only_phase(self.fluid) is None:
            yield f"the {self._name} stream would not stay liquid", self._first.h <= self._line(0, self._first.p)
        if self.phase == VAPOUR and only_phase(self.fluid) is None:
            yield f"the {self._name} stream would condense", self._last.h >= self._line(1, self._last.p)

    def warnings(self) -> Iterator[str]:
        for flow, width in self._evaluated:
            # A zone with a twentieth of the duty does not decide the area.
            for doubt in self._channel.doubts(flow) if value(width) > 0.05 else ():
                yield f"the {self._name} {flow.phase} {doubt}"
                return


class _Zone(NamedTuple):
    area: Any
    flux: Any
    hot: Film
    cold: Film
    conductance: Any
    mean_difference: Any


class Zones:
    """`overall` gives the heat flux for each kelvin from the two film coefficients."""

    def __init__(
        self, sheet: Worksheet, hot: Course, cold: Course, duty: Any, sections: int, overall: Callable[[Any, Any], Any]
    ) -> None:
        self._sheet, self._hot, self._cold = sheet, hot, cold
        if hot.places and cold.places:
            exact = _merged(hot.boundaries(), cold.boundaries())
            inner = [(sheet.let(f"zone{i}.end", "-", 1.0, each, False), each) for i, each in enumerate(exact, 1)]
        else:
            inner = list(zip([*hot.places, *cold.places], [*hot.boundaries(), *cold.boundaries()], strict=True))
        nodes = [0, *inner, 1]
        differences = [self._difference(f"zone{max(i, 1)}.{'end' if i else 'start'}", q) for i, q in enumerate(nodes)]
        places = [0, *(q for q, _ in inner), 1]
        self.all: list[_Zone] = []
        self.differences = list(differences)
        for i, (left, right) in enumerate(pairwise(places)):
            name, phase = f"zone{i + 1}", PHASES[i] if len(inner) == 2 else None
            cuts = (left + k / sections * (right - left) for k in range(1, sections))
            within = [self._difference(f"{name}.section{k}", q) for k, q in enumerate(cuts, 1)]
            self.differences += within
            inverse = sum(_inverse_log_mean(a, b) for a, b in pairwise([differences[i], *within, differences[i + 1]]))
            mean = sheet.let(f"{name}.mean_difference", "delta K", 10.0, sections / inverse)
            flux = sheet.unknown(f"{name}.heat_flux", "W/m^2", 5e3)
            films = [course.film(name, left, right, flux, phase) for course in (hot, cold)]
            films = [self._lifted(f"{name}.{side}", each) for side, each in zip(("hot", "cold"), films, strict=True)]
            # As a product it would also hold with no flux, at which nothing boils.
            sheet.equations.append((flux.key, flux / overall(*(each.coefficient for each in films)) == mean))
            # Sums take the area by its flux, so that no start can make it the negative rest of a given whole.
            heat = duty * (right - left)
            sheet.let(f"{name}.area", "m^2", 10.0, heat / flux, False)
            self.all.append(_Zone(heat / flux, flux, films[0], films[1], heat / mean, mean))

    def _difference(self, key: str, q: Any) -> Any:
        difference = self._hot.temperature(q) - self._cold.temperature(q)
        return self._sheet.let(f"{key}_difference", "delta K", 10.0, difference)

    def _lifted(self, key: str, film: Film) -> Film:
        coefficient = self._sheet.let(f"{key}_film", "W/(m^2 K)", 1e3, film.coefficient)
        if isinstance(film.friction, float):
            return Film(coefficient)
        return Film(coefficient, self._sheet.let(f"{key}_friction", "Pa/m^2", 10.0, film.friction))

    def area(self) -> Any:
        return sum(zone.area for zone in self.all)

    def conductance(self) -> Any:
        return sum(zone.conductance for zone in self.all)

    def resistance(self, side: str) -> Any:
        """The area that one side's film takes."""
        return sum(zone.conductance / getattr(zone, side).coefficient for zone in self.all)

    def friction(self, side: str) -> Any:
        return sum(zone.area * getattr(zone, side).friction for zone in self.all)

    def pressure_drop(self, side: str, drop: Any, area: Any) -> Equations:
        """By way of the mean, lest a guess of the drop be solved for the size of one zone."""
        mean = self._sheet.unknown(f"{side}.mean_friction", "Pa/m^2", 10.0)
        yield mean.key, mean * area == self.friction(side)
        yield f"{side} channel friction", drop == mean * area

    def guesses(self) -> Iterator[Any]:
        # Boiling depends on the flux. This waits for the guesses that give the streams.
        yield from (FallbackGuess(zone.flux == 900 * zone.mean_difference, 4.5) for zone in self.all)


def _merged(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    """Two ordered pairs in one order."""

    def ordered(a: Any, b: Any) -> tuple[Any, Any]:
        return -exact_max(-a, -b), exact_max(a, b)

    (lowest, a), (b, highest) = ordered(first[0], second[0]), ordered(first[1], second[1])
    return [lowest, *ordered(a, b), highest]
