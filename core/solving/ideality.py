"""Where a solution takes a gas for ideal that is not, or a liquid for one that cannot boil."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...props.gases.departure import Departures
from ...props.gases.gas_point import GasPoint
from ...props.liquids.liquid import Liquid


def far_from_ideal(units: Sequence[Any]) -> Iterator[str]:
    """Of a published solution."""
    yield from _of_gases(units)
    for port in (port for unit in units for port in unit._ports if isinstance(port.medium, Liquid) and port.point):
        if (
            not port.is_inlet
            and port.point.p < 1.1e5
            and port.point.p < 0.9 * port.fluid.boiling_pressure(port.point.T)
        ):
            yield f"{port.path}: water boils here, and so may {port.fluid.name}, of unknown vapour pressure."


def _of_gases(units: Sequence[Any]) -> Iterator[str]:
    """A unit whose change of state is off is named; else the first state of each gas that is.

    So a fuel that is only burnt may be well off, and that of a valve or a compressor only a little.
    """
    departures, states, said = Departures(), [], set()
    for unit in units:
        ports = [each for each in unit._ports if isinstance(each.point, GasPoint) and each.fluid.is_fitted]
        states += ports
        for path in unit.paths() if len(ports) > 1 else ():
            ends = [each for each in path if any(each is port for port in ports) and each.m.value > 1e-9]
            inlet, outlet = (next((each for each in ends if each.is_inlet == side), None) for side in (True, False))
            if inlet is not None and outlet is not None and sum(each.is_inlet for each in path) == 1:
                works = getattr(vars(unit).get("power"), "crosses", None) is not None
                is_sized = any(map(unit.has, ("Kv", "diameter")))
                for doubt in departures.between(inlet.fluid.name, inlet.point, outlet.point, works, is_sized):
                    said.add(id(inlet.medium))
                    yield f"{unit.title}: {doubt}."
    for port in states:
        if id(port.medium) not in said:
            for doubt in departures.at(port.fluid.name, port.point):
                said.add(id(port.medium))
                yield f"{port.path}: {doubt}."
