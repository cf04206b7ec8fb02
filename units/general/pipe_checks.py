"""What a pipe has to say of a solution, or of there being none."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from pyomo.core import value

from ...base.errors import UNDEFINED
from ...core import show
from .pipe_estimate import RoughFlow
from .pipe_flow import GRAVITY, LAMINAR, TURBULENT, poiseuille_number

# The share of the drop or of the heat that may be in doubt for want of pieces.
_DOUBT = 0.02


def refusals(pipe: Any) -> Iterator[str]:
    """Of a pipe with a bore. What is not known yet holds None."""
    point, m, bore, length = pipe.inlet.point, pipe.inlet.m.value, pipe.diameter.value, pipe.length.value
    if not (point and m and m > 0 and bore and length is not None):
        return
    height = (pipe.height.value or 0.0) if pipe.has("height") else 0.0
    area, fluid = math.pi / 4 * bore**2, pipe.inlet.fluid
    try:
        fluid = _Composed(fluid)
        flux, end, viscosity = m / area, point.p, point.first("viscosity")[0]
        for _ in range(2):  # the second time with the friction of about the flow that passes
            reynolds = flux * bore / viscosity + 1e-9
            friction = value(poiseuille_number(reynolds, (pipe.roughness.value or 0.0) / bore)) / reynolds
            resistance = friction * length / bore + (pipe.loss_coefficient.value or 0.0)
            most = RoughFlow(fluid.point, point, 0.0, resistance, height)
            flux, end = most.flux, most.exit
    except UNDEFINED:
        return
    start = f"it cannot carry {show(m, 'kg/s', 4)} from {show(point.p, 'Pa', 4)}"
    if not flux:
        yield f"{start}: that pressure does not lift the fluid by {show(height, 'm', 4)}"
    elif m > 0.85 * flux * area:
        yield f"{start}: it chokes at about {show(flux * area, 'kg/s', 3)}, with {show(end, 'Pa', 2)} left at its exit"


def doubts(pipe: Any, stations: Sequence[Any], places: Sequence[float]) -> Iterator[str]:
    points = [each.point for each in stations]
    if pipe.has("diameter"):
        yield from _of_the_flow(pipe, stations)
    try:
        missed = _missed(pipe, points, [b - a for a, b in pairwise(places)])
    except UNDEFINED:
        return
    for what in missed:
        yield (
            f"its state changes too fast for {len(places) - 1} pieces, so that its {what} is uncertain; "
            f"give it more, as in Pipe(pieces={min(4 * len(places) - 4, 400)})"
        )


def _of_the_flow(pipe: Any, stations: Sequence[Any]) -> Iterator[str]:
    exit_pressure, m, bore = stations[-1].p.value, pipe.inlet.m.value, pipe.diameter.value
    if exit_pressure > (1 + 1e-6) * pipe.outlet.p.value:
        yield (
            f"it is choked at {show(m, 'kg/s', 4)}: the stream leaves at the speed of sound and "
            f"{show(exit_pressure, 'Pa', 4)}, and no lower back pressure draws more"
        )
    points = [each.point for each in stations]
    # Boiling may begin and end between two stations.
    is_crossed = any({a.phase, b.phase} == {"liquid", "vapour"} for a, b in pairwise(points))
    if is_crossed or any(each.phase == "two-phase" and 1e-3 < getattr(each, "x", 0.5) < 0.98 for each in points):
        yield "liquid and vapour are taken to flow as one fluid, whose friction may be too low by half"
    if 0.85 * LAMINAR < pipe.reynolds.value < TURBULENT:
        yield (
            f"at a Reynolds number of {pipe.reynolds.value:.0f} the flow may be laminar or turbulent, "
            "and its friction is uncertain by half"
        )
    if pipe.reynolds.value < TURBULENT and "estimate" in (doubt := pipe.inlet.fluid.doubt("viscosity", points[0])):
        yield f"{doubt}, and a laminar drop goes with it"
    if pipe.roughness.value > 0.05 * bore and pipe.reynolds.value > LAMINAR:
        yield f"its roughness is {pipe.roughness.value / bore:.0%} of its bore, and Colebrook's law holds up to 5 %"


def _missed(pipe: Any, points: Sequence[Any], shares: Sequence[float]) -> Iterator[str]:
    """Which results the pieces leave in doubt, by how far the middle of each lies off what its equations assume."""
    fluid, height = _Composed(pipe.inlet.fluid), pipe.height.value if pipe.has("height") else 0.0
    ambient = pipe.ambient_temperature.value if pipe.has("UA") else None
    flux = pipe.inlet.m.value / (math.pi / 4 * pipe.diameter.value**2) if pipe.has("diameter") else 0.0
    heat = weights = heat_doubt = drop_doubt = 0.0
    for (a, b), share in zip(pairwise(points), shares, strict=True):
        weight = abs(GRAVITY * height * share * (a.rho + b.rho) / 2)
        acceleration = flux**2 * math.log(a.rho / b.rho) * 2 / (a.rho + b.rho)
        friction = abs(a.p - b.p - acceleration - math.copysign(weight, height)) if flux else 0.0
        heat, weights = heat + abs(a.h - b.h), weights + weight
        if a.phase == b.phase and abs(a.rho / b.rho - 1) < 0.02 and abs(a.T - b.T) < 2:
            continue
        middle = fluid.point((a.p + b.p) / 2, (a.h + b.h) / 2, near=a)
        bent = abs(2 * middle.rho / (a.rho + b.rho) - 1) * 2 / 3
        drop_doubt += (weight + friction + abs(acceleration)) * bent
        drop_doubt += abs(acceleration - flux**2 * (1 / b.rho - 1 / a.rho))
        if ambient is not None:
            difference = abs((a.T + b.T) / 2 - ambient) + 1e-9
            # What one piece misses, those behind it make up for as the stream nears the ambient temperature.
            left = min(abs(points[-1].T - ambient) / difference, 1.0)
            heat_doubt += abs(a.h - b.h) * abs(middle.T - (a.T + b.T) / 2) / difference * left * 2 / 3
            # A slow stream changes at the start of the piece, and not evenly along it.
            uneven = min(abs(a.T - b.T) / difference / 4, 0.5)
            drop_doubt += (weight + 2 * friction) * uneven * abs(a.rho - b.rho) / (a.rho + b.rho)
    if flux and (last := points[-1]).p < (1 + 1e-6) * pipe.outlet.p.value:
        # Close to choking, a small error in the friction is a large one in the pressure.
        drop_doubt /= max(1 - (flux / last.rho) ** 2 * (last.rho_p + last.rho_h / last.rho), 0.1)
    if heat_doubt > _DOUBT * heat:
        yield "loss of heat"
    if drop_doubt > _DOUBT * max(abs(points[0].p - points[-1].p), 0.3 * weights, 1e-6 * points[0].p):
        yield "drop of pressure"


class _Composed:
    """A fluid with the composition that its variables hold now."""

    def __init__(self, fluid: Any) -> None:
        self._fluid, self._fractions = fluid, [value(each) for each in fluid.variable_fractions]

    def point(self, p: float, h: float, near: Any) -> Any:
        return self._fluid.point(p, h, *self._fractions, near=near)
