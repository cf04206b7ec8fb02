"""Ideal-gas mixtures, as plain algebra in temperature and mass fractions."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from pyomo.core import Var
from pyomo.core.expr import Expr_if

from ...base.errors import SpecificationError, suggestion
from ..medium.base import Medium, Point
from ..medium.extrapolated import Extrapolated
from ..transport.dilute import weighted
from .gas_point import BY_PRESSURE, OUTSIDE, GasPoint, wet_point
from .species import FORMULAS, GAS_CONSTANT, P_REFERENCE, POWERS, T_RANGE, T_REFERENCE, species
from .water import (
    VAPOUR_CONSTANT,
    Condensate,
    clipped,
    condensate,
    dew_temperature,
    log,
    polynomial,
    unsaturated,
    vapour_pressure,
    wet_bulb,
)

DRY_AIR = {"N2": 0.78084, "O2": 0.20946, "Ar": 0.00934, "CO2": 0.00036}  # by mole
_OF_TEMPERATURE = ("sound_speed", "cp", "cv", "viscosity", "conductivity", "prandtl")
_SUBLIMATION = 2.85e6  # J/kg
_NO_CONDENSATE = Condensate(0.0, 0.0, 0.0, 0.0)


class _Caloric:
    """The heat capacity of one species, or of a mixture that does not change, and its integrals."""

    def __init__(self, mass_fractions: Mapping[str, float]) -> None:
        members = [(y, species(formula)) for formula, y in mass_fractions.items()]
        self._mass_fractions, self.water = mass_fractions, mass_fractions.get("H2O", 0.0)
        self._transport: dict[str, tuple[list[float], float]] = {}
        self.gas_constant = sum(y * (GAS_CONSTANT / each.molar_mass) for y, each in members)
        self._cp = [sum(y * each.heat_capacity[i] for y, each in members) for i in range(len(POWERS))]
        self._h = [each / (power + 1) for each, power in zip(self._cp[2:], POWERS[2:], strict=True)]
        self._s = [each / power for each, power in zip(self._cp[3:], POWERS[3:], strict=True)]
        self._h0 = self._s0 = 0.0
        self._h0, self._s0 = self.enthalpy(T_REFERENCE), self.entropy(T_REFERENCE)

    def heat_capacity(self, T: Any) -> Any:
        t = T / 1000
        return polynomial(self._cp, t) / (t * t)

    def enthalpy(self, T: Any) -> Any:
        t = T / 1000
        return 1000 * (t * polynomial(self._h, t) - self._cp[0] / t + self._cp[1] * log(t)) - self._h0

    def entropy(self, T: Any) -> Any:
        t = T / 1000
        return t * polynomial(self._s, t) - (self._cp[0] / (2 * t) + self._cp[1]) / t + self._cp[2] * log(t) - self._s0

    def transport(self, quantity: str, T: Any) -> tuple[Any, float]:
        """The viscosity or conductivity times its weight in a mixture, and that weight."""
        if quantity not in self._transport:
            self._transport[quantity] = weighted(quantity, self._mass_fractions)
        coefficients, weight = self._transport[quantity]
        return polynomial(coefficients, (T / 1000) ** 0.5), weight


class Gas(Medium):
    """An ideal-gas mixture, from its fractions by `mole` or by `mass`: `Gas(mole={"CH4": 0.95, "N2": 0.05})`.

    Enthalpy is sensible, and zero at 25 °C. Entropy is zero there at 1 atm, and leaves out the entropy of mixing.
    Below the dew point its water condenses and is carried along. The methods of T count all the water as vapour.
    """

    quantities = ("T", "s", "rho", *_OF_TEMPERATURE, *BY_PRESSURE)
    is_fitted = True  # over T_RANGE

    def __init__(
        self, *, mole: Mapping[str, float] | None = None, mass: Mapping[str, Any] | None = None, name: str = "gas"
    ) -> None:
        super().__init__()
        if (mole is None) == (mass is None):
            raise SpecificationError("Give a gas its fractions either by mole= or by mass=.")
        self.name = name
        # Inside a unit that makes the gas, mass fractions may be Pyomo expressions.
        self.mass_fractions: dict[str, Any] = _checked(name, mole or mass or {})
        if mole is not None:
            masses = {formula: x * species(formula).molar_mass for formula, x in self.mass_fractions.items()}
            self.mass_fractions = {formula: each / sum(masses.values()) for formula, each in masses.items()}
        if all(isinstance(each, Real) for each in self.mass_fractions.values()):
            self._parts = [_Caloric(self.mass_fractions)]
        else:
            self._parts = [_Caloric({formula: 1.0}) for formula in self.mass_fractions]
            self.variable_fractions = list(self.mass_fractions.values())
        self.pressure_span, self.typical = (0.0, 1e8), (2e5, 2e5)
        coldest = min(part.enthalpy(T_RANGE[0]) - part.water * _SUBLIMATION for part in self._parts)
        self.enthalpy_span = (coldest, max(part.enthalpy(T_RANGE[1]) for part in self._parts))

    def __reduce__(self) -> tuple[Any, ...]:
        if not self.variable_fractions:
            return _restore, (self.mass_fractions, self.name)
        # The variables lead back to this gas through their model, so they can be put in only once it exists.
        fractions = {"mass_fractions": self.mass_fractions, "variable_fractions": self.variable_fractions}
        return _restore, (dict.fromkeys(self.mass_fractions), self.name), fractions

    def same_as(self, other: Medium) -> bool:
        if self.variable_fractions or other.variable_fractions:
            return other is self
        return isinstance(other, Gas) and self.mass_fractions == other.mass_fractions

    def _sum(self, name: str, weights: Sequence[Any], *args: Any) -> Any:
        terms = [getattr(part, name)(*args) if args else getattr(part, name) for part in self._parts]
        return sum(y * term for y, term in zip(weights, terms, strict=True)) if weights else terms[0]

    @property
    def gas_constant(self) -> Any:
        return self._sum("gas_constant", self.variable_fractions)

    def heat_capacity(self, T: Any) -> Any:
        return self._sum("heat_capacity", self.variable_fractions, T)

    def enthalpy(self, T: Any) -> Any:
        return self._sum("enthalpy", self.variable_fractions, T)

    def entropy(self, T: Any, p: Any) -> Any:
        return self._sum("entropy", self.variable_fractions, T) - self.gas_constant * log(p / P_REFERENCE)

    @property
    def holds_water(self) -> bool:
        return any(part.water for part in self._parts)

    def _condensate(self, p: Any, T: Any, weights: Sequence[Any]) -> Condensate:
        if not self.holds_water:
            return _NO_CONDENSATE
        return condensate(self._sum("water", weights), self._sum("gas_constant", weights), p, T)

    def _may_be_wet(self, state: Any) -> bool:
        """A hypothetical state is taken for dry, and so are those of a unit whose own equations know only vapour."""
        return self.holds_water and not state.hypothetical and getattr(state.owner, "counts_condensate", True)

    def condensate(self, state: Any) -> Condensate:
        """At a state, as expressions."""
        if not self._may_be_wet(state):
            return _NO_CONDENSATE
        return self._condensate(state.p, state.T, self.variable_fractions)

    def _in_range(self, state: Any) -> tuple[Any, Any]:
        """The nearest temperature within the range, and the heat capacity at its edge.

        Beyond it the polynomials turn back, and would give an enthalpy a second temperature.
        """
        if not self.is_fitted or not getattr(state.owner, "counts_condensate", True):
            return state.T, 0.0
        cold, hot = (self._sum("heat_capacity", self.variable_fractions, T) for T in T_RANGE)
        return clipped(state.T, *T_RANGE), Expr_if(IF=T_REFERENCE <= state.T, THEN=hot, ELSE=cold)

    def relation(self, quantity: str, state: Any) -> Any:
        if quantity == "rho":
            return state.p == state.rho * (self.gas_constant * state.T + self.condensate(state).pv)
        if quantity in ("T", "s"):
            T, wet = state.T, self.condensate(state)
            within, edge = self._in_range(state)
            if quantity == "T":
                return state.h == self.enthalpy(within) + (0.0 if within is T else edge * (T - within)) + wet.h
            return state.s == self.entropy(within, state.p) + (0.0 if within is T else edge * log(T / within)) + wet.s
        if quantity in ("humidity_ratio", "relative_humidity", "condensate") and quantity in self.quantities:
            return getattr(state, quantity) == self.number(quantity, state.p, state.T, *self.variable_fractions)
        if quantity == "wet_bulb" and quantity in self.quantities:
            bulb, water = state.wet_bulb, self._sum("water", self.variable_fractions)
            return unsaturated(bulb, state.h - self.enthalpy(bulb), water, self.gas_constant, state.p) == 0
        if quantity in _OF_TEMPERATURE:
            return getattr(state, quantity) == self._of_temperature(quantity, state.T, self.variable_fractions)
        return super().relation(quantity, state)

    def _of_temperature(self, quantity: str, T: Any, weights: Sequence[Any]) -> Any:
        """Plain algebra, for Pyomo expressions and for real and complex numbers."""
        if quantity in ("viscosity", "conductivity"):
            terms = [(y, *part.transport(quantity, T)) for y, part in zip(weights or [1.0], self._parts, strict=True)]
            return sum(y * term for y, term, _ in terms) / sum(y * weight for y, _, weight in terms)
        cp, gas_constant = self._sum("heat_capacity", weights, T), self._sum("gas_constant", weights)
        if quantity == "prandtl":
            return cp * self._of_temperature("viscosity", T, weights) / self._of_temperature("conductivity", T, weights)
        if quantity == "sound_speed":
            return (cp / (cp - gas_constant) * gas_constant * T) ** 0.5
        return cp if quantity == "cp" else cp - gas_constant

    def number(self, quantity: str, p: Any, T: Any, *weights: Any) -> Any:
        """Any property from the pressure, the temperature and the variable fractions."""
        if quantity in _OF_TEMPERATURE:
            return self._of_temperature(quantity, T, weights)
        if quantity not in ("h", *self.quantities):
            raise ValueError(f"no {quantity} at this state")
        wet, gas_constant = self._condensate(p, T, weights), self._sum("gas_constant", weights)
        if quantity == "h":
            return self._sum("enthalpy", weights, T) + wet.h
        if quantity == "s":
            return self._sum("entropy", weights, T) - gas_constant * log(p / P_REFERENCE) + wet.s
        if quantity == "rho":
            return p / (gas_constant * T + wet.pv)
        water = self._sum("water", weights)
        if quantity == "dew_point":
            return dew_temperature(self._vapour(p, weights))
        if quantity == "wet_bulb":
            h = self._sum("enthalpy", weights, T) + wet.h
            return wet_bulb(lambda bulb: h - self._sum("enthalpy", weights, bulb), water, gas_constant, p, T.real)
        if quantity == "relative_humidity":
            left = (water - wet.share) * VAPOUR_CONSTANT / (gas_constant - wet.share * VAPOUR_CONSTANT)
            # With a slope where the gas is wet, so that a humidity of 1 is the dew point and nothing else.
            return p * left / vapour_pressure(T) + 1e-3 * wet.share
        return wet.share if quantity == "condensate" else (water - wet.share) / (1 - water)

    def _vapour(self, p: Any, weights: Sequence[Any]) -> Any:
        """The partial pressure that its water has while none is condensed."""
        return p * self._sum("water", weights) * VAPOUR_CONSTANT / self._sum("gas_constant", weights)

    def doubt(self, quantity: str, point: Point) -> str:
        is_doubtful = point.phase == "wet gas" and quantity in _OF_TEMPERATURE
        return f"the {self.name} is below its dew point, but its {quantity} takes the water for vapour" * is_doubtful

    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point:
        if not (p > 0 and math.isfinite(p + h + sum(fractions))):
            raise ValueError("no such state")
        T = 600.0 if near is None else near.T + near.T_h * (h - near.h)
        for _ in range(30):
            last = min(max(T, T_RANGE[0]), T_RANGE[1])
            reached, cp = self._sum("enthalpy", fractions, last), self._sum("heat_capacity", fractions, last)
            T = last + (h - reached) / cp
            is_outside = T < last == T_RANGE[0] or T > last == T_RANGE[1]
            if abs(T - last) < 1e-6 or is_outside:
                break
        else:
            raise ValueError(f"no state of {self.name} at this enthalpy")
        # Most states are too hot or too dry to need a look at the vapour pressure.
        vapour = self._vapour(p, fractions) if T < 647 else 0.0
        if vapour > (1e5 if T > 373 else 0.1) and vapour > vapour_pressure(max(T, T_RANGE[0])) * (1 + 1e-9):
            return wet_point(self, p, h, fractions, dew_temperature(vapour), near)
        if abs(T - last) < 1e-6:
            return GasPoint(self, p, h, T, cp, fractions)
        return Extrapolated(GasPoint(self, p, reached, last, cp, fractions), h, OUTSIDE)


def _restore(mass: Mapping[str, float | None], name: str) -> Gas:
    return Gas(mass={formula: Var() if each is None else each for formula, each in mass.items()}, name=name)


def _checked(name: str, fractions: Mapping[str, Any]) -> dict[str, Any]:
    if not hasattr(fractions, "items"):
        raise SpecificationError(f"The {name} needs its fractions by species, as in {{'CH4': 1}}, not {fractions!r}.")
    checked: dict[str, Any] = {}
    for spelling, fraction in fractions.items():
        formula = FORMULAS.get(str(spelling).lower().replace(" ", ""))
        if formula is None:
            known = dict.fromkeys(FORMULAS.values())
            hint = suggestion(str(spelling), FORMULAS) or f" Known are {', '.join(known)}."
            raise SpecificationError(f"'{spelling}' in the {name} is no known species.{hint}")
        if not hasattr(fraction, "is_expression_type") and not (
            isinstance(fraction, Real) and 0 <= float(fraction) < 1e3
        ):
            raise SpecificationError(f"The fraction of {spelling} in the {name} is {fraction!r}; it must be 0 to 1.")
        checked[formula] = checked[formula] + fraction if formula in checked else fraction
    if not all(isinstance(each, Real) for each in checked.values()):
        return checked
    total = sum(checked.values())
    if abs(total - 1) > 1e-4:
        hint = " Write fractions, not per cent." if abs(total - 100) < 1 else ""
        raise SpecificationError(f"The fractions of the {name} sum to {total:.6g}, not to 1.{hint}")
    return {formula: float(each) if abs(total - 1) < 1e-12 else each / total for formula, each in checked.items()}
