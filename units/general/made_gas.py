"""The gas that a unit makes of others."""

from __future__ import annotations

from collections.abc import Iterable

from ...core import Unit, variable
from ...props.gases.gas import Gas


def made_gas(unit: Unit, last: Gas | None, formulas: Iterable[str], name: str, guess: float | None = None) -> Gas:
    """A gas whose mass fractions are variables of the unit. It stays the `last` one until a new species arrives."""
    had = last.mass_fractions if last else {}
    new = [each for each in dict.fromkeys(formulas) if each not in had]
    if last is not None and not new:
        return last
    fractions = {each: unit.declare(f"fraction_{each}", variable("-", guess=guess)) for each in new}
    return Gas(mass=had | fractions, name=name)
