"""A solve with no solution to start from: subsystem by subsystem, and again from other starts if that is rejected."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..effort import Effort
from ..failure import Failure
from ..model.codegen import Degree
from ..model.structure import Subsystem
from .calculation import DISTINCT, Calculation, distance
from .newton import Coupled
from .scalar import NOISE, Scalar
from .strategies import ROUNDS, CoupledBlock

# For each pass over the whole system, the multiple of its typical value from which a single positive unknown starts.
PASSES = (1, 0.1, 3, 0.01, 0.4, 10)
# Where start after start ends at one flawed root, there is hardly another.
_REPEATS = 3
# However little effort is left, Newton's method gets its first starts.
_FEWEST_TRIES = 3


class _End(NamedTuple):
    """Where a try ended. The least is the best."""

    is_unsolved: bool
    flaws: tuple[float, ...]  # of a root, whether it is singular, and its strays; of a miss, its error
    values: list[float]
    strategy: str


class ColdStart:
    def __init__(self, calculation: Calculation, effort: Effort) -> None:
        self._calculation, self._system, self._effort = calculation, calculation.system, effort
        self.strategies: dict[int, str] = {}  # what solved each coupled subsystem, by its first slot

    def solve(self, given: Mapping[int, float]) -> list[float]:
        """Passes from other guesses may lead to other roots. The first sound one is taken, or else a doubtful one."""
        first: Failure | None = None
        doubtful: tuple[list[float], dict[int, str]] | None = None
        for turn in range(len(PASSES)):
            if turn and self._effort.is_spent():
                break
            x, guessed, self.strategies = self._calculation.vector(given), [], {}
            try:
                self._pass(x, turn, guessed)
            except Failure as failure:
                first = first or self._calculation.openings.cause(failure)
                # A subsystem that no start solves gets one more chance, with other roots of those before it.
                if not guessed or (failure.kind != "rejected" and turn > len(self._system.unsized)):
                    break
                continue
            if not guessed or not self._calculation.is_doubtful(x):
                return x
            doubtful = doubtful or (x, self.strategies)
        if doubtful is None:
            assert first is not None
            raise first
        x, self.strategies = doubtful
        return x

    def _pass(self, x: list[float], turn: int, guessed: list[Subsystem]) -> None:
        """Solve all subsystems in turn. `guessed` collects those whose root may have depended on their start."""
        calculation = self._calculation
        for part, step in zip(calculation.blocks, calculation.steps, strict=True):
            if isinstance(step, Scalar):
                guessed += [part] if self._single(step, x, turn, len(guessed)) else []
                continue
            # What is wrong already is named at once, and not after every start has failed.
            if len(part.rows) > 20:
                calculation.review(x)
            self._coupled(CoupledBlock(calculation, part, step, x, turn, self._effort))
            guessed.append(part)
        calculation.review(x)

    def _single(self, step: Scalar, x: list[float], turn: int, position: int) -> bool:
        """Whether the equation may have another root."""
        calculation, system, slot = self._calculation, self._system, step.slot
        is_ambiguous = step.degree is Degree.NONLINEAR and (system.lower[slot] == 0 or slot in system.unsized)
        is_ambiguous = is_ambiguous and slot not in calculation.dispensable
        if is_ambiguous and turn and slot in system.unsized:
            roots = calculation.roots(step, x)
            x[slot] = roots[(turn + turn // 2 * position) % len(roots)] if roots else math.nan
        elif is_ambiguous and turn:
            x[slot] = min(system.typical(slot) * PASSES[turn], system.upper[slot])
        calculation.single(step, x)
        return is_ambiguous

    def _coupled(self, block: CoupledBlock) -> None:
        """Climb the ladder until a root is sensible, or else take the least flawed one."""
        best, repeats = None, 0
        for count, (strategy, solved) in enumerate(block.tries(), 1):
            end = self._end(block, strategy, solved)
            repeats += bool(solved and best and distance(end.values, best.values, block.step.nominal) < DISTINCT)
            best = min(best or end, end, key=lambda each: each[:2])
            has_root = not best.is_unsolved
            if has_root and (not any(best.flaws) or repeats > _REPEATS or count > 3 * ROUNDS):
                break
            if count >= _FEWEST_TRIES and self._effort.is_spent():
                break
        assert best is not None
        block.put(best.values)
        if best.is_unsolved or (best.flaws[0] and not self._calculation.openings.admit(block.part, block.x)):
            raise self._explain(block.step, block.x, best)
        self.strategies[block.part.slots[0]] = best.strategy

    def _end(self, block: CoupledBlock, strategy: str, solved: bool) -> _End:
        calculation, x, values = self._calculation, block.x, block.values
        if not solved:
            return _End(True, (max(block.step.errors(x).max(), NOISE),), values, strategy)
        if (fault := calculation.fault(block.part, x)) is None:
            return _End(False, (block.step.is_singular, len(calculation.strays(block.part, values))), values, strategy)
        # A root on the extension of a function is a failed start, unless what is known already leads there.
        moved = list(x)
        for slot in block.part.slots:
            moved[slot] += 0.02 * max(abs(x[slot]), self._system.nominal[slot])
        if fault.rows[0].told("fault", moved) == fault.detail:
            calculation.known(x, block.part.slots)
            raise fault
        return _End(True, (math.inf,), values, strategy)

    def _explain(self, step: Coupled, x: list[float], end: _End) -> Failure:
        errors, known = step.errors(x), self._calculation.known(x, set(step.slots))
        if not end.is_unsolved or (errors.max() <= NOISE and end.flaws[0] < math.inf):
            return Failure("dependent", x, *step.dependence(x))
        worst = [step.rows[i] for i in (-errors).argsort(kind="stable") if errors[i] > NOISE]
        return Failure("no root", known, worst or step.rows, step.slots)
