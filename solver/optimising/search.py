"""The search over neighbouring counts, each step of which is a nonlinear programme."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from ...base.errors import UNDEFINED
from ..effort import Effort
from ..failure import Failure
from ..methods.counts import CountRule, recount
from ..methods.square import Square
from ..methods.trials import Solve, TrialSolves
from ..model.row import Row
from ..model.structure import upstream
from .program import Outcome, Range, Solver

# An optimum often lies on the edge between two counts. This margin keeps a later solve on the same side.
_MARGIN = 5e-5
# A neighbouring count is tried unless it is expected to be worse by more than this share.
_HOPELESS = 3e-4
# Of a solve's budget, for each of the search's many solves. They all start beside a solution.
_SHARE = 0.2
_ANYWHERE = (-math.inf, math.inf)


class CountSearch:
    """Settles the counts one after the other: each walks up or down for as long as the optimum improves."""

    def __init__(
        self,
        square: Square,
        objective: Row,
        given: Mapping[int, float],
        varied: Mapping[int, Range],
        counts: Sequence[CountRule],
        solvers: list[Callable[[], Solver]],
    ) -> None:
        self.square, self.given, self.varied, self.counts, self.solvers = square, given, varied, counts, solvers
        self.objective = objective
        self._solve: Solve = self._in_full
        self.record = math.inf  # the best objective so far with every count obeying its rule
        self.failure: Failure | None = None

    def run(self, x: list[float]) -> Outcome:
        """Only the winner is solved in full and reviewed. If it fails there, the search is repeated with reviews."""
        if self.counts:
            rows = [self.objective, *(row for each in self.counts for row in each.rows)]
            self._solve = TrialSolves(self.square, rows, self._in_full).solve
            best = self._search(x)
            with suppress(Failure):
                best.x = self.square.warm(self._fixed(best.x), best.x)
                return best
        self._solve, self.record, self.failure = self._in_full, math.inf, None
        return self._search(x)

    def _search(self, x: list[float]) -> Outcome:
        best = self._best(recount(self.square, self.counts, self._fixed(x), x, self._solve), {}, None)
        if best is None:
            assert self.failure is not None
            raise self.failure
        return best

    def _in_full(self, given: Mapping[int, float], near: list[float]) -> list[float]:
        return self.square.solve(given, near, Effort(_SHARE))

    def _fixed(self, x: list[float]) -> dict[int, float]:
        return {**self.given, **{slot: x[slot] for slot in [*self.varied, *(count.slot for count in self.counts)]}}

    def _continuous(self, x: list[float], bands: dict[Row, Range], near: Outcome | None) -> Outcome | None:
        """The optimum with the counts of `x`; only those in `bands` must obey their rules."""
        ranges = {count.shortfall: bands.get(count.shortfall, _ANYWHERE) for count in self.counts}
        # With a band the programme is often infeasible, and no other form would change that.
        for solver in self.solvers[:1] if bands else list(self.solvers):
            outcome = solver().solve(x, self.varied, ranges, near)
            if "infeasible" in outcome.status:
                self.failure = self.failure or self._no_optimum(outcome, x)
                return None
            try:
                if not outcome.solved:
                    raise self._no_optimum(outcome, x)
                found, outcome.x = outcome.x, self._solve(self._fixed(outcome.x), outcome.x)
            except Failure as failure:
                self.failure = failure if not bands else self.failure or failure
                continue
            # A relaxation that is not tight has moved when it is solved as equations again.
            nominal = self.square.system.nominal
            if all(abs(outcome.x[i] - found[i]) <= 1e-4 * max(abs(found[i]), nominal[i]) for i in self.objective.slots):
                self.solvers.insert(0, self.solvers.pop(self.solvers.index(solver)))
                return outcome
            self.failure = self.failure or self._no_optimum(outcome, x)
        return None

    def _no_optimum(self, outcome: Outcome, start: list[float]) -> Failure:
        x, system = outcome.x, self.square.system
        try:
            x = self._in_full(self._fixed(x), x)
            broken = [row for row in system.inequalities if row.error(x, system.nominal) > 1e-6]
        except (Failure, *UNDEFINED):
            broken = []
            # An infeasible search may end where the equations have no solution. Then its start tells the limits.
            if "infeasible" in outcome.status:
                defined = (row for row in system.inequalities if row.is_defined(start))
                broken = [row for row in defined if row.error(start, system.nominal) > 1e-6]
                x = start if broken else x
        return Failure("no optimum", x, broken, list(self.varied), outcome.status)

    def _best(self, x: list[float], bands: dict[Row, Range], near: Outcome | None) -> Outcome | None:
        """The best point at which the counts that have a band keep their values."""
        is_last = len(bands) + 1 == len(self.counts)
        relaxed = self._continuous(x, bands, near)
        if relaxed is None or len(bands) == len(self.counts):
            self.record = min(self.record, relaxed.objective) if relaxed else self.record
            return relaxed
        count = self.counts[len(bands)]
        ends, slope, held = count.limits(relaxed.x), self._gain(count, relaxed), x[count.slot]

        def cannot_win(value: float) -> bool:
            """No rule can make the last count worth more than it is with none, which the multipliers tell."""
            return is_last and relaxed.objective - (slope and slope * (value - held)) > self.record

        if all(map(cannot_win, ends)):
            return None
        try:
            x = recount(self.square, self.counts[len(bands) :], self._fixed(relaxed.x), relaxed.x, self._solve)
        except Failure as failure:
            # The rules ask for counts at which there is no solution here, so the design must move to suit those it has.
            self.failure, x = self.failure or failure, relaxed.x
        natural = x[count.slot]
        while cannot_win(natural) and ends[0] <= natural <= ends[1]:
            natural += 1 if slope > 0 else -1
        best = self._with(count, natural, x, bands, relaxed)
        for step in (1, -1) if self._gain(count, best or relaxed) > 0 else (-1, 1):
            value = natural + step
            # The multipliers tell where the last count leads; an earlier one also moves the bands of the later.
            while not (best and is_last and step * self._gain(count, best) < -_HOPELESS * abs(best.objective)):
                near = best or relaxed
                found = None if cannot_win(value) else self._with(count, value, near.x, bands, near)
                if found is None or (best is not None and found.objective >= best.objective):
                    break
                best, value = found, value + step
            if best is not None and best.x[count.slot] != natural:
                break
        return best

    def _gain(self, count: CountRule, outcome: Outcome) -> float:
        """By how much one more would lower the objective, to first order."""
        rows = [
            (row, price)
            for row, price in (*outcome.row_prices.items(), (self.objective, 1.0))
            if count.slot in row.slots
        ]
        return -sum(price * row.evaluate(outcome.x)[1][row.slots.index(count.slot)] for row, price in rows)

    def _with(
        self, count: CountRule, value: float, x: list[float], bands: dict[Row, Range], near: Outcome
    ) -> Outcome | None:
        """The best point at which `count` is `value` by its rule."""
        lowest, highest = count.limits(x)
        if not lowest <= value <= highest:
            return None
        top = -_MARGIN if value < highest else math.inf
        try:
            x = self._solve({**self._fixed(x), count.slot: value}, x)
            if count.rounds and not self._can_move(count):
                band = _ANYWHERE if -1 < count.missing(x) <= 0 else None
                return band and self._best(x, {**bands, count.shortfall: band}, near)
            # One fewer must fall short on its own solution. That is a floor on the shortfall here, and the
            # difference between the two moves a little with the optimum.
            floor = self._floor(count, x, lowest)
            for _ in range(4):
                found = self._best(x, {**bands, count.shortfall: (floor + 2 * _MARGIN, top)}, near)
                if found is None:
                    return None
                x, near, assumed = found.x, found, floor
                floor = self._floor(count, x, lowest)
                on_edge = count.missing(x) < assumed + 3 * _MARGIN
                if count.missing(x) > floor + _MARGIN and not (on_edge and floor < assumed - 4 * _MARGIN):
                    return found
        except Failure as failure:
            self.failure = self.failure or failure
        return None

    def _can_move(self, count: CountRule) -> bool:
        blocks = upstream(self.square.blocks, count.shortfall.slots)
        rows = [count.shortfall, *(row for part in blocks for row in part.rows)]
        return any(slot in self.varied for row in rows for slot in row.slots)

    def _floor(self, count: CountRule, x: list[float], lowest: int) -> float:
        if x[count.slot] == lowest:
            return -math.inf
        if count.rounds:
            return -1.0
        fewer = self._solve({**self._fixed(x), count.slot: x[count.slot] - 1}, x)
        return count.missing(x) - count.missing(fewer)
