"""A turbomachine of a given geometry on a test bed."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Any

from ...base.errors import suggestion
from ...core import CyclewrightError, Flowsheet, Result, SpecificationError, show
from ...core.interface import compiled, labels_of
from ...core.model.names import FluidAt
from ...props.catalogue import medium
from ...units import Sink, Source
from ...units.machines.geometry import Geometry, GeometryLike, read_geometry
from ...units.machines.rated import READINGS
from .speed_lines import DUTIES, SpeedLine, is_near, supply_of

_MACHINES = {
    "centrifugal_compressor": "CentrifugalStage",
    "axial_turbine": "AxialTurbine",
    "radial_turbine": "RadialTurbine",
}
_STANDARD_DAY = {"inlet_pressure": 101325.0, "inlet_temperature": 288.15}
_CONDITIONS = ("speed", *_STANDARD_DAY)


def rig(geometry: GeometryLike, **conditions: Any) -> Flowsheet:
    """The compressor or turbine of a geometry table (a path, a DataFrame or a dict), between a supply and an exhaust.

    Give its `speed`, and one of `mass_flow`, `pressure_ratio_tt` and `pressure_ratio_ts`. `inlet_pressure` and
    `inlet_temperature` are total values, by default 1.01325 bar and 15 °C. `fluid` takes the place of the table's.
    Further outputs are `efficiency_tt`, `efficiency_ts`, `torque` and `exit_flow_angle`. The unit is named `machine`.
    """
    table = read_geometry(geometry)
    if table.machine not in _MACHINES:
        hint = suggestion(table.machine, _MACHINES) or f" There are {', '.join(_MACHINES)}."
        raise table.error("machine", f"'{table.machine}' is unknown.{hint}".rstrip("."))
    kind = getattr(import_module(f"...units.{table.machine}", __package__), _MACHINES[table.machine])
    plant = Rig()
    plant.name = "rig"
    plant.machine = machine = kind.from_geometry(table)
    plant.supply, plant.exhaust = Source(_fluid(table, conditions.pop("fluid", None))), Sink()
    plant.connect(plant.supply, machine, plant.exhaust)
    inlet = machine.inlet
    plant.label(fluid=FluidAt(inlet), inlet_pressure=inlet.p, inlet_temperature=inlet.T, mass_flow=inlet.m)
    for name, reading in machine.readings().items():
        if reading.is_variable_type():
            plant.label(**{name: reading})
        else:
            plant.define(name, READINGS[name], reading)
    plant.tabulate("Operating point", [name for name in labels_of(plant) if name != "fluid"])
    return plant.set(_STANDARD_DAY | conditions).assemble()


def _fluid(table: Geometry, given: Any) -> Any:
    if given is not None:
        return given
    name = table.fluid
    try:
        return medium(name)
    except SpecificationError as error:
        raise table.error("fluid", f"{error} Any other goes to the rig itself, as fluid=") from None


class Choked(SpecificationError):
    """More flow is asked for than the machine passes."""


class Rig(Flowsheet):
    """Follows the speed line to a point that is hard to reach, or to say why there is none."""

    def solve(self, *, solver: Any = None, verbose: bool = False, start: Result | None = None) -> Result:
        given = {name for name, each in labels_of(self).items() if getattr(each, "fixed", False)}
        duties = [name for name in DUTIES if name in given]
        is_plain = (
            len(duties) == 1 and given == {*_CONDITIONS, *duties} and (self.machine.expands or self.speed.value > 1)
        )
        if given < {*_CONDITIONS, *DUTIES} and len(given - {*_STANDARD_DAY}) < 2:
            self._require_posed([name for name in ("speed", *DUTIES) if name not in given])
        solve = partial(super().solve, solver=solver, verbose=verbose)
        if not is_plain or start is not None:
            return solve(start=start)
        if compiled(self).last is None:
            supply_of(self)
        # A compressor may have two flows at one pressure ratio, of which only the higher is stable; a choked turbine
        # has many ratios at one flow.
        if self.machine.expands == (duties[0] == "mass_flow"):
            return solve(start=None if is_near(self, on_branch=True) else self._nearest(duties[0]))
        try:
            return solve()
        except CyclewrightError as error:
            failure = error
        if start := self._nearest(duties[0]):
            return solve(start=start)
        raise failure

    def _require_posed(self, missing: list[str]) -> None:
        try:
            compiled(self).posed()
        except SpecificationError as error:
            if not str(error).startswith("Too many"):
                raise SpecificationError(
                    "Too few specifications: a rig needs its speed, and mass_flow, pressure_ratio_tt or "
                    f"pressure_ratio_ts. It is not given {', '.join(missing)}.",
                    missing,
                ) from None

    def _nearest(self, duty: str) -> Result | None:
        """A point of the speed line to start from. Refuses a duty that lies beyond the line."""
        compiled(self).posed()
        wanted, line = getattr(self, duty).value, SpeedLine(self)
        if line.start() is None:
            return None
        throat, where = line.choke(), f"At {show(self.speed.value, 'rad/s', 6)} and this inlet state"
        if duty == "mass_flow" and line.expands and throat and -1e-6 < wanted / line.point[duty] - 1 < 5e-4:
            raise Choked(
                f"mass_flow = {show(wanted, 'kg/s')} is the most that the {throat} passes. {where} it does so over a "
                "whole range of pressure ratios, so give one of those in place of the flow.",
                ["mass_flow", "speed"],
            )
        if duty == "mass_flow" and wanted > line.point[duty] and (throat or not line.expands):
            most = show(line.point[duty], "kg/s")
            cause = (
                f"is beyond choking. {where} the {throat} passes at most {most}. On the choked part of a speed line, "
                "give a pressure ratio in place of the flow"
                if throat
                else f"is too much. {where} the compressor passes at most {most}, where it has all but ceased to "
                "raise the pressure, though no throat is choked"
            )
            raise Choked(f"mass_flow = {show(wanted, 'kg/s')} {cause}.", ["mass_flow", "speed"])
        # Towards choke all three duties rise, but for a compressor's ratios.
        sign = 1 if line.expands or duty == "mass_flow" else -1
        side = sign * (wanted - line.point[duty])
        points = [line.point]
        for point in line.towards_choke() if side > 0 else line.from_choke():
            points.append(point)
            if side * sign * (wanted - point[duty]) <= 0:
                line.move(line.position, points[-2][line.position])
                return line.move(duty, wanted) or point
        if line.expands and side > 0 and duty == "pressure_ratio_tt" and throat:
            raise SpecificationError(
                f"{duty} = {wanted:.5g} is beyond the limit load. {where} the turbine's total pressure ratio rises to "
                f"about {line.point[duty]:.4g}, however low the pressure behind it.",
                [duty, "speed"],
            )
        if sign > 0 or side > 0:
            return line.point
        stable = [each for each in points if each["stall"] <= 1] or points[:1]
        peak = max(stable, key=lambda each: each[duty])
        raise SpecificationError(
            f"{duty} = {wanted:.5g} is beyond surge. {where} the compressor reaches about {peak[duty]:.4g} "
            f"before it stalls, with {show(peak['mass_flow'], 'kg/s', 3)}.",
            [duty, "speed"],
        )
