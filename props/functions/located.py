"""The state (p, h) of a medium at which two other properties have given values."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import CoolProp.CoolProp as coolprop

from ...base.errors import UNDEFINED
from ..medium.base import First, Point
from ..medium.boiling import Boiling
from ..pure.fluid import Fluid

# In the order in which a pair is held. Along an isobar each of the later ones rises with the enthalpy.
INPUTS = ("p", "T", "v", "s", "u", "h", "x")
# Pairs that may fit several states, of which the one at the lowest pressure is taken.
_AMBIGUOUS = {("T", "u"), ("T", "h"), ("v", "x"), ("s", "x"), ("u", "x"), ("h", "x")}
_SMALL = 1e-8  # a relative step so small that first derivatives carry a state along it to rounding error


def boils(medium: Any) -> bool:
    return isinstance(medium, Boiling)


class Place:
    """A pressure and an enthalpy. The point there is found only if it is needed."""

    __slots__ = ("_near", "_point", "fractions", "h", "medium", "p")

    def __init__(self, medium: Any, p: float, h: float, fractions: Sequence[float], near: Place | None) -> None:
        if not (0 < p < math.inf and math.isfinite(h)):
            raise ValueError("the pressure must be above zero")
        self.medium, self.p, self.h, self.fractions = medium, p, h, fractions
        self._point: Point | None = None
        self._near = near and (near._point or near._near)

    @classmethod
    def typical(cls, medium: Any, fractions: Sequence[float]) -> Place:
        return cls(medium, medium.typical[0], medium.typical[1], fractions, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()

    @property
    def point(self) -> Point:
        if self._point is None:
            self._point = self.medium.point(self.p, self.h, *self.fractions, near=self._near)
        assert self._point is not None
        return self._point

    @property
    def fluid(self) -> Any:
        """The medium at these fractions."""
        return self.medium.at(*self.fractions) if self.fractions else self.medium

    def at(self, p: float, h: float) -> Place:
        return Place(self.medium, p, h, self.fractions, self)

    def lever(self, quantity: str, x: float) -> First:
        """The "h" or "T" that lies the share x of the way across the dome, and its derivatives by p and by x."""
        (f0, d0), (f1, d1) = (self.fluid.saturated_slope(quantity, side, self.p) for side in (0, 1))
        return f0 + x * (f1 - f0), d0 + x * (d1 - d0), f1 - f0

    def first(self, quantity: str) -> First:
        """A property, and its derivatives by p and by h."""
        if quantity in ("p", "h"):
            return (self.p, 1.0, 0.0) if quantity == "p" else (self.h, 0.0, 1.0)
        if quantity in self.medium.quantities:
            return self.point.first(quantity)
        if quantity == "x":
            bubble, _, latent = self.lever("h", 0.0)
            x = (self.h - bubble) / latent
            return x, -self.lever("h", x)[1] / latent, 1 / latent
        if quantity in ("v", "u"):
            rho, rho_p, rho_h = self.point.first("rho")
            v, v_p, v_h = 1 / rho, -rho_p / rho**2, -rho_h / rho**2
            return (v, v_p, v_h) if quantity == "v" else (self.h - self.p * v, -v - self.p * v_p, 1 - self.p * v_h)
        return self._differenced(quantity)

    def by_fractions(self, quantity: str) -> Sequence[float]:
        if quantity in ("p", "h") or not self.fractions:
            return [0.0] * len(self.fractions)
        if quantity in ("v", "u"):
            factor = (-1.0 if quantity == "v" else self.p) / self.point.rho**2
            return [factor * each for each in self.point.by_fractions("rho")]
        if quantity in self.medium.quantities:
            return self.point.by_fractions(quantity)
        slopes = []
        for i, each in enumerate(self.fractions):
            moved = ([*self.fractions[:i], each + step, *self.fractions[i + 1 :]] for step in (1e-6, -1e-6))
            above, below = (Place(self.medium, self.p, self.h, y, self).first(quantity)[0] for y in moved)
            slopes.append((above - below) / 2e-6)
        return slopes

    def _differenced(self, quantity: str) -> First:
        """What follows from a point's first derivatives. Differences are taken within its phase."""

        def of(point: Point) -> float:
            beta = -point.rho_h / (point.rho * point.T_h)
            kappa = (point.rho_p - point.rho_h * point.T_p / point.T_h) / point.rho
            if quantity == "expansion_coefficient":
                return beta
            return 1 / point.T_h - (point.T * beta**2 / (point.rho * kappa) if quantity == "cv" else 0.0)

        here, slopes = self.point, []
        if here.phase == "two-phase":
            raise ValueError("it has none between liquid and vapour")
        for dp, dh in ((1e-5 * self.p, 0.0), (0.0, 2.0)):
            points = {sign: self.at(self.p + sign * dp, self.h + sign * dh).point for sign in (-1, 1)}
            (low, below), (high, above) = (
                (sign, point) if point.phase == here.phase else (0, here) for sign, point in points.items()
            )
            slopes.append((of(above) - of(below)) / ((high - low) * (dp + dh)))
        return of(here), slopes[0], slopes[1]

    def miss(self, name: str, wanted: float) -> tuple[float, float, float, float]:
        """How far a property is from the one wanted, and the derivatives of that by p, by h and by the one wanted."""
        if name == "x" and "x" not in self.medium.quantities:
            # In enthalpy, which stays regular where the dome closes.
            h, by_p, latent = self.lever("h", wanted)
            return self.h - h, -by_p, 1.0, -latent
        value, by_p, by_h = self.first(name)
        if name == "v":
            return math.log(value / wanted), by_p / value, by_h / value, -1 / wanted
        return value - wanted, by_p, by_h, -1.0


