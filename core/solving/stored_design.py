"""A result as the design of a flowsheet. It is hardware, even where a later release has corrected the models."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import Any

from ...base.errors import CyclewrightError, SpecificationError
from ...base.quantities import nominal, show
from ..model.layout import path_of
from ..model.names import FluidAt, find
from ..results.result import Result
from ..results.solution import versions
from ..results.storage import described_medium, described_option
from ..results.summary import title
from .freezing.kept import restore, settings_of, users_constraints

# Beyond this share a quantity has moved.
_SAME = 1e-5
# Mass fractions that differ by more are those of another fluid, and no effect of a correction.
_SAME_FLUID = 0.01


def adopt(model: Any, design: Result, undo: ExitStack) -> None:
    """Specify the flowsheet as the design was specified, and make sure that it is the same plant."""
    model.assemble()
    try:
        # Looking a name up may create its variable, so this comes before the record of them all.
        wanted = {id(find(model, name)) for name in design.inputs}
    except SpecificationError as error:
        raise _another(design, f"it has an input that this one lacks. {str(error).rstrip('.?')}") from None
    undo.callback(restore, settings_of(model))
    for name, each in model._labels.items():
        if isinstance(each, FluidAt) and each.port.path in design.layout.states:
            undo.callback(model.set, {name: each.port.fluid})
            model.set({name: design.layout.states[each.port.path]})
    system = model._problem().system
    others = [each for each in system.variables if each.fixed and id(each) not in wanted]
    # An input that a later release has added keeps today's value.
    added = [each for each in others if path_of(each) not in design]
    for variable in (each for each in others if not any(each is new for new in added)):
        _release(variable)
    parameters = (path_of(each) for _, each in system.parameters)
    counts = (path_of(each) for each in system.variables if getattr(each, "whole", False))
    model.set({path: design[path] for path in (*parameters, *counts) if path in design}).set(design.inputs)
    for variable in added if added and not model.check().ok else ():
        _release(variable)
    try:
        again = model.solve(start=design)
    except CyclewrightError as error:
        if design.layout.options.get("off_design"):
            raise SpecificationError("That result is of a frozen plant. Give the result of its design.") from None
        if origin := _origin(design):
            error.args = (f"The design was saved by {origin}, and today its inputs do not solve. {error}",)
        raise
    streams = (f"{outlet}.{each}" for outlet, _ in again.layout.arcs for each in ("m", "p", "T"))
    if any(each not in design or _shift(design, again, each) for each in streams):
        for difference in chain(_differences(design, again), _broken_equations(model, design)):
            raise _another(design, difference)


def _release(variable: Any) -> None:
    variable.reset() if getattr(variable, "defaults", ()) else variable.unfix()


def _origin(design: Result) -> str:
    """The version that saved it, if that was another one of ours or of the properties."""
    then, now = design.versions, versions()
    name = next((each for each in ("cyclewright", "CoolProp") if then.get(each) != now[each]), None)
    return f"{'release' if name == 'cyclewright' else name} {then.get(name, 'unknown')}" if name else ""


def _differences(design: Result, again: Result) -> Iterator[str]:
    """What no correction of a model would change."""
    then, now = design.layout, again.layout
    for name in sorted((then.options.keys() & now.options.keys()) - {"off_design"}):
        was, today = (described_option(each.options[name]) for each in (then, now))
        if was != today:
            yield f"it has {name}={was!r}, not {today!r}"
    for path, unit in then.units.items():
        if path and unit.inlets and getattr(now.units.get(path), "kind", "") != unit.kind:
            yield f"it has the {unit.kind} '{path}'"
    for path, unit in now.units.items():
        if unit.inlets and unit.outlets and "." not in path and path not in then.units:
            yield f"it has no '{path}'"
    for source, destination in then.arcs:
        if source not in now.states or destination not in now.states:
            yield f"it has a stream from {source} to {destination}"
            continue
        was, today = (described_medium(each.layout.states[source], each.fractions(source)) for each in (design, again))
        shares = was["constants"], today["constants"]
        gaps = (abs(shares[0].get(key, 0) - shares[1].get(key, 0)) for key in {*shares[0], *shares[1]})
        if max(gaps, default=0) > _SAME_FLUID or (was["name"] != today["name"] and not all(shares)):
            yield f"its fluid at {source} is {was['name']}, not this plant's {today['name']}"


def _broken_equations(model: Any, design: Result) -> Iterator[str]:
    """The user's own equations that the design does not satisfy."""
    system, own = model._problem().system, set(map(id, users_constraints(model)))
    x = [next((design[each] for each in map(path_of, group) if each in design), math.nan) for group in system.members]
    for row in (each for each in system.equations if id(each.source) in own):
        if row.is_defined(x) and abs(row.error(x, system.nominal)) > _SAME:
            yield f"it does not satisfy this one's equation '{row.source.name}'"


def _another(design: Result, difference: str) -> SpecificationError:
    return SpecificationError(
        f"The design is not of this plant: {difference}. Build the plant as it was for the design, {title(design)}."
    )


def _shift(design: Result, now: Result, name: str) -> float:
    """As a share; zero for what has not moved."""
    was, today = design[name], now[name]
    share = abs(today - was) / max(abs(was), 1e-3 * nominal(now.unit(name) or "-"))
    return share if math.isfinite(share) and share > _SAME else 0.0


def moved(design: Result, built: Result) -> str:
    """What to tell the user if the hardware, at the conditions of its design, does not return that design."""
    labels = [name for name in built.layout.labels if name in design and _shift(design, built, name)]
    powers = [path for unit in built.layout.units.values() for path in unit.crossings]
    streams = [f"{outlet}.{each}" for outlet, _ in built.layout.arcs for each in ("m", "p", "T")]
    others = [name for name in (*powers, *streams) if name in design and _shift(design, built, name)]
    if not (names := labels or others):
        return ""
    told = [
        f"{name} is {show(built[name], built.unit(name), 6)} where it was {show(design[name], built.unit(name), 6)}"
        for name in dict.fromkeys(
            max(among, key=lambda name: abs(design[name]) if by_size else _shift(design, built, name))
            for among, by_size in (([each for each in names if built.unit(each) == "W"], True), (names, False))
            if among
        )
    ]
    cause = "This plant's units have other options than the design's, or their models have been corrected"
    if origin := _origin(design):
        cause = f"The design was saved by {origin}, and models have been corrected since"
    return f"The design point has moved: {', and '.join(told)}. {cause}. The hardware is that of the design."
