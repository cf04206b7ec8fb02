"""The flow through one piece of a pipe: its friction, its loss of heat and its Mach number."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from pyomo.core.expr import tanh

from ...core import with_trickle
from ...props.gases.water import clipped, log
from ...solver.model.function import CallSite, Function

GRAVITY = 9.80665
_LN_10 = math.log(10)
LAMINAR, TURBULENT = 2300.0, 3000.0
# The speed of sound is taken over this share of the pressure, so that it has no jump where a liquid begins to flash.
WAVE = 0.002


def colebrook(reynolds: Any, relative_roughness: Any) -> Any:
    """Darcy's friction factor of turbulent flow: two of Newton's steps from Haaland's formula, within 1e-7."""
    rough, viscous = relative_roughness / 3.7, 2.51 / reynolds
    root = -1.8 / _LN_10 * log((rough + 1e-30) ** 1.11 + 6.9 / reynolds)  # 1 / sqrt(f)
    for _ in range(2):
        inside = rough + viscous * root
        root = root - (root + 2 / _LN_10 * log(inside)) / (1 + 2 / _LN_10 * viscous / inside)
    return root**-2


def poiseuille_number(reynolds: Any, relative_roughness: Any) -> Any:
    """The friction factor times Reynolds's number, which is finite at rest. Between the two regimes it is a blend."""
    share, turbulent = clipped((reynolds - LAMINAR) / (TURBULENT - LAMINAR), 0.0, 1.0), clipped(reynolds, LAMINAR, 1e30)
    return 64 + share * share * (3 - 2 * share) * (colebrook(turbulent, relative_roughness) * turbulent - 64)


class Poiseuille(Function):
    """`poiseuille_number` as one call, since its algebra is long and each piece of a pipe has it."""

    def __init__(self) -> None:
        super().__init__("poiseuille_number")

    def gradient(self, site: CallSite, *args: float) -> Sequence[float]:
        reynolds, roughness = args
        if roughness < 0:
            raise ValueError("no such pipe")
        # Complex steps, which are exact to rounding.
        by_flow, by_wall = (
            poiseuille_number(reynolds + 1e-20j, roughness),
            poiseuille_number(reynolds, roughness + 1e-40j),
        )
        return by_flow.real, by_flow.imag * 1e20, by_wall.imag * 1e40

    def algebra(self, site: CallSite, model: Any, args: Sequence[Any]) -> Any:
        return poiseuille_number(*args)


def mach_squared(state: Any, flux: Any) -> Any:
    """With the phases in equilibrium, as the pipe takes them."""
    dp = WAVE * state.p
    expanded = state.fluid.of("rho", state.p - dp, state.h - dp / state.rho)
    return (flux / state.rho) ** 2 * (state.rho - expanded) / dp


def cooling(fluid: Any, start: Sequence[Any], end: Sequence[Any], lift: Any, UA: Any, m: Any, ambient: Any) -> Any:
    """The heat that a kilogram loses between two (p, h), on a piece that also takes the work `lift` out of it.

    This is the law of the logarithmic mean, solved for the heat: it then holds for wet steam, and with no flow.
    """
    entering, leaving = fluid.of("T", *start), fluid.of("T", *end)
    insulated, heat = fluid.of("T", end[0], start[1] - lift), start[1] - lift - end[1]
    slope = ((insulated - leaving) * heat + 1e-8) / (heat * heat + 1e-4) + 1e-11  # 1 / cp, or nothing in the dome
    units = UA * slope / with_trickle(abs(m))
    # Throttling and lifting move the temperature too. Half of that counts in a fast stream, and all in a slow one.
    moved = (insulated - entering) * (1 + units / (36 + units * units) ** 0.5) / 2
    half = tanh(units / 2)
    return (entering + moved - ambient) * 2 * half / (1 + half) / slope
