"""Functions for residuals that must stay differentiable, and finite at zero flow."""

from __future__ import annotations

from typing import Any

from pyomo.core.expr import Expr_if

from ...solver.model.expression import Expression

_TRICKLE = 1e-12  # kg/s


def with_trickle(flow: Expression, thinned: float = 1.0) -> Any:
    """A mass flow that multiplies a change of state, made just larger so that a stream at rest still has a state.

    A balance that can itself set the flow to nothing needs its trickle `thinned` by a divisor of its own: the flow is
    then minus that trickle, which must not cancel the one of any unit downstream.
    """
    return flow + _TRICKLE / thinned


def positive_part(value: Expression) -> Any:
    """max(value, 0), with its kink; its square and higher powers are smooth."""
    return (value + abs(value)) / 2


def exact_max(a: Expression, b: Expression) -> Any:
    """max(a, b), with its kink and no rounding error."""
    return Expr_if(IF=a >= b, THEN=a, ELSE=b)


def smooth_min(a: Expression, b: Expression, width: float) -> Any:
    """min(a, b) exactly, but for a parabola at most `width` / 4 below it where they differ by less than `width`."""
    gap = abs(a - b)
    return (a + b - gap) / 2 - positive_part(width - gap) ** 2 / (4 * width)


def smooth_max(a: Expression, b: Expression, width: float) -> Any:
    """max(a, b), rounded off as `smooth_min` is."""
    return -smooth_min(-a, -b, width)
