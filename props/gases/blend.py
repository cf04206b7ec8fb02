"""Gases blended in shares that are variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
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


class Adjusted(Blend):
    """The gas `given`, with the mass fractions of some species as variables. The others keep their proportions."""

    def __init__(self, given: Gas, fractions: Mapping[str, Any]) -> None:
        self.given, self.adjusted = given, dict(fractions)
        rest = {formula: y for formula, y in given.mass_fractions.items() if formula not in fractions}
        others = Gas(mass={formula: y / sum(rest.values()) for formula, y in rest.items()})
        shares = [(Gas(mass={formula: 1.0}), each) for formula, each in fractions.items()]
        super().__init__([(others, 1 - sum(fractions.values())), *shares], given.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Adjusted, (self.given, self.adjusted)
