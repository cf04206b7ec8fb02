"""Numbers with units: from what a user writes to SI, and from SI to what an engineer reads."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, TypeAlias

from . import spellings
from .conversion import DimensionError, conversion, of_quantity
from .display import CUSTOMARY, DIFFERENCE, Display, is_customary
from .errors import SpecificationError
from .numerals import numeral


class PintQuantity(Protocol):
    """Of any registry. pint itself is slow to import."""

    @property
    def magnitude(self) -> Any: ...
    @property
    def units(self) -> Any: ...


# A number in SI, or text such as "24 bar", a pint quantity or a span of time.
Value: TypeAlias = float | str | PintQuantity | timedelta
# The kilograms, or the cubic metres, in a mole of what a flow carries; None if that is not known.
PerMole = Callable[[], float | None]


# For each SI unit: the size below which a value counts as small, and how it is shown. "delta K" is a difference.
KINDS: dict[str, tuple[float, Display]] = {
    "-": (0.1, Display("")),
    "K": (100.0, Display("°C", 1.0, 273.15)),
    "delta K": (10.0, Display("K")),
    "Pa": (100.0, Display("bar", 1e5)),
    "J/kg": (1e4, Display("kJ/kg", 1e3)),
    "J/(kg K)": (100.0, Display("kJ/(kg K)", 1e3)),
    "kg/s": (1e-3, Display("kg/s")),
    "kg/m^3": (1e-3, Display("kg/m³")),
    "m^3/s": (1e-6, Display("m³/s")),
    "W": (100.0, Display("kW", 1e3)),
    "W/K": (10.0, Display("kW/K", 1e3)),
    "m": (1e-3, Display("m")),
    "m^2": (1e-5, Display("m²")),
    "m/s": (10.0, Display("m/s")),
    "rad": (0.1, Display("deg", math.pi / 180)),
    "rad/s": (10.0, Display("rpm", math.pi / 30)),
    "Pa s": (1e-6, Display("µPa s", 1e-6)),
    "m^3": (1.0, Display("m³")),
    "N": (100.0, Display("kN", 1e3)),
    "N/m^2": (1e5, Display("MPa", 1e6)),  # a stress
    "W/(m^2 K)": (10.0, Display("W/(m² K)")),
    "m^2 K/W": (1e-5, Display("m² K/W")),
    "W/m^2": (100.0, Display("W/m²")),
    "USD": (1e3, Display("kUSD", 1e3)),
    "USD/W": (0.1, Display("USD/kW", 1e-3)),
    "USD/J": (1e-9, Display("USD/MWh", 1 / 3.6e9)),
    "J/year": (1e10, Display("MWh/year", 3.6e9)),
}
# Bare numbers in these ranges are seldom meant in SI.
_UNUSUAL = {"Pa": (0, 500), "K": (0, 200), "J/(kg K)": (0, 20), "W": (0, 500), "rad": (2 * math.pi, 360)}
_HIGH = re.compile("live|high|reheat|boiler|drum")
_NOT_FINITE = re.compile(r"\s*([-+]?(?:nan|inf))\b.*", re.IGNORECASE)
# Factor and offset of what most scripts write. Starting pint takes as long as fifteen cold solves.
_EVERYDAY = {
    ("degC", "K"): (1.0, 273.15),
    ("K", "K"): (1.0, 0.0),
    ("%", "-"): (0.01, 0.0),
    ("mm", "m"): (1e-3, 0.0),
    ("cm3", "m^3"): (0.01**3, 0.0),  # to the last digit as pint has it
    ("deg", "rad"): (math.pi / 180, 0.0),
    **{(name, "Pa"): (factor, 0.0) for name, factor in (("Pa", 1.0), ("mbar", 1e2), ("kPa", 1e3), ("MPa", 1e6))},
    **{(name, "W"): (factor, 0.0) for name, factor in (("W", 1.0), ("MW", 1e6))},
}


def nominal(unit: str) -> float:
    return KINDS[unit][0] if unit in KINDS else 1.0


def display(unit: str) -> Display:
    if is_customary() and unit in CUSTOMARY:
        return CUSTOMARY[unit]
    return KINDS[unit][1] if unit in KINDS else Display(unit)


def engineering(value: float, unit: str) -> float:
    """An SI value in the unit that `display` names."""
    return display(unit).of(value)


def show(value: float | None, unit: str, digits: int = 5) -> str:
    """A value with its engineering unit, for a message."""
    if value is None or math.isnan(value):
        return "unknown"
    shown = Display("MW", 1e6) if unit == "W" and abs(value) >= 1e7 else display(unit)
    number = float(f"{shown.of(value):.{digits}g}")
    return f"{number:.{max(digits, 7)}g} {shown.symbol}".rstrip()


def to_si(value: Any, unit: str, name: str, per_mole: PerMole | None = None) -> float:
    """A bare number is SI already; a string, a pint quantity or a span of time is converted. Errors speak of `name`."""
    number = value if type(value) is float else _number(value, unit, name, per_mole)
    if not math.isfinite(number):
        raise SpecificationError(f"{name} must be a finite number, not {str(number).replace('nan', 'NaN')}.")
    return number


def from_si(number: float, unit: str, wanted: Any, name: str, per_mole: PerMole | None = None) -> float:
    """A number of the SI `unit`, or of an EES program's such as "[kPa]", in the unit `wanted`: text, or pint's."""
    if hasattr(wanted, "dimensionality") and not hasattr(wanted, "magnitude"):
        one = wanted._REGISTRY.Quantity(1.0, wanted)
        zero = to_si(type(one)(0.0, wanted), unit or "-", name)
        return (number - zero) / (to_si(one, unit or "-", name) - zero)
    if not isinstance(wanted, str):
        raise SpecificationError(f"{name}: the unit must be text such as 'kW', not {wanted!r}.")
    wanted = wanted.strip() or "-"
    if unit.startswith("[") and unit != f"[{wanted}]":
        own, unit = unit[1:-1], si_unit(unit[1:-1], name)
        (factor, offset), other = scale(own, unit, name), scale(wanted, unit, name)[1]
        if unit == "K" and offset != other:
            raise SpecificationError(f"{name} is in {own}, and may be a temperature or a difference of two.")
        number = factor * number + offset
    factor, offset = scale(wanted, unit or "-", name, per_mole)
    return (number - offset) / factor


def si_unit(written: str, where: str) -> str:
    """That of the same dimension as a written unit; "" for none."""
    for unit in (*KINDS, "s", "kg", "J", "N m", "W/(m K)", "m^3/kg", "kg/J", "kg/(m^2 s)", "V", "A") if written else ():
        with suppress(SpecificationError):
            scale(written, unit, where)
            return unit
    if written:
        raise SpecificationError(f"{where}: '{written}' is no known unit. Give the numbers in SI, with no unit.")
    return ""


def is_bare(value: Any) -> bool:
    """Whether `to_si` takes the value as SI for want of a unit."""
    if isinstance(value, str):
        return (written := numeral(value)) is not None and not written.unit
    return isinstance(value, Real) and not _is_time(value)


def is_value(value: Any) -> bool:
    """Whether it is a number in any of the forms that `to_si` reads."""
    if isinstance(value, str):
        return numeral(value) is not None
    is_number = isinstance(value, Real | Decimal) or getattr(value, "shape", None) == ()
    return not isinstance(value, bool) and (is_number or _is_time(value) or hasattr(value, "magnitude"))


def difference_to_si(value: Any, unit: str, name: str) -> float:
    """As `to_si`, for a difference of two values in `unit`: a degree is a kelvin, and a gauge has no offset."""
    if unit == "Pa" and isinstance(value, str) and (written := numeral(value)) and written.unit:
        return to_si(value, unit, name) - scale(written.unit, unit, name)[1]
    return to_si(value, "delta K" if unit == "K" else unit, name)


def bare_hint(number: float, unit: str, low: float | None = None, high: float | None = None) -> str:
    """What to say of a bare number that failed, if in the unit that engineers write it would lie within the bounds."""
    shown = Display("%", 0.01) if unit == "-" and high == 1 and number >= 2 else display(unit)
    if unit == "Pa" and number >= _UNUSUAL[unit][1]:
        shown = Display("kPa", 1e3)
    meant = shown.factor * number + shown.offset
    if meant == number or (low is not None and meant < low) or (high is not None and meant > high):
        return ""
    taken = "a fraction" if unit == "-" else f"SI, here {unit}"
    return f"A bare number is taken as {taken}; for another unit write '{number:g} {shown.symbol}'."


def looks_unconverted(number: float, unit: str, name: str) -> bool:
    """Whether a bare number is more usual in the engineering unit than in SI, as a pressure of 120 is."""
    low, high = _UNUSUAL.get(unit, (0, 0))
    if unit == "Pa":
        high = 20 if DIFFERENCE.search(name) else 35_000 if _HIGH.search(name) else high
    return low < abs(number) < high


def _is_time(value: Any) -> bool:
    # NumPy's spans pass for integers, and count in a unit of their own.
    return isinstance(value, timedelta | date) or getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M")


def _number(value: Any, unit: str, name: str, per_mole: PerMole | None) -> float:
    if isinstance(value, str):
        return _from_text(value, unit, name, per_mole)
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        number = to_si(value.magnitude, "-", name)
        try:
            factor, offset = of_quantity(value, unit)
        except ValueError as error:
            raise _refusal(error, unit, name) from None
        return factor * number + offset
    if _is_time(value):
        return convert(_seconds(value, name), "s", unit, f"{name}, a {type(value).__name__}")
    value = value.item() if getattr(value, "shape", None) == () else value
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    raise SpecificationError(f"{name} must be a number, a string with a unit or a pint quantity, not {value!r}.")


def _seconds(span: Any, name: str) -> float:
    if isinstance(span, timedelta):
        return span.total_seconds()
    if re.fullmatch(r"timedelta64\[\d*[^YM\d]+\]", str(getattr(span, "dtype", ""))) and span.shape == ():
        import numpy as np

        return float(span / np.timedelta64(1, "s"))
    raise SpecificationError(f"{name}: {span!r} is no fixed span of time. Give one, such as '90 s' or a timedelta.")


def _from_text(text: str, unit: str, name: str, per_mole: PerMole | None) -> float:
    written = numeral(text)
    if written is None:
        if other := _NOT_FINITE.fullmatch(text):
            return float(other[1])
        example = f"1.5 {display(unit).symbol}".rstrip()
        raise SpecificationError(f"{name}: cannot read '{text}'. Write a number and its unit, such as '{example}'.")
    try:
        # As in Python, 1.234 has a decimal point.
        number = written.value("" if "," in text else ".")
    except ValueError as error:
        raise SpecificationError(f"{name}: '{text}' is ambiguous: {error}.") from None
    return convert(number, written.unit, unit, name, per_mole) if written.unit else number


def convert(number: float, written: str, unit: str, name: str, per_mole: PerMole | None = None) -> float:
    """`number` of the unit `written`, in the SI `unit`."""
    factor, offset = scale(written, unit, name, per_mole)
    return factor * number + offset


def scale(written: str, unit: str, name: str, per_mole: PerMole | None = None) -> tuple[float, float]:
    """The factor and the offset that take a number of the unit `written` to the SI `unit`."""
    shown = display(unit)
    if written == shown.symbol:
        return shown.factor, shown.offset
    # The unit of a variable in an EES program stands in brackets.
    if unit in (written, f"[{written}]") or (unit == "-" and written == "1"):
        return 1.0, 0.0
    if everyday := _EVERYDAY.get((written, unit)):
        return everyday
    try:
        if unit in ("kg/s", "m^3/s") and spellings.parse(written).is_normal:
            return conversion(written, "mol/s").factor * _mole(written, unit, per_mole), 0.0
        found = conversion(written, unit)
        # Only the name tells a difference of pressures from a pressure.
        if found.offset and unit != "K" and DIFFERENCE.search(name.rpartition("column ")[2].rpartition(".")[2]):
            raise ValueError(f"'{written}' is a gauge pressure, but a difference is neither gauge nor absolute.")
    except ValueError as error:
        raise _refusal(error, unit, name) from None
    return found


def _mole(written: str, unit: str, per_mole: PerMole | None) -> float:
    if size := per_mole and per_mole():
        return size
    if unit == "kg/s":
        raise ValueError(f"'{written}' is an amount of gas, and its molar mass is not known here. Give a mass flow.")
    raise ValueError(
        f"'{written}' is the volume at 0 °C and 1.01325 bar, and this is the volume as it flows. "
        f"Give the mass flow of the source in {written}, or this in m3/h."
    )


def _refusal(error: ValueError, unit: str, name: str) -> SpecificationError:
    if not isinstance(error, DimensionError):
        return SpecificationError(f"{name}: {error}")
    wanted = f"a unit such as {display(unit).symbol}" if unit != "-" else "a plain number or a percentage"
    return SpecificationError(f"{name}: {error}; it needs {wanted}.")
