"""Starting values for a coupled block, found as one would by hand.

Solve any equation that has one unknown left. When there is none, assume something: a rough relation that the model
offers as a hint, or a typical value. The point that results satisfies all equations but one for each assumption.
"""

from __future__ import annotations

import heapq
import math
import random
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

from ..methods.scalar import Scalar
from ..model.row import Row
from ..model.structure import Subsystem
from ..model.system import System
from .balancing import SlotKinds, balance

LastResort = Callable[[list[int], list[float]], tuple[int, float]]
# Of the states with a temperature, but p and h among some unknowns: the slots of T and p, and the p at which it boils.
BoilingPressures = Callable[[set[int], list[float]], Iterable[tuple[int, int, float]]]

# An equation that would magnify the errors of earlier assumptions more than this, such as an energy balance solved
# for a velocity, waits until the hints up to this rank have had their turn.
_WELL_CONDITIONED, _POSTPONED = 1 / 100, 2.5
# Hints up to this rank are a unit's own, and not fallbacks.
_FIRM = 1
# A row of like units, such as feed heaters, leaves a bad start only if all their guesses move the same way.
_COMMON_SHIFTS = (0.0, -0.6, 0.3)


class Hints:
    """Rough equations, each with a rank; the lowest rank is assumed first.

    When none is left, `last_resort` picks one of the open slots, given with the most used first, and its value.
    """

    def __init__(
        self,
        system: System,
        ranked: Iterable[tuple[float, Any]],
        last_resort: LastResort,
        kinds: SlotKinds,
        boiling: BoilingPressures,
    ) -> None:
        self.last_resort, self.kinds, self.extensive = last_resort, kinds, kinds.extensive
        self.boiling = boiling
        self.typical: set[int] = set()
        self.by_slot: dict[int, list[tuple[float, int, Row]]] = {}
        for order, (rank, relation) in enumerate(ranked):
            (row,) = system.rows(relation)
            self.typical.update(row.slots if len(row.slots) == 1 and rank <= 1 else ())
            for slot in row.slots:
                self.by_slot.setdefault(slot, []).append((rank, order, row))


def tear(
    part: Subsystem,
    outputs: Iterable[Subsystem],
    x: list[float],
    system: System,
    hints: Hints,
    attempt: int,
    states_first: bool,
) -> None:
    """Fill in the block's slots that hold NaN. Attempts after the first vary the assumptions and their order.

    `outputs` are single equations that follow the block. Where one's unknown has a typical value, such as an
    efficiency, that is worth assuming too. With `states_first` no flow is assumed while a state is open: in a network
    of many branches, a balance of guessed flows gives wild states.
    """
    typical = [each for each in outputs if math.isnan(x[each.slots[0]]) and each.slots[0] in hints.typical]
    rows, slots = [each.rows[0] for each in typical], [each.slots[0] for each in typical]
    tearing = _Tearing(Subsystem([*part.rows, *rows], [*part.slots, *slots]), x, system, hints, attempt)
    tearing.run(states_first)
    if states_first:
        balance(part, x, system, hints.kinds, tearing.firm)
    for slot in slots:
        x[slot] = math.nan


