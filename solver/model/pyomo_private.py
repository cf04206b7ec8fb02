"""Every use of Pyomo's private attributes. Its public accessors would slow each warm solve, or do not exist."""

from __future__ import annotations

import subprocess
from collections.abc import Iterable, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

from pyomo.common import dependencies
from pyomo.core.base.external import ExternalFunction


def spare_scipy() -> None:
    """Pyomo loads `scipy.stats` as soon as anyone imports SciPy, which takes a second. Let that wait."""
    getattr(dependencies.DeferredImportCallbackFinder, "_callbacks", {}).pop("scipy", None)


def put_value(variable: Any, number: float | None) -> None:
    """`set_value` would check the number against the domain again."""
    variable._value = number


def put_values(variables: Iterable[Any], slots: Iterable[int], x: Sequence[float]) -> None:
    """As `put_value` for many, with None for NaN."""
    for variable, slot in zip(variables, slots, strict=True):
        number = x[slot]
        variable._value = number if number == number else None


_BOUNDS, _STATEMENT = attrgetter("_lb", "_ub", "_domain"), attrgetter("_active", "_expr")
_FIXED = attrgetter("_fixed")


def raw_bounds(variables: Iterable[Any]) -> list[Any]:
    """The lower bound, upper bound and domain of each in turn, as they were given; `bounds` works them out anew."""
    return list(chain.from_iterable(map(_BOUNDS, variables)))


def statements(constraints: Iterable[Any]) -> Iterable[Any]:
    """Whether each is active, and its expression, in turn."""
    return chain.from_iterable(map(_STATEMENT, constraints))


def fixed_flags(variables: Iterable[Any]) -> tuple[bool, ...]:
    return tuple(map(_FIXED, variables))


def members(component: Any) -> Iterable[Any]:
    """What an indexed component holds, with no pass over its index set."""
    return component._data.values()


def called_function(expression: Any) -> Any:
    """The external function that the expression is a call of, or None."""
    return getattr(expression, "_fcn", None)


def wait_for_version(solver: Any) -> None:
    """Pyomo gives an executable a few seconds to tell its version, and takes one that is slower for broken."""
    if hasattr(solver, "_version_timeout"):
        solver._version_timeout = None
    # The limit of its ASL plugin cannot be set, so the executable is asked again with none.
    if type(solver).__name__ == "ASL" and solver.version() is None and (program := solver.executable()):
        answer = subprocess.run([program, "-v"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
        if answer.returncode:
            raise OSError(f"asked for its version, it said '{answer.stdout.decode(errors='replace').strip()[-200:]}'")
        solver._version = (0, 0, 0, 0)


class PythonFunction(ExternalFunction):
    """An external function that `derivatives` answers."""

    # Pyomo's incidence analysis, which IDAES's diagnostics use, asks every external function for its library.
    _library = "cyclewright"

    def __init__(self, name: str) -> None:
        super().__init__(name=name)
        self._function = name

    def derivatives(self, args: Sequence[float], second: bool) -> tuple[float, list[float], list[float] | None]:
        """The value, the gradient and, if asked for, the packed second derivatives."""
        raise NotImplementedError

    def _evaluate(self, args: Sequence[float], fixed: Any, fgh: int) -> tuple[float, list[float], list[float] | None]:
        return self.derivatives(args, second=fgh == 2)
