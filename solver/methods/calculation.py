"""The order of calculation for one choice of fixed slots, and Newton's method along it from a known point."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any

from ..failure import Failure
from ..judge import Judge
from ..model.codegen import Degree
from ..model.structure import Structure, Subsystem, upstream
from ..model.system import System
from ..starts.tearing import Hints, tear
from .newton import Coupled
from .scalar import FLAT, NOISE, Scalar
from .undetermined import Openings

# Raises a Failure for a point, whole or in part, that satisfies the equations and is still not acceptable.
Review = Callable[[list[float]], None]

# A root that moved by less than the first share is on its branch. Beyond the second, the way there is looked at too.
_NEAR, _FAR = 0.05, 0.3
# Roots that differ by more than this share are two.
DISTINCT = 1e-3


class Calculation:
    def __init__(self, system: System, structure: Structure, hints: Callable[[], Hints], review: Review) -> None:
        self.system, self.review, self.hints = system, review, hints
        self.blocks = structure.blocks()
        self.steps = [
            Scalar(part.rows[0], part.slots[0], system.nominal) if len(part.rows) == 1 else Coupled(part, system)
            for part in self.blocks
        ]
        self.is_direct = all(isinstance(step, Scalar) for step in self.steps)
        self._spans = {id(part): self._widened_spans(part) for part in self.blocks if len(part.rows) > 1}
        self._solved = [slot for part in self.blocks for slot in part.slots]
        self._faulty = {row for part in self.blocks for row in part.rows if row.tape.sites and row.can_tell("fault")}
        # The values at which each subsystem was last solved warm. While they stand, it need not be solved again.
        self._met: list[Any] = [None] * len(self.blocks)
        self._routes: dict[Any, list[Scalar | Coupled]] = {}

    @cached_property
    def _order(self) -> list[tuple[Subsystem, Scalar | Coupled, Callable[[list[float]], Any]]]:
        readers = (itemgetter(*{slot for row in part.rows for slot in row.slots}) for part in self.blocks)
        return list(zip(self.blocks, self.steps, readers, strict=True))

    @cached_property
    def dispensable(self) -> set[int]:
        """Slots that may stay undefined, since nothing that must be defined depends on them."""
        needed: set[int] = set()
        dispensable: set[int] = set()
        for part in reversed(self.blocks):
            slot = part.slots[0]
            if len(part.slots) == 1 and slot not in needed and self.system.is_optional(slot):
                dispensable.add(slot)
            else:
                needed.update(each for row in part.rows for each in row.slots)
        return dispensable

    @cached_property
    def openings(self) -> Openings:
        return Openings(self.system, self.blocks)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.system, self.blocks, self.dispensable)

    def steps_for(self, wanted: frozenset[int], moved: frozenset[int] | None = None) -> list[Scalar | Coupled]:
        """The steps that the `wanted` slots depend on; with `moved`, only those that depend on one of these."""
        if (wanted, moved) not in self._routes:
            needed, moving, found = set(map(id, upstream(self.blocks, wanted))), set(moved or ()), []
            for part, step in zip(self.blocks, self.steps, strict=True):
                if id(part) in needed and (moved is None or any(not moving.isdisjoint(row.slots) for row in part.rows)):
                    moving.update(part.slots)
                    found.append(step)
            self._routes[wanted, moved] = found
        return self._routes[wanted, moved]

    def vector(self, given: Mapping[int, float], last: list[float] | None = None) -> list[float]:
        """What no equation determines now is NaN, whatever it was in `last`."""
        x = [math.nan] * len(self.system.members)
        if last is not None:
            last = last + x[len(last) :]
            for slot in self._solved:
                x[slot] = last[slot]
        for slot, value in given.items():
            x[slot] = value
        return x

    def warm(
        self,
        given: Mapping[int, float],
        last: list[float],
        *,
        on_branch: bool = False,
        reviewed: bool = True,
        ahead: list[float] | None = None,
    ) -> list[float]:
        """Newton's method from `last`, and nothing else. `on_branch` refuses a root beyond a fold or a pole.

        `ahead` is a prediction to start from instead. It is no solution, so the branch is still that of `last`.
        """
        x = self.vector(given, ahead or last)
        for i, (part, step, read) in enumerate(self._order):
            if read(x) == self._met[i]:
                continue
            self._met[i] = None
            if isinstance(step, Scalar):
                before = (last if ahead else x)[step.slot]
                self.single(step, x)
                is_far = on_branch and step.may_turn and abs(x[step.slot] - before) > _NEAR * abs(before)
                if is_far and step.slot not in self.dispensable and step.turns_between(x, before):
                    raise Failure("fold", x, part.rows, part.slots)
            else:
                self._coupled(part, step, x, last if on_branch else None, last if ahead else x)
            self._met[i] = read(x)
        if reviewed:
            self.review(x)
        return x

    def _coupled(
        self, part: Subsystem, step: Coupled, x: list[float], last: list[float] | None, origin: list[float]
    ) -> None:
        before, factors = [origin[slot] for slot in part.slots], step.factors_at(last)
        if math.isnan(sum(before)):
            self.tear(part, x, 0)
        is_solved = step.solve(x, 20)
        inputs = (slot for row in part.rows for slot in row.slots)
        if not is_solved and last and any(x[i] == 0 != last[i] for i in inputs if i < len(last)):
            # Behind a valve that has just been shut, damped steps take the flow down by only a share each.
            is_solved = step.solve(x, 40)
        if not is_solved or (step.is_singular and not self.openings.admit(part, x)):
            raise Failure("no root", x, part.rows, part.slots)
        # A long step may land on a root of no use, such as one with reversed flow.
        after = [x[slot] for slot in part.slots]
        if len(strays := self.strays(part, after)) > len(self.strays(part, before)):
            raise Failure("edge", x, slots=strays)
        if fault := self.fault(part, x):
            raise fault
        moved = 0.0 if last is None else distance(before, after, step.nominal)
        if last is not None and moved > _NEAR and step.crossed_a_fold(x, last, factors, moved > _FAR):
            raise Failure("fold", x, part.rows, part.slots)

    def roughly(self, steps: Sequence[Scalar | Coupled], x: list[float], enough: float, damped: bool = False) -> bool:
        """Take `x` through some steps, unreviewed, until one more Newton step starts from an error below `enough`.

        With `damped`, Newton's damped method takes over where those fail.
        """
        try:
            for step in steps:
                if isinstance(step, Scalar):
                    self.single(step, x)
                    continue
                start = list(x)
                if not step.approach(x, enough):
                    x[:] = start
                    if not (damped and step.solve(x, 12)):
                        return False
        except Failure:
            return False
        return True

    def direct(self, given: Mapping[int, float]) -> list[float]:
        """Only what follows from the fixed values one equation at a time; the rest is NaN."""
        x = self.vector(given)
        for step in self.steps:
            if not isinstance(step, Scalar):
                break
            self.single(step, x)
        return x

    def complete(self, x: list[float]) -> list[float]:
        """Review another solver's solution, and add the dispensable slots to it."""
        for step in self.steps:
            if isinstance(step, Scalar) and step.slot in self.dispensable:
                self.single(step, x)
        self.review(x)
        return x

    def single(self, step: Scalar, x: list[float]) -> None:
        system, slot = self.system, step.slot
        if step.is_explicit and step.rearranged(x, system.lower[slot], system.upper[slot]):
            return
        start = x[slot] if x[slot] == x[slot] else system.typical(slot)
        # A usual range, as the variables of a program have, is only a guess at the size.
        is_blind = slot in system.unsized or hasattr(system.members[slot][0], "usual")
        found = step.solve(x, start, system.lower[slot], system.upper[slot], is_blind)
        fault = step.row.told("fault", x) if step.row in self._faulty else ""
        if found and step.share >= FLAT and not fault:
            return
        if slot in self.dispensable:
            # An output beyond its bounds, such as an efficiency above one, tells more than NaN would.
            is_known = step.degree < Degree.NONLINEAR and not step.is_flat
            is_known = is_known or (not found and step.solve(x, start, -math.inf, math.inf) and not step.is_flat)
            x[slot] = x[slot] if is_known and not fault else math.nan
            return
        if found and not fault and self.openings.admit(self.blocks[self.steps.index(step)], x):
            return
        if found and fault and any(not step.row.told("fault", x) for _ in self._other_roots(step, x, start)):
            return
        outside = x[slot] < system.lower[slot] or x[slot] > system.upper[slot]
        known = self.known(x, [slot])
        if found and fault:
            step.solve(x, start, system.lower[slot], system.upper[slot])
            self.review(x)
            raise Failure("extension", known, [step.row], [slot], fault)
        kind = "dependent" if found else "bound" if outside else "no root"
        raise Failure(kind, known if kind == "no root" else x, [step.row], [slot])

    def roots(self, step: Scalar, x: list[float]) -> list[float]:
        """Up to three distinct ones."""
        system, slot, found = self.system, step.slot, []
        for root in step.roots(x, system.typical(slot), system.lower[slot], system.upper[slot]):
            if not step.is_flat and all(distance([root], [each], [1e-9]) > DISTINCT for each in found):
                found.append(root)
            if len(found) == 3:
                break
        return found

    def is_doubtful(self, x: list[float]) -> bool:
        """Whether an output lies beyond its bounds, as an efficiency above one does."""
        return any(slot in self.dispensable for slot in self.judge.outside(x))

    def _other_roots(self, step: Scalar, x: list[float], start: float) -> Iterable[float]:
        bounds = self.system.lower[step.slot], self.system.upper[step.slot]
        return step.roots(x, start, *bounds) if step.degree is Degree.NONLINEAR else ()

    def fault(self, part: Subsystem, x: list[float]) -> Failure | None:
        """If the subsystem's root rests on a function beyond its range."""
        for row in part.rows if self._faulty else ():
            if row in self._faulty and (text := row.told("fault", x)):
                return Failure("extension", x, [row], part.slots, text)
        return None

    def known(self, x: list[float], slots: Collection[int]) -> list[float]:
        """`x` without the slots that failed, whose last iterate is nobody's solution.

        Raises if something in it is unphysical: that is then the cause, and the failure only where it shows.
        """
        known = [math.nan if slot in slots else value for slot, value in enumerate(x)]
        self.review(known)
        return known

    @cached_property
    def _single_users(self) -> dict[int, list[int]]:
        """For each slot, the positions of the single equations that hold it."""
        users: dict[int, list[int]] = {}
        for position, part in enumerate(self.blocks):
            for slot in part.rows[0].slots if len(part.rows) == 1 else ():
                users.setdefault(slot, []).append(position)
        return users

    def tear(self, part: Subsystem, x: list[float], attempt: int, states_first: bool = False) -> None:
        positions = sorted({position for slot in part.slots for position in self._single_users.get(slot, ())})
        outputs = [self.blocks[position] for position in positions]
        tear(part, outputs, x, self.system, self.hints(), attempt, states_first)

    def strays(self, part: Subsystem, values: list[float]) -> list[int]:
        """The subsystem's slots whose values lie outside their sensible span."""
        places = zip(part.slots, values, self._spans[id(part)], strict=True)
        return [slot for slot, value, (low, high) in places if value < low or value > high]

    def all_strays(self, x: list[float]) -> list[int]:
        spans = ((slot, self.system.span(slot), 1e3 * NOISE * self.system.nominal[slot]) for slot in self._solved)
        return [slot for slot, (low, high), slack in spans if x[slot] < low - slack or x[slot] > high + slack]

    def _widened_spans(self, part: Subsystem) -> list[tuple[float, float]]:
        slacks = [1e3 * NOISE * self.system.nominal[slot] for slot in part.slots]
        spans = map(self.system.span, part.slots)
        return [(low - slack, high + slack) for (low, high), slack in zip(spans, slacks, strict=True)]


def distance(a: Iterable[float], b: Iterable[float], nominal: Iterable[float]) -> float:
    """The largest relative difference between two points, where both have a value."""
    gaps = (abs(u - v) / max(abs(u), abs(v), size) for u, v, size in zip(a, b, nominal, strict=False))
    return max((each for each in gaps if each == each), default=0.0)
