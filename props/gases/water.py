"""The water in a gas, as plain algebra: for Pyomo expressions, real numbers, and complex ones, which carry slopes."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import scipy  # which loads its slow optimize only on use
from pyomo.core import expr

from ..pure.eos import EquationOfState
from .species import GAS_CONSTANT, T_REFERENCE

T_TRIPLE, P_TRIPLE = 273.16, 611.657
T_CRITICAL, P_CRITICAL = 647.096, 22.064e6
VAPOUR_CONSTANT = GAS_CONSTANT / 0.018015268
# The liquid's volume, and about the slope of its enthalpy with pressure, in m³/kg.
_VOLUME = 1e-3
# Condensate freezes over this many kelvin below the triple point, so that enthalpy stays a function of temperature.
_FREEZING, _FUSION = 0.5, 333.44e3
_HOTTEST = 600.0

# Wagner and Pruss (1993) over the liquid, and IAPWS R14-08 over ice.
_LIQUID = (-7.85951783, 1.84408259, -11.7866497, 22.6807411, -15.9618719, 1.80122502)
_ICE = ((-21.2144006, 0.00333333333), (27.3203819, 1.20666667), (-6.1059813, 1.70333333))


def log(value: Any) -> Any:
    return cmath.log(value) if isinstance(value, complex) else expr.log(value)


def exp(value: Any) -> Any:
    return cmath.exp(value) if isinstance(value, complex) else expr.exp(value)


def polynomial(coefficients: Sequence[float], t: Any) -> Any:
    total: Any = coefficients[-1]
    for each in reversed(coefficients[:-1]):
        total = each + t * total
    return total


def _from(value: Any, threshold: float, above: Any, below: Any) -> Any:
    if hasattr(value, "is_expression_type"):
        return expr.Expr_if(IF=value >= threshold, THEN=above, ELSE=below)
    return above if value.real >= threshold else below


def clipped(value: Any, low: float, high: float) -> Any:
    return _from(value, high, high, _from(value, low, value, low))


def log_vapour_pressure(T: Any) -> Any:
    """ln(p / Pa) over liquid water, and over ice below the triple point. It is constant beyond 100 and 647 K."""
    T = clipped(T, 100.0, 647.0)
    tau, theta, (a, b, c, d, e, f) = 1 - T / T_CRITICAL, T / T_TRIPLE, _LIQUID
    root = tau**0.5
    liquid = T_CRITICAL / T * tau * (a + b * root + tau * tau * (c + d * root + tau * (e + f * tau**3.5)))
    ice = sum(a * theta**n for a, n in _ICE) / theta
    return _from(T, T_TRIPLE, math.log(P_CRITICAL) + liquid, math.log(P_TRIPLE) + ice)


def vapour_pressure(T: Any) -> Any:
    return exp(log_vapour_pressure(T))


def dew_temperature(vapour: Any) -> Any:
    """The inverse of `vapour_pressure`, for numbers: below the triple point, the frost point."""
    if not 1e-13 < vapour.real < 22e6:
        raise ValueError("it has no dew point")
    wanted, T, slope = math.log(vapour.real), 300.0, 1.0
    # The two curves miss each other by a microkelvin at the triple point, where this ends by the count.
    for _ in range(20):
        reached = log_vapour_pressure(complex(T, 1e-20))
        slope, last = reached.imag * 1e20, T
        T = min(max(1 / (1 / T - (wanted - reached.real) / (slope * T * T)), 100.0), 646.99)  # nearly linear in 1 / T
        if abs(T - last) < 1e-9:
            break
    return complex(T, vapour.imag / vapour.real / slope) if isinstance(vapour, complex) else T


def condensed_enthalpy(T: Any) -> Any:
    """Of the liquid up to about 100 °C, and of ice, in J/kg over the liquid at the triple point."""
    return _from(T, T_TRIPLE, 4186.0 * (T - T_TRIPLE), 2100.0 * (T - T_TRIPLE) - _FUSION)


@cache
def _latent_coefficients() -> list[float]:
    """Fitted to IAPWS-95 from the triple point to 600 K."""
    eos, pressures = EquationOfState("Water"), np.geomspace(612.0, 12.4e6, 30)
    boiling = [eos.saturated(p, 0) for p in pressures]
    heats = [eos.state(T, 1e-9)[1] - eos.state(T, rho)[1] for T, rho in boiling] + _VOLUME * pressures
    return np.polynomial.polynomial.polyfit([T / 100 - 4 for T, _ in boiling], heats, 6).tolist()


def latent_heat(T: Any, p: Any) -> Any:
    """The enthalpy of water as an ideal gas, less that of its liquid or ice."""
    frozen = clipped((T_TRIPLE - 0.02 - T) / _FREEZING, 0.0, 1.0)
    # The heat of sublimation hardly changes with the temperature.
    liquid = polynomial(_latent_coefficients(), clipped(T, T_TRIPLE - 0.02, _HOTTEST) / 100 - 4)
    return liquid + _FUSION * frozen * frozen * (3 - 2 * frozen) - _VOLUME * p


class Condensate(NamedTuple):
    """What condensed water changes in a gas, against all of it being vapour. Above the dew point each is zero."""

    share: Any  # of the mass
    h: Any
    s: Any
    pv: Any


def condensate(water: Any, gas_constant: Any, p: Any, T: Any) -> Condensate:
    """In equilibrium with a gas whose `water` by mass, and whose gas constant, count all of the water as vapour."""
    whole, saturated = water * VAPOUR_CONSTANT / gas_constant, vapour_pressure(T) / p
    excess = clipped(whole - saturated, 0.0, 1.0)
    # Pure steam would condense all at one temperature.
    dry = _from(whole, 0.999, 0.001, 1 - whole)
    share = gas_constant / VAPOUR_CONSTANT * excess / (dry + excess)
    unmixing = gas_constant * (whole * log(1 + excess / saturated) - dry * log(1 + excess / dry))
    h, s = -share * latent_heat(T, p), unmixing - share * latent_heat(T, 0.0) / T
    return Condensate(share, h, s, share * (_VOLUME * p - VAPOUR_CONSTANT * T))


def unsaturated(bulb: Any, warmth: Any, water: Any, gas_constant: Any, p: Any) -> Any:
    """Zero at the wet bulb: a gas's enthalpy above it, less the heat that saturates it there, times the dry share."""
    saturated = vapour_pressure(bulb) / p
    taken_up = saturated * gas_constant / VAPOUR_CONSTANT - water
    return warmth * (1 - saturated) - taken_up * latent_heat(bulb, p)