class Located:
    """A place at or next to the state, the small step that is left, and how the state moves with what was given."""

    def __init__(self, place: Place, names: Sequence[str], values: Sequence[float]) -> None:
        self.place, self.values = place, values
        (a, a_p, a_h, a_a), (b, b_p, b_h, b_b) = (place.miss(*each) for each in zip(names, values, strict=True))
        determinant = a_p * b_h - a_h * b_p
        if not determinant:
            raise ValueError("these do not fix its state")
        self._inverse = b_h / determinant, -a_h / determinant, -b_p / determinant, a_p / determinant
        self.step = self.undo(a, b)
        self.moves = [self.undo(a_a, 0.0), self.undo(0.0, b_b)]
        if place.fractions:
            self.moves += map(self.undo, *(self._by_fractions(name) for name in names))

    def _by_fractions(self, name: str) -> list[float]:
        """Of the miss, which for v and x is a multiple of the property's own."""
        place = self.place
        factor = place.point.rho if name == "v" else 1.0
        if name == "x" and "x" not in place.medium.quantities:
            factor = place.lever("h", 0.0)[2]
        return [factor * each for each in place.by_fractions(name)]

    def undo(self, a: float, b: float) -> tuple[float, float]:
        """The change of (p, h) that makes up for these changes of the two misses."""
        p_a, p_b, h_a, h_b = self._inverse
        return -(p_a * a + p_b * b), -(h_a * a + h_b * b)

    @property
    def is_there(self) -> bool:
        # A liquid's equation of state knows the pressure only to its rounding.
        (dp, dh), p = self.step, self.place.p
        return abs(dp) < _SMALL * p + (1e-4 if p > 100 else 0.0) and abs(dh) < _SMALL * 1e4

    def gradient(self, quantity: str) -> list[float]:
        """A property, and its derivatives by the two given and by the fractions."""
        value, by_p, by_h = self.place.first(quantity)
        slopes = [by_p * dp + by_h * dh for dp, dh in self.moves]
        for i, each in enumerate(self.place.by_fractions(quantity)):
            slopes[2 + i] += each
        return [value + by_p * self.step[0] + by_h * self.step[1], *slopes]


