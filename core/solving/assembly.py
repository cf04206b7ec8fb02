"""From units and arcs to a complete Pyomo model. Running it again adds only what is new."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from types import FunctionType
from typing import Any

import numpy
from pyomo.core import Any as AnyIndex
from pyomo.core import Constraint
from pyomo.network import Arc

from ...base.errors import SpecificationError
from ..model.composition import compose
from ..model.curve import taking_expressions
from ..model.fluids import Spreading, are_gases, changed_supplies, resupply
from ..model.stream import Port, State
from ..model.unit import Built, Default, Unit, ask_for_used, requested, units_of
from ..model.variable import apply_default
from ..model.wiring import loop_closers
from .freezing.relaying import built_already
from .renewal import renew_expressions

# The indexed constraints that a unit is given.
FAMILIES = ("equation", "limit", "requirement")
_LINKS = "arc_balances"
_PLAIN = {bool, int, float, str, numpy.float64, FunctionType}


def assemble(model: Any) -> list[Port]:
    """Returns the outlets at which closed loops have their redundant mass balance left out."""
    units = units_of(model)
    ask_for_used(model, units)
    arcs = _join(model, units)
    if supplies := changed_supplies(units):
        with ExitStack() as undo:
            resupply(supplies, undo)
            undo.pop_all()
    for final in (False, True):
        for unit in units:
            Spreading().spread(unit.media(final))
    compose(units)
    for unit in units:
        for state in unit._states:
            medium = _model_port(state).fluid
            if state.medium is not medium:
                state.adopt(medium)
    renew_expressions(model, units)
    for unit in units:
        _build(unit)
    # Defining one state's quantity may call for another's, even in a different unit.
    while any([_define_states(unit) for unit in units]):
        pass
    closers = loop_closers(units)
    _link(model, arcs, closers)
    return closers


def _join(model: Any, units: Sequence[Unit]) -> list[tuple[Port, Port]]:
    """The ends of all arcs, whether `connect` made them or the user did."""
    ports = [port for unit in units for port in unit._ports]
    for port in ports:
        port.peer = None
    known, arcs = set(map(id, ports)), []
    for arc in list(model.component_data_objects(Arc, descend_into=True)):
        if arc.expanded_block is not None:
            # Pyomo's own expansion would keep the redundant balance of a closed loop.
            arc.expanded_block.deactivate()
        elif not (arc.active and arc.parent_block().active):
            continue
        source, destination = arc.ports
        for port in (source, destination):
            if id(port) not in known and isinstance(port, Port) and port.owner.model() is model:
                raise SpecificationError(
                    f"{port.owner.title} is deactivated, but a stream still leads through it ({arc.name}). Deactivate "
                    "its arcs too, and connect the open ports."
                )
            if id(port) not in known:
                raise SpecificationError(
                    f"The arc {arc.name} ends at no unit of this flowsheet. If one was replaced, draw the plant anew."
                )
            if port.peer is not None:
                raise SpecificationError(
                    f"{port.path} has two arcs. A Splitter divides a stream and a Mixer joins two."
                )
        if source.is_inlet or not destination.is_inlet:
            raise SpecificationError(f"The arc {arc.name} must run from an outlet to an inlet.")
        source.peer, destination.peer = destination, source
        arcs.append((source, destination))
    if unconnected := [port.path for port in ports if port.peer is None]:
        verb = "is" if len(unconnected) == 1 else "are"
        raise SpecificationError(
            f"{', '.join(unconnected)} {verb} not connected. Join each open port to another unit, a Source or a Sink.",
            unconnected,
        )
    for source, destination in arcs:
        Spreading().across(source, destination)
    return arcs


def _model_port(state: State) -> State:
    """The port whose fluid a state has."""
    if isinstance(state, Port):
        return state
    block = state.owner
    while block is not None and not isinstance(getattr(block, state.like, None), Port):
        block = block.parent_block()
    if block is None:
        raise SpecificationError(f"The state {state.path} is like '{state.like}', but there is no such port.")
    return getattr(block, state.like)


def add_relations(unit: Unit, family: str, named: Iterable[tuple[str, Any]]) -> None:
    for name, relation in named:
        if unit.component(family) is None:
            unit.add_component(family, Constraint(AnyIndex))
            unit._built.families.add(family)
        elif family not in unit._built.families:
            raise SpecificationError(f"{unit.title} needs the name '{family}' for its own {family}s. Choose another.")
        constraints = unit.component(family)
        if name in constraints:
            raise SpecificationError(f"{unit.title} has two {family}s named '{name}'.")
        if not getattr(relation, "is_expression_type", bool)():
            raise SpecificationError(f"The {family} '{name}' of {unit.title} is {relation!r}, and holds no variable.")
        constraints[name] = relation


def _build(unit: Unit) -> None:
    media = [state.medium for state in unit._states]
    built, settings = unit._built, _settings(unit)
    if built.media == media and settings == built.settings and (not built.is_frozen or built.laid.is_current(unit)):
        return
    if built.is_frozen:
        return _rebuild_frozen(unit, media, settings)
    # What the user has switched off stays off. Defaults follow their variables.
    defaults, off = {id(each[0]) for each in built.defaults}, []
    for family in built.families.intersection(FAMILIES):
        members = unit.component(family).items()
        off += [(family, name) for name, each in members if not each.active and id(each) not in defaults]
        unit.del_component(family)
    for default in unit._built.defaults:
        for variable in default[1]:
            variable.defaults = tuple(each for each in variable.defaults if each is not default)
    unit._built = Built()
    unit._built.families = built.families.difference(FAMILIES)
    written, usual = _written(unit)
    for family, named in written.items():
        add_relations(unit, family, named)
    unit._built.written = {(family, name) for family, named in written.items() for name, _ in named}
    for name, relation, unless in usual:
        add_relations(unit, "equation", [(name, relation)])
        default = unit.equation[name], tuple(unless)
        for variable in unless:
            variable.defaults = (*variable.defaults, default)
        unit._built.defaults.append(default)
        apply_default(*default)
    for family, name in off:
        if family in unit._built.families and name in unit.component(family):
            unit.component(family)[name].deactivate()
    unit._built.media, unit._built.settings = [state.medium for state in unit._states], _settings(unit)


def _written(unit: Unit) -> tuple[dict[str, list[tuple[str, Any]]], list[Default]]:
    """The relations of each family, and the defaults."""
    with taking_expressions(f"A function in the equations of {unit.title}"):
        equations = list(unit.equations())
        # A subclass replaces an equation on request by yielding one of that name.
        asked = [each for each in requested(unit) if all(each[0] != name for name, _ in equations)]
        equations += [each for each in asked if not isinstance(each, Default)]
        written = {"equation": equations, "limit": list(unit.limits()), "requirement": list(unit.requirements())}
    usual = list(unit.defaults())
    usual += [each for each in asked if isinstance(each, Default) and all(each.name != own[0] for own in usual)]
    return written, usual


def _has_only_another_gas(unit: Unit, media: list[Any]) -> bool:
    if unit._built.media is None:
        return hasattr(type(unit), "_supplied")
    return all(had is has or are_gases(had, has) for had, has in zip(unit._built.media, media, strict=False))


def _write_again(unit: Unit) -> None:
    """Each equation of built hardware in its place, so that what a law or a user has switched off stays off."""
    built, (written, usual) = unit._built, _written(unit)
    names = {(family, name) for family, named in written.items() for name, _ in named}
    for family, name in built.written - names:
        del unit.component(family)[name]
    again = [(name, relation) for name, relation, _ in usual]
    for state in unit._states:
        defined = state.derived[: built.relations.get(state.key, 0)]
        again += [(f"{state.key}.{name}", state.relation(name)) for name in defined]
    written["equation"] += [each for each in again if each[0] in unit.equation]
    for family, named in written.items():
        for name, relation in named:
            if family in built.families and name in unit.component(family):
                unit.component(family)[name].set_value(relation)
            else:
                add_relations(unit, family, [(name, relation)])
    built.written, built.media = names, [state.medium for state in unit._states]


def _rebuild_frozen(unit: Unit, media: list[Any], settings: dict[str, Any]) -> None:
    """Its laws may change, as by a new part-load curve, and so may its gas; but not how it is modelled."""
    built = unit._built
    if built.media != media:
        if settings != built.settings or not _has_only_another_gas(unit, media):
            raise built_already(unit)
        _write_again(unit)
    elif settings != built.settings:
        fresh = {name: relation for name, relation, *_ in (*requested(unit), *unit.defaults(), *unit.equations())}
        for family, named in zip(FAMILIES, (fresh.items(), unit.limits(), unit.requirements()), strict=True):
            for name, relation in named:
                if name not in getattr(unit, family, ()) or str(getattr(unit, family)[name].expr) != str(relation):
                    raise built_already(unit)
                # The text does not show what an external function holds.
                getattr(unit, family)[name].set_value(relation)
    built.laid.rewrite(unit)
    built.settings = settings


def _settings(unit: Unit) -> dict[str, Any]:
    """The plain attributes that its equations may have been written with."""
    return {name: each for name, each in vars(unit).items() if name[0] != "_" and type(each) in _PLAIN}


def _define_states(unit: Unit) -> bool:
    done, added = unit._built.relations, False
    for state in unit._states:
        while (count := done.get(state.key, 0)) < len(state.derived):
            name = state.derived[count]
            try:
                add_relations(unit, "equation", [(f"{state.key}.{name}", state.relation(name))])
            except SpecificationError:
                # A quantity that the fluid lacks is an error only for as long as it is specified.
                if getattr(state, name).fixed:
                    raise
                unit.del_component(vars(state).pop(state.derived.pop(count)))
                continue
            done[state.key], added = count + 1, True
    return added


def _link(model: Any, arcs: Sequence[tuple[Port, Port]], closers: Sequence[Port]) -> None:
    left_out = set(map(id, closers))
    wanted = {
        f"{source.path} -> {destination.path}: {name}": (source, destination, name)
        for source, destination in arcs
        for name in ("m", "p", "h")
        if name != "m" or id(source) not in left_out
    }
    for unit in units_of(model):
        # A flowsheet that was solved alone has links of its own, which the outer one now holds.
        if _LINKS in unit._built.families and (unit is not model or list(unit.component(_LINKS)) != list(wanted)):
            unit.del_component(_LINKS)
            unit._built.families.remove(_LINKS)
    if _LINKS not in model._built.families:
        links = ((key, getattr(a, name) == getattr(b, name)) for key, (a, b, name) in wanted.items())
        add_relations(model, _LINKS, links)
