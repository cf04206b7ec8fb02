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
from .specifying import specify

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
    # Of a variable on request that has only been looked at: the unit that it joins once it is specified or used.
    waits_for: Any = None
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
        return dotted(self.parent_block() if self.waits_for is None else self.waits_for, self.key)

    def __repr__(self) -> str:
        if self.value is None:
            return (
                f"<{self.path} in {self.unit}: not given>"
                if self.unit not in ("", "-")
                else f"<{self.path}: not given>"
            )
        state = "given" if self.fixed and self.edited_at else "not given; this is its last value"
        return f"<{self.path} = {show(self.value, self.unit)}: {state}>"

    def checked(self, value: Any, name: str | None = None) -> float:
        """The value in SI, if the variable can take it."""
        try:
            # Its own name may tell that it is a difference, and so may a label.
            number = to_si(value, self.unit, self.key, self.per_mole)
        except SpecificationError as error:
            raise SpecificationError(str(error).replace(self.key, name or self.path, 1)) from None
        if name and isinstance(value, str):
            to_si(value, self.unit, name, self.per_mole)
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
        # A source that is given a fraction of its gas has no molar mass yet.
        return None if fluid is None or vars(self.parent_block()).get("_asked") else molar_mass(fluid)

    def _out_of_bounds(self, value: Any, number: float, name: str) -> str:
        low, high = (None if each is None else show(each, self.unit) for each in self.bounds)
        allowed = f"between {low} and {high}" if low and high else f"at least {low}" if low else f"at most {high}"
        allowed = "positive, not negative" if self.bounds == (0, None) and self.unit != "K" else allowed
        message = f"{name} = {show(number, self.unit)} is out of range: it must be {allowed}."
        return f"{message} {bare_hint(number, self.unit, *self.bounds)}".rstrip() if is_bare(value) else message

    def fix(self, value: Any = NOTSET, skip_validation: bool = False) -> None:
        """Specify the variable: a number in SI, a string with a unit, or a pint quantity."""
        if value is None:
            self.checked(value)
        specify([(self, value, None)]) if value is not NOTSET else self.ask()._specify(True, next(_clock))

    def admit(self, number: float | None) -> None:
        """Raises if it cannot be specified now, although the value suits it."""
        if self.waits_for is not None and self.waits_for._built.is_frozen:
            title = self.waits_for.title
            raise SpecificationError(f"{title} was built with no {self.key}. Give it one before off_design().")

    def take(self, number: float | None, written: Any) -> None:
        """The last step of `specify`."""
        self.ask()
        if number is None:
            return self.reset()
        put_value(self, number)
        self.bare = number if is_bare(written) else None
        self._specify(fixed=True, edited_at=next(_clock))

    def ask(self) -> Variable:
        """Make a variable on request, and the others of its group, a part of the model."""
        if self.waits_for is not None:
            self.admit(None)
            self.waits_for._add_group(self.key)
        return self

    def unfix(self) -> None:
        """Let the equations find the variable; a count goes back to its rule."""
        self.ask()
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


def molar_mass(fluid: Any) -> float | None:
    if fluid.variable_fractions:
        return None
    return GAS_CONSTANT / fluid.gas_constant if isinstance(fluid, Gas) else getattr(fluid, "molar_mass", None)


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
