"""Results as JSON. A file holds names and numbers only, so loading one runs nothing and solves nothing."""

from __future__ import annotations

import contextlib
import hashlib
import json
import math
import re
from collections.abc import Iterator
from numbers import Real
from typing import Any, TypeVar, cast

import scipy  # which loads its slow optimize only on use

from ...base.errors import UNDEFINED, SpecificationError
from ...props.catalogue import medium
from ...props.gases.blend import Blend
from ...props.gases.gas import Gas
from ...props.gases.perfect_gas import PerfectGas
from ...props.liquids.liquid import Liquid
from ...props.medium.base import Medium, Point
from ...props.medium.boiling import Boiling
from ...props.mixture.mixture import Mixture
from ...props.pure.fluid import Fluid
from ..model.layout import Layout, Quantity, SummaryTable, UnitEntry
from .solution import LISTED, Optimum, Solution

FORMAT, VERSION = "cyclewright result", 1

_Kind = TypeVar("_Kind", bound=Solution)

_NUMBER = (float, type(None))  # null stands for undefined
# A type, a tuple of types, [shape] for a list, {str: shape} for any keys, or a dict of the keys that must be there.
_SHAPE: dict[str, Any] = {
    "versions": {str: str},
    "plant": str,
    "options": {str: (str, bool, *_NUMBER)},
    "inputs": {str: _NUMBER},
    "optimum": {"objective": str, "maximized": bool, "varied": [str]},
    "active_limits": {str: _NUMBER},
    "warnings": [str],
    "quantities": {str: {"value": _NUMBER, "unit": str}},
    "labels": {str: str},
    "shortcuts": {str: str},
    "fluids": [{"kind": str, "name": str, "constants": {str: float}}],
    "states": {str: {"fluid": float, **dict.fromkeys(LISTED, _NUMBER)}},
    "units": {
        str: {"kind": str, "inlets": [str], "outlets": [str], "paths": [[str]], "variables": [str]}
        | {"crossings": {str: str}}
    },
    "arcs": [{"source": str, "destination": str}],
    "tables": [{"title": str, "names": [str], "rows": [str]}],
}

# What only some results have. It has a checksum of its own, so that a reader that knows nothing of it is content.
_EXTRA: dict[str, Any] = {"optima": [{str: _NUMBER}], "replaced": {str: str}}


class _UnknownMedium(Medium):
    """Stands for a user's own class of medium, of which a file keeps the name and the listed quantities."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def point(self, p: float, h: float, *fractions: float, near: Any = None) -> Point:
        raise ValueError("its properties are not known")


def dumps(result: Solution) -> str:
    """One entry a line, so that two files can be compared."""
    content = _content(result)
    document = {"format": FORMAT, "format_version": VERSION, **content, "checksum": _checksum(content)}
    optima = [{name: _number(each) for name, each in optimum.items()} for optimum in result.optima]
    extra = {"optima": optima, "replaced": result.layout.replaced}
    if any(extra.values()):
        document |= {**extra, "extra_checksum": _checksum(extra)}
    members = []
    for key, each in document.items():
        text = json.dumps(each)
        if isinstance(each, dict) and each:
            text = "{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in each.items()) + "\n }"
        elif isinstance(each, list) and each:
            text = "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in each) + "\n ]"
        members.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(members) + "\n}\n"


def _number(value: float) -> float | None:
    # Adding zero drops the sign of a zero, which not every JSON program keeps.
    return value + 0.0 if math.isfinite(value) else None


def _content(result: Solution) -> dict[str, Any]:
    layout = result.layout
    fluids: list[dict[str, Any]] = []
    states = {}
    for state, fluid in layout.states.items():
        if (described := described_medium(fluid, result.fractions(state))) not in fluids:
            fluids.append(described)
        states[state] = {"fluid": fluids.index(described), **{q: _number(result[f"{state}.{q}"]) for q in LISTED}}
    return {
        "versions": result.versions,
        "plant": layout.title,
        "options": {name: described_option(each) for name, each in layout.options.items()},
        "inputs": {name: _number(each) for name, each in result.inputs.items()},
        "optimum": result.optimum._asdict(),
        "active_limits": {name: _number(each) for name, each in result.active_limits.items()},
        "warnings": list(result.warnings),
        "quantities": {
            path: {"value": _number(result[path]), "unit": each.unit} for path, each in layout.quantities.items()
        },
        "labels": layout.labels,
        "shortcuts": layout.shortcuts,
        "fluids": fluids,
        "states": states,
        "units": {name: each._asdict() for name, each in layout.units.items()},
        "arcs": [{"source": source, "destination": destination} for source, destination in layout.arcs],
        "tables": [each._asdict() for each in layout.tables],
    }


def described_option(value: Any) -> Any:
    """A function or an object cannot be saved as data; the file only says that there was one."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return _number(float(value))
    return value.name if isinstance(value, Medium) else f"<{type(value).__name__}>"


