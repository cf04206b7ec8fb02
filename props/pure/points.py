"""States of a real fluid and their derivatives by (p, h): one phase, saturated, and inside the dome."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from ..medium.base import First, Point, Second

if TYPE_CHECKING:
    from .eos import EquationOfState

# A quantity along a saturation curve, with its first and second derivative by pressure.
Along = tuple[float, float, float]


class SinglePhase(Point):
    """Derivatives come from inverting those of p(T, rho) and h(T, rho)."""

    __slots__ = ("_curvature", "eos")

    def __init__(self, eos: EquationOfState, T: float, rho: float, phase: str) -> None:
        self.eos, self.T, self.rho, self.phase, self.outside = eos, T, rho, phase, ""
        self.p, self.h, self.s, p_T, p_rho, h_T, h_rho = eos.state(T, rho)
        determinant = p_T * h_rho - p_rho * h_T
        self.T_p, self.T_h = h_rho / determinant, -p_rho / determinant
        self.rho_p, self.rho_h = -h_T / determinant, p_T / determinant
        self._curvature: tuple[Second, Second] | None = None

    def shift(self, p: float, h: float) -> None:
        """Move to a (p, h) so close that the first derivatives carry the state there to rounding error."""
        dp, dh = p - self.p, h - self.h
        self.s += (dh - dp / self.rho) / self.T
        self.T += self.T_p * dp + self.T_h * dh
        self.rho += self.rho_p * dp + self.rho_h * dh
        self.p, self.h = p, h

    def first(self, quantity: str) -> First:
        if quantity in ("T", "s", "rho"):
            return super().first(quantity)
        value, by_T, by_rho = self.eos.slopes(quantity, self.T, self.rho)
        return value, by_T * self.T_p + by_rho * self.rho_p, by_T * self.T_h + by_rho * self.rho_h

    def second(self, quantity: str) -> Second:
        if quantity == "s":
            return super().second(quantity) or (0.0, 0.0, 0.0)
        if self._curvature is None:
            p, h = map(self._chain, self.eos.curvatures(self.T, self.rho))
            self._curvature = _mix(-self.T_p, p, -self.T_h, h), _mix(-self.rho_p, p, -self.rho_h, h)
        T, rho = self._curvature
        if quantity in ("T", "rho"):
            return T if quantity == "T" else rho
        _, by_T, by_rho = self.eos.slopes(quantity, self.T, self.rho)
        return _mix(1.0, self._chain(self.eos.bends(quantity, self.T, self.rho)), 1.0, _mix(by_T, T, by_rho, rho))

    def _chain(self, by_T_and_rho: Second) -> Second:
        """The part of a second derivative by (p, h) that comes from the function's own curvature in (T, rho)."""
        TT, Tr, rr = by_T_and_rho
        Tp, Th, rp, rh = self.T_p, self.T_h, self.rho_p, self.rho_h
        return (
            TT * Tp * Tp + 2 * Tr * Tp * rp + rr * rp * rp,
            TT * Tp * Th + Tr * (Tp * rh + Th * rp) + rr * rp * rh,
            TT * Th * Th + 2 * Tr * Th * rh + rr * rh * rh,
        )


def _mix(a: float, first: Second, b: float, second: Second) -> Second:
    return a * first[0] + b * second[0], a * first[1] + b * second[1], a * first[2] + b * second[2]


class Saturation:
    """Boiling liquid (side 0) and saturated vapour (side 1) at one pressure."""

    def __init__(self, eos: EquationOfState, p: float) -> None:
        self.eos, self.p = eos, p
        liquid, vapour = (SinglePhase(eos, *eos.saturated(p, side), ("liquid", "vapour")[side]) for side in (0, 1))
        self.sides = liquid, vapour
        for side in self.sides:
            # The equation of state misses p by its rounding, which for a liquid is large.
            side.shift(p, side.h - (p - side.p) * side.T_p / side.T_h)
        if eos.is_pure:
            clapeyron = liquid.T * (1 / vapour.rho - 1 / liquid.rho) / (vapour.h - liquid.h)
            self.T_slopes = clapeyron, clapeyron
        else:
            self.T_slopes = tuple(eos.glide_derivatives(p, side)[0] for side in (0, 1))
        self.h_slopes = tuple((dT - side.T_p) / side.T_h for dT, side in zip(self.T_slopes, self.sides, strict=True))

    def inside(self, h: float) -> Point:
        """The state at an enthalpy on or between the lines, with the derivatives that hold inside the dome."""
        return TwoPhase(self, h)

    def slope(self, quantity: str, side: int) -> tuple[float, float]:
        """A quantity on one side, and its derivative along the curve."""
        if quantity == "h":
            return self.sides[side].h, self.h_slopes[side]
        value, by_p, by_h = self.sides[side].first("rho" if quantity == "v" else quantity)
        slope = by_p + by_h * self.h_slopes[side]
        return (1 / value, -slope / value**2) if quantity == "v" else (value, slope)

    def along(self, quantity: str, side: int) -> Along:
        value, slope = self.slope(quantity, side)
        if quantity == "h":
            return value, slope, self._h_bends[side]
        if quantity == "v":
            rho, rho_slope, rho_bend = self.along("rho", side)
            return value, slope, 2 * rho_slope**2 / rho**3 - rho_bend / rho**2
        by_h = self.sides[side].first(quantity)[2]
        return value, slope, self._curved(quantity, side) + by_h * self._h_bends[side]

    def _curved(self, quantity: str, side: int) -> float:
        pp, ph, hh = self.sides[side].second(quantity)
        return pp + 2 * ph * self.h_slopes[side] + hh * self.h_slopes[side] ** 2

    @cached_property
    def _h_bends(self) -> list[float]:
        if self.eos.is_pure:
            (v0, dv0), (v1, dv1), (h0, dh0), (h1, dh1) = (self.slope(q, side) for q in "vh" for side in (0, 1))
            slope = self.T_slopes[0]
            T_bends = [slope * (slope / self.sides[0].T + (dv1 - dv0) / (v1 - v0) - (dh1 - dh0) / (h1 - h0))] * 2
        else:
            T_bends = [self.eos.glide_derivatives(self.p, side)[1] for side in (0, 1)]
        return [(T_bends[side] - self._curved("T", side)) / self.sides[side].T_h for side in (0, 1)]


