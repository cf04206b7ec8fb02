"""The states that a fluid passes through inside each unit, and the lines of a state diagram's background."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..base.errors import UNDEFINED
from ..core import Result
from ..core.results.network import Network, owner, ways
from ..props.gases.gas import Gas
from ..props.medium.base import Point
from ..props.medium.boiling import Boiling
from ..props.mixture.mixture import Mixture

Curve = dict[str, Any]  # an array for each of p, h, T and s
_STEPS = 40


class Process(NamedTuple):
    inlet: str
    outlet: str
    kind: str  # "work in", "work out", "mixing" for a stream that joins a larger one, or "" for heat and friction


def work_of(crossings: Collection[str]) -> str:
    """Which way a machine's work goes. A unit that heat crosses is no machine, though it may have fans."""
    return "" if any(each.startswith("heat") for each in crossings) else next(iter(crossings), "")


def processes(result: Result) -> list[Process]:
    """From inlet to outlet of each unit through which anything flows; of a unit with parts, of those."""
    units, found = result.layout.units, []
    holders = {owner(name) for name, unit in units.items() if unit.paths}
    largest = max((abs(result[f"{port}.m"]) for unit in units.values() for port in unit.inlets), default=0.0)
    for name, unit in units.items():
        work = work_of(unit.crossings.values())
        for path in () if name in holders else ways(unit):
            flowing = [port for port in path if abs(result[f"{port}.m"]) > 1e-7 * largest]
            pairs = [(a, b) for a in flowing if a in unit.inlets for b in flowing if b in unit.outlets]
            main = max((result[f"{a}.m"], a) for a, _ in pairs)[1] if pairs else ""
            # A fuel has no place in the diagram of the gas that it burns in.
            joining = [Process(a, b, "mixing") for a, b in pairs if a != main and not a.endswith(".fuel")]
            found += [*(Process(a, b, work) for a, b in pairs if a == main), *joining]
    return found


def working_fluids(result: Result) -> dict[str, list[Process]]:
    """The processes of each real fluid, and of the gases together, with the fluid that does the most work first.

    Where some circuits of a fluid do work, those that only carry heat are left out.
    """
    layout = result.layout
    circuit = {port: i for i, ports in enumerate(Network(layout).circuits) for port in ports}
    found = processes(result)
    work = dict.fromkeys(circuit.values(), 0.0)
    for each in found:
        if each.kind.startswith("work"):
            work[circuit[each.inlet]] += result[f"{each.inlet}.m"] * abs(
                result[f"{each.outlet}.h"] - result[f"{each.inlet}.h"]
            )
    fluids: dict[str, list[Process]] = {}
    for each in found:
        fluid = layout.states[each.inlet]
        name = "gas" if isinstance(fluid, Gas) else fluid.name
        if isinstance(fluid, Mixture):
            name = _name_of_all([layout.states[port] for port, i in circuit.items() if i == circuit[each.inlet]])
        fluids.setdefault(name, []).append(each)
    for name, members in fluids.items():
        fluids[name] = [each for each in members if work[circuit[each.inlet]]] or members
    return dict(sorted(fluids.items(), key=lambda pair: -max(work[circuit[each.inlet]] for each in pair[1])))


def _name_of_all(mixtures: Sequence[Any]) -> str:
    """The streams of one circuit are drawn together, whatever their compositions."""
    is_one = len({each.name for each in mixtures}) == 1
    return mixtures[0].name if is_one else "/".join(max((each.spellings for each in mixtures), key=len))


def curve_of(points: list[Point]) -> Curve:
    return {name: np.array([getattr(each, name) for each in points]) for name in "phTs"}


def course(result: Result, process: Process) -> Curve:
    """A machine follows a polytrope; elsewhere pressure and enthalpy change in step, as in an exchanger's model."""
    states, (inlet, outlet, kind) = result.layout.states, process
    ends = {name: np.array([result[f"{port}.{name}"] for port in (inlet, outlet)]) for name in "phTs"}
    if states[inlet].at(*result.fractions(inlet)).same_as(states[outlet].at(*result.fractions(outlet))):
        with suppress(*UNDEFINED):
            return curve_of(list((_polytrope if kind.startswith("work") else _in_step)(result, inlet, ends)))
    # With no one fluid to ask, entropy goes with the logarithm of temperature, as it does in a perfect gas.
    share, (T0, T1) = np.linspace(0, 1, _STEPS), ends["T"]
    warming = np.log1p(share * (T1 / T0 - 1)) / math.log(T1 / T0) if abs(T1 - T0) > 1e-6 else share
    return {name: a + (warming if name == "s" else share) * (b - a) for name, (a, b) in ends.items()}


