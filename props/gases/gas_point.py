"""States of an ideal-gas mixture and their derivatives, above its dew point and below."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..medium.base import First, Point, Second
from ..medium.extrapolated import Extrapolated
from .species import P_REFERENCE, T_RANGE
from .water import dew_temperature

OUTSIDE = f"outside {T_RANGE[0]:.0f} to {T_RANGE[1]:.0f} K, where its heat capacity is known"
BY_PRESSURE = ("humidity_ratio", "relative_humidity", "dew_point", "wet_bulb", "condensate")


def stepped(gas: Any, quantity: str, args: Sequence[float], position: int) -> tuple[float, float]:
    """A property of (p, T, fractions), and its derivative by one of them: a complex step, exact to rounding."""
    number = gas.number(quantity, *args[:position], args[position] + 1e-20j, *args[position + 1 :])
    return number.real, number.imag * 1e20


class GasPoint(Point):
    __slots__ = ("_fractions", "_gas")

    def __init__(self, gas: Any, p: float, h: float, T: float, cp: float, fractions: Sequence[float]) -> None:
        self._gas, self._fractions, self.phase, self.outside = gas, fractions, "gas", ""
        gas_constant = gas._sum("gas_constant", fractions)
        self.p, self.h, self.T, self.T_p, self.T_h = p, h, T, 0.0, 1 / cp
        self.rho = p / (gas_constant * T)
        self.rho_p, self.rho_h = self.rho / p, -self.rho / (T * cp)
        self.s = gas._sum("entropy", fractions, T) - gas_constant * math.log(p / P_REFERENCE)

    def mass_fractions(self) -> dict[str, float]:
        found: dict[str, float] = {}
        for part, weight in zip(self._gas._parts, self._fractions or [1.0], strict=True):
            for formula, y in part._mass_fractions.items():
                found[formula] = found.get(formula, 0.0) + weight * y
        return found

    def _stepped(self, quantity: str, position: int) -> tuple[float, float]:
        return stepped(self._gas, quantity, (self.p, self.T, *self._fractions), position)

    def _chained(self, quantity: str, by_pressure: bool = True) -> First:
        value, by_T = self._stepped(quantity, 1)
        by_p = self._stepped(quantity, 0)[1] if by_pressure else 0.0
        return value, by_p + by_T * self.T_p, by_T * self.T_h

    def first(self, quantity: str) -> First:
        if quantity in ("T", "s", "rho"):
            return super().first(quantity)
        return self._chained(quantity, quantity in BY_PRESSURE)

    def _warming(self) -> list[float]:
        """The derivatives of T by the fractions."""
        return [-part.enthalpy(self.T) * self.T_h for part in self._gas._parts] if self._fractions else []

    def _mixed(self, quantity: str, warming: Sequence[float]) -> list[float]:
        by_T = self._stepped(quantity, 1)[1] if warming else 0.0
        return [self._stepped(quantity, 2 + i)[1] + by_T * dT for i, dT in enumerate(warming)]

    def by_fractions(self, quantity: str) -> Sequence[float]:
        T, warming = self.T, self._warming()
        if quantity == "T":
            return warming
        pairs = zip(self._gas._parts, warming, strict=False)
        if quantity == "s":
            pressure = math.log(self.p / P_REFERENCE)
            return [part.entropy(T) - part.gas_constant * pressure + dT / (T * self.T_h) for part, dT in pairs]
        if quantity == "rho":
            return [-self.rho * (dT / T + part.gas_constant * self.rho * T / self.p) for part, dT in pairs]
        return self._mixed(quantity, warming)


class WetPoint(GasPoint):
    """Saturated gas, and the water or ice that it carries along."""

    __slots__ = ()

    def __init__(self, gas: Any, p: float, h: float, T: float, slope: float, fractions: Sequence[float]) -> None:
        self._gas, self._fractions, self.outside = gas, fractions, ""
        self.p, self.h, self.T, self.T_h = p, h, T, 1 / slope
        self.T_p = -self._stepped("h", 0)[1] / slope
        self.rho, self.rho_p, self.rho_h = self._chained("rho")
        self.s = gas.number("s", p, T, *fractions)
        # What a separator or a rounded humidity leaves is no fog.
        self.phase = "wet gas" if gas.number("condensate", p, T, *fractions) > 1e-5 else "gas"

    def first(self, quantity: str) -> First:
        return self._chained("s") if quantity == "s" else super().first(quantity)

    def second(self, quantity: str) -> Second | None:
        return None

    def _warming(self) -> list[float]:
        return [-self._stepped("h", 2 + i)[1] * self.T_h for i in range(len(self._fractions))]

    def by_fractions(self, quantity: str) -> Sequence[float]:
        return self._warming() if quantity == "T" else self._mixed(quantity, self._warming())


def wet_point(gas: Any, p: float, h: float, fractions: Sequence[float], dew: float, near: Any) -> Point:
    """Newton's method below the dew point, kept within a bracket, since freezing puts a step into h(T)."""
    low, high, last = T_RANGE[0] - 1e-6, dew, math.inf
    T = near.T + near.T_h * (h - near.h) if isinstance(near, WetPoint) else dew
    T = max(min(T, dew - 1e-9), T_RANGE[0])
    for _ in range(100):
        reached, slope = stepped(gas, "h", (p, T, *fractions), 1)
        step = (h - reached) / slope
        if abs(step) < 1e-7:
            return WetPoint(gas, p, h, min(T + step, dew - 1e-11), slope, fractions)
        if step < 0 and T_RANGE[0] >= T:
            return Extrapolated(WetPoint(gas, p, reached, T, slope, fractions), h, OUTSIDE)
        low, high = (T, high) if step > 0 else (low, T)
        ahead = max(T + step, T_RANGE[0])
        ahead = ahead if low < ahead < high and abs(step) < 0.9 * last else (low + high) / 2
        T, last = ahead, abs(ahead - T) if step > 0 else math.inf
    raise ValueError(f"no state of {gas.name} at this enthalpy")


class DewLine:
    """Where water begins to condense from a gas. An exchanger's profile asks it what it asks of a fluid that boils."""

    p_critical, glides = math.inf, False

    def __init__(self, gas: Any, fractions: Sequence[float]) -> None:
        self._gas, self._fractions = gas, fractions

    def _slope(self, p: float, position: int) -> tuple[float, float]:
        args: list[complex] = [p, *self._fractions]
        args[position] += 1e-20j
        h = self._gas._sum("enthalpy", args[1:], dew_temperature(self._gas._vapour(args[0], args[1:])))
        return h.real, h.imag * 1e20

    def boils_at(self, p: float) -> bool:
        return False

    def saturated_slope(self, quantity: str, side: int, p: float) -> tuple[float, float]:
        """The enthalpy on the line and its derivative. There is no bubble line, nor a dew point out of range."""
        return self._slope(p, 0) if side and 0.2 < self._gas._vapour(p, self._fractions) < 22e6 else (-1e12, 0.0)

    def line_by_fractions(self, quantity: str, side: int, p: float) -> list[float]:
        return [self._slope(p, 1 + i)[1] for i in range(len(self._fractions))]


def dew_line(medium: Any, fractions: Sequence[float]) -> Any:
    """None for any medium but a gas with water."""
    return DewLine(medium, fractions) if getattr(medium, "holds_water", False) else None
