"""Curves given as tables, for use in any equation."""

from __future__ import annotations

import hashlib
import os
import warnings
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias, cast

import numpy as np
from pyomo.common.errors import PyomoException
from pyomo.core.expr import (
    AbsExpression,
    DivisionExpression,
    NegationExpression,
    PowExpression,
    ProductExpression,
    SumExpression,
)

from ...base.conversion import same_dimension
from ...base.errors import SpecificationError
from ...base.quantities import show, to_si
from ...solver.model.expression import Expression
from ...solver.model.function import CallSite, Function
from .curve_table import CurveColumn, read_columns

# A function of an expression, or what a `Curve` is made from: the path of a table, pairs, a mapping or a DataFrame.
CurveLike: TypeAlias = Callable[[Any], Any] | str | os.PathLike[str] | Iterable[Any]


class Curve:
    """y(x) through the points of a table: `Curve([(0.4, 0.85), (0.7, 0.96), (1, 1)])`. Call it with an expression.

    `points` are pairs, a mapping, a Series, a DataFrame or the path of a CSV or xlsx file. Of a table with more than
    two columns, `x` and `y` name those to take; with no `points` they are the two lists. Units in headers and cells are
    converted to SI. The curve is smooth, and never leaves the range between two neighbouring points. Beyond the table
    it runs on straight, and a result that lies there has a warning.
    """

    def __init__(self, points: Any = None, x: Any = None, y: Any = None, *, name: str | None = None) -> None:
        across, up = read_columns(points, x, y)
        self.name = name or (Path(points).name if isinstance(points, str | os.PathLike) else up.name)
        self.units = across.unit, up.unit  # in SI, or "" where the table names none
        self.x, self.y = zip(*_ordered(across, up, self.title), strict=True)
        self._spline = _Spline(self.x, self.y, self.title, across.unit)

    @classmethod
    def of(cls, given: CurveLike, name: str) -> Any:
        """A function as it is, and a table as a Curve."""
        return given if callable(given) and not isinstance(given, Mapping) else cls(given, name=name)

    @staticmethod
    def apply(curve: Callable[[Any], Any], x: Expression, name: str) -> Any:
        """A user's curve or function at the expression `x`, or an error under its `name` if it takes only numbers."""
        with taking_expressions(name):
            return curve(x)

    @property
    def title(self) -> str:
        return f"the curve '{self.name}'" if self.name else "a curve"

    def __repr__(self) -> str:
        return f"Curve({list(zip(self.x, self.y, strict=True))})"

    def __call__(self, x: Any) -> Any:
        if hasattr(x, "is_expression_type"):
            self._require_dimension(x)
            return self._spline(x)
        if isinstance(x, list | tuple) or getattr(x, "ndim", 0):
            return np.array([self(each) for each in x])
        site = CallSite(self._spline)
        value = site(to_si(x, self.units[0] or "-", f"The argument of {self.title}"))[0]
        if warning := self._spline.warning(site):
            warnings.warn(f"{warning[0].upper()}{warning[1:]}.", stacklevel=2)
        return value

    def _require_dimension(self, x: Any) -> None:
        own, given = self.units[0], _powers(x) if self.units[0] else None
        if given is None or given == {own: 1} or same_dimension(given, own):
            return
        unit = " ".join(f"({name})^{power:g}" if power != 1 else name for name, power in given.items())
        message = (
            f"The first column of {self.title} is in {own}, but it is called with {getattr(x, 'path', x)}, which is "
            f"{f'in {unit}' if unit else 'a plain number'}. Name the columns with x= and y=, or call it with another."
        )
        # A user's own variable may have been declared with no unit.
        if not given:
            return warnings.warn(message, stacklevel=3)
        raise SpecificationError(message)


def _powers(x: Any) -> dict[str, float] | None:
    """The unit of an expression, as powers of its variables' units; None where a bare number may hide one."""
    if not hasattr(x, "is_expression_type"):
        return None
    if not x.is_expression_type():
        unit = getattr(x, "unit", "")
        return {} if unit == "-" else {unit: 1} if unit else None
    parts = [_powers(each) for each in x.args]
    if x.is_named_expression_type() or isinstance(x, SumExpression | NegationExpression | AbsExpression):
        return next((each for each in parts if each is not None), None)
    if isinstance(x, PowExpression) and parts[0] is not None and isinstance(x.args[1], int | float):
        return {name: power * x.args[1] for name, power in parts[0].items()}
    if isinstance(x, ProductExpression | DivisionExpression) and None not in parts:
        (first, second), sign = cast(Any, parts), -1 if isinstance(x, DivisionExpression) else 1
        return {name: power for name in first | second if (power := first.get(name, 0) + sign * second.get(name, 0))}
    return None


