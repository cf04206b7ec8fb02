"""Gases blended in shares that are variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .gas import Gas


class Blend(Gas):
    """Its properties are sums over the gases, not over their species: air and flue gas are two terms, and not five."""

    def __init__(self, shares: Sequence[tuple[Gas, Any]], name: str) -> None:
        self._shares = list(shares)
        formulas = dict.fromkeys(formula for gas, _ in shares for formula in gas.mass_fractions)
        mass = {each: sum(share * gas.mass_fractions.get(each, 0.0) for gas, share in shares) for each in formulas}
        super().__init__(mass=mass, name=name)
        weights: dict[Any, Any] = {}
        for gas, share in shares:
            for part, weight in zip(gas._parts, gas.variable_fractions or [1.0], strict=True):
                weights[part] = weights.get(part, 0.0) + share * weight
        self._parts, self.variable_fractions = list(weights), list(weights.values())

    def __reduce__(self) -> tuple[Any, ...]:
        return Blend, (self._shares, self.name)
