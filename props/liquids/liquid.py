"""CoolProp's incompressible liquids: brines, glycol mixtures and thermal oils."""

from __future__ import annotations

import contextlib
import math
import threading
from typing import Any

import CoolProp.CoolProp as coolprop

from ..gases.water import vapour_pressure
from ..medium.base import First, Medium, Point
from ..medium.extrapolated import Extrapolated

# Enthalpy and entropy are linear in pressure. Taking them from two high pressures keeps CoolProp from refusing a
# state below the vapour pressure while the solver is still on its way.
_LOW, _HIGH = 2e7, 4e7
_STEP = 0.25
# CoolProp's name for what depends on the temperature alone.
_CORRELATED = dict(cp="cpmass", cv="cpmass", viscosity="viscosity", conductivity="conductivity", prandtl="Prandtl")


class _LiquidPoint(Point):
    __slots__ = ("_entropy", "_liquid")

    def __init__(self, liquid: Liquid, p: float, T: float) -> None:
        # The correlations are polynomials, which a three-point parabola differentiates well; it must stay in range.
        middle = min(max(T, liquid.T_min + _STEP), liquid.T_max - _STEP)
        samples = [liquid.sample(p, middle + each) for each in (-_STEP, 0.0, _STEP)]
        u = (T - middle) / _STEP
        values, slopes = [], []
        for below, here, above in zip(*samples, strict=True):
            slope, bend = (above - below) / 2, above - 2 * here + below
            values.append(here + u * slope + u * u * bend / 2)
            slopes.append((slope + u * bend) / _STEP)
        self._liquid, self.p, self.T, self.phase, self.outside = liquid, p, T, "liquid", ""
        self.h, self.s, self.rho, h_p, s_p = values
        self.T_h = 1 / slopes[0]
        self.T_p = -h_p * self.T_h
        self.rho_p, self.rho_h = slopes[2] * self.T_p, slopes[2] * self.T_h
        self._entropy = s_p + slopes[1] * self.T_p, slopes[1] * self.T_h

    def first(self, quantity: str) -> First:
        if quantity in _CORRELATED:
            liquid = self._liquid
            low, high = max(self.T - 1e-3, liquid.T_min), min(self.T + 1e-3, liquid.T_max)
            slope = (liquid.correlated(quantity, high) - liquid.correlated(quantity, low)) / (high - low)
            return liquid.correlated(quantity, self.T), slope * self.T_p, slope * self.T_h
        return (self.s, *self._entropy) if quantity == "s" else super().first(quantity)

    def second(self, quantity: str) -> None:
        return None


class _Correlations(threading.local):
    """Each thread runs `__init__` anew, and so has a CoolProp state of its own."""

    def __init__(self, name: str, fraction: float | None) -> None:
        self.state = state = coolprop.AbstractState("INCOMP", name)
        if fraction is not None:
            (state.set_volu_fractions if state.using_volu_fractions() else state.set_mass_fractions)([fraction])


class Liquid(Medium):
    quantities = ("T", "s", "rho", *_CORRELATED)

    def __init__(self, name: str, fraction: float | None = None) -> None:
        super().__init__()
        self._recipe = name, fraction
        self.name = f"INCOMP::{name}" + ("" if fraction is None else f"[{fraction:g}]")
        self._correlations = _Correlations(name, fraction)
        state = self._state
        self.T_min, self.T_max = state.Tmin(), state.Tmax()
        if fraction is not None:
            with contextlib.suppress(ValueError):
                self.T_min = max(self.T_min, state.keyed_output(coolprop.iT_freeze))
        self.T_min, self.T_max = self.T_min + 1e-9, self.T_max - 1e-9
        self.pressure_span = (0.0, 1e8)
        self.enthalpy_span = (self.sample(0.0, self.T_min)[0] - 1e3, self.sample(1e7, self.T_max)[0] + 1e3)
        self.typical = (5e5, sum(self.enthalpy_span) / 2)

    def __reduce__(self) -> tuple[Any, ...]:
        return Liquid, self._recipe

    @property
    def _state(self) -> Any:
        return self._correlations.state

    def sample(self, p: float, T: float) -> tuple[float, ...]:
        """h, s and rho, then the derivatives of h and s by p."""
        state = self._state
        state.update(coolprop.PT_INPUTS, _HIGH, T)
        h_high, s_high = state.hmass(), state.smass()
        state.update(coolprop.PT_INPUTS, _LOW, T)
        h, s = state.hmass(), state.smass()
        h_p, s_p = (h_high - h) / (_HIGH - _LOW), (s_high - s) / (_HIGH - _LOW)
        return h + h_p * (p - _LOW), s + s_p * (p - _LOW), state.rhomass(), h_p, s_p

    def correlated(self, quantity: str, T: float) -> float:
        self._state.update(coolprop.PT_INPUTS, _LOW, min(max(T, self.T_min), self.T_max))
        # Where a correlation is missing, CoolProp raises, or evaluates one whose coefficients are all zero.
        if quantity == "prandtl":
            return self.correlated("cp", T) * self.correlated("viscosity", T) / self.correlated("conductivity", T)
        value = getattr(self._state, _CORRELATED[quantity])()
        if not 0 < value < math.inf or (quantity == "viscosity" and value == 1.0):
            raise ValueError(f"CoolProp has no {quantity} for {self.name}")
        return value

    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point:
        if near is not None and (near.p, near.h) == (p, h):
            return near
        if not (p > 0 and math.isfinite(p + h)):
            raise ValueError("no such state")
        T = (self.T_min + self.T_max) / 2 if near is None else near.T + near.T_h * (h - near.h)
        for _ in range(30):
            point = _LiquidPoint(self, p, min(max(T, self.T_min), self.T_max))
            T = point.T + point.T_h * (h - point.h)
            if abs(T - point.T) < 1e-7:
                point.s += (h - point.h) * point.first("s")[2]
                point.h, point.T, point.outside = h, T, self._boiling(p, point.T)
                return point
            if T < point.T == self.T_min:
                return Extrapolated(point, h, f"below {self.T_min - 273.15:.1f} °C, its lowest temperature")
            if T > point.T == self.T_max:
                return Extrapolated(point, h, f"above {self.T_max - 273.15:.1f} °C, its highest temperature")
        raise ValueError(f"no state of {self.name} at this enthalpy")

    def boiling_pressure(self, T: float) -> float:
        """CoolProp's where it has one. Else a solution has water's, which is on the safe side, and an oil none."""
        try:
            self._state.update(coolprop.QT_INPUTS, 0, min(max(T, self.T_min), self.T_max))
            return self._state.p()
        except ValueError:
            return 0.0 if self._recipe[1] is None else vapour_pressure(T)

    def _boiling(self, p: float, T: float) -> str:
        try:
            self._state.update(coolprop.PT_INPUTS, p, T)
        except ValueError:
            return "below its vapour pressure, where it would boil"
        return ""
