"""Rows as CasADi expressions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any

import casadi
import numpy as np

from ..base.errors import UNDEFINED
from .effort import LINEARISATION, meter
from .interrupts import held, hold
from .model.function import CallSite
from .model.row import Row
from .model.tape import SAME_NAME

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(casadi, name) for name in SAME_NAME.split()},
    "abs": casadi.fabs,
    "if": casadi.if_else,
    "max": lambda *terms: reduce(casadi.fmax, terms),
    "min": lambda *terms: reduce(casadi.fmin, terms),
}


class Taylor:
    """Stands in for each external call with its second-order Taylor polynomial about the present arguments.

    The coefficients are symbols, so CasADi differentiates the rows exactly with no Python inside, and one callback
    fills in all the `Coefficients` for a point.
    """

    def __init__(self) -> None:
        self._first: list[Any] = []
        self._second: list[Any] = []

    @staticmethod
    def counts(arguments: int) -> tuple[int, int]:
        """Of a call's first coefficients, which are its arguments, value and gradient, and of its second ones."""
        return 2 * arguments + 1, arguments * (arguments + 1) // 2

    @property
    def first(self) -> Any:
        return casadi.vertcat(casadi.SX(0, 1), *self._first)

    @property
    def second(self) -> Any:
        return casadi.vertcat(casadi.SX(0, 1), *self._second)

    def stand_in(self, site: CallSite, args: Sequence[Any]) -> Any:
        first, second = (casadi.SX.sym("coefficient", count) for count in self.counts(len(args)))
        self._first.append(first)
        self._second.append(second)
        return _polynomial(len(args))(casadi.vertcat(*args), first, second)


@cache
def _polynomial(n: int) -> Any:
    args, first, second = (casadi.SX.sym("x", count) for count in (n, *Taylor.counts(n)))
    step, curvature = args - first[:n], casadi.triu2symm(casadi.SX(casadi.Sparsity.upper(n), second))
    value = first[n] + casadi.dot(first[n + 1 :], step) + casadi.bilin(curvature, step, step) / 2
    return casadi.Function("taylor", [args, first, second], [value])


class Coefficients:
    """The numbers of the Taylor polynomials in some rows."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = [row for row in rows if row.tape.sites]
        self._sites = [site for row in self._rows for site in row.tape.sites]
        each = [Taylor.counts(len(step) - 2) for row in self._rows for step in row.tape.steps if step[0] == "call"]
        self._work = LINEARISATION + sum(site.function.work for site in self._sites)
        self.counts = sum(first for first, _ in each), sum(second for _, second in each)

    def first(self, x: list[float]) -> list[float]:
        for row in self._rows:
            row.evaluate(x)
        return [each for site in self._sites for part in (site.args, site.out) for each in part]

    def second(self) -> list[float]:
        """At the point of the last `first`."""
        meter.done += self._work
        return [each for site in self._sites for each in site.function.hessian(site, *site.args)]


def guarded(function: Callable[[], Any]) -> Any:
    """Its numbers for CasADi, or NaN. After an error all are NaN, so that the solver soon gives up."""
    try:
        return np.nan if isinstance(held(), Exception) else function()
    except UNDEFINED:
        pass
    except BaseException as error:
        hold(error)
    return np.nan


class Callback(casadi.Callback):
    """A Python function from one vector to another inside a CasADi graph. Where it is undefined it gives NaN."""

    def __init__(self, name: str, function: Callable[[np.ndarray], Any], inputs: int, outputs: int) -> None:
        super().__init__()
        self._function, self._sizes = function, (inputs, outputs)
        self._last: tuple[bytes, Any] | None = None
        self.construct(name, {})

    def forget(self) -> None:
        self._last = None

    def get_sparsity_in(self, i: int) -> Any:
        return casadi.Sparsity.dense(self._sizes[0])

    def get_sparsity_out(self, i: int) -> Any:
        return casadi.Sparsity.dense(self._sizes[1])

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Any, results: Any) -> int:  # pyright: ignore[reportIncompatibleMethodOverride]
        key = bytes(arguments[0])
        if self._last is None or self._last[0] != key:
            self._last = key, guarded(lambda: self._function(np.frombuffer(key)))
        if self._sizes[1] and results[0] is not None:
            np.frombuffer(results[0])[:] = self._last[1]
        return 0
