"""Units, ports and whole flowsheets in words, as they stand. Nothing here solves or specifies."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from pyomo.core import Var

from ...base.quantities import show
from .variable import dotted


def given(variables: Iterable[Any]) -> list[Any]:
    """Those that a user has fixed: a count that follows its rule and a wear factor at 1 are not."""
    return [each for each in variables if each.fixed and getattr(each, "edited_at", True)]


def variables_in(block: Any) -> list[Any]:
    return list(block.component_data_objects(Var, active=True, descend_into=True))


def name_of(variable: Any) -> str:
    return getattr(variable, "path", None) or dotted(variable.parent_block(), variable.local_name)


def _stated(variables: Iterable[Any], within: str) -> str:
    names = ((name_of(each).removeprefix(f"{within}."), each) for each in given(variables))
    return ", ".join(f"{name} = {show(each.value, getattr(each, 'unit', ''))}" for name, each in names) or "nothing"


def _joint(port: Any) -> str:
    peer = "not connected" if port.peer is None else f"{'from' if port.is_inlet else 'to'} {port.peer.path}"
    return f"{'no fluid yet' if port.medium is None else port.medium.name}, {peer}"


def standing_of(unit: Any) -> str:
    """What the outermost flowsheet is missing."""
    plant = unit.model()
    return plant._standing()[0] if hasattr(type(plant), "_standing") else "it is no part of a flowsheet yet"


def _lines(title: str, unit: Any, rows: Iterable[tuple[str, str]]) -> str:
    last = "plant", standing_of(unit)
    wrapped = (textwrap.fill(f"  {key}: {text}", 100, subsequent_indent="    ") for key, text in (*rows, last))
    return "\n".join([title, *wrapped])


def unit_text(unit: Any) -> str:
    rows = [(port.key, _joint(port)) for port in unit._ports]
    rows.append(("given", _stated(variables_in(unit), dotted(unit))))
    return _lines(f"{type(unit).__name__} {dotted(unit)}".rstrip(), unit, rows)


def state_text(state: Any) -> str:
    rows = [("stream", _joint(state))] if hasattr(state, "peer") else []
    rows.append(("given", _stated(state.variables(), state.path)))
    if (peer := getattr(state, "peer", None)) is not None and given(peer.variables()):
        rows.append((f"given at {peer.path}", _stated(peer.variables(), peer.path)))
    return _lines(f"{type(state).__name__} {state.path}", state.owner, rows)


def chains(ports: Sequence[Any]) -> Iterator[str]:
    """The streams, each followed for as long as it has only one way on."""

    def onward(port: Any) -> Any:
        path = next((each for each in port.owner.paths() if any(other is port for other in each)), ())
        others = [each for each in path if each.is_inlet != port.is_inlet]
        return others[0] if len(path) == 2 and others and others[0].peer is not None else None

    def stop(port: Any) -> str:
        is_plain = len(port.owner._ports) <= 2
        return dotted(port.owner) if is_plain else port.path.removesuffix("_inlet").removesuffix("_outlet")

    outlets, seen = [each for each in ports if not each.is_inlet and each.peer is not None], set()
    for port in sorted(outlets, key=lambda each: onward(each) is not None):
        fluid, stops = "No fluid yet" if port.medium is None else port.medium.name, [stop(port)]
        while port is not None and id(port) not in seen:
            seen.add(id(port))
            stops.append(stop(port.peer))
            port = onward(port.peer)
        if len(stops) > 1:
            yield f"{fluid}: {' → '.join(stops)}"
