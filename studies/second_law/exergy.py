"""Where a plant destroys exergy."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...base.errors import suggestion
from ...base.quantities import show, to_si
from ...core import Result, SpecificationError, Value
from ...core.model.layout import UnitEntry
from ...props import Gas
from ..plants import Plant, PlantSource
from .environment import Environment, Flow

_COLUMNS = ["supplied", "leaving", "work", "destruction"]


def exergy(
    plant: Result | Plant,
    *,
    ambient_temperature: Value = 288.15,
    ambient_pressure: Value = 101325.0,
    reservoirs: Mapping[str, Value] | None = None,
) -> pd.DataFrame:
    """The exergy balance of a result or a plant in W: a row for each unit, and their `total`.

    `supplied` and `leaving` cross the plant's boundary with streams and heat, `work` is delivered, and `destruction`
    follows from the entropy that the unit generates, with its `share` of all. In the total, the first is the sum of
    the other three.

    reservoirs: for a unit that takes heat from outside or gives it away, the temperature there. By default that is
        the ambient if the heat can flow so by itself, and else the stream's own mean temperature.
    """
    result = plant if isinstance(plant, Result) else PlantSource(plant).build().solve()
    environment = Environment(
        _positive(ambient_temperature, "K", "ambient_temperature"),
        _positive(ambient_pressure, "Pa", "ambient_pressure"),
        any(_mixes_water_and_gas(result, entry) for entry in result.layout.units.values()),
    )
    units = {
        name: entry
        for name, entry in result.layout.units.items()
        if entry.inlets or entry.outlets or "work lost" in entry.crossings.values()
    }
    if reservoirs is not None and not isinstance(reservoirs, Mapping):
        raise SpecificationError('reservoirs maps units to temperatures, as in {"boiler": "1200 K"}.')
    temperatures = {}
    for name, value in (reservoirs or {}).items():
        if name not in units:
            raise SpecificationError(f"The plant has no unit '{name}' for a reservoir.{suggestion(str(name), units)}")
        temperatures[name] = _positive(value, "K", f"The reservoir of {name}")
    rows = {
        name or "flowsheet": _balance(result, name, entry, environment, temperatures.get(name))
        for name, entry in units.items()
    }
    frame = pd.DataFrame(list(rows.values()), index=list(rows), columns=_COLUMNS, dtype=float) + 0.0
    frame = pd.concat([frame, frame.sum().to_frame("total").T])
    frame["share"] = frame["destruction"] / frame["destruction"].iloc[-1]
    frame.attrs = {"units": {**dict.fromkeys(_COLUMNS, "W"), "share": "-"}}
    return frame


def _mixes_water_and_gas(result: Result, entry: UnitEntry) -> bool:
    """Whether water enters a unit with a gas and does not leave it, or the other way round."""
    entering, leaving = ([result.layout.states[port] for port in ports] for ports in (entry.inlets, entry.outlets))
    waters = [any(each.name == "Water" for each in fluids) for fluids in (entering, leaving)]
    return waters[0] != waters[1] and any(isinstance(each, Gas) for each in (*entering, *leaving))


def _positive(value: Any, unit: str, name: str) -> float:
    number = to_si(value, unit, name)
    if number <= 0:
        raise SpecificationError(f"{name} must be above 0 {unit}, not {number:g}.")
    return number


def _balance(
    result: Result, name: str, entry: UnitEntry, environment: Environment, reservoir: float | None
) -> tuple[float, ...]:
    def marked(kind: str) -> float:
        return sum(result[path] for path, crossing in entry.crossings.items() if crossing == kind)

    def carried(ports: tuple[str, ...]) -> Flow:
        flows = [environment.flow(result, port) for port in ports]
        return Flow(*map(sum, zip(Flow(0.0, 0.0, 0.0, 0.0), *flows, strict=True)))

    entering, exiting = carried(entry.inlets), carried(entry.outlets)
    work, lost = marked("work out") - marked("work in"), marked("work lost")
    if not (entry.inlets and entry.outlets):
        return exiting.exergy, entering.exergy, -lost, lost

    gained = exiting.enthalpy - entering.enthalpy + work
    noise = 1e-7 * (abs(entering.enthalpy) + abs(exiting.enthalpy) + abs(entering.formation) + abs(work)) + 1e-3
    unmarked = gained - marked("heat in") + marked("heat out")
    if abs(unmarked) > noise and reservoir is None:
        raise SpecificationError(
            f"The streams of {name} {'gain' if unmarked > 0 else 'lose'} {show(abs(unmarked), 'W')} that is marked "
            'neither as work nor as heat. Declare that variable with crosses="work out" or the like, or if it is heat '
            "give the unit its temperature in reservoirs=."
        )
    # The heat of a flame comes with the fuel, not from outside.
    heat = gained + exiting.formation - entering.formation
    entropy = exiting.entropy - entering.entropy
    if abs(heat) <= noise:
        return 0.0, 0.0, work - lost, environment.T * entropy + lost
    generated = max(entropy - heat / environment.T, 0.0) if reservoir is None else entropy - heat / reservoir
    if environment.T * generated < -noise:
        raise SpecificationError(
            f"Heat cannot flow {'from' if heat > 0 else 'to'} a reservoir at {show(reservoir, 'K')} in {name}, "
            f"whose stream is at {show(heat / entropy, 'K')} on average."
        )
    with_heat = heat - environment.T * (entropy - generated)
    with_heat = with_heat if abs(with_heat) > 1e-12 * abs(heat) else 0.0
    return max(with_heat, 0.0), max(-with_heat, 0.0), work - lost, environment.T * generated + lost
