"""From a name that a user writes to the variable that it means."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pyomo.core import Param, Var

from ...base.errors import SpecificationError, suggestion
from ...props.mixture.mixture import constituent_of
from .fluids import FluidAt
from .layout import path_of
from .specifying import CurveAt, checked, holds_a_number
from .stream import Port, State
from .unit import Unit, asked, units_of
from .unit_class import is_curve_of

__all__ = ["FluidAt", "checked", "find", "known_names", "look_up"]


def find(model: Any, name: Any) -> Any:
    """The variable, mutable parameter or `FluidAt` behind a label or a dotted path."""
    return asked(look_up(model, name))


def look_up(model: Any, name: Any, *, or_curve: bool = False) -> Any:
    """The same, but a variable on request is not yet asked for."""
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
    if isinstance(found, CurveAt) and not or_curve:
        raise SpecificationError(f"'{name}' is a curve, not a variable.")
    if isinstance(found, FluidAt | CurveAt) or holds_a_number(found):
        return found
    if name in model._options:
        raise SpecificationError(
            f"'{name}' decides how the plant is built, so it cannot be changed. Build a new plant."
        )
    hint = suggestion(name, known_names(model))
    if found is not None:
        raise SpecificationError(f"'{name}' is a {type(found).__name__}, not a variable.{hint}")
    raise SpecificationError(f"Unknown name '{name}'.{hint}")


def _member(owner: Any, name: str) -> Any:
    if isinstance(owner, State):
        return owner._target(name)
    if name in getattr(owner, "_labels", ()):
        return owner._labels[name]
    if name == "fluid" and isinstance(owner, Unit) and owner.component(name) is None:
        return owner._target(name)
    if is_curve_of(owner, name):
        return CurveAt(owner, name)
    if name.endswith("]"):
        return owner.find_component(name)
    member = getattr(owner, name, None)
    return owner._target(name) if member is None and isinstance(owner, Unit) else member


def known_names(model: Any) -> Iterator[str]:
    yield from model._labels
    yield from map(path_of, model.component_data_objects(Var, descend_into=True))
    for unit in units_of(model):
        for state in unit._states:
            yield from (f"{state.path}.{name}" for name in state.quantities())