def wet_bulb(warmth: Callable[[Any], Any], water: Any, gas_constant: Any, p: Any, T: float) -> Any:
    """Where a gas at T is saturated by water of that same temperature, which takes the `warmth` that it has above it.

    For numbers. Within a kelvin of freezing both a wet and an iced bulb may be in balance; the wet one is taken.
    """

    def miss(bulb: Any) -> Any:
        return unsaturated(bulb, warmth(bulb), water, gas_constant, p)

    highest = min(T + 1e-3, dew_temperature(min(p.real, 21e6)))
    ends = (T_TRIPLE, highest) if highest > T_TRIPLE and miss(T_TRIPLE).real >= 0 else (150.0, min(highest, T_TRIPLE))
    bulb: Any = scipy.optimize.brentq(lambda each: miss(each).real, *ends, xtol=1e-13)
    # What is complex in the arguments carries a slope, which one of Newton's steps passes on.
    if isinstance(left := miss(bulb), complex):
        return complex(bulb, -left.imag * 1e-20 / (miss(complex(bulb, 1e-20)) - left).imag)
    return bulb


def as_vapour(fluid: Any) -> tuple[float, float]:
    """The enthalpy and entropy that the real fluid Water has as an ideal gas at 25 °C and 1 atm: a Gas's zeros."""
    p, h, s, *_ = fluid.eos.state(T_REFERENCE, 1e-9)
    return h, s - VAPOUR_CONSTANT * math.log(101325.0 / p)
