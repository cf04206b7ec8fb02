"""What the solver needs of an exchanger's equations, kept apart from their physics."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...core import with_trickle


def exchanging(flow: Any) -> Any:
    """The flow through one side of an exchanger, whose stream keeps a state with no duty."""
    return with_trickle(flow, thinned=7.3)


def heated(flow: Any) -> Any:
    """The same in a heater or cooler, which may stand in line with an exchanger."""
    return with_trickle(flow, thinned=31.4)


def film_ratio(share: Any, exponent: float) -> Any:
    """A film coefficient over that at the design's flow. A stream at rest keeps that of a millionth of it."""
    return ((share * share + 1e-12) / (1 + 1e-12)) ** (exponent / 2)


def awaiting(expression: Any, others: Sequence[Any]) -> Any:
    """The expression, which a start then solves for none of its variables before the `others` are known.

    Otherwise a sum would be solved for the one term that still waits for a guess.
    """
    return expression + 1e-40 * sum(others)


def vanishes(share: Any) -> Any:
    """`share == 0`, for a lone function call of order one.

    A residual is judged against its terms. With none, the call would be probed for its size, at 18 cold profiles.
    """
    return 1 + share == 1
