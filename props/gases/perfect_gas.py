"""The perfect gas of the textbooks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

from pyomo.core.expr import log

from ...base.errors import SpecificationError
from ..medium.base import Medium, Point
from .gas import Gas
from .gas_point import GasPoint
from .species import T_REFERENCE


@dataclass(frozen=True)
class _ConstantCapacity:
    cp: float
    gas_constant: float
    water = 0.0

    def heat_capacity(self, T: Any) -> Any:
        return self.cp

    def enthalpy(self, T: Any) -> Any:
        return self.cp * (T - T_REFERENCE)

    def entropy(self, T: Any) -> Any:
        return self.cp * log(T / T_REFERENCE)

    def transport(self, quantity: str, T: Any) -> tuple[Any, float]:
        """For want of a composition: Sutherland's viscosity of air, and Eucken's conductivity from that."""
        viscosity = 1.458e-6 * T**1.5 / (T + 110.4)
        return viscosity * (1.0 if quantity == "viscosity" else self.cp + 1.25 * self.gas_constant), 1.0


class PerfectGas(Gas):
    """A gas of constant heat capacity, from two of `cp`, `kappa` and `gas_constant`: `PerfectGas(cp=1150, kappa=1.33)`.

    It holds at any temperature. It has no composition, so it neither burns nor blends with another gas.
    """

    quantities = ("T", "s", "rho", "sound_speed", "cp", "cv", "viscosity", "conductivity", "prandtl")
    is_fitted = False

    def __init__(
        self,
        *,
        cp: float | None = None,
        kappa: float | None = None,
        gas_constant: float | None = None,
        name: str | None = None,
    ) -> None:
        Medium.__init__(self)
        part = _capacity(cp, kappa, gas_constant)
        self.cp, self.kappa = part.cp, part.cp / (part.cp - part.gas_constant)
        self.name = name or f"perfect gas (cp {self.cp:.5g}, kappa {self.kappa:.4g})"
        self._parts: list[Any] = [part]
        self.pressure_span, self.typical = (0.0, 1e8), (2e5, part.enthalpy(500.0))
        self.enthalpy_span = (part.enthalpy(1.0), part.enthalpy(1e4))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.cp, self.gas_constant, self.name)

    @property
    def mass_fractions(self) -> dict[str, Any]:  # pyright: ignore[reportIncompatibleVariableOverride]
        raise SpecificationError(
            f"The {self.name} has no composition, so it cannot burn or meet another gas. Use Gas(mole=...) for that."
        )

    def same_as(self, other: Medium) -> bool:
        return isinstance(other, PerfectGas) and (
            math.isclose(self.cp, other.cp, rel_tol=1e-12) and math.isclose(self.kappa, other.kappa, rel_tol=1e-12)
        )

    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point:
        T = T_REFERENCE + h / self.cp
        if not (0 < p < math.inf and 0 < T < math.inf):
            raise ValueError("no such state")
        return GasPoint(self, p, h, T, self.cp, ())


def _restore(cp: float, gas_constant: float, name: str) -> PerfectGas:
    return PerfectGas(cp=cp, gas_constant=gas_constant, name=name)


def _capacity(cp: Any, kappa: Any, gas_constant: Any) -> _ConstantCapacity:
    given = {"cp": cp, "kappa": kappa, "gas_constant": gas_constant}
    given = {name: value for name, value in given.items() if value is not None}
    if len(given) != 2:
        raise SpecificationError(f"A perfect gas takes two of cp, kappa and gas_constant, not {len(given)}.")
    for name, value in given.items():
        lowest, unit = (1, "") if name == "kappa" else (0, " in J/(kg K)")
        if not (isinstance(value, Real) and lowest < float(value) < math.inf):
            raise SpecificationError(f"{name} of a perfect gas must be a number above {lowest}{unit}, not {value!r}.")
    if kappa is not None:
        cp, gas_constant = cp or gas_constant * kappa / (kappa - 1), gas_constant or cp * (kappa - 1) / kappa
    if cp <= gas_constant:
        raise SpecificationError(f"cp = {cp:g} of a perfect gas must be above its gas_constant = {gas_constant:g}.")
    return _ConstantCapacity(float(cp), float(gas_constant))
