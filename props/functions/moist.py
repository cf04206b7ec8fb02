"""Psychrometrics: dry air and water vapour as an ideal mixture, per kilogram of dry air."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import scipy  # which loads its slow optimize only on use

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import Value, show
from ...solver.model.expression import Expression
from ...solver.model.function import CallSite, Function
from ..gases.gas import DRY_AIR, Gas
from ..gases.species import P_REFERENCE, T_RANGE
from ..gases.water import T_CRITICAL, T_TRIPLE, condensed_enthalpy, dew_temperature, vapour_pressure
from .calls import argument, call

_INPUTS = {
    "T": "K",
    "humidity_ratio": "-",
    "relative_humidity": "-",
    "dew_point": "K",
    "wet_bulb": "K",
    "h": "J/kg",
    "s": "J/(kg K)",
    "v": "m^3/kg",
}
_TYPICAL = dict(zip(("p", *_INPUTS), (P_REFERENCE, 298.0, 0.01, 0.5, 287.0, 291.0, 5e4, 180.0, 0.86), strict=True))
_OUTPUTS = (*_INPUTS, "u", "rho", "cp", "cv", "viscosity", "conductivity", "prandtl", "vapour_pressure")
# Pairs whose lines run together on a psychrometric chart, or nearly so.
_DEPENDENT = {("humidity_ratio", "dew_point"), ("wet_bulb", "h"), ("wet_bulb", "s"), ("h", "s"), ("v", "s")}
_ZERO, _STEP = 273.15, 1e-20
# Water vapour as an ideal gas at the triple point and its pressure, over the liquid there (IAPWS-95).
_VAPOUR_H, _VAPOUR_S = 2501.46e3, 9157.1


@cache
def _gases() -> tuple[Any, Any]:
    return Gas(mole=DRY_AIR)._parts[0], Gas(mole={"H2O": 1.0})._parts[0]


def _vapour_enthalpy(T: Any) -> Any:
    water = _gases()[1]
    return water.enthalpy(T) - water.enthalpy(T_TRIPLE) + _VAPOUR_H


def _of(quantity: str, p: Any, T: Any, w: Any) -> Any:
    """Any property but the wet bulb, at real or complex arguments."""
    air, water = _gases()
    gas_constant = air.gas_constant + w * water.gas_constant
    vapour = p * w * water.gas_constant / gas_constant
    if quantity in ("h", "u"):
        h = air.enthalpy(T) - air.enthalpy(_ZERO) + w * _vapour_enthalpy(T)
        return h if quantity == "h" else h - gas_constant * T
    if quantity == "s":
        s = air.entropy(T) - air.entropy(_ZERO) - air.gas_constant * cmath.log((p - vapour) / P_REFERENCE)
        of_water = water.entropy(T) - water.entropy(T_TRIPLE) + _VAPOUR_S
        return s + (w * (of_water - water.gas_constant * cmath.log(vapour / 611.657)) if w.real > 0 else 0.0)
    if quantity in ("cp", "cv"):
        return air.heat_capacity(T) + w * water.heat_capacity(T) - (gas_constant if quantity == "cv" else 0.0)
    if quantity in ("viscosity", "conductivity"):
        (a, a_weight), (b, b_weight) = air.transport(quantity, T), water.transport(quantity, T)
        return (a + w * b) / (a_weight + w * b_weight)
    if quantity == "prandtl":
        return _of("cp", p, T, w) / (1 + w) * _of("viscosity", p, T, w) / _of("conductivity", p, T, w)
    if quantity == "dew_point":
        return dew_temperature(vapour)
    if quantity == "relative_humidity":
        return vapour / vapour_pressure(T)
    v = gas_constant * T / p
    return {"T": T, "humidity_ratio": w, "v": v, "rho": (1 + w) / v, "vapour_pressure": vapour}[quantity]


def _miss(name: str, wanted: Any, p: Any, T: Any, w: Any) -> Any:
    """Zero where the property has the value wanted. But for the entropy's, each is linear in the humidity ratio."""
    air, water = _gases()
    if name in ("relative_humidity", "dew_point"):
        vapour = vapour_pressure(wanted) if name == "dew_point" else wanted * vapour_pressure(T)
        return (w * water.gas_constant * (p - vapour) - air.gas_constant * vapour) / p
    if name == "wet_bulb":  # adiabatic saturation; the factor clears the pole at the boiling point
        vapour, liquid = vapour_pressure(wanted), condensed_enthalpy(wanted)
        warmth = _of("h", p, T, w) - w * liquid - _of("h", p, wanted, 0.0)
        latent = air.gas_constant / water.gas_constant * (_vapour_enthalpy(wanted) - liquid)
        return (warmth * (p - vapour) - vapour * latent) / p
    return _of(name, p, T, w) - wanted


def _root(function: Callable[[float], Any], low: float, high: float) -> float:
    def real(t: float) -> float:
        return function(t).real

    if real(low) * real(high) > 0:
        raise ValueError("it has no such state")
    return scipy.optimize.brentq(real, low, high, xtol=1e-300, rtol=1e-15, maxiter=200)  # pyright: ignore


def _humidity(name: str, wanted: float, p: float, T: float) -> float:
    if name == "s":
        return _root(lambda w: _miss(name, wanted, p, T, w), 0.0, 100.0)
    dry, wet = (_miss(name, wanted, p, T, w).real for w in (0.0, 1.0))
    if wet <= dry:
        raise ValueError("its water would boil at this pressure")
    return dry / (dry - wet)


def _slopes(function: Callable[..., Any], *args: float) -> list[float]:
    return [function(*args[:i], each + _STEP * 1j, *args[i + 1 :]).imag / _STEP for i, each in enumerate(args)]


