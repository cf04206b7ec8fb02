"""The whole map of a machine of given geometry."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ...base.quantities import show, to_si
from ...core import ConvergenceError, Flowsheet, Result, SpecificationError, Value
from ...flowsheets.machines.rig import Rig
from ...flowsheets.machines.speed_lines import SpeedLine, supply_of

if TYPE_CHECKING:
    from pandas import DataFrame

SPEEDS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1)
_BETAS = np.linspace(0, 1, 21)
_MOST_LINES = 64
# The columns of a map file, and what they hold.
_COLUMNS = {"flow": "mass_flow", "pressure_ratio": "pressure_ratio_tt", "efficiency": "efficiency_tt"}
_FURTHER = ("pressure_ratio_ts", "efficiency_ts", "torque")


def checked_rig(plant: Any) -> Any:
    if not isinstance(plant, Rig):
        raise SpecificationError(f"This takes a flowsheet from rig(geometry), not a {type(plant).__name__}.")
    return plant


def performance_map(plant: Flowsheet, speeds: Iterable[Value] = SPEEDS) -> DataFrame:
    """The speed lines of a `rig` at its inlet state, at these shares of its speed. The rig stays as it is.

    The columns are those that `read_map` takes, total to total, and some more in SI. A compressor's line runs from
    choke at a beta of 0 to stall at 1, and a turbine's from little work to beyond choke. `attrs` holds "warnings".
    """
    from pandas import DataFrame

    line, warnings = SpeedLine(checked_rig(plant)), []
    shares = sorted({to_si(each, "-", "speeds") for each in speeds})
    if not 0 < len(shares) <= _MOST_LINES or not 0 < shares[0] <= shares[-1] <= 5:
        raise SpecificationError(f"speeds takes 1 to {_MOST_LINES} shares of the rig's speed, such as 0.8, 0.9, 1.")
    rig, inlet = line.rig, supply_of(line.rig)
    usual = rig.machine.usual_speed(inlet["supply.outlet.sound_speed"])
    reference = rig.speed.value if rig.speed.fixed else usual
    if not reference > 0:
        raise SpecificationError("A map needs a speed above zero.", ["speed"])
    if not rig.speed.fixed:
        warnings.append(f"No speed is given, so 100 % is taken as {show(reference, 'rad/s', 6)}, a usual one.")
    highest = max((each.value for each in (rig.pressure_ratio_ts, rig.pressure_ratio_tt) if each.fixed), default=1.0)
    rows = []
    for share in shares:
        rig.set(speed=share * reference)
        ends = None
        if line.start():
            ends = _turbine_ends(line, highest) if line.expands else _compressor_ends(line)
        points = [line.move(line.position, each) for each in np.geomspace(*ends, len(_BETAS))] if ends else [None]
        if any(each is None or not 0 < each["efficiency_tt"] <= 1 for each in points):
            warnings.append(f"No whole speed line was found at {show(share * reference, 'rad/s', 6)}; it is left out.")
            continue
        rows += [_row(share, beta, point) for beta, point in zip(_BETAS, points, strict=True)]
    if not rows:
        raise ConvergenceError("No speed line could be solved. Solve one point of the rig to see why.")
    frame = DataFrame(rows)
    kind, state = "turbine" if line.expands else "compressor", (inlet[f"supply.outlet.{each}"] for each in "pT")
    supply = f"{rig.machine.inlet.fluid.name} at {show(next(state), 'Pa')} and {show(next(state), 'K')}"
    frame.attrs = {"kind": kind, "speed": reference, "supply": supply, "warnings": warnings}
    return frame


def _row(share: float, beta: float, point: Any) -> dict[str, float]:
    named = {column: point[name] for column, name in _COLUMNS.items()} | {name: point[name] for name in _FURTHER}
    return {"speed": share, "beta": round(float(beta), 6), **named, "shaft_speed": point["speed"]}


def _compressor_ends(line: SpeedLine) -> tuple[float, float] | None:
    """From choking with half of the pressure rise lost, or four fifths if nothing chokes, to stall."""
    points: list[Result] = [line.point]
    if line.point["stall"] < 1:
        for point in line.from_choke():
            points.append(point)
            if point["stall"] >= 1:
                break
    points = [points[-1]]
    for point in line.towards_choke():
        points.append(point)
        rises = [each["pressure_ratio_tt"] - 1 for each in points if each["stall"] <= 1]
        is_vertical = point["mass_flow"] < 1.004 * points[-2]["mass_flow"]
        if rises and rises[-1] < max(rises) / (2 if is_vertical else 5):
            break
    stable = next((i for i, each in enumerate(points) if each["stall"] <= 1), len(points))
    if stable > len(points) - 2:
        return None
    throttles = np.array([each[line.position] for each in points])
    around = [stable, max(stable - 1, 0)]
    top = np.interp(1, [points[i]["stall"] for i in around], throttles[around])
    rise = np.array([each["pressure_ratio_tt"] - 1 for each in points])
    most = max(rise[stable:].max(), np.interp(top, throttles[around], rise[around]))
    least = most / (2 if rise[-2] >= rise[stable:].max() / 2 else 5)
    return float(np.interp(least, rise[:-3:-1], throttles[:-3:-1])), float(top)


def _turbine_ends(line: SpeedLine, highest: float) -> tuple[float, float] | None:
    """From where half of the efficiency is lost, to well beyond choking and the best efficiency, or the limit load."""
    line.choke()
    top = max(1.5 * line.point[line.position], 1.05 * highest)
    last, best = line.point, 0.0
    for point in line.towards_choke():
        if point["pressure_ratio_tt"] < 1.002 * last["pressure_ratio_tt"]:
            break
        last, best = point, max(best, point["efficiency_ts"])
        if point[line.position] > top and point["efficiency_ts"] < 0.95 * best:
            break
    top, low, best = last[line.position], None, 0.0
    for point in line.from_choke():
        # Where the rotor is driven, the efficiency passes a pole.
        if point["torque"] <= 0:
            break
        best = max(best, point["efficiency_tt"])
        if point["efficiency_tt"] < best / 2 or point[line.position] < 1.15:
            break
        low = point[line.position]
    return (low, top) if low and low < top else None
