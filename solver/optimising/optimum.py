"""Optimisation: how the nonlinear programme is posed, and where it starts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product

from ...base.errors import UNDEFINED
from ..effort import BUDGET, Effort, is_over_limit, meter
from ..failure import Failure
from ..methods.counts import CountRule, estimated
from ..methods.square import Square
from ..model.row import Row
from ..model.structure import upstream
from .program import Outcome, Program, Range, Solver
from .search import CountSearch

Start = Mapping[int, float]

# With more unknowns a programme needs over 30 iterations anyway, and a second compilation is dear.
_LARGE = 1000
# After the work of so many evaluations of the whole plant, a search that has failed gets no further start.
_EVALUATIONS = 500
# An objective that has fallen by less than this share may have started level.
_LEVEL = 1e-7


@dataclass
class Optimiser:
    """Minimises `objective` over the `varied` slots, which `square` takes as given. Its methods raise Failure.

    `safeguards` are inequalities that the square's review enforces in any case.
    """

    square: Square
    given: Mapping[int, float]
    objective: Row
    varied: Mapping[int, Range]
    limits: Sequence[Row]
    safeguards: Sequence[Row]
    counts: Sequence[CountRule]
    make_solver: Callable[[Program], Solver]

    def first(self, last: list[float] | None) -> Outcome:
        """From the present values, or from the first of some other points at which the plant has a solution."""
        failure: Failure | None = None
        failed_programs, effort, rows = 0, Effort(), self.square.system.equations
        evaluation = len(rows) + sum(site.function.work for row in rows for site in row.tape.sites)
        limit = meter.done + max(BUDGET, _EVALUATIONS * evaluation)
        for start in self._starts():
            try:
                x = self._solved(start, last, effort)
            except Failure as unsolved:
                failure = failure or unsolved
                continue
            try:
                return self._off_a_summit(x, self._descend(x))
            except Failure as unsolved:
                failure = failure if failed_programs else unsolved
                failed_programs, effort = failed_programs + 1, Effort()
                if failed_programs == 3 or meter.done > limit or is_over_limit():
                    break
        assert failure is not None
        raise failure

    def from_start(self, start: Start, near: list[float] | None) -> Outcome:
        """Where the plant has no solution at the start, from half way between it and the solution `near`."""
        effort = Effort()
        for share in (1.0, 0.5) if near else ():
            with suppress(Failure):
                assert near is not None
                moved = {slot: near[slot] + share * (each - near[slot]) for slot, each in start.items()}
                x = self._solved(moved, near, effort)
                break
        else:
            x = self._solved(start, None, effort)
        return self._descend(x)

    def _off_a_summit(self, start: list[float], best: Outcome) -> Outcome:
        """Ipopt stops at any level start, such as the maximum that an earlier search has left when this minimises."""
        if any(abs(best.x[slot] - start[slot]) > 0.01 * (high - low) for slot, (low, high) in self.varied.items()):
            return best
        was = self.objective.evaluate(start)[0]
        if was - best.objective > _LEVEL * abs(was):
            return best
        here, nominal = best, self.square.system.nominal
        fixed = {slot: here.x[slot] for slot in (*self.given, *self.varied)}
        for (slot, (low, high)), side in product(self.varied.items(), (-1, 1)):
            if low < here.x[slot] - 0.03 * (high - low) and here.x[slot] + 0.03 * (high - low) < high:
                with suppress(Failure, *UNDEFINED):
                    x = self.square.warm({**fixed, slot: here.x[slot] + side * 0.03 * (high - low)}, here.x)
                    is_lower = self.objective.evaluate(x)[0] < here.objective - 1e-7 * abs(here.objective)
                    if is_lower and not any(row.is_broken(x, nominal) for row in self.limits):
                        best = min(best, self._descend(x), key=lambda each: each.objective)
        return best

    def _starts(self) -> Iterator[Start]:
        ranges = self.varied.items()
        yield {slot: inside((low, high), (self.given[slot] - low) / (high - low or 1)) for slot, (low, high) in ranges}
        yield {slot: inside(ends, 0.5) for slot, ends in ranges}
        yield from spread(self.varied, 10)

    def _solved(self, start: Start, last: list[float] | None, effort: Effort) -> list[float]:
        return self.square.solve(estimated(self.square, self.counts, {**self.given, **start}), last, effort)

    def _descend(self, x: list[float]) -> Outcome:
        whole = self._program(x, self.safeguards)
        # A safeguard that needs equations of its own, as a pinch does, is dear and seldom binds.
        lean = self._program(x, ())
        known = {*lean.slots, *(slot for row in lean.equations for slot in row.slots)}
        lean = self._program(x, [row for row in self.safeguards if known.issuperset(row.slots)])
        if not self.counts and _calls(lean) < 0.9 * _calls(whole):
            with suppress(Failure):
                return self._search(lean, x)
        return self._search(whole, x)

    def _search(self, program: Program, x: list[float]) -> Outcome:
        solvers = [cache(partial(self.make_solver, each)) for each in _forms(program, bool(self.counts))]
        best = CountSearch(self.square, self.objective, self.given, self.varied, self.counts, solvers).run(x)
        nominal = self.square.system.nominal
        undefined = {row for row in program.inequalities if not row.is_defined(best.x)}
        if broken := [row for row in self.limits if row.is_broken(best.x, nominal) or row in undefined]:
            raise Failure("no optimum", best.x, broken, list(self.varied))
        return best

    def _program(self, x: list[float], safeguards: Sequence[Row]) -> Program:
        square, system, moving = self.square, self.square.system, set(self.varied)
        for part in square.blocks:
            if any(slot in moving for row in part.rows for slot in row.slots):
                moving.update(part.slots)
        # Where a safeguard holds exactly it is an identity, such as that of a pipe with no loss, and has no interior.
        loose = [row for row in safeguards if row.is_defined(x) and abs(row.error(x, system.nominal)) > 1e-7]
        inequalities = [row for row in (*self.limits, *loose) if not moving.isdisjoint(row.slots)]
        inequalities += [count.shortfall for count in self.counts]
        # Outputs that neither the objective nor a limit or bound depends on are left to the closing solve.
        wanted = [slot for row in (self.objective, *inequalities) for slot in row.slots]
        blocks = upstream(square.blocks, [*wanted, *(slot for slot in moving if system.has_own_bounds(slot))])
        blocks = [part for part in blocks if part.slots[0] in moving]
        rows, slots = [row for part in blocks for row in part.rows], [slot for part in blocks for slot in part.slots]
        return Program(system, rows, [*slots, *self.varied], inequalities, self.objective)


def inside(ends: Range, share: float) -> float:
    return ends[0] + min(max(share, 1e-3), 1 - 1e-3) * (ends[1] - ends[0])


def spread(varied: Mapping[int, Range], count: int) -> list[Start]:
    """Seeded points all over the ranges. A larger count keeps the points of a smaller one."""
    from scipy.stats.qmc import Halton

    points = Halton(len(varied), seed=0).random(count).tolist()
    return [{slot: inside(varied[slot], share) for slot, share in zip(varied, each, strict=True)} for each in points]


def _calls(program: Program) -> int:
    """A measure of the work in one evaluation: the arguments of all external calls."""
    steps = (step for row in program.equations for step in row.tape.steps)
    return sum(len(step) - 2 for step in steps if step[0] == "call")


def _forms(program: Program, has_counts: bool) -> list[Program]:
    """The ways to pose a programme, in the order to try them."""
    first = replace(program, cautious=True, iterations=program.iterations if has_counts else 100)
    relaxed = first.without_kinks()
    if relaxed is None:
        return [first, program]
    bold = [replace(relaxed, cautious=False, iterations=program.iterations)]
    if len(program.slots) > _LARGE:
        return [relaxed, first, *bold]
    return [replace(first, iterations=30), relaxed, program, *bold]
