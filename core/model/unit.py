"""The base of every unit: a Pyomo block of variables, ports and named residuals."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from functools import cache
from numbers import Real
from typing import Any, ClassVar, NamedTuple

from pyomo.core import Param
from pyomo.core.base.block import ScalarBlock
from pyomo.core.base.component import Component

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import show, to_si
from ...props.medium.base import Medium
from .declarations import Declaration, OnRequest
from .stream import SYNONYMS, Port, State, set_fluid
from .variable import Variable, dotted

Equations = Iterator[tuple[str, Any]]


class Default(NamedTuple):
    """An equation that holds until a user fixes, frees or varies one of the variables `unless`."""

    name: str
    relation: Any
    unless: Sequence[Any]


class FallbackGuess(NamedTuple):
    """A guess to fall back on only when no unit has a better one. Of these, the lowest rank comes first."""

    relation: Any
    rank: float = 2


class Count(NamedTuple):
    """The rule of a whole number: the first from `lowest` on with no `shortfall` above zero, or at a `ceiling`."""

    variable: Any
    shortfall: Any
    lowest: Any = 1
    ceilings: Sequence[Any] = ()
    rounds: bool = False

    @classmethod
    def nearest(cls, variable: Any, estimate: Any) -> Count:
        return cls(variable, estimate - 0.5 - variable, rounds=True)


class Law(NamedTuple):
    """How built hardware behaves: an equation, or a variable to hold at its design value.

    It takes the place of the first of these that conflicts with it: the unit's own design specifications in
    `replaces` (variables, or names of its equations), what the user releases, and the stream quantities in `otherwise`.
    """

    name: str
    relation: Any
    replaces: Sequence[Any] = ()
    otherwise: Sequence[Any] = ()


class Unit(ScalarBlock):
    """Declare variables, ports and states in the class body, and yield named residuals from `equations`.

    Keyword arguments fix variables. The methods that yield equations run once the unit's fluids are known.
    """

    # The port that answers for quantities that the unit lacks, as in Heater(superheat=5).
    speaks_for: ClassVar[str] = ""
    # Whether no heat crosses the unit's boundary, so that the entropy of its streams cannot fall.
    adiabatic: ClassVar[bool] = False

    def __init__(self, **specifications: Any) -> None:
        super().__init__(concrete=True)
        self._states: list[State] = []
        self._ports: list[Port] = []
        self._built = Built()
        for name, declaration in declared(self, Declaration).items():
            self.declare(name, declaration)
        self.specify(specifications)

    def __setattr__(self, name: str, value: Any) -> None:
        """Assigning a value to a quantity fixes it. Pyomo would take it for a start, or for a new attribute."""
        if name[0] != "_" and not isinstance(value, Component):
            own = vars(self).get(name)
            if isinstance(own, Variable) or (own is None and self._is_spoken_for(name)):
                return self.quantity(name).reset() if value is None else self.quantity(name).fix(value)
            if isinstance(value, str) and getattr(own, "ctype", None) is Param:
                value = to_si(value, "-", name)
            elif name not in vars(self) and "_built" in vars(self) and self._took_as_specification(name, value):
                return None
        super().__setattr__(name, value)

    def _took_as_specification(self, name: str, value: Any) -> bool:
        """Whether a name that is no attribute yet was a specification after all, and has been applied."""
        if self.parent_block() is None:
            return False
        if name == "fluid" and self._ports and isinstance(value, str | Medium):
            set_fluid(self, value)
            return True
        if isinstance(value, bool) or not isinstance(value, Real | str) or hasattr(type(self), name):
            return False
        try:
            variable = self.quantity(name)  # some come into being only when they are asked for
        except SpecificationError as error:
            refuse_slip(self, name, (key for key, each in vars(self).items() if isinstance(each, Variable)))
            # A user's own unit may keep any number, and so may ours from within.
            is_ours = (
                type(self).__module__.startswith("cyclewright.units.")
                and sys._getframe(2).f_locals.get("self") is not self
            )
            if is_ours and (not isinstance(value, str) or value[:1].isdigit()):
                warnings.warn(f"{error} The value is kept as a plain attribute, with no effect.", stacklevel=3)
            return False
        variable.fix(value)
        return True

    def _is_spoken_for(self, name: str) -> bool:
        port = vars(self).get(self.speaks_for)
        return port is not None and self.parent_block() is not None and name in (*port.quantities(), *SYNONYMS)

    def declare(self, name: str, declaration: Any) -> Any:
        """Add a variable, port or state that only some units of a class have."""
        made = declaration.make(self, name)
        if isinstance(made, State):
            self._states.append(made)
            self._ports += [made] if isinstance(made, Port) else []
        setattr(self, name, made)
        return made

    def specify(self, specifications: dict[str, Any]) -> None:
        """Fix variables by name, as the constructor does; None leaves one as it is."""
        for name, value in specifications.items():
            variable = self.quantity(name)
            if value is not None:
                variable.fix(variable.checked(value, f"{type(self).__name__}({name}=...)"))

    def quantity(self, name: str) -> Variable:
        """The unit's variable of that name, or that of the port it speaks for."""
        groups = [each.variables for each in declared(self, OnRequest).values()]
        if self.component(name) is None and (group := next((each for each in groups if name in each), None)):
            if self._built.is_frozen:
                raise SpecificationError(f"{self.title} was built with no {name}. Give it one before off_design().")
            for key in (key for key in group if self.component(key) is None):
                self.declare(key, group[key])
            self.rewrite_equations()
        if isinstance(own := vars(self).get(name), Variable):
            return own
        known = [key for key, each in vars(self).items() if isinstance(each, Variable) and key == each.key]
        known += dict.fromkeys(key for group in groups for key in group if key not in known)
        if self.speaks_for:
            port = getattr(self, self.speaks_for)
            known += [*port.quantities(), *SYNONYMS]
            if name in known:
                return port.variable(name)
        hint = suggestion(name, known) or f" It has {', '.join(each for each in known if each not in SYNONYMS)}."
        raise SpecificationError(f"{self.title} has no quantity '{name}'.{hint}")

    def has(self, name: str) -> bool:
        """Whether it has a variable or part of that name by now."""
        return self.component(name) is not None

    def rewrite_equations(self) -> None:
        """Call this when a setting that the equations depend on has changed: the next solve asks for them anew."""
        self._built.media = None

    @property
    def title(self) -> str:
        return dotted(self) or (type(self).__name__ if self.name in ("unknown", "ScalarBlock") else self.name)

    # Physics

    def equations(self) -> Equations:
        """The residuals, each with the name that a diagnosis shows."""
        yield from ()

    def defaults(self) -> Iterator[Default]:
        """Equations that stand in for a specification until the user gives one."""
        yield from ()

    def limits(self) -> Equations:
        """Design limits, as inequalities: `optimize` keeps them, and `solve` warns of one that is broken."""
        yield from ()

    def requirements(self) -> Equations:
        """Inequalities without which a solution is unphysical. Each name says what is wrong if it is broken."""
        yield from ()

    def counts(self) -> Iterator[Count]:
        """The rules of the variables declared `whole`."""
        yield from ()

    def hardware(self, design: Callable[[Any], float]) -> Iterator[Law]:
        """What holds off design; `design` gives the value that an expression had at the design point."""
        yield from ()

    # Help for the solver and the user

    def guesses(self) -> Iterator[Any]:
        """Rough equations, or `FallbackGuess` ones, from which a start is worked out in whatever direction is needed.

        They are asked for after compilation, so they may use only variables that exist: `port.of("T")`, not `port.T`.
        """
        yield from ()

    def warnings(self) -> Iterator[str]:
        """What is doubtful about the solution, which the variables and each state's `point` hold."""
        if self.adiabatic:
            flows = [(-1 if port.is_inlet else 1) * port.m.value * port.point.s for port in self._ports if port.point]
            # CoolProp's liquids and blends are consistent in entropy only to about this.
            if sum(flows) < -1e-3 * sum(abs(port.m.value) for port in self._ports) - 1e-9:
                yield f"entropy is destroyed ({show(sum(flows), 'W/K', 3)}), against the second law"

    def explain(self) -> Iterator[str]:
        """Why the unit cannot be solved, if it can tell. What is not known yet holds None."""
        yield from ()

    # Fluids

    def paths(self) -> Sequence[Sequence[Port]]:
        """The groups of ports between which fluid passes."""
        return [self._ports] if self._ports else []

    def media(self, final: bool) -> Iterator[tuple[Port, Medium]]:
        """The fluids of its ports that follow from those known. With `final`, no more will become known."""
        for path in self.paths():
            known = next((port.medium for port in path if port.medium), None)
            yield from ((port, known) for port in path if known)


