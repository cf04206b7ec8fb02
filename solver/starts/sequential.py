"""A start for equations that no unit offers guesses for: assume a few values, and assume them well.

The values to assume are those that let most equations be solved one by one, in the direction in which they are written.
Each is scanned for where the values that follow from it are most plausible. Variables tell what is by attributes:
`usual`, a range of likely values, and `exceeds`, the variables that they are likely to be above.
"""

from __future__ import annotations

import heapq
import math
import random
from collections.abc import Iterator
from typing import NamedTuple

from ...base.errors import UNDEFINED
from ..methods.scalar import Scalar
from ..model.clearing import cleared
from ..model.codegen import Degree
from ..model.row import Row
from ..model.structure import Subsystem
from ..model.system import System
from .tearing import Hints

_ANY = (-math.inf, math.inf)
# Where in its usual range a value is tried, and with no such range at which multiples of its typical value.
_PLACES = (0.5, 0.25, 0.75, 0.1, 0.9, 0.38, 0.62)
_MULTIPLES = (1.0, 0.1, 10.0, 1e-2, 1e2, 1e-3, 1e3, 1e4, 1e5, -1.0)
# By how hard an equation is to solve for a variable: what that counts for in choosing the values to assume.
_WORTH = (1.0, 0.9, 0.7, 0.5, 0.3)
# A nonlinear equation in which a variable has less than this share is no way to find it.
_ILL_CONDITIONED = 2e-3
# About how many of the assumptions a later attempt varies. To vary all of many would spoil the good ones.
_VARIED = 4


class _Quick(Scalar):
    def _search(self, x: list[float], start: float, low: float, high: float, growth: float) -> bool:
        # Far from a solution there is often no root, and a search through property calls is dear.
        return not self.row.tape.sites and super()._search(x, start, low, high, growth)


class _Stretch(NamedTuple):
    """What followed from one assumption: the equations that were solved, and those that are left to hold."""

    doubt: float
    solved: list[Scalar]
    left: list[Row]
    values: dict[int, float]


