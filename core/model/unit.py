"""The base of every unit: a Pyomo block of variables, ports and named residuals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from inspect import isfunction
from typing import Any, ClassVar, NamedTuple, cast

from pyomo.core import Constraint, Objective, Param
from pyomo.core.base.block import ScalarBlock
from pyomo.core.base.component import Component
from pyomo.core.expr import identify_variables

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import Value, is_value, show
from ...props.medium.base import Medium
from ...solver.model.expression import Expression
from .declarations import Declaration, OnRequest, declared
from .describing import unit_text
from .fluids import FluidAt
from .specifying import CurveAt, holds_a_number, refuse_slip, specify
from .stream import SYNONYMS, Port, State
from .unit_class import UnitClass, is_curve_of, our_options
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
    def nearest(cls, variable: Variable, estimate: Expression) -> Count:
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


class Unit(ScalarBlock, metaclass=UnitClass):
    """Declare variables, ports and states in the class body, and yield named residuals from `equations`.

    Keyword arguments fix variables. The methods that yield equations run once the unit's fluids are known.
    """

    # The port that answers for quantities that the unit lacks, as in Heater(superheat=5).
    speaks_for: ClassVar[str] = ""
    # Whether no heat crosses the unit's boundary, so that the entropy of its streams cannot fall.
    adiabatic: ClassVar[bool] = False

    # A constructor may keep what it likes under any name but that of a declared variable.
    _is_made = False

    def __init__(self, **specifications: Value | None) -> None:
        super().__init__(concrete=True)
        self._states: list[State] = []
        self._ports: list[Port] = []
        self._waiting: dict[str, Variable] = {}
        self._built = Built()
        for name, declaration in declared(self, Declaration).items():
            self.declare(name, declaration)
        self.specify(specifications)

    def __setattr__(self, name: str, value: Any) -> None:
        """Assigning a value to a quantity fixes it. Pyomo would take it for a start, or for a new attribute."""
        if name[0] == "_" or is_part(self, name, value):
            return super().__setattr__(name, value)
        own: Any = vars(self).get(name)
        if isinstance(own, Variable) or (holds_a_number(own) and own.ctype is Param and _is_written(value)):
            return specify([(own, value, dotted(self, name))])
        if self._is_made and is_curve_of(self, name):
            return specify([(CurveAt(self, name), value, None)])
        is_unread = isfunction(getattr(type(self), name, None)) and name in our_options(cast(Any, type(self)))
        if self._is_made and name not in vars(self) and (is_unread or not hasattr(type(self), name)):
            if (name != "fluid" or self._ports) and (target := self._target(name, or_none=True)) is not None:
                return specify([(target, value, None)])
            is_ours = type(self).__module__.startswith("cyclewright.units.")
            options = our_options(cast(Any, type(self))) if is_ours else ()
            if name in options:
                kind = type(self).__name__
                raise SpecificationError(f"'{name}' decides how {self.title} is built. Write {kind}({name}=...).")
            refuse_slip(self.title, name, value, [*self._names(), *options], is_ours=is_ours, near=0.88)
        if isinstance(own, Port):
            raise SpecificationError(f"{own.path} is a port. Give one of its quantities, as in {own.path}.T = 300.")
        if isinstance(value, Component):
            raise SpecificationError(f"'{name}' cannot be a second name of a variable. Write plant.label({name}=...).")
        super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Any:
        """The quantities of the port that it speaks for, and those on request. Looking at one changes nothing."""
        found = self._beyond_own(name) if name[0] != "_" and self._is_made else None
        if name == "fluid" and self.speaks_for in vars(self):
            found = getattr(self, self.speaks_for).medium
        return super().__getattr__(name) if found is None else found

    def __repr__(self) -> str:
        return unit_text(self) if self._is_made else type(self).__name__

    def declare(self, name: str, declaration: Any) -> Any:
        """Add a variable, port or state that only some units of a class have."""
        made = declaration.make(self, name)
        if isinstance(made, State):
            self._states.append(made)
            self._ports += [made] if isinstance(made, Port) else []
        setattr(self, name, made)
        return made

    def specify(self, specifications: Mapping[str, Value | None]) -> None:
        """Fix variables by name, as the constructor does; None leaves one as it is."""
        kind = type(self).__name__
        given = [(self._target(name), value, f"{kind}({name}=...)") for name, value in specifications.items()]
        specify(each for each in given if each[1] is not None)
        for target, *_ in given:
            asked(target)

    def quantity(self, name: str) -> Variable:
        """The unit's variable of that name, or that of the port it speaks for."""
        found = own if isinstance(own := vars(self).get(name), Variable) else self._beyond_own(name)
        if found is None:
            known = self._names()
            hint = suggestion(name, known) or f" It has {', '.join(each for each in known if each not in SYNONYMS)}."
            raise SpecificationError(f"{self.title} has no quantity '{name}'.{hint}")
        return found.ask()

    def _target(self, name: str, *, or_none: bool = False) -> Any:
        """What a specification of that name goes to. A variable on request is not yet asked for."""
        if name == "fluid" and self.component(name) is None:
            return _only_fluid(self)
        with suppress(*[SpecificationError] * or_none):
            found = None if name in vars(self) else self._beyond_own(name)
            return self.quantity(name) if found is None else found

    def _beyond_own(self, name: str) -> Variable | None:
        for group in declared(self, OnRequest).values():
            if name in group.variables:
                if name not in self._waiting:
                    self._waiting[name] = group.variables[name].make(self, name)
                    self._waiting[name].waits_for = self
                return self._waiting[name]
        port = vars(self).get(self.speaks_for)
        return port.variable(name) if port is not None and (name in SYNONYMS or name in port.quantities()) else None

    def _add_group(self, name: str) -> None:
        group = next(each.variables for each in declared(self, OnRequest).values() if name in each.variables)
        for key in (key for key in group if self.component(key) is None):
            self._beyond_own(key)
            self._waiting[key].waits_for = None
            setattr(self, key, self._waiting.pop(key))
        self.rewrite_equations()

    def _names(self) -> list[str]:
        own = [key for key, each in vars(self).items() if isinstance(each, Variable) and key == each.key]
        own += [key for group in declared(self, OnRequest).values() for key in group.variables]
        port = vars(self).get(self.speaks_for)
        return list(dict.fromkeys(own if port is None else [*own, *port.quantities(), *SYNONYMS]))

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

    def hardware(self, design: Callable[[Expression], float]) -> Iterator[Law]:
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