def refuse_slip(owner: Unit, name: str, known: Iterable[str]) -> None:
    """A number assigned to what is nearly the name of a quantity would otherwise be ignored."""
    if not hasattr(type(owner), name) and (close := get_close_matches(name, known, n=1, cutoff=0.88)):
        raise SpecificationError(f"{owner.title} has no quantity '{name}'. Did you mean '{close[0]}'?")


class Built:
    """Which of a unit's equations exist."""

    def __init__(self) -> None:
        self.is_frozen = False  # they include laws of hardware, which cannot be written again
        # The fluids that they are written for; None calls for new ones.
        self.media: list[Medium | None] | None = None
        # Its plain attributes at that time, and the indexed constraints that it was given.
        self.settings: dict[str, Any] = {}
        self.families: set[str] = set()
        self.relations: dict[str, int] = {}
        self.defaults: list[tuple[Any, tuple[Variable, ...]]] = []


def declared(unit: Any, kind: Any) -> dict[str, Any]:
    """What stands in the body of a unit's class and of its bases, of one kind."""
    cls: Any = unit if isinstance(unit, type) else type(unit)
    return _declared(cls, kind)


@cache
def _declared(cls: Any, kind: Any) -> dict[str, Any]:
    names = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
    names = (name for name in names if kind is OnRequest or not name.startswith("_"))
    return {name: each for name in names if isinstance(each := getattr(cls, name, None), kind)}


def requested(unit: Unit) -> Iterator[Any]:
    """The equations and defaults of those variables `on_request` that the unit has."""
    for group in declared(unit, OnRequest).values():
        if all(unit.component(name) is not None for name in group.variables):
            yield from group.relations(unit)


def units_of(model: Any) -> list[Unit]:
    """The active units in a block, outer ones first."""
    return [block for block in model.block_data_objects(active=True, descend_into=True) if isinstance(block, Unit)]
