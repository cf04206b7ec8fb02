"""Seeded pipes, out to their ends: nearly no flow, a change of phase, the critical point, choking and height."""

import math
import random

from CoolProp.CoolProp import PropsSI
from marched_pipe import marched
from single_line import single

from cyclewright.core import CyclewrightError
from cyclewright.units import Pipe, Source

# The fluid, its pressure in bar and its temperature.
INLETS = [
    *(("Water", 10, 360), ("Water", 17.5, 573), ("Water", 3, 420), ("Water", 250, 680), ("Water", 12, 455)),
    *(("CO2", 80, 320), ("CO2", 110, 300), ("CO2", 60, 280), ("Methane", 70, 290), ("Hydrogen", 100, 288)),
    *(("Nitrogen", 8, 300), ("Ammonia", 15, 380), ("R134a", 8, 275), ("Propane", 44, 375)),
]


def case(seed):
    draw = random.Random(seed)
    fluid, bar, T = INLETS[seed % len(INLETS)]
    diameter, rho = 10 ** draw.uniform(-2, 0), PropsSI("D", "P", bar * 1e5, "T", T, fluid)
    length = diameter * 10 ** draw.uniform(1.5, 5)
    # From a trickle up to about the flow at which friction would take all the pressure.
    most = math.pi / 4 * diameter**2 * math.sqrt(rho * bar * 1e5 / (0.015 * length / diameter + 2))
    m = most * 10 ** draw.choice([draw.uniform(-4, -1), draw.uniform(-1, 0.1), draw.uniform(-0.4, 0)])
    pipe = {"length": length, "diameter": diameter}
    if draw.random() < 0.7:
        pipe |= {"UA_per_length": 3e3 * m / length * 10 ** draw.uniform(-1.5, 1), "ambient_temperature": 285}
    if draw.random() < 0.4:
        pipe["height"] = draw.uniform(-1, 0.5) * min(length, bar * 1e4 / rho, 2000)
    return fluid, bar * 1e5, T, m, pipe


def outcome(seed):
    """What became of a case, and the shares by which its drop and its heat miss the fine calculation."""
    fluid, p, T, m, pipe = case(seed)
    fine = marched(fluid, p, T, m, **pipe)
    try:
        result = single(Source(fluid, p=p, T=T, m=m), Pipe(**pipe)).solve()
    except CyclewrightError as error:
        is_true = fine is None and any(each in str(error) for each in ("choke", "does not lift", "outside the range"))
        return "refused" if is_true else f"wrongly refused: {error}", 0, 0
    if fine is None:
        return "warned" if result.warnings else "wrongly answered", 0, 0
    # Weight and friction may cancel, and a drop may be lost in the rounding of the fine calculation.
    size = max(abs(p - fine[0]), 0.3 * abs(9.8 * pipe.get("height", 0) * result["source.rho"]), 1e-4 * p)
    misses = abs(result["sink.p"] - fine[0]) / size, abs(result["unit.heat_loss"] - fine[1]) / (abs(fine[1]) + m)
    if max(misses) < 0.03:
        return "right", *misses
    return "warned" if any("pieces" in each or "laminar" in each for each in result.warnings) else "wrong", *misses
