"""What stands in the class body of a unit: its variables, ports and inner states."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

from .stream import Port, State
from .variable import Bounds, Crossing, Variable


class Declaration(NamedTuple):
    make: Callable[[Any, str], Any]  # from the unit and the name
    about: str = ""  # for the reference: "port", or a variable's unit of measure
    meaning: str = ""


class OnRequest(NamedTuple):
    variables: dict[str, Declaration]
    relations: Callable[[Any], Iterable[Any]] = lambda unit: ()

    def __call__(self, relations: Callable[[Any], Iterable[Any]]) -> OnRequest:
        return self._replace(relations=relations)

    def __set_name__(self, owner: Any, name: str) -> None:
        owner.details = (*getattr(owner, "details", ()), self.variables)  # a released member


def on_request(*needs: OnRequest, **variables: Declaration) -> OnRequest:
    """Variables that a unit has only once a user names one of them, so that the plain unit stays small.

    It decorates the method that yields their equations and each `Default`. `needs` are other such groups, which come
    with this one. Elsewhere `self.has(name)` tells whether they are there.
    """
    return OnRequest({name: each for group in needs for name, each in group.variables.items()} | variables)


def variable(
    unit: str,
    meaning: str = "",
    *,
    guess: float | None = None,
    bounds: Bounds = (None, None),
    small: float | None = None,
    optional: bool = False,
    crosses: Crossing | None = None,
    whole: bool = False,
) -> Any:
    """A variable in the SI `unit`: "-", "W", "J/kg", "K", "delta K" for a difference, "rad", "rad/s" and so on.

    meaning: a few words for the help of the unit's class.
    guess: a typical value. It is assumed early when equations must be solved together, so give it only where it
        holds for any fluid and plant size.
    small: the size below which a value counts as zero, if that of the unit does not fit.
    optional: an output that may be undefined, and is then NaN.
    crosses: marks power or heat that crosses the unit's boundary, for energy and exergy balances. "work lost" is
        power that turns into heat outside any stream, as in a bearing or a fan.
    whole: a count, which follows a rule in `Unit.counts` and starts at `guess`.
    """
    options = {"guess": guess, "bounds": bounds, "small": small, "optional": optional, "crosses": crosses}
    return Declaration(lambda owner, name: Variable(name, unit, whole=whole, **options), unit, meaning)


def inlet_port() -> Any:
    """A port through which a stream enters."""
    return Declaration(lambda owner, name: Port(owner, name, is_inlet=True), "port")


def outlet_port() -> Any:
    """A port through which a stream leaves."""
    return Declaration(lambda owner, name: Port(owner, name, is_inlet=False), "port")


def state(like: str = "inlet", *, hypothetical: bool = False) -> Any:
    """A state inside the unit, of the fluid at the port `like` of this unit or of one that holds it.

    A hypothetical state only serves a definition, and may lie outside the fluid's range.
    """
    return Declaration(lambda owner, name: State(owner, name, like, hypothetical))


def declared(unit: Any, kind: Any) -> dict[str, Any]:
    """What stands in the body of a unit's class and of its bases, of one kind."""
    cls: Any = unit if isinstance(unit, type) else type(unit)
    return _declared(cls, kind)


@cache
def _declared(cls: Any, kind: Any) -> dict[str, Any]:
    members = {name: each for base in reversed(cls.__mro__) for name, each in vars(base).items()}
    return {
        name: each for name, each in members.items() if isinstance(each, kind) and (kind is OnRequest or name[0] != "_")
    }