def is_part(owner: Unit, name: str, value: Any) -> bool:
    """Whether an assignment adds a component, as against a variable from elsewhere that is given as a value."""
    if not isinstance(value, Component):
        return False
    is_new = value.parent_block() is None and not (isinstance(value, Variable) and value.waits_for is not None)
    return is_new or value is vars(owner).get(name) or not hasattr(value, "is_expression_type")


def _is_written(value: Any) -> bool:
    return isinstance(value, str) or is_value(value)


def _only_fluid(owner: Unit) -> FluidAt:
    firsts, seen = [], set()
    for port in (port for unit in units_of(owner) for port in unit._ports):
        if id(port) not in seen:
            firsts.append(port)
            seen.update(map(id, port.circuit()))
    if len(firsts) != 1:
        choices = " or ".join(f"'{port.path}.fluid' ({port.medium})" for port in firsts)
        raise SpecificationError(f"There are several circuits. Say which: {choices}." if firsts else "It has no fluid.")
    return FluidAt(firsts[0])


class Built:
    """Which of a unit's equations exist."""

    def __init__(self) -> None:
        self.laid: Any = None  # what its laws of hardware were written from, once it has any
        # The fluids that they are written for; None calls for new ones.
        self.media: list[Medium | None] | None = None
        # Its plain attributes at that time, and the indexed constraints that it was given.
        self.settings: dict[str, Any] = {}
        self.families: set[str] = set()
        self.written: set[tuple[str, str]] = set()  # the family and name of each, but for defaults and laws
        self.relations: dict[str, int] = {}
        self.defaults: list[tuple[Any, tuple[Variable, ...]]] = []

    @property
    def is_frozen(self) -> bool:
        return self.laid is not None


def asked(target: Any) -> Any:
    return target.ask() if isinstance(target, Variable) else target


def ask_for_used(model: Any, units: Sequence[Unit]) -> None:
    """A variable on request that stands in a user's equation has been asked for."""
    if any(unit._waiting for unit in units):
        written = [each.expr for each in model.component_data_objects((Constraint, Objective), active=True)]
        # A flowsheet's definitions and a controller's signals are no constraints yet.
        kept = (vars(unit).get(kind, {}) for unit in units for kind in ("_outputs", "_signals"))
        written += [each for relations in kept for each in relations.values()]
        for variable in [each for relation in written for each in identify_variables(relation)]:
            asked(variable)


def requested(unit: Unit) -> Iterator[Any]:
    """The equations and defaults of those variables `on_request` that the unit has."""
    for group in declared(unit, OnRequest).values():
        if all(unit.component(name) is not None for name in group.variables):
            yield from group.relations(unit)


def units_of(model: Any) -> list[Unit]:
    """The active units in a block, outer ones first."""
    return [block for block in model.block_data_objects(active=True, descend_into=True) if isinstance(block, Unit)]