class TwoPhase(Point):
    """Temperature, entropy and volume by the lever rule."""

    __slots__ = ("saturation", "x")

    def __init__(self, saturation: Saturation, h: float) -> None:
        liquid, vapour = saturation.sides
        self.saturation, self.p, self.h, self.phase, self.outside = saturation, saturation.p, h, "two-phase", ""
        self.x = (h - liquid.h) / (vapour.h - liquid.h)
        self.s = liquid.s + self.x * (vapour.s - liquid.s)
        if saturation.eos.is_pure:
            self.T, self.T_p, self.T_h = liquid.T, saturation.T_slopes[0], 0.0
        else:
            self.T, self.T_p, self.T_h = self._lever("T")
        v, v_p, v_h = self._lever("v")
        self.rho, self.rho_p, self.rho_h = 1 / v, -v_p / v**2, -v_h / v**2

    def _quality_slopes(self) -> tuple[float, float]:
        (liquid, vapour), (dh0, dh1) = self.saturation.sides, self.saturation.h_slopes
        latent = vapour.h - liquid.h
        return -(dh0 + self.x * (dh1 - dh0)) / latent, 1 / latent

    def _lever(self, quantity: str) -> First:
        (f0, d0), (f1, d1) = self.saturation.slope(quantity, 0), self.saturation.slope(quantity, 1)
        x_p, x_h = self._quality_slopes()
        return f0 + self.x * (f1 - f0), d0 + self.x * (d1 - d0) + x_p * (f1 - f0), x_h * (f1 - f0)

    def first(self, quantity: str) -> First:
        if quantity in ("T", "rho"):
            return super().first(quantity)
        if quantity not in ("viscosity", "sound_speed"):
            # Of a heat capacity or the conductivity that is only a mean, which joins the single phases.
            return self._lever(quantity)
        # McAdams's viscosity and Wood's speed of sound: both join the single phases without a jump.
        powers = {"viscosity": (0, -1), "sound_speed": (2, -2)}[quantity]
        terms = []
        for side in (0, 1):
            (v, dv), (f, df) = self.saturation.slope("v", side), self.saturation.slope(quantity, side)
            term = v ** powers[0] * f ** powers[1]
            terms.append((term, term * (powers[0] * dv / v + powers[1] * df / f)))
        (t0, d0), (t1, d1), (x_p, x_h) = *terms, self._quality_slopes()
        mean, mean_p, mean_h = t0 + self.x * (t1 - t0), d0 + self.x * (d1 - d0) + x_p * (t1 - t0), x_h * (t1 - t0)
        value = (mean * self.rho ** powers[0]) ** (1 / powers[1])
        by_p, by_h = (
            mean_p / mean + powers[0] * self.rho_p / self.rho,
            mean_h / mean + powers[0] * self.rho_h / self.rho,
        )
        return value, value * by_p / powers[1], value * by_h / powers[1]

    def second(self, quantity: str) -> Second | None:
        if quantity not in ("T", "s", "rho"):
            return None
        levered = "v" if quantity == "rho" else quantity
        (f0, d0, c0), (f1, d1, c1) = (self.saturation.along(levered, side) for side in (0, 1))
        (_, dh0, ch0), (_, dh1, ch1) = (self.saturation.along("h", side) for side in (0, 1))
        x_p, x_h = self._quality_slopes()
        x_pp = -(ch0 + self.x * (ch1 - ch0) + 2 * x_p * (dh1 - dh0)) * x_h
        x_ph = -(dh1 - dh0) * x_h**2
        pp = c0 + self.x * (c1 - c0) + 2 * x_p * (d1 - d0) + x_pp * (f1 - f0)
        ph = x_h * (d1 - d0) + x_ph * (f1 - f0)
        if quantity != "rho":
            return pp, ph, 0.0
        rho, rho_p, rho_h = self.rho, self.rho_p, self.rho_h
        return 2 * rho_p**2 / rho - pp * rho**2, 2 * rho_p * rho_h / rho - ph * rho**2, 2 * rho_h**2 / rho