def described_medium(fluid: Medium, fractions: Any) -> dict[str, Any]:
    kind, constants = "coolprop" if isinstance(fluid, Fluid | Liquid) else "other", {}
    if isinstance(fluid, PerfectGas):
        kind, constants = "perfect gas", {"cp": fluid.cp, "gas_constant": fluid.gas_constant}
    elif isinstance(fluid, Mixture):
        fluid = fluid.at(*fractions)
        kind, constants = "mixture", fluid.mass_fractions
    elif isinstance(fluid, Gas):
        makeup, mass = _makeup(fluid), dict.fromkeys(fluid.mass_fractions, 0.0)
        for part, weight in zip(fluid._parts, fractions or [1.0], strict=True):
            for formula, share in makeup[part].items():
                mass[formula] += weight * share
        # A species that has burnt out may end a rounding error below zero.
        kind, constants = "gas", {name: max(0.0, y) for name, y in mass.items()}
    return {"kind": kind, "name": fluid.name, "constants": constants}


def _makeup(gas: Gas) -> dict[Any, dict[str, float]]:
    """The species in each of the parts that a gas's properties are summed over."""
    if isinstance(gas, Blend):
        return {part: species for each, _ in gas._shares for part, species in _makeup(each).items()}
    if gas.variable_fractions:
        return {part: {formula: 1.0} for part, formula in zip(gas._parts, gas.mass_fractions, strict=True)}
    return {gas._parts[0]: gas.mass_fractions}


def _checksum(content: dict[str, Any]) -> str:
    """Of what the file says, not of how it is spelt: another program may sort the keys, or write 1 for 1.0."""
    plain = json.loads(json.dumps(content), parse_int=float)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()


def loads(kind: type[_Kind], text: str, name: str = "The result") -> _Kind:
    try:
        document = json.loads(text, parse_int=float)
    except (ValueError, RecursionError) as error:
        if not re.search(f'"{FORMAT}"', text):
            raise SpecificationError(
                f"{name} is {'no result file: it is not JSON' if text.strip() else 'empty'}."
            ) from None
        raise SpecificationError(f"{name} is damaged or cut short: {error}.") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise SpecificationError(f"{name} is no result file. One is written by result.save(...) or --out, not --json.")
    version = document.get("format_version")
    if isinstance(version, float) and version > VERSION:
        raise SpecificationError(
            f"{name} has format {version:g}, from a newer cyclewright; this one reads up to format {VERSION}. "
            "Upgrade cyclewright to read it."
        )
    try:
        if not isinstance(version, float) or version != VERSION:
            raise ValueError("it has no valid format_version")
        _verify(document, _SHAPE, "checksum")
        if "extra_checksum" in document:
            _verify(document, _EXTRA, "extra_checksum")
        else:
            document |= {"optima": [], "replaced": {}}
        return _result(kind, document)
    except (ValueError, RecursionError, SpecificationError) as error:
        raise SpecificationError(f"{name} is damaged: {str(error).rstrip('.')}.") from None


def _verify(document: dict[str, Any], shape: dict[str, Any], checksum: str) -> None:
    _require(document, shape, "")
    if document.get(checksum) != _checksum({key: document[key] for key in shape}):
        raise ValueError("its content does not match its checksum, so it has been changed since it was saved")


def _require(value: Any, shape: Any, place: str) -> None:
    if not isinstance(value, type(shape) if isinstance(shape, dict | list) else shape):
        raise ValueError(f"{place} holds the wrong kind of value")
    if isinstance(shape, list):
        for i, each in enumerate(value):
            _require(each, shape[0], f"{place}[{i}]")
    elif isinstance(shape, dict):
        for key in value if str in shape else shape:
            inner = f"{place}/{key}".lstrip("/")
            if key not in value:
                raise ValueError(f"{inner} is missing")
            _require(value[key], shape[str if str in shape else key], inner)


def _medium(kind: str, name: str, constants: dict[str, float]) -> Medium:
    if kind == "perfect gas":
        return PerfectGas(cp=constants.get("cp"), gas_constant=constants.get("gas_constant"), name=name)
    if kind == "mixture":
        return Mixture(mass=constants, name=name)
    if kind == "gas":
        return Gas(mass=constants, name=name)
    return medium(name) if kind == "coolprop" else _UnknownMedium(name)


