"""Any Pyomo solver, through a purely algebraic copy of a programme.

An executable cannot call back into Python. So each external call is replaced by its own algebra, or by its Taylor
polynomial if it has none, and each branch by the side that it takes now. The copy is made anew at each answer, until
the true equations hold there.
"""

from __future__ import annotations

import logging
import math
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyomo.environ as pyomo
from pyomo.common.log import LoggingIntercept

from ...base.errors import UNDEFINED, SpecificationError
from ..model.function import CallSite
from ..model.pyomo_private import wait_for_version
from ..model.row import Row
from ..model.tape import SAME_NAME
from .program import Outcome, Program, Range

_FUNCTIONS: dict[str, Any] = {
    **{name: getattr(pyomo, name) for name in SAME_NAME.split()},
    "abs": abs,
    "if": lambda condition, then, otherwise: then if pyomo.value(condition) else otherwise,
    "max": lambda *terms: max(terms, key=pyomo.value),
    "min": lambda *terms: min(terms, key=pyomo.value),
}
# For solvers that read Ipopt's options, unless the user has set them: the copy is scaled, and starts at a solution.
_IPOPT_OPTIONS = {"tol": 1e-9, "bound_relax_factor": 0, "bound_push": 1e-6, "mu_init": 1e-5, "max_iter": 400}
_ROUNDS = 12


def locate(solver: Any) -> Any:
    """The Pyomo solver for "idaes", another name, or an object."""
    if not isinstance(solver, str):
        if not callable(getattr(solver, "solve", None)):
            raise SpecificationError(f"solver must be a name or a Pyomo solver, not {solver!r}.")
        with suppress(Exception):  # its solve will say what is wrong
            wait_for_version(solver)
        return solver
    # A solver that pip installed lies beside Python, which an environment that is not activated leaves off the path.
    name, executable = ("ipopt", _idaes_ipopt()) if solver.lower() == "idaes" else (solver, None)
    program = name.rpartition(":")[2]
    if not (executable or shutil.which(program)):
        executable = shutil.which(program, path=Path(sys.executable).parent)
    with LoggingIntercept(level=logging.DEBUG):
        try:
            found = pyomo.SolverFactory(name, **({"executable": executable} if executable else {}))
            wait_for_version(found)
            if found.available(exception_flag=False):
                return found
            cause = "it does not answer -v as a solver does"
        except Exception as error:  # each of Pyomo's solver plugins has errors of its own
            cause = f"{type(error).__name__}: {error}"
    if place := executable or shutil.which(program):
        raise SpecificationError(f"The solver '{solver}' is installed, as {place}, but Pyomo cannot run it: {cause}.")
    raise SpecificationError(f"Pyomo finds no solver '{solver}'. Install it, or leave solver out for the built-in one.")


def _idaes_ipopt() -> str:
    try:
        import idaes  # pyright: ignore[reportMissingImports]
    except ImportError:
        raise SpecificationError(
            "solver='idaes' needs idaes-pse and its Ipopt. Run: pip install idaes-pse && idaes get-extensions"
        ) from None
    found = idaes.bin_directory and shutil.which("ipopt", path=idaes.bin_directory)
    if not found:
        raise SpecificationError(f"The Ipopt of idaes-pse is not in {idaes.bin_directory}. Run: idaes get-extensions")
    return found


