"""A plant in which inputs were exchanged for outputs, solved by way of the plant as it was posed before.

Units guess well in the direction that they are usually posed in. From there it is a walk to the outputs asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress

from ..effort import Effort
from ..failure import Failure
from .continuation import Walk
from .counts import CountRule, estimated, recount
from .square import Square

# Shares by which a single freed input is moved, each way, in search of the output asked for.
_MOVES = (0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.2, 2.0)


def by_former_pose(
    square: Square, given: Mapping[int, float], former: Square, then: Mapping[int, float], counts: Sequence[CountRule]
) -> list[float] | None:
    """The solution of `square`, from that of `former` at the fixed values `then`; or None."""
    effort = Effort(0.5)

    def forward(values: Mapping[int, float], near: list[float] | None) -> list[float]:
        x = former.warm(values, near) if near else former.solve(values, None, effort)
        return recount(former, counts, values, x) if counts else x

    try:
        with effort.needed():
            start = forward(estimated(former, counts, then), None)
    except Failure:
        return None
    for near in _near_the_target(given, then, start, forward):
        if effort.is_spent():
            break
        wanted = {**given, **{count.slot: near[count.slot] for count in counts}}
        with suppress(Failure):
            if x := Walk(square, wanted, near, effort).end:
                return recount(square, counts, wanted, x) if counts else x
    return None


def _near_the_target(
    given: Mapping[int, float],
    then: Mapping[int, float],
    start: list[float],
    forward: Callable[[Mapping[int, float], list[float]], list[float]],
) -> Iterator[list[float]]:
    """`start`, then the solutions on both sides of each place where the output passes its value.

    A walk from the start stops at a maximum of the output, and at a step of a count.
    """
    yield start
    inputs, outputs = then.keys() - given.keys(), given.keys() - then.keys()
    if len(inputs) != 1:
        return
    (slot,), (output,) = inputs, outputs
    ends = {1: start, -1: start}
    for move in _MOVES:
        for side, last in list(ends.items()):
            try:
                ends[side] = x = forward({**then, slot: then[slot] * (1 + move) ** side}, last)
            except Failure:
                del ends[side]
                continue
            if (x[output] - given[output]) * (last[output] - given[output]) <= 0:
                yield from (x, last)