class Sequential:
    """After a `start`, `torn` are the slots that were assumed, `solved` gives the others in turn, and the rows that
    are `left` do not hold yet.
    """

    def __init__(self, part: Subsystem, system: System, hints: Hints) -> None:
        self.part, self._system, self._hints = part, system, hints
        self._users: dict[int, list[Row]] = {slot: [] for slot in part.slots}
        self._unknowns = {row: [slot for slot in row.slots if slot in self._users] for row in part.rows}
        self._order = {row: i for i, row in enumerate(part.rows)}
        self.usual = {slot: _usual(system, slot) for slot in part.slots}
        # Ranges that span orders of magnitude, as those of pressures do.
        self.wide = {
            slot for slot, (a, b) in self.usual.items() if 0 < 20 * a < b < math.inf and not system.span(slot)[0]
        }
        self._hardness: dict[tuple[Row, int], int] = {}
        for row, slots in self._unknowns.items():
            for slot in slots:
                self._users[slot].append(row)
                self._hardness[row, slot] = _hardness(row, slot, math.isfinite(self.usual[slot][1]))
        self.torn: list[int] = []
        self._pairs: dict[int, list[tuple[int, int]]] = {slot: [] for slot in part.slots}
        pairs = ((each, other) for each in system.variables for other in getattr(each, "exceeds", ()))
        for pair in dict.fromkeys((system.slot(a), system.slot(b)) for a, b in pairs):
            for end in self._pairs.keys() & pair:
                self._pairs[end].append(pair)

    def start(self, x: list[float], attempt: int) -> None:
        """Fill in the subsystem's slots. The second attempt trusts the hints more; later ones vary what is assumed."""
        self._random = random.Random(attempt)
        self._trust = 3.5 if attempt % 2 and (attempt == 1 or len(self.torn) > 2 * _VARIED) else 0.0
        chance = _VARIED / max(len(self.torn), 1)
        self.torn = []
        self.solved: list[Scalar] = []
        self.left: list[Row] = []
        for slot in self.part.slots:
            x[slot] = math.nan
        while open_ := [slot for slot in self.part.slots if x[slot] != x[slot]]:
            self._shuffles = attempt - 1 if attempt > 1 and self._random.random() < chance else 0
            slot = max(open_, key=lambda each: self._promise(each, x))
            best = self._scan(slot, x)
            for each, value in best.values.items():
                x[each] = value
            self.torn.append(slot)
            self.solved += best.solved
            self.left += best.left

    def _promise(self, slot: int, x: list[float]) -> float:
        """How many equations could be solved if the slot were known, by how well it can be guessed."""
        known, waiting, worth = {slot}, [(slot, 1.0)], 1.0
        while waiting and len(known) < 40:
            latest, chance = waiting.pop()
            for row in self._users[latest]:
                unknown = [each for each in self._unknowns[row] if x[each] != x[each] and each not in known]
                if len(unknown) == 1:
                    hardness = self._hardness[row, unknown[0]]
                    # A property function has an inverse, but any other function may have none, or several.
                    hardness = min(hardness, 2) if row.tape.sites else hardness
                    worth += chance * _WORTH[hardness]
                    known.add(unknown[0])
                    waiting.append((unknown[0], chance * (0.6 if hardness == 4 else 1.0)))
                elif len(unknown) == 2:
                    worth += 0.1
        rank = min((rank for rank, _, _ in self._usable(slot, x)), default=9 if slot in self._system.unsized else 7.5)
        trust = 0.75**rank
        return worth * trust * math.exp(self._random.gauss(0, min(0.06 * self._shuffles, 0.8)))

    def _usable(self, slot: int, x: list[float]) -> Iterator[tuple[float, int, Row]]:
        """The hints in which the slot is the only unknown."""
        hints = self._hints.by_slot.get(slot, ())
        return (hint for hint in hints if all(x[each] == x[each] for each in hint[2].slots if each != slot))

    def _candidates(self, slot: int, x: list[float]) -> Iterator[float]:
        """The likeliest first."""
        system, (low, high), draw = self._system, self.usual[slot], self._random
        for _, _, row in sorted(self._usable(slot, x), key=lambda each: each[:2])[:4]:
            if self._solve(row, slot, x):
                yield x[slot]
        for place in _PLACES if math.isfinite(high - low) else ():
            place = min(max(place + draw.uniform(-0.1, 0.1) * bool(self._shuffles), 0.0), 1.0)
            yield low * (high / low) ** place if slot in self.wide else low + place * (high - low)
        for multiple in () if math.isfinite(high - low) else _MULTIPLES:
            yield (system.typical(slot) or 1.0) * multiple * math.exp(draw.gauss(0, 0.7) * bool(self._shuffles))

    def _scan(self, slot: int, x: list[float]) -> _Stretch:
        low, high = self._system.span(slot)
        values = [each for each in dict.fromkeys(self._candidates(slot, x)) if low <= each <= high]
        if self._shuffles:
            values = self._random.sample(values, len(values))[: 3 if self._random.random() < 0.3 else None]
        tried: list[_Stretch] = []
        for value in values or [self._system.typical(slot)]:
            tried.append(self._follow(slot, value, x))
            if tried[-1].doubt < max(self._trust, 0.2):
                break
        if tried[-1].doubt < self._trust:
            return tried[-1]
        # One that got stuck early has had fewer chances to go wrong.
        return min(tried, key=lambda each: each.doubt - 0.3 * len(each.values) + 0.02 * tried.index(each))

    def _follow(self, slot: int, value: float, x: list[float]) -> _Stretch:
        """Solve each equation that has one unknown left, the plainest first. `x` is left as it was."""
        solved: list[Scalar] = []
        left: dict[Row, None] = {}
        ready: list[tuple[int, int, Row, int]] = []
        values, doubt, used = {}, 0.0, set()

        def settle(slot: int) -> None:
            nonlocal doubt
            values[slot] = x[slot]
            doubt += self._disorder(slot, x) + self._outlying(slot, x)
            for row in self._users[slot]:
                unknown = [each for each in self._unknowns[row] if x[each] != x[each]]
                if len(unknown) == 1:
                    heapq.heappush(ready, (self._hardness[row, unknown[0]], self._order[row], row, unknown[0]))
                elif not unknown and row not in used:
                    left[row] = None

        x[slot] = value
        settle(slot)
        while ready:
            hardness, _, row, unknown = heapq.heappop(ready)
            if x[unknown] == x[unknown]:
                continue
            scalar = self._solve(row, unknown, x)
            if scalar and (hardness < 4 or scalar.share > _ILL_CONDITIONED):
                used.add(row)
                doubt += bool(row.tape.sites and row.told("fault", x))
                solved.append(scalar)
                settle(unknown)
            else:
                x[unknown] = math.nan
                doubt += 0.5 if scalar else 4.0 if hardness < 4 else 2.0
        for row in left:
            try:
                doubt += 0.7 * math.sqrt(min(abs(row.error(x, self._system.nominal)), 1.0))
            except UNDEFINED:
                doubt += 8.0
        for each in values:
            x[each] = math.nan
        return _Stretch(doubt, solved, list(left), values)

    def _solve(self, row: Row, slot: int, x: list[float]) -> Scalar | None:
        scalar = _Quick(row, slot, self._system.nominal)
        system = self._system
        ends = system.span(slot) if scalar.degree is Degree.NONLINEAR else (system.lower[slot], system.upper[slot])
        found = scalar.solve(x, system.typical(slot), *ends)
        return scalar if found and not scalar.is_flat else None

    def _disorder(self, slot: int, x: list[float]) -> float:
        """The doubt from differences that have the unlikely sign."""
        gaps = ((x[b] - x[a]) / (abs(x[a]) + self._system.nominal[a]) for a, b in self._pairs[slot])
        return sum(0.5 + min(2 * gap, 1.0) for gap in gaps if gap > 1e-6)

    def _outlying(self, slot: int, x: list[float]) -> float:
        """The doubt from a value outside its usual range."""
        (low, high), value = self.usual[slot], x[slot]
        if low - 1e-9 <= value <= high:
            # Many balances hold trivially where nothing flows.
            return float(abs(value) < 1e-9 * self._system.nominal[slot] and self._system.span(slot) == (0, math.inf))
        if high == math.inf or slot in self.wide:
            return 1.0 if value <= 0 else min(0.3 * abs(math.log(value / min(max(value, low), high))), 1.0)
        return 0.1 + 0.5 * min(max(low - value, value - high) / (high - low), 1.0)

    def doubt(self, x: list[float]) -> float:
        """How implausible a root is."""
        firm = guessed = 0.0
        for slot in self.part.slots:
            order, size = self._disorder(slot, x), self._outlying(slot, x)
            # The ranges of states are mere guesses, and a plant that is hotter than thought leaves many at once.
            is_guessed = math.isfinite(self.usual[slot][1]) and self.usual[slot] != (0, 1)
            firm += order + size * (not is_guessed) + (self.usual[slot] == (0, 1)) * min(max(-6 * x[slot], 0), 3)
            guessed += size * is_guessed
        return firm + min(guessed, 1 + 0.1 * guessed)


def has_usual_values(system: System, part: Subsystem) -> bool:
    return any(hasattr(each, "usual") for slot in part.slots for each in system.members[slot])


def _usual(system: System, slot: int) -> tuple[float, float]:
    ranges = [usual for each in system.members[slot] if (usual := getattr(each, "usual", None))]
    return min(ranges, key=lambda each: each[1] - each[0], default=_ANY)


def _hardness(row: Row, slot: int, is_ranged: bool) -> int:
    """0 where the variable stands alone on the left, 1 as a term or in a quotient, 2 as a factor, 4 inside a function.

    3 is for a state that is a factor: a balance is better solved for a flow.
    """
    position, steps = row.slots.index(slot), row.tape.steps
    degree = row.degrees[position]
    if degree is Degree.EXPLICIT:
        return int(steps[steps[-1][1]] != ("slot", position))
    if degree is Degree.LINEAR:
        return 1 if row.has_poles and len(row.slots) <= 4 else 2 + is_ranged
    other = cleared(row, {slot}) if row.has_poles else None
    return 1 if other and other.degrees[position] < Degree.NONLINEAR else 4
