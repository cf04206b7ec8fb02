"""Functions that Python answers with derivatives, such as fluid properties, inside Pyomo expressions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from types import FunctionType
from typing import Any

from ...base.errors import UNDEFINED
from ..effort import meter
from .pyomo_private import PythonFunction


class Function(PythonFunction):
    """A Pyomo external function. Outside its domain it raises ValueError, and the solver steps back."""

    # What a call counts against the budget of a solve, in evaluations of a row. This is a pure fluid's property.
    work = 3

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        """The value, then the derivative by each argument."""
        raise NotImplementedError

    def hessian(self, site: CallSite, *args: float) -> Sequence[float]:
        """Second derivatives in the order 00, 01, 11, 02, ...; by default central differences of the gradient."""
        sizes = [self.size(j, value) for j, value in enumerate(args)]
        here = self.gradient(site, *args)[1:]
        packed: list[float] = []
        for j, value in enumerate(args):
            columns = []
            for step in (1e-6 * sizes[j], -1e-6 * sizes[j]):
                there = self.gradient(site, *args[:j], value + step, *args[j + 1 :])[1:]
                columns.append([(a - b) / step for a, b in zip(there, here, strict=True)])
            norms = [sum(abs(each) * size for each, size in zip(column, sizes, strict=True)) for column in columns]
            # A state often lies exactly on a phase boundary, and the difference that crosses it is no curvature.
            if max(norms) > 2 * min(norms):
                columns = [columns[norms.index(min(norms))]] * 2
            packed += [(columns[0][i] + columns[1][i]) / 2 for i in range(j + 1)]
        return packed

    def size(self, position: int, value: float) -> float:
        """The scale of an argument, for differences."""
        return abs(value) or 1.0

    def typical(self, position: int) -> float | None:
        """A value of an argument at which the function is defined, for a variable of which nothing else is known."""
        return None

    def argument_for(self, site: CallSite, position: int, value: float, args: Sequence[float]) -> float | None:
        """The argument at `position` that gives `value` with the other `args`, if it can tell. It saves iterating."""
        return None

    def data(self) -> Any:
        """The numbers that it was made from, if its name does not tell it from another, as a table's does not."""
        return None

    def fault(self, site: CallSite) -> str:
        """Why no solution may rest on the site's last call, as on an extension that only guides the solver; or ""."""
        return ""

    def warning(self, site: CallSite) -> str:
        """What is doubtful about a solution that rests on the site's last call; or ""."""
        return ""

    def branches(self) -> Sequence[Function]:
        """Smooth functions of the same arguments, if this one is the smallest of them."""
        return ()

    def algebra(self, site: CallSite, model: Any, args: Sequence[Any]) -> Any:
        """The function as plain Pyomo algebra on `model`, valid around the site's last call, or None."""
        return None

    def derivatives(self, args: Sequence[float], second: bool) -> tuple[float, list[float], list[float] | None]:
        site = CallSite(self)
        try:
            value, *gradient = self.gradient(site, *args)
            return value, gradient, list(self.hessian(site, *args)) if second else None
        except UNDEFINED:
            nan, n = float("nan"), len(args)
            return nan, [nan] * n, [nan] * (n * (n + 1) // 2)


class Foreign(Function):
    """A user's own Pyomo `ExternalFunction` with Python callbacks; without a gradient it is differenced."""

    def __init__(self, function: Any, identity: Any) -> None:
        super().__init__(function.name)
        self._foreign, self._identity = function, identity
        # The solver takes a ValueError for the edge of the domain. If it then fails, the user is told of it.
        self.refusal = ""
        self.callbacks = [each for each in vars(function).values() if isinstance(each, FunctionType | partial)]

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        try:
            return self._gradient(args)
        except UNDEFINED as error:
            if all(each == each for each in args):
                self.refusal = f"{type(error).__name__} at ({', '.join(f'{each:.6g}' for each in args)}): {error}"
            raise

    def _gradient(self, args: Sequence[float]) -> Sequence[float]:
        try:
            value, gradient, _ = self._foreign.evaluate_fgh([*args, self._identity], fgh=1)
        except RuntimeError:
            value, gradient = self._called(args), [self._slope(args, j) for j in range(len(args))]
        if any(isinstance(each, complex) for each in (value, *gradient)):
            raise ValueError("outside the function's domain")
        return (value, *gradient[: len(args)])

    def _called(self, args: Sequence[float]) -> float:
        return self._foreign.evaluate([*args, self._identity])

    def _slope(self, args: Sequence[float], j: int) -> float:
        step = 1e-5 * abs(args[j]) or 1e-5
        above, below = (self._called([*args[:j], args[j] + each, *args[j + 1 :]]) for each in (step, -step))
        return (above - below) / (2 * step)


class CallSite:
    """One place where a function is called. It remembers its last call, which the next one starts from."""

    __slots__ = ("args", "function", "memory", "out")

    def __init__(self, function: Function) -> None:
        self.function = function
        self.args: tuple[float, ...] = ()
        self.out: Sequence[float] = ()
        self.memory: Any = None

    def __call__(self, *args: float) -> Sequence[float]:
        if args != self.args:
            meter.done += self.function.work
            self.out = self.function.gradient(self, *args)
            self.args = args
        return self.out
