"""Where a mixture has one composition, and the equations that decide each.

A zone is the ports that share a composition. It begins at a source, at an outlet of a unit that `separates`, or where
streams of two zones meet. A mixture stays a constant for as long as nothing asks for its fractions or changes them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pyomo.core import Any as AnyIndex
from pyomo.core import Constraint

from ...base.errors import SpecificationError
from ...props.medium.base import Medium
from ...props.mixture.family import Family
from ...props.mixture.mixture import Mixture
from ...props.mixture.varying import VaryingMixture
from .maths import with_trickle
from .stream import Port, State
from .unit import Unit, units_of
from .variable import Variable, apply_default

FAMILY = "mixture_equation"


class Zone(NamedTuple):
    ports: list[Port]  # the first is where it begins
    inlets: list[Port]  # of the streams that it is made from; none if its composition is given


def compose(units: Sequence[Unit]) -> None:
    """Give each port of a mixture the medium of its zone, and write the equations of the fractions anew."""
    for unit in units:
        if unit.component(FAMILY) is not None:
            unit.del_component(FAMILY)
    seen: set[int] = set()
    for port in (port for unit in units for port in unit._ports):
        if id(port) not in seen and (isinstance(port.medium, Mixture) or port.fractions):
            ports = port.circuit()
            seen.update(map(id, ports))
            _compose_circuit(ports)


def open_fractions(model: Any) -> None:
    """Make each given composition a variable, before equations are frozen that could not follow it otherwise."""
    for port in (port for unit in units_of(model) for port in unit._ports if not port.is_inlet):
        mixture = port.medium
        if isinstance(mixture, Mixture) and not mixture.variable_fractions:
            others = port.circuit() if _inlets(port) else ()
            if not any(each.fractions or not (each.is_inlet or _inlets(each)) for each in others):
                port.add_fraction(mixture.family.names[0], mixture.spellings[0])


def _path(port: Port) -> Sequence[Port]:
    return next((path for path in port.owner.paths() if any(each is port for each in path)), [port])


def _inlets(outlet: Port) -> list[Port]:
    return [each for each in _path(outlet) if each.is_inlet]


def _separates(port: Port) -> bool:
    return getattr(port.owner, "separates", False)


def _given(port: Port) -> Medium:
    return getattr(port.fluid, "given", port.fluid)


def _zones(ports: Sequence[Port]) -> list[Zone]:
    outlets = sorted((each for each in ports if not each.is_inlet), key=lambda each: each.path)
    origins = [each for each in outlets if _separates(each) or not _inlets(each)]
    while True:
        zones: list[Zone] = []
        zone_of: dict[int, Zone] = {}
        # A closed loop with no origin begins anywhere.
        for origin in (*origins, *outlets):
            if id(origin) not in zone_of:
                is_origin = any(origin is each for each in origins)
                zones.append(zone := Zone([origin], _inlets(origin) if is_origin else []))
                zone_of[id(origin)] = zone
                for port in zone.ports:
                    for each in _following(port):
                        if id(each) not in zone_of and all(each is not other for other in origins):
                            zone_of[id(each)] = zone
                            zone.ports.append(each)
        ordinary = (each for each in outlets if all(each is not other for other in origins))
        met = next((each for each in ordinary if len({id(zone_of[id(p)]) for p in _inlets(each)}) > 1), None)
        if met is None:
            return zones
        origins.append(met)


def _following(port: Port) -> Iterator[Port]:
    if port.is_inlet:
        yield from (each for each in _path(port) if not each.is_inlet)
    elif port.peer is not None:
        yield port.peer


def _compose_circuit(ports: Sequence[Port]) -> None:
    sources = [each for each in ports if not each.is_inlet and not _inlets(each)]
    given = [_given(each) for each in sources or ports[:1]]
    mixtures = [each for each in given if isinstance(each, Mixture)]
    asked, parts = any(each.fractions for each in ports), any(map(_separates, ports))
    if len(mixtures) < len(given) or not (asked or parts or not all(map(given[0].same_as, given))):
        for port in ports:
            if isinstance(port.medium, VaryingMixture):
                port.adopt(given[0])
            for name, variable in port.fractions.items():
                _tie(port, variable, float(name == port.fluid.name), is_foreign=True)
        return

    zones, whole = _zones(ports), _union(mixtures)
    # In a closed circuit one set of balances follows from the others. The feed of the separator is given instead.
    feed = None if sources else min((each for each in ports if _separates(each)), key=_feed_first, default=None)
    zones = [Zone(zone.ports, []) if any(each is feed for each in zone.ports) else zone for zone in zones]
    for zone in zones:
        own: Any = whole if zone.inlets or not sources else _given(zone.ports[0])
        varies = zone.inlets or feed is not None or any(each.fractions for each in zone.ports)
        _fill(zone, _varying(zone.ports[0], own) if varies else own)
    for zone in zones:
        if isinstance(mixture := zone.ports[0].medium, VaryingMixture):
            _write(zone, mixture)


def _feed_first(port: Port) -> tuple[bool, str]:
    return not port.is_inlet, port.path


def _union(mixtures: Sequence[Mixture]) -> Mixture:
    """One that has the substances of all, to start from."""
    if all(map(mixtures[0].same_as, mixtures)):
        return mixtures[0]
    parts: dict[str, Any] = {}
    for mixture in mixtures:
        for fluid, spelling in zip(mixture.family.fluids, mixture.spellings, strict=True):
            if not parts.setdefault(fluid.name, (fluid, spelling))[0].same_as(fluid):
                raise SpecificationError(f"{fluid.name} has two reference states. Call set_reference_state first.")
    fluids, spellings = zip(*parts.values(), strict=True)
    w = [sum(each.fraction(name) for each in mixtures) / len(mixtures) for name in parts]
    return Mixture.of_family(Family(fluids, by_fractions=False), spellings, w)


def _varying(origin: Port, given: Mixture) -> VaryingMixture:
    if isinstance(present := origin.medium, VaryingMixture) and present.given.same_as(given):
        own = origin.fractions.values()
        if all(any(each is other for other in own) for each in present.variable_fractions):
            return present
    pairs = zip(given.family.names, given.spellings, strict=True)
    return VaryingMixture.over(given, [origin.add_fraction(name, spelling) for name, spelling in pairs])


def _fill(zone: Zone, medium: Mixture) -> None:
    for port in zone.ports:
        if port.medium is not medium and (medium.variable_fractions or not port.fluid.same_as(medium)):
            port.adopt(medium)


def _add(state: State, name: str, relation: Any) -> Any:
    unit = state.owner
    if unit.component(FAMILY) is None:
        unit.add_component(FAMILY, Constraint(AnyIndex))
    constraints, key = unit.component(FAMILY), f"{name} at {state.key}"
    constraints[key] = relation
    return constraints[key]


def _tie(port: Port, variable: Variable, to: Any, is_foreign: bool) -> None:
    variable.defaults = ()
    if is_foreign and variable.fixed:
        raise SpecificationError(f"{variable.path} is specified, but {port.fluid.name} is no mixture that has it.")
    if variable is not to:
        _add(port, variable.key.partition(".")[2], variable == to)


def _write(zone: Zone, mixture: VaryingMixture) -> None:
    origin, names = zone.ports[0], mixture.family.names
    for port in zone.ports:
        for name, variable in port.fractions.items():
            _tie(port, variable, mixture.fraction(name), is_foreign=name not in names)
            variable.typical = mixture.given.fraction(name)
    _add(origin, "sum of the fractions", sum(mixture.variable_fractions) == 1)
    outlets = [each for each in _path(origin) if not each.is_inlet]
    # A separator says itself what its first outlet holds, and with one inlet what both do.
    is_balanced = not (_separates(origin) and (origin is outlets[0] or len(_inlets(origin)) == 1))
    for name in names:
        mixture.fraction(name).guess = mixture.given.fraction(name) if is_balanced else None
    if not zone.inlets:
        _keep_as_given(zone, mixture)
    elif is_balanced:
        for name, spelling in zip(names[:-1], mixture.spellings, strict=False):
            _add(
                origin,
                f"balance of {spelling}",
                _balance(name, zone.inlets, outlets if _separates(origin) else [origin]),
            )


def _balance(name: str, inlets: Sequence[Port], outlets: Sequence[Port]) -> Any:
    """Counted from the first outlet's fraction, so that it holds at zero flow too."""
    first = outlets[0].fluid

    def surplus(port: Port) -> Any:
        return (
            with_trickle(port.m) * (port.fluid.fraction(name) - first.fraction(name)) if port.fluid is not first else 0
        )

    return sum(map(surplus, inlets)) == sum(map(surplus, outlets))


def _keep_as_given(zone: Zone, mixture: VaryingMixture) -> None:
    """The fractions that the user has neither fixed nor freed keep their proportions."""
    origin, names = zone.ports[0], mixture.family.names
    variables = {name: [port.fractions[name] for port in zone.ports if name in port.fractions] for name in names}
    if len(names) > 2:
        scale = vars(origin).get("unspecified_scale")
        if scale is None:
            scale = origin.add_variable("unspecified_scale", "-", guess=1.0, optional=True)
        wanted = [(name, max(mixture.given.fraction(name), 1e-12) * scale, variables[name]) for name in names]
    else:
        every = [each for group in variables.values() for each in group]
        wanted = [(name, mixture.given.fraction(name), every) for name in names[:-1]]
    for name, value, unless in wanted:
        default = _add(origin, f"given fraction of {name}", mixture.fraction(name) == value), tuple(unless)
        for variable in unless:
            variable.defaults = (default,)
        apply_default(*default)
