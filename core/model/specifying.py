"""The one act behind a keyword, an assignment, `fix` and `set`: a value takes effect, or is refused by name."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable, Mapping
from contextlib import ExitStack
from difflib import get_close_matches
from typing import Any, NamedTuple

from pyomo.core import Param, Var

from ...base.errors import SpecificationError
from ...base.quantities import is_value, to_si
from ...props.catalogue import medium
from .curve import Curve
from .fluids import FluidAt


class CurveAt(NamedTuple):
    """A unit's method, such as `part_load`, that a user's table or function may replace."""

    unit: Any
    name: str

    def fill(self, given: Any, undo: ExitStack) -> None:
        if is_value(given):
            raise SpecificationError(f"{self.name} of {self.unit.title} must be a function or a table, not {given!r}.")
        undo.callback(self._put, vars(self.unit).get(self.name))
        self._put(None if given is None else Curve.of(given, self.name))

    def _put(self, curve: Any) -> None:
        vars(self.unit).pop(self.name, None) if curve is None else vars(self.unit).update({self.name: curve})


def specify(given: Iterable[tuple[Any, Any, str | None]]) -> None:
    """Give each variable, mutable parameter, fluid or curve its value, or none of them. Errors use the third, a name.

    None takes a specification back.
    """
    given = list(given)
    with ExitStack() as undo:
        # Fluids come first, since a flow in Nm3/h depends on them.
        for target, value, _ in given:
            if isinstance(target, FluidAt):
                target.fill(medium(value), undo)
            elif isinstance(target, CurveAt):
                target.fill(value, undo)
        changes = [(*each[:2], _admitted(*each)) for each in given if not isinstance(each[0], FluidAt | CurveAt)]
        undo.pop_all()
    for target, value, number in changes:
        if hasattr(target, "take"):
            target.take(number, value)
        elif not target.is_variable_type():
            target.set_value(number)
        else:
            target.unfix() if number is None else target.fix(number)


def _admitted(target: Any, value: Any, name: Any) -> float | None:
    if value is None and not target.is_variable_type():
        raise SpecificationError(f"{name} is a parameter, and needs a value.")
    number = None if value is None else checked(target, value, name)
    if hasattr(target, "admit"):
        target.admit(number)
    return number


def checked(target: Any, value: Any, name: Any) -> float:
    """A value for a variable or parameter, in SI. Plain Pyomo components have no unit."""
    if hasattr(value, "is_expression_type"):
        raise SpecificationError(
            f"{name or target.path} takes a value, not a variable or an expression. To tie it to another quantity, "
            "add an equation: plant.tie = Constraint(expr=a == b)."
        )
    if hasattr(target, "checked"):
        return target.checked(value, name)
    number = to_si(value, "-", name)
    if target.is_parameter_type() and number not in (domain := target.parent_component().domain):
        raise SpecificationError(f"{name} = {number:g} is outside its domain, {domain}.")
    return number


def holds_a_number(found: Any) -> bool:
    kind = getattr(found, "ctype", None)
    return (kind is Var or (kind is Param and found.parent_component().mutable)) and not found.is_indexed()


def _is_curve(value: Any) -> bool:
    if isinstance(value, list | tuple | Mapping):
        return any(is_value(each) or isinstance(each, list | tuple) for each in value)
    return callable(value) or hasattr(value, "to_numpy")


def refuse_slip(title: str, name: str, value: Any, known: Collection[str], *, is_ours: bool, near: float) -> None:
    """For an assignment to a name that is no quantity: a slip is refused, and a user's note is let be.

    Our own units and ports read no such attribute, so there a number or a curve is warned of.
    """
    is_meant = is_value(value) or (is_ours and _is_curve(value))
    if not (is_meant or isinstance(value, str)):
        return
    fold = str.lower if is_ours else str
    spellings = {fold(each): each for each in known}
    if close := get_close_matches(fold(name), spellings, n=1, cutoff=near if is_meant else 0.88):
        raise SpecificationError(f"{title} has no quantity '{name}'. Did you mean '{spellings[close[0]]}'?")
    if is_ours and is_meant:
        message = f"{title} has no quantity '{name}'. The value is kept as a plain attribute, with no effect."
        warnings.warn(message, stacklevel=3)
