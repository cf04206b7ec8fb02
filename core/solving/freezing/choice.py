"""One specification for each law: the cheapest matching that leaves the plant well conditioned."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import scipy  # which loads its slow optimize only on use

from .point import DesignPoint, Response

# The per cent by which a pressure or a flow may follow 1 % of load: in a way of control that we would rather take, in
# any choice of ours, and in one of the user's.
CALM, TAME, TOLERABLE = 3.0, 10.0, 100.0
# After so many matchings in the order of their cost, the search follows the best conditioned one.
_IN_ORDER, _AT_MOST = 60, 150


class Choice(NamedTuple):
    levers: list[int]  # one for each need
    costs: list[float]
    response: Response

    @property
    def cost(self) -> float:
        return sum(self.costs)


def cheapest(point: DesignPoint, costs: np.ndarray, barred: Collection[int] = ()) -> Choice | None:
    """Whatever its conditioning. Laws and levers are sorted by name, so the order of drawing cannot break a tie."""
    allowed = costs.copy()
    allowed[:, list(barred)] = np.inf
    try:
        needs, levers = scipy.optimize.linear_sum_assignment(allowed)
    except ValueError:
        return None
    if len(needs) < len(costs):
        return None
    return Choice(levers.tolist(), allowed[needs, levers].tolist(), point.response(levers.tolist()))


def best(
    point: DesignPoint,
    costs: np.ndarray,
    limit: float,
    barred: Collection[int],
    kept: Collection[int],
    faults: Callable[[Choice], list[int] | None],
) -> Choice | None:
    """The cheapest whose gain is within the limit. It does without none of the levers `kept` to get there.

    `faults` names the levers for which a choice fails all the same: none if it passes, None if none is to blame.
    """
    seen = {frozenset(barred)}
    first = cheapest(point, costs, barred)
    queue = [] if first is None else [(first.cost, 0, frozenset(barred), first)]
    for visits in range(_AT_MOST):
        if not queue:
            break
        if visits < _IN_ORDER:
            entry = heapq.heappop(queue)
        else:
            queue.remove(entry := min(queue, key=lambda each: (each[3].response.gain, -len(each[2]), *each[:2])))
        _, _, without, choice = entry
        culprits = faults(choice) if choice.response.gain <= limit else choice.response.culprits or None
        if culprits == []:
            return choice
        for fewer in (without | {j} for j in culprits or () if j not in kept):
            if fewer not in seen:
                seen.add(fewer)
                if (other := cheapest(point, costs, fewer)) is not None:
                    heapq.heappush(queue, (other.cost, len(seen), fewer, other))
    return None