def locate(
    medium: Any, names: tuple[str, ...], values: Sequence[float], fractions: Sequence[float], last: Located | None
) -> Located:
    """`names` are two of INPUTS, in that order. `last` only speeds the search: the state never depends on it."""
    if any(name in ("T", "v") and not value > 0 for name, value in zip(names, values, strict=True)):
        raise ValueError("the temperature and the volume must be above zero")
    start = Place.typical(medium, fractions)
    if last is not None:
        dh = sum(move[1] * (new - old) for move, new, old in zip(last.moves, values, last.values, strict=False))
        start = Place(medium, last.place.p, last.place.h + (dh if abs(dh) < 1e5 else 0.0), fractions, last.place)
    if names in (("p", "x"), ("T", "x")):
        # Below the triple point the line runs on straight, so that water at 0 °C boils and a solver can come back.
        edge = start.at(start.fluid.p_triple, start.h)
        if values[0] < (edge.p if names[0] == "p" else edge.lever("T", values[1])[0]):
            return Located(_on_isobar(edge, edge.p, "x", values[1]), names, values)
    if names[0] == "p":
        return Located(_on_isobar(start, values[0], names[1], values[1]), names, values)
    if names in _AMBIGUOUS and boils(medium):
        return Located(_lowest(start, names, values), names, values)
    for begin in (lambda: last and start, lambda: _flashed(start, names, values)):
        try:
            if (place := begin()) and (found := _newton(place, names, values)):
                return found
        except UNDEFINED:
            pass
    # Along a line of constant s, u, h, v or x the temperature rises with the pressure, and v and s fall.
    start, sign = Place.typical(medium, fractions), 1.0 if names[0] == "T" else -1.0
    span = math.log(start.p), math.log(1e-9), math.log(1e11), 1.5, _SMALL
    try:
        # What lies beyond the range need not rise or fall as it should, so it is searched last.
        place = _root(_across(start, names, values, sign, within=True), *span)
    except UNDEFINED:
        place = _root(_across(start, names, values, sign), *span)
    return Located(place, names, values)


_Miss = Callable[[float], tuple[float, float, Place]]  # a value, its slope, and where it was found


def _newton(place: Place, names: Sequence[str], values: Sequence[float]) -> Located | None:
    for _ in range(6):
        located = Located(place, names, values)
        if located.is_there:
            return located if "x" in names or not place.point.outside else None
        dp, dh = located.step
        if abs(dp) > 0.5 * place.p or abs(dh) > 2e5:
            break
        place = place.at(place.p + dp, place.h + dh)
    return None


def _flashed(start: Place, names: Sequence[str], values: Sequence[float]) -> Place | None:
    """CoolProp's own answer, for the pairs for which that is quick."""
    if not isinstance(start.medium, Fluid) or names not in (("T", "v"), ("T", "x")):
        return None
    state, (T, other) = start.medium.eos.general, values
    state.update(*((coolprop.QT_INPUTS, other) if names[1] == "x" else (coolprop.DmassT_INPUTS, 1 / other)), T)
    return start.at(state.p(), state.hmass() + start.medium.eos.dh)


def _root(miss: _Miss, t: float, low: float, high: float, stride: float, small: float) -> Place:
    """Newton's method on a rising function, kept between what is known to be too low and too high."""
    good, last = None, math.inf
    for _ in range(150):
        try:
            value, slope, place = miss(t)
        except UNDEFINED:
            if good is None or abs(t - good) < small:
                raise
            t = (t + good) / 2
            continue
        good, step = t, -value / slope if slope > 0 else -math.copysign(stride, value)
        if abs(step) < small:
            return place
        low, high = (t, high) if value < 0 else (low, t)
        if high - low < 1e-3 * small:
            break
        if abs(step) > stride:
            step, stride = math.copysign(stride, step), 1.5 * stride
        is_slow = abs(step) > 0.7 * last and math.isfinite(high - low)
        t = t + step if low < t + step < high and not is_slow else (low + high) / 2
        last = abs(t - good)
    raise ValueError("it has no such state")


