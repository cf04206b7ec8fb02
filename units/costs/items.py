"""What has to be bought for each kind of unit, and the size by which it is priced."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from ...core import exact_max
from ..exchangers.sized.condensers import WaterCooledCondenser
from ..exchangers.sized.coolers import AirCooled
from ..exchangers.sized.exchanger import SizedExchanger
from ..exchangers.sized.shaped import Kettle, PlateExchanger
from ..machines.drive import Generator, Motor
from ..machines.pump import Pump

_RADIAL = ("RadialTurbine", "MixedFlowTurbine")


class Item(NamedTuple):
    """`kind` is its key in a cost set, or "" if only a quotation can price it."""

    name: str
    kind: str = ""
    size: Any = None
    unit: str = ""
    pressure: Any = 101325.0
    multiple: float = 1.0


def items_of(unit: Any, kinds: Collection[str]) -> Iterator[Item]:
    """`kinds` are those that the cost set knows. A unit of the user's may say what it is by `priced_as`."""
    name, kind = unit.local_name, getattr(unit, "priced_as", "")
    if isinstance(unit, SizedExchanger):
        kind = (
            "kettle" if isinstance(unit, Kettle) else "plate" if isinstance(unit, PlateExchanger) else "shell and tube"
        )
        yield Item(name, kind, unit.area, "m^2", exact_max(unit.hot_inlet.p, unit.cold_inlet.p))
    elif isinstance(unit, WaterCooledCondenser):
        yield Item(name, "shell and tube", unit.area, "m^2", unit.inlet.p)
        yield Item(f"{name}_pump", "pump", unit.pump_power, "W")
    elif isinstance(unit, AirCooled) or kind == "air cooler":
        yield Item(name, "air cooler", unit.area, "m^2", unit.inlet.p)
        if "fan" in kinds:
            yield Item(f"{name}_fans", "fan", unit.fan_power, "W")
    elif isinstance(unit, Generator | Motor):
        yield Item(name, "generator" if isinstance(unit, Generator) else "motor", unit.power, "W")
    elif isinstance(unit, Pump):
        yield Item(name, "pump", unit.power, "W", unit.outlet.p)
    elif unit.component("power") is None or not hasattr(unit, "expands"):
        yield Item(name)
    elif not unit.expands:
        yield Item(name, "compressor", unit.power, "W")
    else:
        yield _turbine(unit, kinds)


def _turbine(unit: Any, kinds: Collection[str]) -> Item:
    is_radial = any(each.__name__ in _RADIAL for each in type(unit).__mro__)
    if "turbine frame" not in kinds:
        return Item(unit.local_name, "radial turbine" if is_radial else "axial turbine", unit.power, "W")
    if not hasattr(unit, "ideal"):
        return Item(unit.local_name)
    # One that is known by its efficiency alone counts as two stages, the reference of the source.
    stages = getattr(unit, "stages", None)
    count = 1 if is_radial else len(stages) if isinstance(stages, tuple | list) else 2
    size = (unit.inlet.m / unit.ideal.rho) ** 0.5 / (unit.inlet.h - unit.ideal.h) ** 0.25
    return Item(unit.local_name, "turbine frame", size, "m", multiple=(count / 2) ** 0.5)