def _ordered(x: CurveColumn, y: CurveColumn, title: str) -> list[tuple[float, float]]:
    points = sorted(set(zip(x.values, y.values, strict=True)))
    for (x0, y0), (x1, y1) in pairwise(points):
        if x0 == x1:
            raise SpecificationError(f"At {show(x0, x.unit)}, {title} has two values: {y0:g} and {y1:g}.")
    if len(points) < 2:
        raise SpecificationError(f"At least two points are needed for {title}; it has {len(points)}.")
    return points


def _slopes(x: Sequence[float], y: Sequence[float]) -> list[float]:
    """Those of a cubic spline, cut back where it would overshoot (Hyman, 1983)."""
    from scipy.interpolate import CubicSpline

    secants = (np.diff(y) / np.diff(x)).tolist()
    slopes = []
    for slope, left, right in zip(CubicSpline(x, y)(x, 1), secants[:1] + secants, secants + secants[-1:], strict=True):
        is_monotone = left * right > 0 and slope * left > 0
        slopes.append(float(np.sign(left) * min(abs(slope), 3 * abs(left), 3 * abs(right))) if is_monotone else 0.0)
    # With no slope at an end, a solver that strays beyond the table could not come back.
    for end in (0, -1):
        slopes[end] = slopes[end] or secants[end] * 1e-3
    return slopes


class _Spline(Function):
    def __init__(self, x: Sequence[float], y: Sequence[float], title: str, unit: str) -> None:
        # The name tells one table from another wherever equations are compared as text.
        super().__init__(f"curve_{hashlib.sha256(repr((x, y)).encode()).hexdigest()[:8]}")
        self._x, self._title, self._unit, slopes = x, title, unit, _slopes(x, y)
        self._pieces = [(x[0], y[0], slopes[0], 0.0, 0.0)]
        for (x0, y0, d0), (x1, y1, d1) in pairwise(zip(x, y, slopes, strict=True)):
            width, secant = x1 - x0, (y1 - y0) / (x1 - x0)
            self._pieces.append((x0, y0, d0, (3 * secant - 2 * d0 - d1) / width, (d0 + d1 - 2 * secant) / width**2))
        self._pieces.append((x[-1], y[-1], slopes[-1], 0.0, 0.0))

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        start, a, b, c, d = self._pieces[bisect_right(self._x, args[0])]
        t = args[0] - start
        return a + t * (b + t * (c + t * d)), b + t * (2 * c + 3 * t * d)

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        start, _, _, c, d = self._pieces[bisect_right(self._x, args[0])]
        return (2 * c + 6 * d * (args[0] - start),)

    def typical(self, position: int) -> float:
        return (self._x[0] + self._x[-1]) / 2

    def data(self) -> Any:
        return self._pieces

    def warning(self, site: CallSite) -> str:
        at, low, high = site.args[0], self._x[0], self._x[-1]
        if max(low - at, at - high) <= 1e-6 * (high - low):
            return ""
        at, low, high = (show(each, self._unit, 4) for each in (at, low, high))
        return f"{self._title} is extrapolated to {at}; its table runs from {low} to {high}"


@contextmanager
def taking_expressions(what: str) -> Iterator[None]:
    """Around the call of a user's function with an expression: a plain error if it takes only numbers."""
    try:
        yield
    except (TypeError, ValueError, PyomoException) as error:
        if isinstance(error, SpecificationError) or not any(each in str(error) for each in _NUMBERS_ONLY):
            raise
        raise SpecificationError(
            f"{what} is called with an expression, whose value is not known yet, and can take only a number. "
            "For a table use cyclewright.core.Curve in place of np.interp and the like; for math.sqrt or math.exp, "
            "those of pyomo.environ; and for if, min and max, smooth_min and smooth_max."
        ) from error


# What Pyomo, numpy and scipy say when an expression meets code that needs a number.
_NUMBERS_ONLY = ("Pyomo", "Cannot cast", "array element with a sequence", "object arrays", "ufunc", "object too deep")
