"""Numbers that carry their derivatives, so that whatever is computed step by step has an exact gradient."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...solver.effort import meter
from ...solver.model.function import CallSite, Function
from .. import limits
from ..reading.syntax import Mistake, Origin


class Dual:
    __slots__ = ("slopes", "value")

    def __init__(self, value: float, slopes: Any) -> None:
        self.value, self.slopes = value, slopes

    def __float__(self) -> float:
        return self.value

    def __neg__(self) -> Dual:
        return Dual(-self.value, -self.slopes)

    def __add__(self, other: Any) -> Dual:
        if other.__class__ is Dual:
            return Dual(self.value + other.value, self.slopes + other.slopes)
        return Dual(self.value + other, self.slopes)

    def __sub__(self, other: Any) -> Dual:
        if other.__class__ is Dual:
            return Dual(self.value - other.value, self.slopes - other.slopes)
        return Dual(self.value - other, self.slopes)

    def __mul__(self, other: Any) -> Dual:
        if other.__class__ is Dual:
            return Dual(self.value * other.value, self.slopes * other.value + other.slopes * self.value)
        return Dual(self.value * other, self.slopes * other)

    def __truediv__(self, other: Any) -> Dual:
        if other.__class__ is Dual:
            ratio = self.value / other.value
            return Dual(ratio, (self.slopes - other.slopes * ratio) / other.value)
        return Dual(self.value / other, self.slopes / other)

    def __rsub__(self, other: float) -> Dual:
        return Dual(other - self.value, -self.slopes)

    def __rtruediv__(self, other: float) -> Dual:
        ratio = other / self.value
        return Dual(ratio, self.slopes * (-ratio / self.value))

    def __pow__(self, other: Any) -> Any:
        return power(self, other)

    def __rpow__(self, other: float) -> Any:
        return power(other, self)

    __radd__, __rmul__ = __add__, __mul__


def is_number(value: Any) -> bool:
    """As opposed to a string or a Pyomo expression."""
    return isinstance(value, float | int | Dual)


def chained(value: float, args: Sequence[Any], slopes: Sequence[float]) -> Any:
    """A function's value, given its derivative by each argument."""
    terms = [each.slopes * slope for each, slope in zip(args, slopes, strict=True) if each.__class__ is Dual]
    return Dual(float(value), sum(terms[1:], terms[0])) if terms else float(value)


def power(base: Any, exponent: Any) -> Any:
    a, b = float(base), float(exponent)
    try:
        value = math.pow(a, b)
    except ValueError:
        raise ValueError(f"{a:.6g} cannot be raised to the power {b:.6g}") from None
    by_base = b * math.pow(a, b - 1) if a or b >= 1 else 1.0
    return chained(value, (base, exponent), (by_base, value * math.log(a) if a > 0 else 0.0))


def differenced(function: Callable[..., Sequence[float]], args: Sequence[Any]) -> list[Any]:
    """The values of a function that knows no derivatives, with central differences by the arguments that have any."""
    plain = [each.value if each.__class__ is Dual else each for each in args]
    here = np.array(function(*plain), dtype=float)
    slopes = np.zeros((len(here), len(args)))
    for j in (j for j, each in enumerate(args) if each.__class__ is Dual):
        step, sides = 1e-5 * abs(plain[j]) or 1e-7, []
        for signed in (step, -step):
            try:
                sides.append((np.array(function(*plain[:j], plain[j] + signed, *plain[j + 1 :])) - here) / signed)
            except (ArithmeticError, ValueError):
                continue  # at the edge of its domain, or an argument that must be whole
        slopes[:, j] = np.mean(sides, axis=0) if sides else 0.0
    return [chained(value, args, row) for value, row in zip(here, slopes.tolist(), strict=True)]


class Run:
    """One evaluation of a function. If it `checks`, it collects what is wrong or doubtful on the way."""

    def __init__(self, sites: dict[Any, CallSite] | None = None, checks: bool = False) -> None:
        self.checks = checks
        self.faults: list[str] = []
        self.warnings: list[str] = []
        self.common: dict[str, Any] = {}
        self.cells: dict[tuple[str, int, str], Any] = {}  # what routines have written into tables
        self.depth = self.steps = 0
        self._sites, self._calls = {} if sites is None else sites, 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        meter.done += steps // 5 or 1
        if self.steps > limits.STEPS:
            raise Mistake(f"This has not ended within the limit of {limits.STEPS} steps.")

    def call(self, function: Function, *args: Any) -> Any:
        """The n-th call of each run starts from that of the last run."""
        self.spend(25)
        self._calls += 1
        key = self._calls % 200, id(function)
        site = self._sites.get(key) or self._sites.setdefault(key, CallSite(function))
        numbers = [float(each) for each in args]
        try:
            value, *slopes = site(*numbers)
        except (ArithmeticError, ValueError) as error:
            state = getattr(function, "state", None)
            raise ValueError(f"{state(numbers)}: {error}" if state else str(error)) from None
        if self.checks:
            fault = function.fault(site)
            self.faults += [fault] if fault else []
            self.warn("" if fault else function.warning(site))
        return chained(value, args, slopes)

    def warn(self, text: str) -> None:
        if self.checks and text and len(self.warnings) < 5 and text not in self.warnings:
            self.warnings.append(text)


class Computed(Function):
    """A function that `compute` works out on numbers or duals, and that can stand in an equation."""

    origin: Origin | None = None  # of the first equation that it stands in

    def compute(self, run: Run, *args: Any) -> Any:
        raise NotImplementedError

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        site.memory = site.memory or {}
        try:
            with np.errstate(all="ignore"):
                return gradient_of(self.compute(Run(site.memory), *seeded(args)), len(args))
        except Mistake as mistake:
            raise (self.origin or Origin("", 1, "")).error(str(mistake)) from None

    def checked(self, site: CallSite) -> Run:
        run = Run(site.memory, checks=True)
        self.compute(run, *site.args)
        return run

    def fault(self, site: CallSite) -> str:
        return next(iter(self.checked(site).faults), "")

    def warning(self, site: CallSite) -> str:
        return "; ".join(self.checked(site).warnings)


def seeded(args: Sequence[float]) -> list[Dual]:
    if not math.isfinite(sum(args)):
        raise ValueError("an argument is undefined")
    return [Dual(float(value), row) for value, row in zip(args, np.eye(len(args)), strict=True)]


def gradient_of(result: Any, count: int) -> list[float]:
    found = [result.value, *result.slopes.tolist()] if result.__class__ is Dual else [float(result), *[0.0] * count]
    if not math.isfinite(sum(found)):
        raise ValueError("the result is no finite number")
    return found
