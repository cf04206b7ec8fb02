"""A solve with no solution to start from."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import nullcontext, suppress

from ..effort import Effort, is_over_limit
from ..failure import Failure
from ..model.codegen import Degree
from ..model.structure import Subsystem
from ..starts.reduced import plausible_root
from ..starts.sequential import has_usual_values
from .calculation import Calculation, distance
from .newton import Coupled
from .scalar import NOISE, Scalar

# Starts for each subsystem, and passes over the whole system if its solution is rejected, for as long as the effort
# lasts. Unknowns of unknown size get many more starts.
_STARTS, _BLIND_STARTS, _PASSES = 10, 120, 6
_WILD, _SMALL = 5, 60
# In each pass, the multiple of its typical value from which a single positive unknown starts.
_OTHER_STARTS = (1, 0.1, 3, 0.01, 0.4, 10)
# Where to look for a second root: the short steps are for absolute temperatures, the long ones for pressures.
_MOVES = (0.6, 1.6, 0.15, 0.8, 1.2, 6)
# Roots that differ by more than this share are two.
_DISTINCT = 1e-3


class ColdStart:
    def __init__(self, calculation: Calculation, effort: Effort) -> None:
        self._calculation, self._system, self._effort = calculation, calculation.system, effort

    def solve(self, given: Mapping[int, float]) -> list[float]:
        """Passes from other guesses may lead to other roots. The first sound one is taken, or else a doubtful one."""
        first: Failure | None = None
        doubtful: list[float] | None = None
        for attempt in range(_PASSES):
            if attempt and self._effort.is_spent():
                break
            x, guessed = self._calculation.vector(given), []
            try:
                self._pass(x, attempt, guessed)
            except Failure as failure:
                first = first or self._calculation.openings.cause(failure)
                # A subsystem that no start solves gets one more chance, with other roots of those before it.
                if not guessed or (failure.kind != "rejected" and attempt > len(self._system.unsized)):
                    break
                continue
            if not guessed or not self._is_doubtful(x):
                return x
            doubtful = doubtful or x
        if doubtful is None:
            assert first is not None
            raise first
        return doubtful

    def _pass(self, x: list[float], attempt: int, guessed: list[Subsystem]) -> None:
        """Solve all subsystems in turn. `guessed` collects those whose root may have depended on their start."""
        calculation, system = self._calculation, self._system
        for part, step in zip(calculation.blocks, calculation.steps, strict=True):
            if isinstance(step, Scalar):
                slot, is_blind = step.slot, step.slot in system.unsized
                is_ambiguous = step.degree is Degree.NONLINEAR and (system.lower[slot] == 0 or is_blind)
                is_ambiguous = is_ambiguous and slot not in calculation.dispensable
                if is_ambiguous and attempt and is_blind:
                    roots = self._roots(step, x)
                    x[slot] = roots[(attempt + attempt // 2 * len(guessed)) % len(roots)] if roots else math.nan
                elif is_ambiguous and attempt:
                    x[slot] = min(system.typical(slot) * _OTHER_STARTS[attempt], system.upper[slot])
                calculation.single(step, x)
                guessed += [part] if is_ambiguous else []
                continue
            # What is wrong already is named at once, and not after every start has failed.
            if len(part.rows) > 20:
                calculation.review(x)
            if not self._from_guesses(part, step, x, attempt):
                raise self._explain(step, x)
            if fault := calculation.fault(part, x):
                calculation.review(x)
                raise fault
            guessed.append(part)
        calculation.review(x)

    def _roots(self, step: Scalar, x: list[float]) -> list[float]:
        system, slot, found = self._system, step.slot, []
        for root in step.roots(x, system.typical(slot), system.lower[slot], system.upper[slot]):
            if not step.is_flat and all(distance([root], [each], [1e-9]) > _DISTINCT for each in found):
                found.append(root)
            if len(found) == 3:
                break
        return found

    def _is_doubtful(self, x: list[float]) -> bool:
        """Whether an output lies beyond its bounds, as an efficiency above one does."""
        return any(slot in self._calculation.dispensable for slot in self._calculation.judge.outside(x))

    def _tries(self, part: Subsystem, step: Coupled, x: list[float], turn: int) -> Iterator[bool]:
        """Whether each method solved the subsystem from each start, the quick ones first. `x` holds where it ended."""
        effort, is_blind = self._effort, not self._system.unsized.isdisjoint(part.slots)
        count = _BLIND_STARTS if is_blind else _STARTS

        def start(attempt: int, states_first: bool = False) -> list[float]:
            _put(x, part, [math.nan] * len(part.slots))
            self._calculation.tear(part, x, turn * count + attempt, states_first)
            step.make_defined(x)
            return [x[slot] for slot in part.slots]

        def run(method: Callable[[list[float]], bool], values: list[float]) -> bool:
            _put(x, part, values)
            return method(x)

        def relax(x: list[float]) -> bool:
            return step.relax(x, effort.is_spent)

        if has_usual_values(self._system, part):
            yield plausible_root(self._calculation, part, step, x, turn, effort)
        has_flows = not self._calculation.hints().extensive.isdisjoint(part.slots)
        waiting: list[list[float]] = []
        for attempt in range(count):
            for states_first in (False, True) if has_flows and attempt < 3 else [False]:
                with effort.needed() if not (attempt or turn) else nullcontext():
                    waiting.append(start(attempt, states_first))
                    # A start that misses many balances by half is not worth the long way that Newton would go.
                    is_wild = has_flows and not states_first and (step.errors(x) > 0.5).sum() > _WILD
                    solved = not is_wild and step.solve(x)
                yield solved
                if (is_blind or len(part.rows) < _SMALL) and step.without_poles is not None:
                    yield run(step.without_poles.solve, waiting[-1]) and step.solve(x)
            # The slower methods wait until Newton's has had a few starts.
            if attempt and (attempt < _STARTS or attempt % 4 == 0):
                for values in waiting if attempt < _STARTS else ():
                    yield run(relax, values)
                yield run(lambda x: step.descend(x, effort.is_spent), waiting[0])
            if attempt == _STARTS // 2 and not is_blind and not effort.is_spent(0.5):
                yield run(lambda x: self._ipopt(part, x), start(0)) and step.solve(x)
            waiting = [] if attempt else waiting

    def _from_guesses(self, part: Subsystem, step: Coupled, x: list[float], turn: int) -> bool:
        """Try starts until one gives a sensible root. Otherwise `x` holds the best of the roots and misses."""
        best: tuple[tuple[float, ...], list[float]] | None = None
        repeats = 0
        for count, solved in enumerate(self._tries(part, step, x, turn)):
            values = [x[slot] for slot in part.slots]
            if solved:
                flaws = (
                    step.is_singular,
                    bool(self._calculation.fault(part, x)),
                    len(self._calculation.strays(part, values)),
                )
            else:
                flaws = (step.errors(x).max(),)
            merit = (not solved, *flaws)
            if not any(merit):
                return True
            # Where start after start ends at one flawed root, there is hardly another.
            repeats += solved and best is not None and distance(values, best[1], step.nominal) < _DISTINCT
            if best is None or merit < best[0]:
                best = merit, values
            is_refused = not best[0][0] and best[0][2]
            # The first few are Newton's method from the two kinds of start.
            if (
                repeats > (12 if is_refused else 3)
                or (count > 1 and self._effort.is_spent())
                or (count > 3 * _STARTS and not best[0][0])
            ):
                break
        assert best is not None
        _put(x, part, best[1])
        return not best[0][0] and (not best[0][1] or self._calculation.openings.admit(part, x))

    def _ipopt(self, part: Subsystem, x: list[float]) -> bool:
        from ..optimising.ipopt import Ipopt
        from ..optimising.program import Program

        outcome = Ipopt(Program(self._system, part.rows, part.slots, iterations=150), stop=self._effort.is_spent).solve(
            x
        )
        x[:] = outcome.x
        return outcome.solved

    def _explain(self, step: Coupled, x: list[float]) -> Failure:
        errors, known = step.errors(x), self._calculation.known(x, set(step.slots))
        if errors.max() <= NOISE:
            return Failure("dependent", x, *step.dependence(x))
        worst = [step.rows[i] for i in (-errors).argsort(kind="stable") if errors[i] > NOISE]
        return Failure("no root", known, worst or step.rows, step.slots)

    def another(self, given: Mapping[int, float], x: list[float], chosen: Set[int]) -> list[float] | None:
        """A second sound solution, if a short look around the `chosen` slots meets one."""
        calculation = self._calculation
        # An input that has become a mere output moves only with what it follows from.
        chosen = {*chosen, *filter(self._system.has_own_bounds, calculation.judge.outside(x))}
        for part in reversed(calculation.blocks):
            if part.slots[0] in chosen and part.slots[0] in calculation.dispensable:
                chosen.update(part.rows[0].slots)
        for part, step in zip(calculation.blocks, calculation.steps, strict=True):
            for other in self._near_roots(part, step, x, chosen) if not chosen.isdisjoint(part.slots) else ():
                a, b, sizes = ([each[slot] for slot in part.slots] for each in (x, other or x, self._system.nominal))
                if other and distance(a, b, sizes) > _DISTINCT:
                    with suppress(Failure):
                        other = calculation.warm(given, other)
                        calculation.judge.certify(other)
                        is_reversed = len(calculation.all_strays(other)) > len(calculation.all_strays(x))
                        if not (is_reversed or self._is_doubtful(other)):
                            return other
                if is_over_limit():
                    return None
        return None

    def _near_roots(
        self, part: Subsystem, step: Scalar | Coupled, x: list[float], chosen: Set[int]
    ) -> Iterator[list[float] | None]:
        """`x` with other roots of the subsystem, and None for a start that gave none."""
        if isinstance(step, Scalar):
            # A state's own properties have one root, but a user's call may have two, as the dew line's enthalpy has.
            is_open = step.slot in self._system.unsized or step.may_turn
            for root in self._roots(step, list(x)) if step.degree is Degree.NONLINEAR and is_open else ():
                yield [root if slot == step.slot else each for slot, each in enumerate(x)]
            return
        is_blind = not self._system.unsized.isdisjoint(part.slots) and not any(row.tape.sites for row in part.rows)
        blind = [(None, attempt) for attempt in range(1, 13)] if is_blind else []
        moved = [(slot, factor) for factor in _MOVES for slot in part.slots if slot in chosen and x[slot]]
        for slot, change in [*moved[:12], *blind] if step.is_nonlinear else ():
            other = list(x)
            _put(other, part, [math.nan] * len(part.slots))
            if slot is not None:
                low, high = self._system.span(slot)
                other[slot] = min(max(change * x[slot], (9 * low + x[slot]) / 10), (9 * high + x[slot]) / 10)
            self._calculation.tear(part, other, int(change) if slot is None else 0)
            yield other if step.solve(other, 15) and not step.is_singular else None


def _put(x: list[float], part: Subsystem, values: list[float]) -> None:
    for slot, value in zip(part.slots, values, strict=True):
        x[slot] = value
