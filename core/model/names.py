"""From a name that a user writes to the variable that it means."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from pyomo.core import Param, Var

from ...base.errors import SpecificationError, suggestion
from ...base.quantities import to_si
from ...props.mixture.mixture import constituent_of
from .layout import path_of
from .stream import Port, State
from .unit import Unit, units_of
from .variable import Variable


class FluidAt(NamedTuple):
    """The target of a label that stands for the fluid of a circuit."""

    port: Port


def find(model: Any, name: Any) -> Any:
    """The variable, mutable parameter or `FluidAt` behind a label or a dotted path."""
    if not isinstance(name, str):
        if getattr(name, "ctype", None) in (Var, Param):
            return name
        raise SpecificationError(f"A name must be a string such as 'turbine.inlet.p', not {name!r}.")
    found = model
    try:
        parts = name.split(".")
        for i, part in enumerate(parts):
            # An EES program has names of its own, which may hold dots or be those of a flowsheet's methods.
            if hasattr(type(found), "_by_own_name") and (own := found._by_own_name(".".join(parts[i:]))) is not None:
                found = own
                break
            found = _member(found, part)
    except (SpecificationError, KeyError, AttributeError) as error:
        # A port says itself that its fluid lacks a substance.
        if isinstance(error, SpecificationError) and isinstance(found, Port) and constituent_of(name.split(".")[-1]):
            raise
        if isinstance(error, SpecificationError) and name.split(".")[-1] == "fluid" and "fluid" not in model._options:
            raise
        found = None
    if isinstance(found, FluidAt):
        return found
    if _holds_a_number(found):
        return found
    if name in model._options:
        raise SpecificationError(
            f"'{name}' decides how the plant is built, so it cannot be changed. Build a new plant."
        )
    hint = suggestion(name, known_names(model))
    if found is not None:
        raise SpecificationError(f"'{name}' is a {type(found).__name__}, not a variable.{hint}")
    raise SpecificationError(f"Unknown name '{name}'.{hint}")


def _holds_a_number(found: Any) -> bool:
    kind = getattr(found, "ctype", None)
    return (kind is Var or (kind is Param and found.parent_component().mutable)) and not found.is_indexed()


def _member(owner: Any, name: str) -> Any:
    if isinstance(owner, State):
        return FluidAt(owner) if name == "fluid" and isinstance(owner, Port) else owner.variable(name)
    if name in getattr(owner, "_labels", ()):
        return owner._labels[name]
    if name == "fluid" and isinstance(owner, Unit) and owner.component(name) is None:
        return _only_fluid(owner)
    if name.endswith("]"):
        return owner.find_component(name)
    member = getattr(owner, name, None)
    return owner.quantity(name) if member is None and isinstance(owner, Unit) else member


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


def known_names(model: Any) -> Iterator[str]:
    yield from model._labels
    yield from map(path_of, model.component_data_objects(Var, descend_into=True))
    for unit in units_of(model):
        for state in unit._states:
            yield from (f"{state.path}.{name}" for name in state.quantities())


def checked(target: Any, value: Any, name: str) -> float:
    """A value for a variable or parameter, in SI. Plain Pyomo components have no unit."""
    if isinstance(target, Variable):
        return target.checked(value, name)
    number = to_si(value, "-", name)
    if target.is_parameter_type() and number not in (domain := target.parent_component().domain):
        raise SpecificationError(f"{name} = {number:g} is outside its domain, {domain}.")
    return number
