"""A frozen unit's laws, written again from what its design once told them, as for a new part-load curve."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.core.base.component import Component

from ....base.errors import SpecificationError
from ...model.unit import Law, Unit
from ...model.variable import Variable


class Laid:
    """What a unit's `hardware` saw when it was frozen."""

    def __init__(self, unit: Unit, design: Callable[[Any], Any]) -> None:
        self._answers: list[Any] = []
        self._flags = [(each, each.fixed, each.edited_at) for each in vars(unit).values() if isinstance(each, Variable)]

        def noted(expression: Any) -> Any:
            self._answers.append(design(expression))
            return self._answers[-1]

        self.laws: list[Law] = list(unit.hardware(noted))
        self._attributes = _attributes(unit)

    def is_current(self, unit: Unit) -> bool:
        now = _attributes(unit)
        return now.keys() == self._attributes.keys() and all(now[name] is self._attributes[name] for name in now)

    def rewrite(self, unit: Unit) -> None:
        answers = iter(self._answers)

        def replayed(_: Any) -> Any:
            if (answer := next(answers, None)) is None:
                raise built_already(unit)
            return answer

        with self._as_specified():
            laws = list(unit.hardware(replayed))
        if next(answers, None) is not None or [law.name for law in laws] != [law.name for law in self.laws]:
            raise built_already(unit)
        for law in laws:
            if not isinstance(law.relation, Variable) and law.name in unit.equation:
                unit.equation[law.name].set_value(law.relation)
        self.laws, self._attributes = laws, _attributes(unit)

    @contextmanager
    def _as_specified(self) -> Iterator[None]:
        """A unit chooses its laws by what its design was given."""
        now = [(each, each.fixed, each.edited_at) for each, *_ in self._flags]
        try:
            for each, fixed, edited_at in self._flags:
                each.fixed, each.edited_at = fixed, edited_at
            yield
        finally:
            for each, fixed, edited_at in now:
                each.fixed, each.edited_at = fixed, edited_at


def built_already(unit: Unit) -> SpecificationError:
    return SpecificationError(f"{unit.title} is built hardware. Change how it is modelled before off_design().")


def _attributes(unit: Unit) -> dict[str, Any]:
    return {name: each for name, each in vars(unit).items() if name[0] != "_" and not isinstance(each, Component)}
