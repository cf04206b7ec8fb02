"""Looking for a second solution, of which the user should be told."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from itertools import chain, zip_longest

from ..effort import is_over_limit
from ..failure import Failure
from ..model.codegen import Degree
from ..model.structure import Subsystem
from .calculation import DISTINCT, Calculation, distance
from .newton import Coupled
from .scalar import Scalar

# Other starts, as multiples: the short steps are for absolute temperatures, the long ones for pressures.
_MOVES = (0.6, 1.6, 0.15, 0.8, 1.2, 6)
# A scan's strides, as shares of the input; and the multiple of it at which a scan ends, where no bound comes before.
_SHORTEST, _LONGEST, _FURTHEST = 2e-3, 0.3, 30.0
# How many strides may fail before the end of the solutions counts as reached.
_CLOSING_IN = 4


def from_other_starts(
    calculation: Calculation, given: Mapping[int, float], x: list[float], chosen: Set[int]
) -> list[float] | None:
    """A second sound solution, if a short look around the `chosen` slots meets one."""
    # An input that has become a mere output moves only with what it follows from.
    chosen = {*chosen, *filter(calculation.system.has_own_bounds, calculation.judge.outside(x))}
    for part in reversed(calculation.blocks):
        if part.slots[0] in chosen and part.slots[0] in calculation.dispensable:
            chosen.update(part.rows[0].slots)
    for part, step in zip(calculation.blocks, calculation.steps, strict=True):
        for near in _near_roots(calculation, part, step, x, chosen) if not chosen.isdisjoint(part.slots) else ():
            if near and _differ(calculation, part.slots, near, x) and (other := _sound(calculation, given, near, x)):
                return other
            if is_over_limit():
                return None
    return None


def _near_roots(
    calculation: Calculation, part: Subsystem, step: Scalar | Coupled, x: list[float], chosen: Set[int]
) -> Iterator[list[float] | None]:
    """`x` with other roots of the subsystem, and None for a start that gave none."""
    system = calculation.system
    if isinstance(step, Scalar):
        # A state's own properties have one root, but a user's call may have two, as the dew line's enthalpy has.
        is_open = step.slot in system.unsized or step.may_turn
        for root in calculation.roots(step, list(x)) if step.degree is Degree.NONLINEAR and is_open else ():
            yield [root if slot == step.slot else each for slot, each in enumerate(x)]
        return
    is_blind = not system.unsized.isdisjoint(part.slots) and not any(row.tape.sites for row in part.rows)
    blind = [(None, attempt) for attempt in range(1, 13)] if is_blind else []
    moved = [(slot, factor) for factor in _MOVES for slot in part.slots if slot in chosen and x[slot]]
    for slot, change in [*moved[:12], *blind] if step.is_nonlinear else ():
        other = list(x)
        for each in part.slots:
            other[each] = math.nan
        if slot is not None:
            low, high = system.span(slot)
            other[slot] = min(max(change * x[slot], (9 * low + x[slot]) / 10), (9 * high + x[slot]) / 10)
        calculation.tear(part, other, int(change) if slot is None else 0)
        yield other if step.solve(other, 15) and not step.is_singular else None


def along_an_input(
    calculation: Calculation, given: Mapping[int, float], x: list[float], former: Calculation, freed: int, output: int
) -> Iterator[list[float]]:
    """Sound solutions at other values of an input that was `freed` for an `output`. In `former` it is still fixed."""
    then = {slot: x[slot] for slot in (*given, freed) if slot != output}
    sides = (_crossings(former, x, freed, output, side) for side in (1, -1))
    for point in filter(None, chain.from_iterable(zip_longest(*sides))):
        with suppress(Failure):
            near = former.warm({**then, freed: point[freed]}, point, reviewed=False)
            if (other := _sound(calculation, given, near, x)) and _differ(calculation, [freed], other, x):
                yield other


def _crossings(former: Calculation, x: list[float], freed: int, output: int, side: int) -> Iterator[list[float] | None]:
    """For each stride to one side: a point at which the output passes its value again, or None."""
    system, steps = former.system, former.steps_for(frozenset([output]), frozenset([freed]))
    low, high = system.span(freed)
    is_positive, size = low >= 0 < x[freed], max(abs(x[freed]), system.nominal[freed])
    low, high = max(low, x[freed] / _FURTHEST if is_positive else -_FURTHEST * size), min(high, _FURTHEST * size)

    def at(value: float, near: list[float]) -> list[float] | None:
        point = [*near[:freed], value, *near[freed + 1 :]]
        return point if former.roughly(steps, point, 1e-4, damped=True) and math.isfinite(point[output]) else None

    last, stride, closing_in = x, _SHORTEST, 0
    while closing_in < _CLOSING_IN and side * (last[freed] - (high if side > 0 else low)) < 0 and not is_over_limit():
        here = last[freed]
        there = here * (1 + stride) ** side if is_positive else here + side * stride * max(abs(here), size)
        if (point := at(min(max(there, low), high), last)) is None:
            stride, closing_in = stride / 3, closing_in + 1
            continue
        ends, last = [last, point], point
        stride = min(stride * (1.3 if closing_in else 2.5), _LONGEST)
        if (ends[0][output] - x[output]) * (point[output] - x[output]) >= 0:
            yield None
            continue
        # Newton's method must start near, or it may run back to the root that is known.
        for _ in range(4):
            if middle := at((ends[0][freed] + ends[1][freed]) / 2, ends[0]):
                ends[(middle[output] > x[output]) == (point[output] > x[output])] = middle
        yield min(ends, key=lambda each: abs(each[output] - x[output]))


def _differ(calculation: Calculation, slots: list[int], a: list[float], b: list[float]) -> bool:
    return distance(*([each[slot] for slot in slots] for each in (a, b, calculation.system.nominal))) > DISTINCT


def _sound(
    calculation: Calculation, given: Mapping[int, float], near: list[float], x: list[float]
) -> list[float] | None:
    """The solution near `near`, if it passes the judge and is no stranger than `x`."""
    with suppress(Failure):
        other = calculation.warm(given, near)
        calculation.judge.certify(other)
        if len(calculation.all_strays(other)) <= len(calculation.all_strays(x)) and not calculation.is_doubtful(other):
            return other
    return None
