"""The choice of the solver that takes all equations at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..failure import Failure
from ..methods.square import Square
from .program import Program, Solver


def backend(solver: Any, verbose: bool) -> Callable[[Program], Solver]:
    """Imported only when needed, since most solves need neither."""
    if solver is None or solver == "casadi":
        from .ipopt import Ipopt

        return lambda program: Ipopt(program, verbose)
    from .export import Export, locate

    found = locate(solver)
    return lambda program: Export(program, found, verbose)


def solve_at_once(square: Square, x: list[float], make_solver: Callable[[Program], Solver]) -> list[float]:
    """Let a solver of nonlinear programmes solve the square system from `x`, and check its answer."""
    blocks = [part for part in square.blocks if part.slots[0] not in square.dispensable]
    rows, slots = [row for part in blocks for row in part.rows], [slot for part in blocks for slot in part.slots]
    outcome = make_solver(Program(square.system, rows, slots)).solve(x)
    missed = [row for row in rows if not abs(row.error(outcome.x, square.system.nominal)) < 1e-7]
    if missed or not outcome.solved:
        raise Failure("solver", outcome.x, missed, detail=outcome.status)
    return square.complete(outcome.x)