def _polytrope(result: Result, inlet: str, ends: Curve) -> Iterator[Point]:
    fluid, fractions, point = result.layout.states[inlet], result.fractions(inlet), result.point(inlet)
    (p0, p1), (s0, s1) = ends["p"].tolist(), ends["s"].tolist()
    for share in np.linspace(0, 1, _STEPS // 2).tolist():
        p, s = p0 * (p1 / p0) ** share, s0 + share * (s1 - s0)
        h = point.h + point.p / point.rho * math.log(p / point.p)
        for _ in range(8):
            point = fluid.point(p, h, *fractions, near=point)
            if abs(step := point.T * (s - point.s)) < 1e-3:
                break
            h += step
        yield point


def _in_step(result: Result, inlet: str, ends: Curve) -> Iterator[Point]:
    fluid, fractions, point = result.layout.states[inlet], result.fractions(inlet), None
    fluid = fluid.at(*fractions)
    (p0, p1), (h0, h1) = ends["p"].tolist(), ends["h"].tolist()
    shares = np.linspace(0, 1, _STEPS)
    if abs(math.log(p1 / p0)) > 0.5:
        shares = (np.geomspace(p0, p1, _STEPS) - p0) / (p1 - p0)
    corners = _crossings(fluid, ends, shares) if isinstance(fluid, Boiling) and fluid.boils_at(min(p0, p1)) else ()
    for q in sorted([*shares.tolist(), *corners]):
        point = fluid.point(p0 + q * (p1 - p0), h0 + q * (h1 - h0), *fractions, near=point)
        yield point


def _crossings(fluid: Boiling, ends: Curve, shares: Any) -> Iterator[float]:
    """Where the way meets the bubble line and the dew line, so that it gets its corners there."""
    p, h = (np.interp(shares, (0, 1), ends[name]) for name in "ph")
    for side in (0, 1):
        beyond = h - [fluid.saturated_slope("h", side, each)[0] for each in p.tolist()]
        for i in np.flatnonzero(beyond[:-1] * beyond[1:] < 0):
            yield float(shares[i] + (shares[i + 1] - shares[i]) * beyond[i] / (beyond[i] - beyond[i + 1]))


def dome(fluid: Boiling) -> tuple[Curve, Curve]:
    """The bubble line and the dew line, from the triple point to the critical point."""
    if fluid.glides:
        return _envelope(fluid)
    sides = []
    # Closer together towards the top, where the lines bend.
    for share in np.linspace(1, 0.02, 90).tolist():
        with suppress(*UNDEFINED):
            p = fluid.boiling_pressure(fluid.T_critical - share**2 * (fluid.T_critical - fluid.T_min))
            sides += [fluid.saturation(p).sides] if fluid.boils_at(p) else []
    liquid, vapour = (curve_of([*(pair[side] for pair in sides), fluid.critical]) for side in (0, 1))
    return liquid, vapour


def _envelope(fluid: Boiling) -> tuple[Curve, Curve]:
    """Of a mixture, whose lines may run on above the critical point before they turn back to it."""
    top = [fluid.critical] * fluid.has_critical_point
    liquid, vapour = (curve_of([*fluid.line_points(side), *top]) for side in (0, 1))
    return liquid, vapour


def isobar(result: Result, state: str, p: float, low: float, high: float) -> Curve:
    """Of the fluid at `state`, between two enthalpies and as far as the fluid's range goes."""
    fluid, points = result.layout.states[state].at(*result.fractions(state)), []
    enthalpies = np.linspace(low, high, _STEPS).tolist()
    if isinstance(fluid, Boiling) and fluid.boils_at(p):
        enthalpies += [side.h for side in fluid.saturation(p).sides if low < side.h < high]
    for h in sorted(enthalpies):
        with suppress(*UNDEFINED):
            point = fluid.point(p, h, *result.fractions(state), near=points[-1] if points else None)
            points += [] if point.outside else [point]
    return curve_of(points)