class _Tearing:
    def __init__(self, part: Subsystem, x: list[float], system: System, hints: Hints, attempt: int) -> None:
        self.x, self.system, self.hints, self.attempt = x, system, hints, attempt
        self.random = random.Random(attempt)
        self.open = dict.fromkeys(slot for slot in part.slots if math.isnan(x[slot]))
        self.users: dict[int, list[Row]] = {slot: [] for slot in part.slots}
        for row in part.rows:
            for slot in row.slots:
                self.users.setdefault(slot, []).append(row)
        self.exact = deque(part.rows)
        self.assumable: list[tuple[float, int, Row]] = []
        self.offered: set[int] = set()
        self.postponed = 0
        self.firm: set[int] = set()
        self.common_shift: float | None = None

    def run(self, states_first: bool) -> None:
        if states_first:
            self.common_shift = _COMMON_SHIFTS[self.attempt % len(_COMMON_SHIFTS)]
            flows = [slot for slot in self.open if slot in self.hints.extensive]
            self.open = {slot: None for slot in self.open if slot not in self.hints.extensive}
            self._fill()
            self.open = dict.fromkeys(flows)
            self.exact += [row for slot in flows for row in self.users[slot]]
        self._fill()

    def _fill(self) -> None:
        for slot in self.open:
            self._offer(slot)
        while self.open:
            if self.exact:
                self._apply(self.exact.popleft(), _WELL_CONDITIONED)
            elif self.assumable:
                rank, order, row = heapq.heappop(self.assumable)
                if (slot := self._unknown(row)) is None:
                    self.offered.discard(order)
                elif rank <= _FIRM and slot not in self.hints.extensive:
                    self.firm.add(slot)
                self._apply(row, 0.0, assumed=order >= 0)
            else:
                ranked = sorted(self.open, key=lambda each: -len(self.users[each]))
                if self.attempt and (blind := [slot for slot in ranked if slot in self.system.unsized]):
                    slot = blind[int(len(blind) * self.random.random() ** 2)]
                    self.x[slot] = self._blind_guess(slot)
                    self._settle(slot, assumed=False)
                    continue
                slot, self.x[slot] = self.hints.last_resort(ranked, self.x)
                self._settle(slot, assumed=True)

    def _blind_guess(self, slot: int) -> float:
        """An unknown is often like the other numbers of its equations, as one temperature is like another."""
        x, draw = self.x, self.random
        known = [each for row in self.users[slot] for each in (*(x[i] for i in row.slots), *row.tape.constants)]
        known = sorted({each for each in (*known, self.system.typical(slot)) if each and math.isfinite(each)} or {1.0})
        kind, i = draw.random(), draw.randrange(len(known))
        if kind < 0.3:
            value = draw.uniform(known[i - 1], known[i]) if i else known[0] * draw.random()
        elif kind < 0.7:
            value = known[i] * math.exp(draw.choice((-1, 1)) * 10 ** draw.uniform(-2.5, 0))
        else:
            value = 10 ** draw.uniform(-4, 7) * (-1 if kind > 0.96 else 1)
        low, high = self.system.span(slot)
        return (
            value
            if low < value < high
            else draw.uniform(low, high)
            if high - low < math.inf
            else self.system.typical(slot)
        )

    def _unknown(self, row: Row) -> int | None:
        """The row's only unknown, if it is one of this block."""
        unknowns = [slot for slot in row.slots if math.isnan(self.x[slot])]
        return unknowns[0] if len(unknowns) == 1 and unknowns[0] in self.open else None

    def _offer(self, slot: int) -> None:
        if self.attempt > 3 and slot in self.system.unsized and self.attempt % 4:
            return  # the start that it was given has led nowhere
        for rank, order, row in self.hints.by_slot.get(slot, ()):
            if order not in self.offered and self._unknown(row) is not None:
                self.offered.add(order)
                shuffle = self.random.uniform(0, min(0.5 * self.attempt, 2.0)) if self.common_shift is None else 0
                heapq.heappush(self.assumable, (rank + shuffle, order, row))

    def _apply(self, row: Row, least_share: float, assumed: bool = False) -> None:
        slot = self._unknown(row)
        if slot is None:
            return
        scalar = Scalar(row, slot, self.system.nominal)
        span = self.system.span(slot)
        # A hint between two variables that share a slot, such as p_out = 0.99 p_in, gives only a bound.
        if scalar.solve(self.x, self.system.typical(slot), *span, slot in self.system.unsized, rough=True) and not (
            scalar.is_flat or (assumed and self.x[slot] in span)
        ):
            if scalar.share >= least_share:
                return self._settle(slot, assumed)
            self.postponed += 1
            heapq.heappush(self.assumable, (_POSTPONED, -self.postponed, row))
        self.x[slot] = math.nan

    def _settle(self, slot: int, assumed: bool) -> None:
        if assumed and self.attempt and (self.common_shift is None or slot in self.firm):
            self._disturb(slot)
        del self.open[slot]
        self.exact += self.users[slot]
        self._offer(slot)

    def _disturb(self, slot: int) -> None:
        low, high = self.system.span(slot)
        value, shift = self.x[slot], self.random.gauss(0, min(0.08 * self.attempt, 0.7))
        shift = shift if self.common_shift is None else self.common_shift
        if low == 0:
            moved = value * math.exp(shift)
        else:
            moved = value + 0.2 * shift * max(abs(value), self.system.nominal[slot])
        self.x[slot] = min(max(moved, (value + low) / 2), (value + high) / 2)
