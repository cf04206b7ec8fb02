"""The area of an exchanger, zone by zone, between the places where either stream changes its phase.

The temperatures alone give UA, by the same law as in the plain exchanger, and the share of it that lies in each zone.
The films then give the area that each share takes. So any area will do, however closely the streams meet.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from pyomo.core import value
from pyomo.core.expr import Expr_if

from ....core import Equations, FallbackGuess, exact_max, smooth_max
from ....props.exchange.curved import LEAST, InverseMean, SpareOfZones
from ....props.exchange.means import mean_difference
from ....props.exchange.profile import TemperatureProfile
from ....props.exchange.sections import Sections
from ..numerics import awaiting, vanishes
from .channels import Film
from .correlations import blend
from .courses import MINOR, Course, Stretch
from .flows import PHASES, Worksheet

# The zones' own means may leave this share of UA unexplained without the streams' touching.
_UNEXPLAINED = 0.002
# Streams this near, in K, pass the same duty at any larger UA.
_NEARLY_TOUCHING = 0.05
# The error of UA that passes with the default sections or more, and with fewer, which are chosen for speed.
_TOLERATED = 0.01, 0.03
# No film is poorer than that of a gas at rest, in W/(m² K).
_STILL = 1.0
_USUAL_FILM, _USUAL_U = 2500.0, 200.0  # W/(m² K), for guesses

_inverse_mean = InverseMean()


class _Zone(NamedTuple):
    name: str
    width: Any  # its share of the duty
    share: Any  # and of UA
    flux: Any
    hot: Film
    cold: Film
    overall: Any
    mean_difference: Any
    ends: tuple[Any, Any]


class Zones:
    """Of a unit with a `duty` and an `area`, whose duty / UA is `mean`.

    `overall` gives the heat flux for each kelvin from the two film coefficients.
    """

    def __init__(
        self, sheet: Worksheet, hot: Course, cold: Course, sections: int, overall: Callable[[Any, Any], Any], mean: Any
    ) -> None:
        self._sheet, self._hot, self._cold, self._sections = sheet, hot, cold, sections
        self._overall, self._mean, self._duty, self._area = overall, mean, sheet.unit.duty, sheet.unit.area
        self.resistance = sheet.unknown("overall_resistance", "m^2 K/W", 1e-3)
        if hot.places and cold.places:
            exact = _merged(hot.boundaries(), cold.boundaries())
            inner = [(sheet.let(f"zone{i}.end", "-", 1.0, each, False), each) for i, each in enumerate(exact, 1)]
        else:
            inner = list(zip([*hot.places, *cold.places], [*hot.boundaries(), *cold.boundaries()], strict=True))
        nodes = [0, *inner, 1]
        ends = [self._difference(f"zone{max(i, 1)}.{'end' if i else 'start'}", q) for i, q in enumerate(nodes)]
        self._places = [q for q, _ in inner]
        self._spans = {f"zone{i}": each for i, each in enumerate(pairwise([0, *self._places, 1]), 1)}
        self.differences, self._means, self._skews, self._shifts = ends[:1], {}, {}, {}
        for end, (name, (left, right)) in zip(ends[1:], self._spans.items(), strict=True):
            cuts = (left + k / sections * (right - left) for k in range(1, sections))
            self.differences += [*(self._difference(f"{name}.section{k}", q) for k, q in enumerate(cuts, 1)), end]
            inverse = _inverse_mean(*self.differences[-sections - 1 :])
            self._means[name] = sheet.let(f"{name}.mean_difference", "delta K", 10.0, 1 / inverse)
        self.all: list[_Zone] = []
        for i, (name, (left, right)) in enumerate(self._spans.items()):
            flux, phase = sheet.unknown(f"{name}.heat_flux", "W/m^2", 5e3), PHASES[i] if len(inner) == 2 else None
            films = [course.film(Stretch(name, left, right), flux, phase, self._shift) for course in (hot, cold)]
            films = [self._lifted(f"{name}.{side}", each) for side, each in zip(("hot", "cold"), films, strict=True)]
            passing, mean = overall(*(each.coefficient for each in films)), self._means[name]
            sheet.equations.append((flux.key, flux / passing == mean))
            share = sheet.unknown(f"{name}.UA_share", "-", 10.0, False)
            self.all.append(
                _Zone(name, right - left, share, flux, films[0], films[1], passing, mean, (ends[i], ends[i + 1]))
            )

    def _shift(self, stretch: Stretch) -> Any:
        """Properties count where the area lies. Where that is nearly the middle, the middle will do."""
        if stretch.name not in self._shifts:
            shift = blend(abs(skew := self._skew(stretch)), 0.02, 0.06, 0.0, skew)
            self._shifts[stretch.name] = self._sheet.let(f"{stretch.name}.shift", "-", 10.0, shift, False)
        return self._shifts[stretch.name]

    def _skew(self, stretch: Stretch) -> Any:
        """How far the centre of its UA lies beyond its middle, as a share of its width."""
        name, left, right = stretch
        if name not in self._skews:
            if name in self._spans:
                start = list(self._spans).index(name) * self._sections
                skew = _centre(self.differences[start : start + self._sections + 1]) - 0.5
            else:
                moment = whole = 0.0
                for zone, (a, b) in self._spans.items():
                    place, middle = a + (0.5 + self._skew(Stretch(zone, a, b))) * (b - a), (a + b) / 2
                    weight = Expr_if(abs(2 * middle - left - right) <= right - left, b - a, 0) / self._means[zone]
                    moment, whole = moment + weight * (place - (left + right) / 2), whole + weight
                skew = moment / (abs(whole * (right - left)) + 1e-7)
            self._skews[name] = self._sheet.let(f"{name}.skew", "-", 10.0, skew, False)
        return self._skews[name]

    def _difference(self, key: str, q: Any) -> Any:
        difference = self._hot.temperature(q) - self._cold.temperature(q)
        return self._sheet.let(f"{key}_difference", "delta K", 10.0, difference)

    def _lifted(self, key: str, film: Film) -> Film:
        coefficient = exact_max(self._sheet.let(f"{key}_film", "W/(m^2 K)", 1e3, film.coefficient), _STILL)
        if isinstance(film.friction, float):
            return Film(coefficient)
        return Film(coefficient, self._sheet.let(f"{key}_friction", "Pa/m^2", 10.0, film.friction))

    def heat_transfer(self) -> Any:
        """In the resistance it is linear. In U or UA, Newton's method would overshoot to crossed temperatures."""
        return self._duty * self.resistance == self._area * self._mean

    def closeness(self, pinch: Any = 1e3) -> Any:
        """The equation of duty / UA. `pinch` is the true one, which may lie between two nodes."""
        inlets = self._hot.temperature(0) - self._cold.temperature(1)
        inlets = self._sheet.let("inlet_difference", "delta K", 10.0, inlets, False)
        spare = SpareOfZones(len(self.all), self._sections)
        return vanishes(spare(*self.differences, *self._places, inlets, pinch, self._mean))

    def equations(self) -> Equations:
        """What the zones' own means leave of UA is idle, and lies where the streams touch."""
        busy = [abs(zone.width) / zone.mean_difference for zone in self.all]
        nearness = [
            each * sum(1 / smooth_max(end, LEAST, LEAST) for end in zone.ends)
            for each, zone in zip(busy, self.all, strict=True)
        ]
        idle = smooth_max(1 - abs(self._mean) * sum(busy) - 2 * _UNEXPLAINED, 0, _UNEXPLAINED)
        for zone, working, near in zip(self.all, busy, nearness, strict=True):
            yield zone.share.key, zone.share == (1 - idle) * working / sum(busy) + idle * near / sum(nearness)
            part = self._sheet.unknown(f"{zone.name}.area", "m^2", 10.0, False)
            yield part.key, part == self._area * zone.share / zone.overall / self.resistance
        fluxes = [zone.flux for zone in self.all if self._hot.may_boil or self._cold.may_boil]
        yield "sum of zones", self.resistance == awaiting(sum(zone.share / zone.overall for zone in self.all), fluxes)

    def film_resistance(self, side: str) -> Any:
        return sum(zone.share / getattr(zone, side).coefficient for zone in self.all)

    def mean(self, of: Callable[[_Zone], Any]) -> Any:
        """Over the area."""
        areas = [zone.share / zone.overall for zone in self.all]
        return sum(area * of(zone) for area, zone in zip(areas, self.all, strict=True)) / sum(areas)

    def pressure_drop(self, side: str, drop: Any) -> Equations:
        """By way of the mean, lest a guess of the drop be solved for the size of one zone."""
        mean = self._sheet.unknown(f"{side}.mean_friction", "Pa/m^2", 10.0)
        yield mean.key, mean == self.mean(lambda zone: getattr(zone, side).friction)
        yield f"{side} channel friction", drop == mean * self._area

    def warnings(self) -> Iterator[str]:
        """Of an exchanger whose streams flow."""
        spans = list(pairwise([0.0, *map(value, self._places), 1.0]))
        zones = [((a + b) / 2, zone.flux.value) for (a, b), zone in zip(spans, self.all, strict=True) if b - a > MINOR]
        courses = self._hot, self._cold
        for course in courses:
            yield from course.warnings(zones)
        is_apart = min(each.value for each in self.differences) > _NEARLY_TOUCHING
        if is_apart and self._sections > 1 and any(each.is_near_critical() for each in courses):
            (hot, first), (cold, second) = (each.profile() for each in courses)
            true = Sections(TemperatureProfile((hot, cold), [*first, *second]), 8)
            if (mean := mean_difference(true.differences, true.places)) is None:
                yield "near the critical point the temperatures cross between its sections. Give it more `sections`"
            elif abs(miss := mean / self._mean.value - 1) > _TOLERATED[self._sections < 4]:
                yield f"near the critical point its UA is {100 * miss:+.2g} % off the integral. Give it more `sections`"

    def guesses(self) -> Iterator[Any]:
        # The films of a bundle of given length depend on its area.
        yield FallbackGuess(self._duty == _USUAL_U * self._area * self._mean, 4.3)
        # Boiling depends on the flux. This waits for the guesses that give the streams.
        for zone in self.all:
            sides = (self._hot, zone.hot), (self._cold, zone.cold)
            films = (_USUAL_FILM if course.may_boil else film.coefficient for course, film in sides)
            yield FallbackGuess(zone.flux == self._overall(*films) * zone.mean_difference, 4.5)


def _centre(differences: Sequence[Any]) -> Any:
    """That of UA over equal sections, from 0 to 1. The mean of the cube roots stands for the logarithmic mean."""
    roots = list(pairwise(smooth_max(each, LEAST, LEAST) ** (1 / 3) for each in differences))
    weights = [(a + b) ** -3 for a, b in roots]
    moment = sum(weight * (k + a / (a + b)) for k, (weight, (a, b)) in enumerate(zip(weights, roots, strict=True)))
    return moment / (len(roots) * sum(weights))


def _merged(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    """One or two ordered places and two more, in one order."""

    def ordered(a: Any, b: Any) -> tuple[Any, Any]:
        return -exact_max(-a, -b), exact_max(a, b)

    lowest, a = ordered(first[0], second[0])
    if len(first) == 1:
        return [lowest, *ordered(a, second[1])]
    b, highest = ordered(first[1], second[1])
    return [lowest, *ordered(a, b), highest]
