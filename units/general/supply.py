"""The composition of the gas that enters a plant, as an input."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ...core import Equations, FallbackGuess, SpecificationError, Unit, show, variable
from ...props.gases.blend import Adjusted
from ...props.gases.combustion import mole_fractions
from ...props.gases.gas import Gas
from ...props.gases.species import FORMULAS
from ...props.medium.base import Medium

_FRACTION = re.compile(r"(mole_)?fraction_(.+)")
_HUMIDITIES = ("humidity_ratio", "dew_point", "relative_humidity", "wet_bulb")


class Supply(Unit):
    """A unit whose `outlet` brings a stream in. Of a `Gas`, the water and any other species may be specified.

    That is by a humidity of the outlet, by `fraction_H2` (of the mass) or by `mole_fraction_H2`. The species that are
    not specified keep their proportions.
    """

    speaks_for = "outlet"

    outlet: Any
    # By species, the names of its variables that have been asked for.
    _asked: dict[str, tuple[str, ...]] = {}  # noqa: RUF012  (it is replaced, and never changed)

    @property
    def _given(self) -> Gas | None:
        given = getattr(self.outlet.medium, "given", self.outlet.medium)
        return given if isinstance(given, Gas) and given.is_fitted and not given.variable_fractions else None

    def quantity(self, name: str) -> Any:
        parts = _FRACTION.fullmatch(name)
        formula = FORMULAS.get(parts[2].lower()) if parts and self._given else None
        return self._fraction(formula, parts[1] or "") if parts and formula else super().quantity(name)

    def _fraction(self, formula: str, basis: str = "") -> Any:
        if not self.has(name := f"{basis}fraction_{formula}"):
            self.declare(name, variable("-", bounds=(0, 1), small=0.01, optional=True))
            self._asked = {**self._asked, formula: (*self._asked.get(formula, ()), name)}
            self.rewrite_equations()
        return vars(self)[name]

    def _specified(self, *names: str) -> list[Any]:
        """The fixed ones among the quantities of the outlet, at either end of its arc."""
        ends = [each for each in (self.outlet, self.outlet.peer) if each is not None]
        found = (vars(port).get(name) for port in ends for name in names)
        return [each for each in found if each is not None and each.fixed]

    def _follows_humidity(self) -> bool:
        """Whether a humidity is to give the water. Where it can give the temperature or the pressure, it does that."""
        humidities = [vars(self.outlet)[name] for name in _HUMIDITIES if name in self.outlet.derived]
        if "H2O" in getattr(self.outlet.medium, "adjusted", ()) and any(each.edited_at for each in humidities):
            return True
        fixed = [each.key.partition(".")[2] for each in humidities if each.fixed]
        if not fixed or "humidity_ratio" in fixed or not self._given or not self._given.holds_water:
            return bool(fixed)
        has_temperature = "dew_point" in fixed or len(fixed) > 1 or self._specified("T", "h")
        return bool(has_temperature) and any(port.p.fixed for port in self.outlet.circuit())

    def _supplied(self) -> Medium | None:
        """The medium that the outlet must have for what is specified now."""
        present = self.outlet.medium
        if (given := self._given) is None:
            return present
        formulas = {each for each, names in self._asked.items() if any(vars(self)[name].edited_at for name in names)}
        formulas |= {"H2O"} if self._follows_humidity() else set()
        if formulas == set(getattr(present, "adjusted", ())):
            return present
        if not any(y for formula, y in given.mass_fractions.items() if formula not in formulas):
            raise SpecificationError(
                f"{self.title} has the fraction of every species of its {given.name} specified. Leave one open, to "
                "make up the rest."
            )
        return Adjusted(given, {each: self._fraction(each) for each in sorted(formulas)}) if formulas else given

    def equations(self) -> Equations:
        yield from super().equations()
        gas = self.outlet.fluid
        for formula, names in self._asked.items():
            for name in names:
                if not isinstance(gas, Gas):
                    if vars(self)[name].fixed:
                        raise SpecificationError(f"{self.title}.{name} is specified, but {gas.name} is no Gas.")
                elif name.startswith("mole"):
                    yield f"mole fraction of {formula}", vars(self)[name] == mole_fractions(gas).get(formula, 0.0)
                elif formula not in getattr(gas, "adjusted", ()):
                    yield f"given fraction of {formula}", vars(self)[name] == gas.mass_fractions.get(formula, 0.0)

    def requirements(self) -> Equations:
        if len(adjusted := getattr(self.outlet.medium, "adjusted", {})) > 1:
            yield "the fractions that are specified sum to more than 1", sum(adjusted.values()) <= 1
        if "H2O" in adjusted and "relative_humidity" in self.outlet.derived:
            yield "its relative humidity must be from 0 to 1", self.outlet.relative_humidity <= 1 + 1e-5
        if "H2O" in adjusted and {"T", "wet_bulb"} <= set(self.outlet.derived):
            yield "its wet bulb cannot be above its temperature", self.outlet.wet_bulb <= self.outlet.T + 1e-6

    def guesses(self) -> Iterator[Any]:
        for formula, each in getattr(self.outlet.medium, "adjusted", {}).items():
            yield FallbackGuess(each == max(self.outlet.fluid.given.mass_fractions.get(formula, 0.0), 1e-4), 0.5)

    def explain(self) -> Iterator[str]:
        if "H2O" not in getattr(self.outlet.medium, "adjusted", ()):
            return
        for each in self._specified("relative_humidity"):
            if not 0 <= each.value <= 1:
                yield f"its relative humidity is {each.value:g}; give a share from 0 to 1, or write '60 %'"
        for bulb in self._specified("wet_bulb"):
            for T in (each for each in self._specified("T") if each.value > bulb.value):
                yield f"a wet bulb of {show(bulb.value, 'K')} at {show(T.value, 'K')} is below that of dry gas"