class Copy:
    """The algebraic model around the point `x`. External functions add their own variables and equations to it."""

    def __init__(self, x: list[float]) -> None:
        self.model = model = pyomo.ConcreteModel()
        model.variables, model.equations = pyomo.VarList(), pyomo.ConstraintList()
        model.expressions = pyomo.Expression(pyomo.Any)
        model.dual = pyomo.Suffix(direction=pyomo.Suffix.IMPORT)
        self.shared: dict[Any, Any] = {}
        self.leaves: dict[int, Any] = {}
        self._x = x

    def variable(self, start: float, size: float | None = None, bounds: Range = (0.0, math.inf)) -> Any:
        size = size or abs(start)
        scaled = self.model.variables.add()
        scaled.bounds = [each / size if math.isfinite(each) else None for each in bounds]
        scaled.set_value(start / size, skip_validation=True)
        return size * scaled

    def equation(self, left: Any, right: Any, scale: float) -> Any:
        return self.model.equations.add((left - right) / scale == 0)

    def named(self, expression: Any) -> Any:
        """An expression that is written out once, however often it is used."""
        key = len(self.model.expressions)
        self.model.expressions[key] = expression
        return self.model.expressions[key]

    def expression(self, row: Row) -> Any:
        row.evaluate(self._x)
        return row.tape.replay(lambda slot: self.leaves.get(slot, self._x[slot]), self._call, _FUNCTIONS)

    def _call(self, site: CallSite, args: Sequence[Any]) -> Any:
        moving = [i for i, arg in enumerate(args) if not isinstance(arg, float)]
        if not moving:
            return site.out[0]
        algebra = site.function.algebra(site, self, args)
        if algebra is not None:
            return algebra
        steps = {i: args[i] - site.args[i] for i in moving}
        hessian = site.function.hessian(site, *site.args)
        bend = sum(
            hessian[j * (j + 1) // 2 + i] * steps[i] * steps[j] / (1 + (i == j))
            for j in moving
            for i in moving
            if i <= j
        )
        return site.out[0] + sum(site.out[i + 1] * steps[i] for i in moving) + bend


class Export:
    def __init__(self, program: Program, solver: Any, verbose: bool) -> None:
        self._program, self._solver, self._verbose = program, solver, verbose

    def solve(
        self,
        x: list[float],
        bounds: Mapping[int, Range] | None = None,
        ranges: Mapping[Row, Range] | None = None,
        near: Outcome | None = None,
    ) -> Outcome:
        program, nominal = self._program, self._program.system.nominal
        for _ in range(_ROUNDS):
            try:
                outcome = self._round(x, bounds or {}, ranges or {})
                missed = max((abs(row.error(outcome.x, nominal)) for row in program.equations), default=0.0)
            except UNDEFINED:
                return Outcome(False, x, "it left the range of the properties")
            moved = max(abs(outcome.x[slot] - x[slot]) / max(abs(x[slot]), nominal[slot]) for slot in program.slots)
            if not outcome.solved or (missed < 1e-8 and moved < 1e-3):
                return outcome
            x = outcome.x
        return Outcome(False, x, f"its answers did not settle in {_ROUNDS} rounds")

    def _round(self, x: list[float], bounds: Mapping[int, Range], ranges: Mapping[Row, Range]) -> Outcome:
        program, copy = self._program, Copy(x)
        model, nominal, box = copy.model, program.system.nominal, program.bounds(x, bounds)
        for slot, ends in zip(program.slots, box, strict=True):
            copy.leaves[slot] = copy.variable(x[slot], max(abs(x[slot]), nominal[slot]), ends)

        def scale(row: Row) -> float:
            return row.scale(x, row.evaluate(x)[1], nominal)

        posed = {row: copy.equation(copy.expression(row), 0, scale(row)) for row in program.equations}
        scales = [scale(row) for row in program.inequalities]
        for row, size, ends in zip(program.inequalities, scales, program.ranges(ranges, scales), strict=True):
            low, high = (each / size if math.isfinite(each) else None for each in ends)
            body = copy.expression(row)
            if (low, high) != (None, None) and not isinstance(body, float):
                posed[row] = model.equations.add((low, body / size, high))
        cost = scale(program.objective) if program.objective else 1.0
        model.objective = pyomo.Objective(expr=copy.expression(program.objective) / cost if program.objective else 0)

        if failure := (self._run_new if _is_new_interface(self._solver) else self._run)(model):
            return Outcome(False, x, failure)
        prices = {row: -model.dual.get(each, 0.0) * cost / scale(row) for row, each in posed.items()}
        found = list(x)
        for slot, (low, high) in zip(program.slots, box, strict=True):
            # Strictly inside, as the built-in Ipopt ends: on a bound the model may take another branch.
            room = 1e-9 * (high - low) if slot in bounds else 0.0
            found[slot] = min(max(pyomo.value(copy.leaves[slot]), low + room), high - room)
        slot_prices = dict.fromkeys(program.slots, 0.0)
        for row, price in [*prices.items(), *([(program.objective, 1.0)] if program.objective else [])]:
            for slot, slope in zip(row.slots, row.evaluate(found)[1], strict=True):
                if slot in slot_prices:
                    slot_prices[slot] -= price * slope
        return Outcome(True, found, "solved", pyomo.value(model.objective) * cost, prices, slot_prices)

    def _run(self, model: Any) -> str:
        """Solve the copy in place. Returns why not, if not."""
        solver = self._solver
        names = f"{type(solver).__name__} {getattr(solver, 'name', '')} {getattr(solver, 'options', {}).get('solver')}"
        options = {key: each for key, each in _IPOPT_OPTIONS.items() if key not in getattr(solver, "options", {})}
        known = {"options": options} if "ipopt" in names.lower() or "pounce" in names.lower() else {}
        try:
            results = solver.solve(model, tee=self._verbose, load_solutions=False, **known)
        except Exception as error:  # each of Pyomo's solver plugins has errors of its own
            return f"{type(error).__name__}: {error}"
        if not pyomo.check_optimal_termination(results):
            return str(results.solver.termination_condition)
        model.solutions.load_from(results)
        return ""

    def _run_new(self, model: Any) -> str:
        """The same through a solver of `pyomo.contrib.solver`."""
        solver = self._solver
        options = {key: each for key, each in _IPOPT_OPTIONS.items() if key not in solver.config.solver_options}
        known = {"solver_options": {**dict(solver.config.solver_options), **options}} if "ipopt" in solver.name else {}
        try:
            quiet = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
            results = solver.solve(model, tee=self._verbose, **quiet, **known)
            if results.solution_status.name != "optimal":
                return results.termination_condition.name
            results.solution_loader.load_vars()
            model.dual.update(results.solution_loader.get_duals())
        except Exception as error:  # as above
            return f"{type(error).__name__}: {error}"
        return ""


def _is_new_interface(solver: Any) -> bool:
    bases = {base.__name__ for base in type(solver).__mro__ if base.__module__.startswith("pyomo.contrib.solver")}
    return "SolverBase" in bases and "LegacySolverWrapper" not in bases
