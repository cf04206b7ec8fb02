"""A pure or pseudo-pure CoolProp fluid in the variables (p, h), which are regular through the two-phase dome."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np
import scipy  # which loads its slow optimize only on use

from ..medium.base import Medium, Point
from ..medium.boiling import Boiling
from ..medium.extrapolated import Extrapolated
from .helmholtz import Helmholtz
from .points import Saturation, SinglePhase, TwoPhase
from .saturation import Beyond, Saturated
from .substance import SUPERCOOLING, Reference, current_reference, substance

# A state this close to a saturation line, in quality, counts as single-phase: one fixed on the line stays on one side.
_BAND = 1e-9
_CACHED = 2000
# A T or s this close to that of a saturation line is left to the general search.
_OFF_THE_LINE = 1e-3


class Fluid(Boiling):
    """It keeps the reference state that CoolProp had when it was made, in its copies too."""

    quantities = ("T", "s", "rho", "sound_speed", "viscosity", "cp", "cv", "conductivity", "prandtl")

    def __init__(self, name: str, reference: Reference | None = None) -> None:
        super().__init__()
        self.name, self.reference = name, reference or current_reference(name)
        self.substance = known = substance(name, self.reference)
        self.eos = eos = known.eos
        self.is_pure, self.molar_mass = eos.is_pure, known.molar_mass
        self.p_critical, self.T_critical = eos.p_critical, eos.T_critical
        self.critical = SinglePhase(eos, eos.T_critical, eos.rho_critical, "supercritical")
        self.T_min, self.T_fitted, self.p_triple = known.T_min, known.T_fitted, known.p_triple
        self.T_max, self.p_max = 1.5 * self.T_fitted, known.p_max  # as far as CoolProp itself extrapolates
        self._points: dict[tuple[float, float], Point] = {}
        self._bands: dict[int, tuple[float, float]] = {}
        self._ends: dict[float, SinglePhase] = {}
        self._saturations: dict[float, Saturation] = {}

        self.pressure_span = (0.0, self.p_max)
        self.enthalpy_span = (known.h_min - 1e3, eos.state(self.T_max, 1e-6)[1] + 1e5)
        p = max(0.15 * self.p_critical, 2 * self.p_triple)
        self.typical = (p, self.saturation(p).sides[1].h + 2e4)

    def __reduce__(self) -> tuple[Any, ...]:
        return Fluid, (self.name, self.reference)

    def same_as(self, other: Medium) -> bool:
        return (
            isinstance(other, Fluid) and self.name == other.name and math.dist(self.reference, other.reference) < 1e-6
        )

    def doubt(self, quantity: str, point: Point) -> str:
        if point.phase != "two-phase" and self.eos.estimates(quantity, point.T, point.rho):
            return f"the {quantity} of {self.name} is an estimate, since CoolProp has no model for it"
        return super().doubt(quantity, point)

    def shifted(self, dh: float, ds: float) -> Fluid:
        return Fluid(self.name, (self.reference[0] + dh, self.reference[1] + ds))

    def saturation(self, p: float) -> Saturation:
        # Another thread may empty the cache at any moment, so it is read once.
        saturation = self._saturations.get(p)
        if saturation is None:
            if len(self._saturations) > _CACHED:
                self._saturations.clear()
            saturation = self._saturations[p] = Saturation(self.eos, p)
        return saturation

    def boils_at(self, p: float) -> bool:
        return self.p_triple * (1 - 1e-9) <= p < self.p_critical * (1 - 1e-9)

    def boiling_pressure(self, T: float) -> float:
        self.eos.general.update(coolprop.QT_INPUTS, 1, min(max(T, self.T_min + SUPERCOOLING), self.T_critical - 1e-3))
        return self.eos.general.p()

    def saturated(self, quantity: str, side: int, p: Any) -> Any:
        name = f"{quantity}_{('bubble', 'dew')[side]}"
        if name not in self._functions:
            self._functions[name] = Saturated(name, self, quantity, side)
        return self._functions[name](p)

    def saturated_slope(self, quantity: str, side: int, p: float) -> tuple[float, float]:
        if self.boils_at(p):
            return self.saturation(p).slope(quantity, side)
        if p < self.p_triple:
            value, slope = self.saturation(self.p_triple).slope(quantity, side)
            return value + slope * self.p_triple * math.log(p / self.p_triple), slope * self.p_triple / p
        if quantity == "h":
            return self.critical.h, 0.0
        return self.T_critical + self.critical.T_p * (p - self.p_critical), self.critical.T_p

    def line_curvature(self, quantity: str, side: int, p: float, *fractions: float) -> Any:
        return np.array([self.saturation(p).along(quantity, side)[2:]]) if self.boils_at(p) else None

    def relation(self, quantity: str, state: Any) -> Any:
        if quantity == "x":
            bubble, dew = self.saturated("h", 0, state.p), self.saturated("h", 1, state.p)
            return state.h == bubble + state.x * (dew - bubble)
        return super().relation(quantity, state)

    def beyond(self, side: int, p: Any, h: Any) -> Any:
        name = ("subcooling", "superheat")[side]
        if name not in self._functions:
            self._functions[name] = Beyond(name, self, side)
        return self._functions[name](p, h)

    @cached_property
    def helmholtz(self) -> Helmholtz:
        return Helmholtz(self.name)

    def algebra(self, quantity: str, point: Any, model: Any, p: Any, h: Any) -> Any:
        state = self.helmholtz.state(point, model, p, h) if quantity in ("T", "s", "rho") else None
        return state and getattr(state, quantity)

    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point:
        return self._points.get((p, h)) or self._kept(p, h, self._flash(p, h, near))

    def _kept(self, p: float, h: float, point: Point) -> Point:
        if len(self._points) > _CACHED:
            self._points.clear()
        self._points[p, h] = point
        return point

    def point_with(self, p: float, quantity: str, value: float, near: Any) -> Point | None:
        if quantity not in ("T", "s") or not self.p_triple < p < self.p_max:
            return None
        phase, edge = "supercritical", None
        if point := self._clear_of_the_dome(p, value, near, quantity):
            return self._kept(p, point.h, point)
        if self.boils_at(p):
            liquid, vapour = self.saturation(p).sides
            low, high = getattr(liquid, quantity), getattr(vapour, quantity)
            if low - _OFF_THE_LINE <= value <= high + _OFF_THE_LINE:
                share = (value - low) / (high - low) if quantity == "s" else math.nan
                return self.point(p, liquid.h + share * (vapour.h - liquid.h)) if 0 < share < 1 else None
            edge = liquid if value < low else vapour
            phase = edge.phase
        start = near if isinstance(near, SinglePhase) and near.phase == phase else edge
        point = start and self._newton(p, value, start, edge, quantity)
        return self._kept(p, point.h, point) if point and not self.substance.is_solid(p, point.T) else None

    def _flash(self, p: float, h: float, near: Any) -> Point:
        if not (0 < p < math.inf and math.isfinite(h)):
            raise ValueError("no such state")
        phase, edge = "supercritical" if p > self.p_triple else "vapour", None
        if point := self._clear_of_the_dome(p, h, near):
            return point
        if self.boils_at(p):
            saturation = self.saturation(p)
            liquid, vapour = saturation.sides
            x = (h - liquid.h) / (vapour.h - liquid.h)
            if _BAND < x < 1 - _BAND:
                return TwoPhase(saturation, h)
            edge = liquid if x < 0.5 else vapour
            phase = edge.phase
        point = None
        if isinstance(near, SinglePhase) and near.phase == phase:
            point = self._newton(p, h, near, edge)
        if point is None and edge is not None:
            point = self._newton(p, h, edge, edge)
        point = point or self._bracketed(p, h, phase, edge, isinstance(near, Extrapolated))
        if p > self.p_max * (1 + 1e-9):
            point.outside = f"above {self.p_max / 1e5:.4g} bar, where its equation of state ends"
        elif not point.outside and self.substance.is_solid(p, point.T):
            melts = self.substance.melting_temperature(p) + SUPERCOOLING
            point.outside = f"solid: at this pressure it melts at {melts - 273.15:.2f} °C"
        return point

    def _clear_of_the_dome(self, p: float, value: float, near: Any, given: str = "h") -> Point | None:
        """The state in the phase of `near`, if it is so far from boiling that it needs no saturation lines."""
        if not (isinstance(near, SinglePhase) and p < self.p_critical):
            return None
        if near.phase == "vapour" and 1.1 * self.T_critical < near.T:
            low, high = 1.05 * self.T_critical, math.inf
        elif p in self._saturations or not 1.02 * self.p_triple < p < 0.97 * self.p_critical:
            return None
        else:
            bubble, dew = self._boiling_band(p)
            low, high = (dew, math.inf) if near.phase == "vapour" else (0.0, bubble * (near.phase == "liquid"))
        point = self._newton(p, value, near, None, given) if low < near.T < high else None
        if point is None or not low < point.T < high:
            return None
        return None if point.phase == "liquid" and self.substance.is_solid(p, point.T) else point

    def _boiling_band(self, p: float) -> tuple[float, float]:
        """Temperatures between which the fluid boils at all pressures of a band, 1 % wide, that holds `p`."""
        step = math.floor(100 * math.log(p))
        if step not in self._bands:
            bubble, dew = (self.eos.saturated(math.exp((step + side) / 100), side)[0] for side in (0, 1))
            self._bands[step] = bubble - 0.01, dew + 0.01
        return self._bands[step]

    def _newton(
        self, p: float, value: float, start: SinglePhase, edge: SinglePhase | None, given: str = "h"
    ) -> Point | None:
        """Newton's method in (T, rho) for p and h, T or s: ten times as fast as CoolProp's flash, exact to rounding."""
        point, eos = start, self.eos
        try:
            for iteration in range(25):
                dp = p - point.p
                if given == "h":
                    dh = value - point.h
                elif given == "T":
                    dh = (value - point.T - point.T_p * dp) / point.T_h
                else:
                    dh = point.T * (value - point.s) + dp / point.rho
                dT, drho = point.T_p * dp + point.T_h * dh, point.rho_p * dp + point.rho_h * dh
                size = abs(dT) / point.T + abs(drho) / point.rho
                if iteration and size < 1e-8:
                    break
                damping = 0.4 / size if size > 0.4 else 1.0
                point = SinglePhase(eos, point.T + damping * dT, point.rho + damping * drho, point.phase)
            else:
                return None
        except (ValueError, ZeroDivisionError):
            return None
        point.shift(p, value if given == "h" else point.h + dh)
        if not (self.T_min <= point.T <= self.T_max and point.T_h > -1e-12 and point.rho_p > 0):
            return None
        if edge is not None and (point.T - edge.T) * (-1 if edge.phase == "liquid" else 1) < -1e-4:
            return None
        # The equation of state has false roots inside the dome, but none this close to a true one.
        return point if abs(point.rho - start.rho) < 0.05 * start.rho or self._is_stable(point) else None

    def _is_stable(self, point: SinglePhase) -> bool:
        if self.T_critical - 1e-3 <= point.T:
            return True
        if point.phase == "vapour":
            return point.rho < self.saturation(max(point.p, self.p_triple)).sides[1].rho * (1 + 1e-6)
        if point.phase == "liquid" and point.T > self.saturation(point.p).sides[0].T - 1:
            return point.rho > self.saturation(point.p).sides[0].rho * (1 - 1e-3)
        return point.rho > self._boiling_density(point.T) * (1 - 1e-6)

    def _boiling_density(self, T: float) -> float:
        self.eos.general.update(coolprop.QT_INPUTS, 0, max(T, self.T_min + SUPERCOOLING))
        return self.eos.general.rhomass() * (1 if T > self.T_min + SUPERCOOLING else 0.999)

    def _at(self, p: float, T: float, phase: str, edge: SinglePhase | None) -> SinglePhase:
        """The state at (p, T), by a search in density that cannot fail."""
        if edge is not None and T == edge.T:
            return edge
        low, high = 1e-12, 1.2 * self.eos.rho_critical
        if phase == "vapour":
            high = (edge or self.saturation(self.p_triple).sides[1]).rho * 1.01
        elif self.T_critical > T:
            low = high = self._boiling_density(T) * 0.9999
        while self.eos.state(T, high)[0] < p:
            low, high = high, 1.03 * high
            if high > 10 * self.eos.rho_critical:  # far beyond its range an equation of state may turn over
                raise ValueError(f"no state of {self.name} at so high a pressure")
        rho = (
            low
            if low == high
            else scipy.optimize.brentq(lambda rho: self.eos.state(T, rho)[0] - p, low, high, xtol=1e-300)
        )
        point = SinglePhase(self.eos, T, rho, phase)
        point.shift(p, point.h)
        return point

    def _end(self, p: float, T: float, phase: str, edge: SinglePhase | None) -> SinglePhase:
        """`_at` an end of the range, which a search at one pressure asks for again and again."""
        point = self._ends.get(T)
        if point is None or (point.p, point.phase) != (p, phase):
            point = self._ends[T] = self._at(p, T, phase, edge)
        return point

    def _bracketed(self, p: float, h: float, phase: str, edge: SinglePhase | None, was_outside: bool) -> Point:
        if edge is None and not was_outside:
            try:
                self.eos.general.update(coolprop.HmassP_INPUTS, h, p)
                start = SinglePhase(self.eos, self.eos.general.T(), self.eos.general.rhomass(), phase)
                if point := self._newton(p, h, start, None):
                    return point
            except (ValueError, ZeroDivisionError):
                pass
        cold = edge if edge is not None and phase == "vapour" else self._end(p, self.T_min, phase, edge)
        if h < cold.h:
            return Extrapolated(cold, h, f"below {self.T_min + SUPERCOOLING - 273.15:.2f} °C, its lowest temperature")
        hot = edge if edge is not None and phase == "liquid" else self._end(p, self.T_max, phase, edge)
        if h > hot.h:
            return Extrapolated(hot, h, f"above {self.T_max - 273.15:.0f} °C, far beyond its equation of state")
        T = scipy.optimize.brentq(lambda T: self._at(p, T, phase, edge).h - h, cold.T, hot.T, xtol=1e-10)
        start = self._at(p, T, phase, edge)
        if point := self._newton(p, h, start, edge):
            return point
        raise ValueError(f"no state of {self.name} at this pressure and enthalpy")