class MoistAir(Function):
    """`quantity` from the pressure and the values of the two `names`. If it `may_fog`, supersaturation is no fault."""

    def __init__(self, quantity: str, names: tuple[str, ...], may_fog: bool = False) -> None:
        super().__init__(f"{quantity}[moist air; p, {', '.join(names)}]")
        self.quantity, self.names, self._may_fog = quantity, names, may_fog

    def _locate(self, p: float, a: float, b: float) -> tuple[float, float]:
        first, second = self.names
        if p <= 0 or (first == "T" and a <= 0):
            raise ValueError("the pressure and the temperature must be above zero")
        if first == "T":
            return a, _humidity(second, b, p, a)
        high = T_RANGE[1]
        if first == "relative_humidity":  # up to where the water's pressure would be the whole
            high = dew_temperature(p / a) - 1e-6 if 0 < p < 22e6 * a else T_CRITICAL
        elif first == "wet_bulb":  # up to dry air, and a little beyond
            high = _root(lambda T: _miss(first, a, p, T, -1e-4), a - 1, high)
        T = _root(lambda T: _miss(second, b, p, T, _humidity(first, a, p, T)), 0.5 * T_RANGE[0], high)
        return T, _humidity(first, a, p, T)

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        p, (T, w) = args[0], self._locate(*args)
        site.memory = T, w
        (a_a, a_p, a_T, a_w), (b_b, b_p, b_T, b_w) = (
            _slopes(lambda *each, name=name: _miss(name, *each), value, p, T, w)
            for name, value in zip(self.names, args[1:], strict=True)
        )
        if self.quantity == "wet_bulb":
            value = self._wet_bulb(p, T, w)
            by_itself, *others = _slopes(lambda *each: _miss("wet_bulb", *each), value, p, T, w)
            by_p, by_T, by_w = (-each / by_itself for each in others)
        else:
            value = _of(self.quantity, p, T, w).real
            by_p, by_T, by_w = _slopes(lambda *each: _of(self.quantity, *each), p, T, w)
        determinant = a_T * b_w - a_w * b_T
        by_a, by_b = (by_w * b_T - by_T * b_w) / determinant, (by_T * a_w - by_w * a_T) / determinant
        return value, by_p + by_a * a_p + by_b * b_p, by_a * a_a, by_b * b_b

    def _wet_bulb(self, p: float, T: float, w: float) -> float:
        # Within a kelvin of freezing both a wet and an iced bulb may be in balance; the wet one is taken.
        is_wet = _miss("wet_bulb", T_TRIPLE, p, T, w).real >= 0
        ends = (T_TRIPLE, dew_temperature(min(p, 22e6))) if is_wet else (0.5 * T_RANGE[0], T_TRIPLE - 1e-12)
        return _root(lambda bulb: _miss("wet_bulb", bulb, p, T, w), *ends)

    def size(self, position: int, value: float) -> float:
        return abs(value) + {"h": 1e4, "s": 100.0}.get(("p", *self.names)[position], 1e-3)

    def typical(self, position: int) -> float:
        return _TYPICAL[("p", *self.names)[position]]

    def state(self, args: Sequence[float]) -> str:
        given = (f"{name} = {show(value, _INPUTS[name])}" for name, value in zip(self.names, args[1:], strict=True))
        return f"Moist air at {show(args[0], 'Pa')}, {' and '.join(given)}"

    def fault(self, site: CallSite) -> str:
        (T, w), reason = self._locate(*site.args), ""
        if not T_RANGE[0] <= T <= T_RANGE[1]:
            reason = f"it is known from {T_RANGE[0]:.0f} to {T_RANGE[1]:.0f} K"
        elif w < -1e-12:
            reason = "it would hold less than no water"
        return f"{self.state(site.args)}: {reason}" if reason else "" if self._may_fog else self._fog(site)

    def _fog(self, site: CallSite) -> str:
        humidity = _of("relative_humidity", site.args[0], *self._locate(*site.args)).real
        reason = f"its relative humidity would be {humidity:.4g}, and above 1 the water condenses"
        return f"{self.state(site.args)}: {reason}" if humidity > 1 + 1e-3 else ""

    def warning(self, site: CallSite) -> str:
        if self._may_fog and (fog := self._fog(site)):
            return f"{fog}; it is counted as vapour"
        return "moist air is taken as an ideal mixture, which above 10 bar holds 3 % too little water or more" * (
            site.args[0] > 1e6
        )


def moist_air(quantity: str, *, p: Expression | Value = P_REFERENCE, **state: Expression | Value) -> Any:
    """A property of moist air, such as `moist_air("wet_bulb", T="30 degC", relative_humidity=0.4)`.

    The state is p, by default 1 atm, and two of T, humidity_ratio, relative_humidity, dew_point, wet_bulb, h, s and v.
    Each of those can be asked for, and u, rho, cp, cv, viscosity, conductivity, prandtl and vapour_pressure. h, s, u,
    v, cp and cv are per kilogram of dry air, from dry air and liquid water at 0 °C.
    """
    for name, known in ((quantity, _OUTPUTS), *((each, _INPUTS) for each in state)):
        if name not in known:
            hint = suggestion(str(name), known) or f" Known are {', '.join(known)}."
            raise SpecificationError(f"Moist air has no '{name}' here.{hint}")
    # The first of the two gives the humidity at any temperature.
    order = ("T", "humidity_ratio", "dew_point", "relative_humidity", "wet_bulb", "h", "v", "s")
    names = tuple(name for name in order if name in state)
    if len(names) != 2 or names in _DEPENDENT:
        raise SpecificationError(f"Besides p, moist air takes two independent ones of {', '.join(_INPUTS)}.")
    values = [argument(state[name], _INPUTS[name], name) for name in names]
    return call(MoistAir(quantity, names), [argument(p, "Pa", "p"), *values])