def _on_isobar(start: Place, p: float, name: str, wanted: float) -> Place:
    medium, place = start.medium, start.at(p, wanted if name == "h" else start.h)
    if name == "h":
        return place
    if name == "x" and "x" not in medium.quantities:
        return place.at(p, place.lever("h", wanted)[0])
    h, low, high = place.h, -math.inf, math.inf
    if name in ("T", "x") and boils(medium) and place.fluid.boils_at(p):
        (bubble, _, latent), (boiling, _, glide) = place.lever("h", 0.0), place.lever("T", 0.0)
        if name == "x":
            h = bubble + wanted * latent
        elif wanted <= boiling:
            h, high = min(h, bubble), bubble + 1e-10 * latent
        elif wanted >= boiling + glide or glide < 1e-7:
            h, low = max(h, bubble + latent), bubble + latent * (1 - 1e-10)
        else:
            h, low, high = bubble + latent * (wanted - boiling) / glide, bubble, bubble + latent

    def miss(h: float) -> tuple[float, float, Place]:
        nonlocal place
        there = place.at(p, h)
        value, _, slope, _ = there.miss(name, wanted)
        place = there
        return value, slope, there

    return _root(miss, h, low, high, 2e5, _SMALL * 1e4)


def _across(start: Place, names: Sequence[str], values: Sequence[float], sign: float, within: bool = False) -> _Miss:
    """The miss of the first property as a function of ln p, along the line on which the second holds."""
    place, was_within = start, False

    def miss(log_p: float) -> tuple[float, float, Place]:
        nonlocal place, was_within
        place = _on_isobar(place, math.exp(log_p), names[1], values[1])
        if within and was_within and place.point.outside:
            raise ValueError("outside its range")
        was_within = was_within or (within and not place.point.outside)
        (a, a_p, a_h, _), (b, b_p, b_h, _) = (place.miss(*each) for each in zip(names, values, strict=True))
        return sign * (a - a_h * b / b_h), sign * place.p * (a_p - a_h * b_p / b_h), place

    return miss


def _lowest(start: Place, names: Sequence[str], values: Sequence[float]) -> Place:
    """The first change of sign from the lowest pressure upward."""
    medium = start.fluid
    top = math.log(medium.p_critical * (1 - 1e-6) if "x" in names else medium.pressure_span[1])
    bottom = math.log(medium.p_triple if "x" in names else 1.0)
    if names[0] == "T" and medium.T_min < values[0] < medium.T_critical - 1e-3:
        # The isotherm bends at the two saturated states, and nowhere else.
        ends = (locate(start.medium, ("T", "x"), (values[0], x), start.fractions, None).place for x in (1.0, 0.0))
        dew, bubble = (math.log(each.p) for each in ends)
        grid = [min(bottom, dew - 3), dew, *([bubble] if bubble > dew + 1e-9 else []), top]
        grid[-1:-1] = [bubble + rise for rise in (0.3, 0.6, 1, 1.5, 2, 3) if bubble + rise < top]
    else:
        grid = [top - (top - bottom) * (1 - i / 24) ** 2 for i in range(25)]
    across, below, sign = _across(start, names, values, 1.0), None, 0.0
    for log_p in grid:
        try:
            value, slope, place = across(log_p)
        except UNDEFINED:
            continue
        if abs(value) < _SMALL * abs(slope):
            return place
        if below is not None and value * sign >= 0:
            return _root(_across(place, names, values, sign), log_p, below - 1e-6, log_p + 1e-6, 1.5, _SMALL)
        below, sign = log_p, -math.copysign(1.0, value)
    raise ValueError("it has no such state")
