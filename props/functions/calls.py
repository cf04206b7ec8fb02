"""One call of a property function: an expression if any argument is one, and otherwise a checked number."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base.errors import UNDEFINED, SpecificationError
from ...base.quantities import to_si
from ...solver.model.function import CallSite
from ..catalogue import medium
from ..medium.base import Medium

_media: dict[Any, Medium] = {}


class NoSuchState(SpecificationError, ValueError):
    """Also a ValueError, so that the solver steps back where a user's own function meets one."""


def medium_of(fluid: Any) -> Any:
    """From a name, a medium or a port. Calls by one name share a medium, and so the states that it has found."""
    if isinstance(fluid, str):
        made = medium(fluid)
        if len(_media) > 200:
            _media.clear()
        return _media.setdefault((fluid, getattr(made, "reference", None)), made)
    return fluid if isinstance(fluid, Medium) else medium(getattr(fluid, "fluid", fluid))


def is_expression(value: Any) -> bool:
    return hasattr(value, "is_expression_type")


def argument(value: Any, unit: str, name: str) -> Any:
    """An expression as it is, and anything else in SI."""
    if is_expression(value):
        return value
    if isinstance(value, list | tuple) or getattr(value, "ndim", 0):
        return np.array([argument(each, unit, name) for each in value])
    return to_si(value, unit, name)


def call(function: Any, args: Sequence[Any]) -> Any:
    """`function` also has `state(args)`, which says in words where it was called."""
    if any(isinstance(each, np.ndarray) for each in args):
        if any(map(is_expression, args)):
            raise SpecificationError("A property function takes arrays or expressions, but not both at once.")
        rows = np.broadcast(*args)
        return np.array([call(function, row) for row in rows]).reshape(rows.shape)
    if any(map(is_expression, args)):
        return function(*args)
    site = CallSite(function)
    try:
        value = site(*map(float, args))[0]
    except UNDEFINED as error:
        raise NoSuchState(f"{function.state(args)}: {error}.") from None
    if fault := function.fault(site):
        raise NoSuchState(f"{fault}.")
    if warning := function.warning(site):
        warnings.warn(f"{warning[0].upper()}{warning[1:]}.", stacklevel=4)
    return float(value)
