"""What singular equations leave open, such as the enthalpy of a branch in which nothing flows.

Variables allow that by `may_stay_open`. The solve then goes on with any value, and a result holds NaN for all that
rests on it.
"""

from __future__ import annotations

from collections.abc import Sequence, Set

import numpy as np

from ...base.errors import UNDEFINED
from ..failure import Failure
from ..model.codegen import Degree
from ..model.row import Row
from ..model.structure import Subsystem
from ..model.system import System

# Of the scaled Jacobian: a singular value that counts as zero, and a component of a null vector that does not.
_NULL, _MOVED = 1e-9, 1e-7
# If more than this share of all unknowns is open, the model lacks an equation, and there is no result.
_MOST = 0.25


class Openings:
    def __init__(self, system: System, blocks: Sequence[Subsystem]) -> None:
        self._system, self._blocks = system, blocks
        self._most = _MOST * sum(len(part.slots) for part in blocks)
        self._suspects: set[int] = set()  # the ids of the subsystems that have been singular

    def admit(self, part: Subsystem, x: list[float]) -> bool:
        """Whether a solve may go on from a singular root of the subsystem."""
        if not self._may_stay_open(set(part.slots)) or not 0 < len(self._null(part, x)[1]) <= self._most:
            return False
        self._suspects.add(id(part))
        return True

    def at(self, x: list[float]) -> list[tuple[list[Row], set[int]]]:
        """The rows that repeat each other at a solution, each with the slots that rest on them. Raises for too many."""
        found, every = [], set[int]()
        for i, part in enumerate(self._blocks) if self._suspects else ():
            rows, own = self._null(part, x) if id(part) in self._suspects else ([], [])
            if own:
                found.append((rows, self._resting(i, own, x)))
                every |= found[-1][1]
                if len(every) > self._most or not self._may_stay_open(every):
                    raise Failure("dependent", x, rows, own)
        return found

    def cause(self, failure: Failure) -> Failure:
        """Equations that fail on a value that was arbitrary are not to blame."""
        for i, part in enumerate(self._blocks) if self._suspects else ():
            rows, own = self._null(part, failure.x) if id(part) in self._suspects else ([], [])
            if own and not self._resting(i, own, failure.x).isdisjoint(failure.slots):
                return Failure("dependent", failure.x, rows, own)
        return failure

    def _may_stay_open(self, slots: Set[int]) -> bool:
        return all(getattr(each, "may_stay_open", False) for slot in slots for each in self._system.members[slot])

    def _slopes(self, row: Row, x: list[float]) -> dict[int, float]:
        """By each slot's own size, as shares of the row's scale. NaN where it is undefined."""
        nominal = self._system.nominal
        try:
            gradient = row.evaluate(x)[1]
        except UNDEFINED:
            return dict.fromkeys(row.slots, np.nan)
        scale = row.scale(x, gradient, nominal)
        return {i: each * max(abs(x[i]), nominal[i]) / scale for i, each in zip(row.slots, gradient, strict=True)}

    def _null(self, part: Subsystem, x: list[float]) -> tuple[list[Row], list[int]]:
        """The rows and the slots that take part in the null spaces of the subsystem's Jacobian."""
        slopes = (self._slopes(row, x) for row in part.rows)
        matrix = np.array([[each.get(slot, 0.0) for slot in part.slots] for each in slopes])
        if not np.isfinite(matrix).all():
            return [], []
        left, singular, right = np.linalg.svd(matrix)
        rows, slots = (
            np.flatnonzero(np.linalg.norm(each[singular < _NULL], axis=0) > _MOVED) for each in (left.T, right)
        )
        return [part.rows[i] for i in rows], [part.slots[i] for i in slots]

    def _resting(self, position: int, own: Sequence[int], x: list[float]) -> set[int]:
        found = set(own)
        for later in self._blocks[position + 1 :]:
            if any(self._feels(row, found, x) for row in later.rows if not found.isdisjoint(row.slots)):
                found.update(later.slots)
        return found

    def _feels(self, row: Row, slots: Set[int], x: list[float]) -> bool:
        """Only a factor of zero shields a row: a function that is flat here may not be so elsewhere."""
        slopes = self._slopes(row, x)
        pairs = (pair for pair in zip(row.slots, row.degrees, strict=True) if pair[0] in slots)
        return any(degree is Degree.NONLINEAR or not abs(slopes[slot]) < 1e-12 for slot, degree in pairs)
