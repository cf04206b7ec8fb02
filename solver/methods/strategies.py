"""The ways to solve coupled equations with no solution to start from.

They take turns in rounds, in the order of `LADDER`, and each round has starts of its own. What each is worth shows in
`benchmarks/strategies.py`, which switches them off in turn.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from typing import NamedTuple

from ..effort import Effort
from ..model.structure import Subsystem
from ..starts.reduced import plausible_root
from ..starts.sequential import has_usual_values
from .calculation import Calculation
from .newton import Coupled

# Unknowns of unknown size get many more rounds.
ROUNDS, _BLIND_ROUNDS = 10, 120
# A start that misses more balances than this by half is not worth the long way that Newton's method would go.
_WILD = 5
_SMALL = 60


class CoupledBlock:
    """A subsystem, and the point `x` that the strategies work on. Another `turn` gives other starts."""

    def __init__(
        self, calculation: Calculation, part: Subsystem, step: Coupled, x: list[float], turn: int, effort: Effort
    ) -> None:
        self.calculation, self.part, self.step, self.x, self.turn, self.effort = (
            calculation,
            part,
            step,
            x,
            turn,
            effort,
        )
        self.is_blind = not calculation.system.unsized.isdisjoint(part.slots)
        self.has_flows = not calculation.hints().extensive.isdisjoint(part.slots)
        self.round = 0
        self._rounds = _BLIND_ROUNDS if self.is_blind else ROUNDS
        self._starts: dict[tuple[int, bool], list[float]] = {}

    @property
    def values(self) -> list[float]:
        return [self.x[slot] for slot in self.part.slots]

    def put(self, values: Sequence[float]) -> None:
        for slot, value in zip(self.part.slots, values, strict=True):
            self.x[slot] = value

    def start(self, number: int, states_first: bool = False) -> list[float]:
        """`x` at the guesses of that round."""
        if (number, states_first) not in self._starts:
            self.put([math.nan] * len(self.part.slots))
            self.calculation.tear(self.part, self.x, self.turn * self._rounds + number, states_first)
            self.step.make_defined(self.x)
            self._starts[number, states_first] = self.values
        self.put(self._starts[number, states_first])
        return self.x

    def tries(self) -> Iterator[tuple[str, bool]]:
        """Each strategy's name and whether it solved the equations. `x` holds where it ended."""
        has_root = False
        for self.round in range(self._rounds):  # noqa: B020
            for strategy in (each for each in LADDER if self.round in each.rounds):
                is_needed = strategy.is_usual and not (self.round or self.turn or has_root)
                with self.effort.needed() if is_needed else nullcontext():
                    solved = strategy.method(self)
                has_root = has_root or bool(solved)
                if solved is not None:
                    yield strategy.name, solved


class Strategy(NamedTuple):
    name: str
    method: Callable[[CoupledBlock], bool | None]  # None where it does not apply
    rounds: Sequence[int]
    is_usual: bool = False  # until there is a root, its first try is work that a solve cannot do without


def _usual_values(block: CoupledBlock) -> bool | None:
    """Rescues equations that no unit offers guesses for, such as those of an EES program."""
    if not has_usual_values(block.calculation.system, block.part):
        return None
    return plausible_root(block.calculation, block.part, block.step, block.x, block.turn, block.effort)


def _inside_the_dome(block: CoupledBlock) -> bool | None:
    """Rescues a pressure that only a wet state's temperature tells: no step leads into the dome from outside.

    Its turn comes once the guesses have failed, or have led to a root that was rejected.
    """
    part, x = block.part, block.x
    states = list(block.calculation.hints().boiling(set(part.slots), x)) if block.round + block.turn == 1 else []
    if not states:
        return None
    block.put([math.nan] * len(part.slots))
    for _, pressure, value in states:
        x[pressure] = value
    # There the temperature says nothing of the enthalpy, which is left to the balances.
    rows = [row for row in part.rows if not any(T in row.slots and p in row.slots for T, p, _ in states)]
    block.calculation.tear(Subsystem(rows, part.slots), x, 0)
    return block.step.solve(x)


def _guesses(block: CoupledBlock) -> bool:
    """Newton's method from the units' guesses, which solves nearly every plant. Later rounds vary them."""
    x = block.start(block.round)
    is_wild = block.has_flows and (block.step.errors(x) > 0.5).sum() > _WILD
    return not is_wild and block.step.solve(x)


def _cleared_denominators(block: CoupledBlock) -> bool | None:
    """Rescues quotients, such as an efficiency, whose pole lies between the start and the root."""
    if not (block.is_blind or len(block.part.rows) < _SMALL) or block.step.without_poles is None:
        return None
    return block.step.without_poles.solve(block.start(block.round)) and block.step.solve(block.x)


def _states_first(block: CoupledBlock) -> bool | None:
    """Rescues networks of many branches, such as feed heaters, where a balance of guessed flows gives wild states."""
    return block.step.solve(block.start(block.round, states_first=True)) if block.has_flows else None


def _homotopy(block: CoupledBlock) -> bool:
    """Rescues starts from which Newton's steps stall. It is slow, and so stays a round behind."""
    return block.step.relax(block.start(block.round - 1), block.effort.is_spent)


def _least_squares(block: CoupledBlock) -> bool:
    """Rescues starts at which the Jacobian is nearly singular."""
    return block.step.descend(block.start(block.round - 1), block.effort.is_spent)


LADDER = (
    Strategy("usual values", _usual_values, [0]),
    Strategy("inside the dome", _inside_the_dome, [0, 1]),
    Strategy("guesses", _guesses, [0], is_usual=True),
    Strategy("varied guesses", _guesses, range(1, _BLIND_ROUNDS)),
    Strategy("cleared denominators", _cleared_denominators, range(_BLIND_ROUNDS)),
    Strategy("states first", _states_first, range(3), is_usual=True),
    Strategy("homotopy", _homotopy, range(1, ROUNDS)),
    Strategy("least squares", _least_squares, [*range(1, ROUNDS), *range(12, _BLIND_ROUNDS, 4)]),
)
