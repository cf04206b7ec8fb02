"""The factor and the offset from a unit as it is written to SI. Each function raises ValueError with the cause."""

from __future__ import annotations

import math
from functools import cache
from typing import Any, NamedTuple

from . import spellings
from .spellings import Term

_ZEROS = {"degC": 273.15, "degF": 459.67 / 1.8}


class DimensionError(ValueError):
    """The unit is known, but measures something else."""


class Conversion(NamedTuple):
    """SI = factor * written + offset."""

    factor: float
    offset: float = 0.0


@cache
def _registry() -> Any:
    import pint

    registry = pint.UnitRegistry()
    for definition in ("USD = [money]", "thousand = 1e3", "million = 1e6"):
        registry.define(definition)
    return registry


def _size(terms: list[Term]) -> Any:
    """One of the unit, or None if pint lacks a word."""
    size = _registry().Quantity(1.0)
    try:
        for word, power in terms:
            unit = _registry().parse_expression(word) if word.startswith("(") else _registry().Quantity(1.0, word)
            # The difference turns degrees Celsius into a span.
            size = size * (unit - _registry().Quantity(0.0, unit.units)) ** power
    except Exception:  # pint's parser raises errors of many kinds
        return None
    return size


def _has_angle(size: Any) -> bool:
    return "radian" in str(size.to_root_units().units)


def _name(terms: list[Term], others: list[Term]) -> str:
    return " ".join(spellings.PLAIN.get(word, word) for word, power in terms if (word, power) not in others)


@cache
def conversion(written: str, unit: str) -> Conversion:
    try:
        target = _registry().Quantity(1.0, {"-": "", "delta K": "K"}.get(unit, unit))
    except Exception:
        raise ValueError(f"'{written}' cannot be converted to {unit}. Give the number in {unit}.") from None
    spelling = spellings.parse(written)
    sizes = [(terms, size) for terms in spellings.readings(spelling) if (size := _size(terms)) is not None]
    if not sizes:
        raise ValueError(f"'{written}' is no known unit.")
    found: list[tuple[Conversion, list[Term]]] = []
    for terms, size in sizes:
        # pint counts an angle as a plain number, and so would take 50 Hz for 50 rad/s.
        turns = unit == "rad/s" and not _has_angle(size)
        is_span = unit == "K" and any("delta" in word for word, _ in terms)
        if size.dimensionality != target.dimensionality or is_span or (_has_angle(size) or turns) != _has_angle(target):
            continue
        if turns and terms in ([("s", -1)], [("second", -1)]):
            raise ValueError(f"'{written}' has two meanings: turns or radians in a second. Write Hz or rad/s.")
        factor = size.to(target.units).magnitude * (2 * math.pi if turns else 1.0)
        found.append((Conversion(factor, _offset(terms, unit, spelling.is_gauge)), terms))
    if not found:
        raise DimensionError(f"'{written}' has the wrong dimension")
    first, terms = found[0]
    for other, others in found[1:]:
        if not math.isclose(other.factor, first.factor):
            names = _name(terms, others), _name(others, terms)
            raise ValueError(
                f"'{written}' has two meanings: {first.factor:.6g} or {other.factor:.6g} {unit}. "
                f"Write {names[0]} for the first, or {names[1]} for the second."
            )
    return first


def same_dimension(powers: dict[str, float], unit: str) -> bool:
    """Whether a product of SI units measures what `unit` does. Where pint lacks one of them, it may."""
    ratio = _registry().Quantity(1.0)
    try:
        for name, power in (*powers.items(), (unit, -1)):
            ratio = ratio * _registry().Quantity(1.0, {"-": "", "delta K": "K"}.get(name, name)) ** power
    except Exception:
        return True
    return ratio.dimensionless


def _offset(terms: list[Term], unit: str, is_gauge: bool) -> float:
    if unit == "K" and len(terms) == 1:
        word = terms[0][0]
        return _ZEROS.get(word) or _registry().Quantity(0.0, word).to("K").magnitude
    return spellings.STANDARD_ATMOSPHERE if is_gauge else 0.0


def of_quantity(quantity: Any, unit: str) -> Conversion:
    """For a pint quantity, of any registry: its words mean what pint says, not what an engineer would."""
    written = format(quantity.units, "D")
    one, zero = (type(quantity)(each, quantity.units) for each in (1.0, 0.0))
    try:
        target = type(quantity)(1.0, {"-": "", "delta K": "K"}.get(unit, unit))
    except Exception:
        raise ValueError(f"'{written}' cannot be converted to {unit}. Give the number in {unit}.") from None
    span = one - zero
    if span.dimensionality == target.dimensionality and unit == "rad/s" and not _has_angle(span):
        raise ValueError(
            f"the pint unit '{written}' has two meanings: pint counts radians in it, and engineers count turns. "
            "Give the quantity in rpm or in rad/s."
        )
    is_span = unit == "K" and "delta" in written
    if span.dimensionality != target.dimensionality or is_span or _has_angle(span) != _has_angle(target):
        raise DimensionError(f"'{written}' has the wrong dimension")
    return Conversion(span.to(target.units).magnitude, zero.to("K").magnitude if unit == "K" else 0.0)