def _states_of(fluid: int, document: dict[str, Any]) -> Iterator[dict[str, float]]:
    for path, state in document["states"].items():
        own = {name: document["quantities"].get(f"{path}.{name}", {}).get("value") for name in "ph"}
        if state["fluid"] == fluid and None not in (*own.values(), state["T"], state["s"], state["rho"]):
            yield state | own


def _as_saved(fluid: Boiling, states: Iterator[dict[str, float]]) -> Boiling:
    """The fluid in the reference state that CoolProp had when the result was solved, which its numbers betray."""
    for state in states:
        with contextlib.suppress(*UNDEFINED, RuntimeError):
            point = _matching(fluid, state)
            if not point.outside and math.isclose(point.T, state["T"], rel_tol=1e-4):
                dh, ds = state["h"] - point.h, state["s"] - point.s
                return fluid if abs(dh) < 0.1 and abs(ds) < 1e-3 else fluid.shifted(dh, ds)
    return fluid


def _matching(fluid: Boiling, state: dict[str, float]) -> Point:
    """The point with a state's p, T and rho, none of which depends on the reference."""

    def miss(h: float) -> float:
        point = fluid.point(state["p"], h)
        # Boiling leaves T unchanged, and cold water its density; this sum always rises.
        return 10 * (point.T / state["T"] - 1) - math.log(point.rho / state["rho"])

    with contextlib.suppress(*UNDEFINED):
        if abs(miss(state["h"])) < 1e-9:
            return fluid.point(state["p"], state["h"])
    h = fluid.saturated_slope("h", 1, state["p"])[0]
    step = -math.copysign(2e4, miss(h))
    for _ in range(1000):
        if miss(h + step) * step >= 0:
            break
        h += step
    return fluid.point(state["p"], cast(float, scipy.optimize.brentq(miss, h, h + step, xtol=1e-8)))


def _result(kind: type[_Kind], document: dict[str, Any]) -> _Kind:
    def number(value: float | None) -> float:
        return math.nan if value is None else value

    media = dict(enumerate(_medium(each["kind"], each["name"], each["constants"]) for each in document["fluids"]))
    quantities, states = document["quantities"], document["states"]
    if any(each["fluid"] not in media for each in states.values()):
        raise ValueError("a state has no fluid")
    for i, fluid in media.items():
        if isinstance(fluid, Boiling):
            media[i] = _as_saved(fluid, _states_of(i, document))
    layout = Layout(
        title=document["plant"],
        options=document["options"],
        tables=[SummaryTable(each["title"], tuple(each["names"]), tuple(each["rows"])) for each in document["tables"]],
        quantities={path: Quantity(slot, each["unit"]) for slot, (path, each) in enumerate(quantities.items())},
        states={path: media[each["fluid"]] for path, each in states.items()},
        units={name: _entry(each) for name, each in document["units"].items()},
        arcs=[(each["source"], each["destination"]) for each in document["arcs"]],
        labels=document["labels"],
        shortcuts=document["shortcuts"],
        replaced=document["replaced"],
    )
    optimum = document["optimum"]
    result = kind(
        layout,
        [number(each["value"]) for each in quantities.values()],
        {},
        document["inputs"],
        document["warnings"],
        {name: number(each) for name, each in document["active_limits"].items()},
        Optimum(optimum["objective"], optimum["maximized"], tuple(optimum["varied"])),
    )
    for name in (*_mentioned(layout), *document["inputs"]):
        if name not in result:
            raise ValueError(f"it speaks of {name}, but holds no such quantity")
    derived = {f"{path}.{q}": number(each[q]) for path, each in states.items() for q in LISTED}
    result.recall(derived, document["versions"])
    result.met([{name: number(each) for name, each in optimum.items()} for optimum in document["optima"]])
    return result


def _entry(unit: dict[str, Any]) -> UnitEntry:
    inlets, outlets, variables = (tuple(unit[key]) for key in ("inlets", "outlets", "variables"))
    # Files of the first release do not say what shares a shaft.
    _require(machines := unit.get("machines", []), [str], "machines")
    paths = tuple(map(tuple, unit["paths"]))
    return UnitEntry(unit["kind"], inlets, outlets, paths, variables, unit["crossings"], tuple(machines))


def _mentioned(layout: Layout) -> Iterator[str]:
    """The quantities that tables and pictures count on."""
    ports = [port for arc in layout.arcs for port in arc]
    for unit in layout.units.values():
        ports += [*unit.inlets, *unit.outlets, *(port for path in unit.paths for port in path)]
        yield from (*unit.variables, *unit.crossings)
    yield from (f"{port}.{name}" for port in ports for name in ("m", "rho"))
    yield from (f"{state}.{name}" for state in layout.states for name in "ph")
    yield from layout.labels
