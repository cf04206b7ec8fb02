"""How much work a solve may spend on trying, so that an impossible plant is refused in seconds.

Work is counted and never timed, so that no outcome depends on the machine or its load. The unit is one evaluation of a
row. A call of a function with new arguments counts its `Function.work`, and a linearisation `LINEARISATION`.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

LINEARISATION = 20
# About two seconds. A large plant gets a multiple of the work that any solve of it would have taken.
BUDGET, _MULTIPLE = 150_000, 3.0


class _Meter(threading.local):
    done = 0  # all the work of this thread
    limit = math.inf  # the reading at which every search gives up


meter = _Meter()


def is_over_limit() -> bool:
    return meter.done > meter.limit


@contextmanager
def limited(work: float) -> Iterator[None]:
    """All solves inside share this much work. After it they still try Newton's method, but search no further."""
    outer = meter.limit
    meter.limit = min(outer, meter.done + work)
    try:
        yield
    finally:
        meter.limit = outer


class Effort:
    """The budget of one search, or a `share` of it."""

    def __init__(self, share: float = 1.0) -> None:
        self._share, self._began, self._needed, self._gained = share, meter.done, 0, 0.0

    def is_spent(self, share: float = 1.0) -> bool:
        used = meter.done - self._began - self._gained
        return is_over_limit() or used > share * self._share * max(BUDGET, _MULTIPLE * self._needed)

    @contextmanager
    def needed(self) -> Iterator[None]:
        """Around work that a solve cannot do without."""
        began = meter.done
        yield
        self._needed += meter.done - began

    @contextmanager
    def progress(self) -> Iterator[None]:
        """Around a step of a continuation. One that raises nothing is half free, since it leads somewhere."""
        began = meter.done
        yield
        self._gained += (meter.done - began) / 2
