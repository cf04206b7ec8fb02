"""A variable of a program: a number in the program's own units."""

from __future__ import annotations

import re
from typing import Any

from ..base.errors import SpecificationError
from ..base.numerals import numeral
from ..base.quantities import to_si
from ..core.model.variable import Variable
from .library.conversions import factor, temperature_scale
from .reading.syntax import Mistake


class ProgramVariable(Variable):
    """Its `unit` is EES's label, such as "[kPa]". With the brackets no table takes it for SI and converts it."""

    # Whether the equations were written out for its value, as for the N of a loop.
    shapes = False
    is_sized = False
    usual: tuple[float, float] | None = None
    kind = ""  # as `Kinds` names it
    # Equations that repeat each other may leave it undetermined, if little else depends on it.
    may_stay_open = True

    def __init__(self, key: str) -> None:
        super().__init__(key, "")

    def checked(self, value: Any, name: str | None = None) -> float:
        name = name or self.path
        written = numeral(value) if isinstance(value, str) else None
        if not isinstance(value, str) and hasattr(value, "magnitude") and hasattr(value, "units"):
            value = self._converted(to_si(value.magnitude, "-", name), format(value.units, "~C"), name)
        elif isinstance(value, str) and written and written.unit:
            value = self._converted(to_si(value.strip().removesuffix(written.unit), "-", name), written.unit, name)
        return super().checked(value, name)

    def _converted(self, number: float, unit: str, name: str) -> float:
        own = self.unit[1:-1]
        if not own and unit != "%":
            raise SpecificationError(
                f"{name}: the program does not say what unit this is in. Give a bare number, in the program's units."
            )
        try:
            if self.kind != "dT" and re.fullmatch(r"(deg)?[°º ]?[CKFR]", own, re.IGNORECASE):
                (size, zero), (own_size, own_zero) = temperature_scale(unit), temperature_scale(own)
                if self.kind != "T" and zero != own_zero:
                    raise Mistake("the program does not tell whether this is a temperature or a difference of two.")
                return (number * size + zero - own_zero) / own_size
            return number * factor(unit, own)
        except Mistake as mistake:
            raise SpecificationError(f"{name}: {mistake} A bare number is in {own}.") from None

    def admit(self, number: float | None) -> None:
        if self.shapes and number != self.value:
            self._refuse()

    def unfix(self) -> None:
        if self.shapes:
            self._refuse()
        super().unfix()

    free = unfix

    def reset(self) -> None:
        self.unfix()

    def _refuse(self) -> None:
        raise SpecificationError(
            f"{self.path} decides which equations the program has, so it cannot be freed, varied or solved for. "
            f"To change it, use set({{'{self.key}': ...}}) on the program, or --set."
        )
