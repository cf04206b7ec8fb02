"""A Pyomo variable that knows its unit, and whether a user has specified it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Literal

from pyomo.common.modeling import NOTSET
from pyomo.core.base.var import ScalarVar

from ...base.errors import SpecificationError
from ...base.quantities import bare_hint, is_bare, nominal, show, to_si
from ...base.spellings import NORMAL_VOLUME
from ...props.gases.gas import Gas
from ...props.gases.species import GAS_CONSTANT
from ...solver.model.pyomo_private import put_value
from ...solver.model.system import has_own_bounds

Crossing = Literal["work in", "work out", "heat in", "heat out", "work lost"]
Bounds = tuple[float | None, float | None]

_clock = itertools.count(1)


class Variable(ScalarVar):
    """See `declarations.variable` for the arguments."""

    span: tuple[float, float] | None = None
    # Whether a negative value, which the equations may pass through and report, makes no sense as a specification.
    unsigned = False
    # When a user last fixed or freed it; a diagnosis names the latest change first. Zero leaves its default in force.
    edited_at = 0
    was_fixed = False
    # The number that was last given with no unit, and so taken as SI.
    bare: float | None = None
    _checked: float | None = None
    # The default equations that give way once the variable is specified, each with all the variables that release it.
    defaults: tuple[tuple[Any, tuple[Variable, ...]], ...] = ()

    def __init__(
        self,
        key: str,
        unit: str,
        *,
        guess: float | None = None,
        bounds: Bounds = (None, None),
        small: float | None = None,
        optional: bool = False,
        crosses: Crossing | None = None,
        whole: bool = False,
    ) -> None:
        super().__init__()
        self.construct()
        self.key, self.unit, self.optional, self.crosses, self.whole = key, unit, optional, crosses, whole
        self.guess = self.typical = guess
        self.nominal = small or nominal(unit)
        self.declared_bounds = bounds
        if bounds != (None, None):
            self.bounds = bounds
        if whole:
            put_value(self, guess)
            self.fixed = True

    @property
    def path(self) -> str:
        return dotted(self.parent_block(), self.key)

    def checked(self, value: Any, name: str | None = None) -> float:
        """The value in SI, if the variable can take it."""
        try:
            number = to_si(value, self.unit, name or self.key, self.per_mole)
        except SpecificationError:
            to_si(value, self.unit, name or self.path, self.per_mole)
            raise
        # A checked value comes back as a float to be fixed, which does not make it a bare one.
        if type(value) is not float or number != self._checked:
            self.bare = number if is_bare(value) else None
        self._checked = number
        low, high = self.bounds
        if self.whole and number != round(number):
            raise SpecificationError(f"{name or self.path} must be a whole number, not {number:g}.")
        if self.unsigned and number < 0:
            raise SpecificationError(f"{name or self.path} = {show(number, self.unit)} must not be negative.")
        if (low is not None and number < low) or (high is not None and number > high):
            raise SpecificationError(self._out_of_bounds(value, number, name or self.path))
        return number

    def per_mole(self) -> float | None:
        """What a mole comes to, for a flow in Nm3/h: its mass, or in a unit with no streams its normal volume."""
        states = getattr(self.parent_block(), "_states", ())
        if self.unit != "kg/s":
            return None if states else NORMAL_VOLUME
        fluid = next((each.medium for each in states if self.key == f"{each.key}.m"), None)
        if fluid is None or fluid.variable_fractions:
            return None
        return GAS_CONSTANT / fluid.gas_constant if isinstance(fluid, Gas) else getattr(fluid, "molar_mass", None)

    def _out_of_bounds(self, value: Any, number: float, name: str) -> str:
        low, high = (None if each is None else show(each, self.unit) for each in self.bounds)
        allowed = f"between {low} and {high}" if low and high else f"at least {low}" if low else f"at most {high}"
        allowed = "positive, not negative" if self.bounds == (0, None) and self.unit != "K" else allowed
        message = f"{name} = {show(number, self.unit)} is out of range: it must be {allowed}."
        return f"{message} {bare_hint(number, self.unit, *self.bounds)}".rstrip() if is_bare(value) else message

    def fix(self, value: Any = NOTSET, skip_validation: bool = False) -> None:
        """Specify the variable: a number in SI, a string with a unit, or a pint quantity."""
        if value is not NOTSET:
            put_value(self, self.checked(value))
        self._specify(fixed=True, edited_at=next(_clock))

    def unfix(self) -> None:
        """Let the equations find the variable; a count goes back to its rule."""
        self.was_fixed = self.was_fixed or self.fixed
        self._specify(fixed=self.whole, edited_at=0 if self.whole else next(_clock))

    free = unfix

    def reset(self) -> None:
        """Take back any specification, so that the variable's default applies again."""
        self._specify(fixed=self.whole, edited_at=0)

    def snapshot(self) -> tuple[Any, ...]:
        return self.value, self.fixed, self.edited_at

    def restore(self, snapshot: tuple[Any, ...]) -> None:
        put_value(self, snapshot[0])
        self._specify(*snapshot[1:])

    def _specify(self, fixed: bool, edited_at: int) -> None:
        self.fixed, self.edited_at = fixed, edited_at
        for constraint, variables in self.defaults:
            apply_default(constraint, variables)


def restorer(leaf: Any) -> Callable[[], None]:
    """A function that puts any variable or mutable parameter back as it is now."""
    if isinstance(leaf, Variable):
        return partial(leaf.restore, leaf.snapshot())
    if not leaf.is_variable_type():
        return partial(leaf.set_value, leaf.value)
    number, fixed = leaf.value, leaf.fixed

    def restore() -> None:
        leaf.set_value(number, skip_validation=True)
        leaf.fixed = fixed

    return restore


@contextmanager
def declared_bounds_only(variables: Iterable[Any]) -> Iterator[None]:
    """Lift the bounds that a user has put on the variables for a while."""
    lifted = [(each, each.lower, each.upper) for each in variables if has_own_bounds(each)]
    try:
        for each, _, _ in lifted:
            each.bounds = getattr(each, "declared_bounds", (None, None))
        yield
    finally:
        for each, low, high in lifted:
            each.bounds = low, high


def apply_default(constraint: Any, variables: tuple[Variable, ...]) -> None:
    wanted = not any(each.edited_at for each in variables)
    if wanted != constraint.active:
        constraint.activate() if wanted else constraint.deactivate()


def dotted(block: Any, key: str = "") -> str:
    """The path of `key` in `block`, from the outermost flowsheet."""
    parts = [key] if key else []
    while block is not None and block.parent_block() is not None:
        parts.append(block.local_name)
        block = block.parent_block()
    return ".".join(reversed(parts))
