"""The names of a compiled flowsheet and where each finds its value: plain data, shared by all its results."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pyomo.core import Param, Var

from ...props.medium.base import Medium
from ...solver.model.system import System, has_number
from .stream import Port, State
from .unit import Unit, units_of
from .variable import Variable, dotted


class Quantity(NamedTuple):
    slot: int
    unit: str


class UnitEntry(NamedTuple):
    kind: str  # the class
    inlets: tuple[str, ...]
    outlets: tuple[str, ...]
    paths: tuple[tuple[str, ...], ...]  # ports between which fluid passes
    variables: tuple[str, ...]  # its own, without those of its states
    crossings: dict[str, str]  # "work in", "heat out" and the like, by variable
    machines: tuple[str, ...] = ()  # those that a shaft, a generator or a motor couples


class SummaryTable(NamedTuple):
    """Quantities that a summary shows together: a list of names, or with `rows` those names in each of some blocks."""

    title: str
    names: tuple[str, ...]
    rows: tuple[str, ...] = ()


@dataclass
class Layout:
    """Every key is a dotted path, but those of `labels` and `shortcuts`, which lead to one."""

    title: str = ""
    options: dict[str, Any] = field(default_factory=dict)  # the arguments of a ready plant that are no variables
    tables: list[SummaryTable] = field(default_factory=list)
    quantities: dict[str, Quantity] = field(default_factory=dict)
    states: dict[str, Medium] = field(default_factory=dict)
    units: dict[str, UnitEntry] = field(default_factory=dict)
    arcs: list[tuple[str, str]] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)  # named inputs and outputs
    shortcuts: dict[str, str] = field(default_factory=dict)  # a unit to the port it speaks for; a port's label
    replaced: dict[str, str] = field(default_factory=dict)  # by each law of the hardware

    @cached_property
    def programs(self) -> tuple[str, ...]:
        """The start of the paths in each EES program."""
        return tuple(f"{path}." if path else "" for path, each in self.units.items() if each.kind == "EESProgram")

    @cached_property
    def caseless(self) -> dict[str, str]:
        """The paths in those programs, by their `folded` form."""
        return {folded(path): path for path in self.quantities if path.startswith(self.programs)}


def folded(name: str) -> str:
    """As EES compares names: without letter case and blanks, and with either separator between subscripts."""
    return "".join(name.lower().split()).replace(";", ",")


def path_of(leaf: Any) -> str:
    """The dotted path of a variable, a parameter or a state."""
    return leaf.path if isinstance(leaf, Variable | State) else dotted(leaf.parent_block(), leaf.local_name)


def layout_of(model: Any, system: System) -> Layout:
    layout = Layout("" if model.name == "unknown" else model.name, dict(model._options), list(model._tables))
    layout.replaced = dict(model._replaced)
    prefixes: dict[int, str] = {}
    for variable in system.variables:
        block = variable.parent_block()
        prefix = prefixes.get(id(block)) or prefixes.setdefault(id(block), dotted(block, "_")[:-1])
        key, unit = (variable.key, variable.unit) if isinstance(variable, Variable) else (variable.local_name, "")
        layout.quantities[prefix + key] = Quantity(system.slot(variable), unit)
    for component in model.component_objects(Param, descend_into=True):
        for parameter in filter(has_number, component.values()) if component.mutable else ():
            layout.quantities[path_of(parameter)] = Quantity(system.slot(parameter), "")

    for unit in units_of(model):
        path = dotted(unit)
        prefix = f"{path}." if path else ""
        layout.states.update((prefix + state.key, state.fluid) for state in unit._states)
        layout.arcs += [(prefix + port.key, port.peer.path) for port in unit._ports if port.peer and not port.is_inlet]
        layout.units[path] = entry_of(unit)
        if unit.speaks_for:
            layout.shortcuts[path] = prefix + unit.speaks_for
        for name, target in getattr(unit, "_labels", {}).items():
            if isinstance(target, State):
                layout.shortcuts[prefix + name] = target.path
            elif getattr(target, "ctype", None) in (Var, Param):
                layout.labels[prefix + name] = path_of(target)
    return layout


def entry_of(unit: Unit) -> UnitEntry:
    prefix = dotted(unit, "_")[:-1]

    def named(ports: Any) -> tuple[str, ...]:
        return tuple(prefix + port.key for port in ports)

    own = [each for key, each in vars(unit).items() if isinstance(each, Variable) and key == each.key]
    ports: list[Port] = unit._ports
    return UnitEntry(
        type(unit).__name__,
        named(port for port in ports if port.is_inlet),
        named(port for port in ports if not port.is_inlet),
        tuple(map(named, unit.paths())),
        tuple(prefix + each.key for each in own),
        {prefix + each.key: each.crosses for each in own if each.crosses},
        tuple(map(dotted, getattr(unit, "_machines", ()))),
    )
