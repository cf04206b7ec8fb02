"""The ways in which each symbol may stand, and where lines meet it. Lengths are in tracks, with y pointing down."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .scheme import FITTINGS, TURNING, Scheme, Train

Spot = tuple[int, int]

RIGHT, DOWN, LEFT, UP = WAYS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_HALVES = {"pump": (2, 2), "ejector": (4, 2), "collector": (4, 3), "air cooler": (4, 3), "tower": (4, 4)}
# How far a junction that is drawn with a larger symbol stands from it.
_APART = 4


class Glyph(NamedTuple):
    unit: str
    symbol: str
    at: Spot
    half: Spot  # across and down the page
    way: Spot = RIGHT  # of the flow
    coil: tuple[str, ...] = ()  # the ports of an exchanger's stream that is drawn as a zigzag


class Door(NamedTuple):
    at: Spot
    way: Spot  # outward
    price: float = 0.0
    side: Spot | None = None  # by which it leaves its cell, if that is not `way`
    inset: float = 0.0  # from here to the outline of the symbol
    is_in_lane: bool = False  # whether it lies rather in the lane on the left than in its cell


class Piece(NamedTuple):
    """What stands in one cell, from its centre. Each port has a choice of doors."""

    cell: Spot
    glyphs: list[Glyph]
    doors: dict[str, list[Door]]
    room: int = 0  # to be kept around it, beyond the usual gap


class Pose(NamedTuple):
    pieces: list[Piece]
    price: float = 0.0


class Group(NamedTuple):
    """What moves as one. One that `is_low` belongs below the turbines."""

    poses: list[Pose]
    is_low: bool = False
    is_outer: bool = False  # whether it belongs outside the loops


def step(spot: Spot, way: Spot, count: int = 1) -> Spot:
    return spot[0] + count * way[0], spot[1] + count * way[1]


def _back(way: Spot) -> Spot:
    return -way[0], -way[1]


def _across(way: Spot) -> tuple[Spot, Spot]:
    return (UP, DOWN) if way[0] else (LEFT, RIGHT)


def _door(way: Spot, reach: int, aside: int = 0, price: float = 0.0, inset: float = 0.0) -> Door:
    return Door(step(step((0, 0), way, reach), _across(way)[1], aside), way, price, None, inset)


class Shaper:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        self._taken: set[str] = set()

    def groups(self) -> list[Group]:
        """The train that the rest is arranged around comes first."""
        scheme = self._scheme
        found = [Group([self._train(each)]) for each in sorted(scheme.trains, key=self._rank, reverse=True)]
        found += [Group([self._duct(each, way) for way in (RIGHT, LEFT)], True) for each in scheme.ducts]
        for unit, symbol in sorted(scheme.symbols.items(), key=lambda item: item[1] in ("junction", "terminal")):
            if unit not in self._taken and symbol not in (*FITTINGS, *TURNING):
                is_low = symbol in ("pump", "cooler", "air cooler", "tower", "feed heater", "deaerator")
                found.append(Group(list(self._poses(unit, symbol)), is_low, symbol == "terminal"))
        return found

    def _rank(self, train: Train) -> tuple[bool, int, float]:
        scheme = self._scheme
        turbines = [unit for unit in train.machines if scheme.symbols[unit] == "turbine"]
        power = sum(scheme.result[path] for unit in train.machines for path in scheme.crossings(unit))
        return len(turbines) == len(train.machines), len(turbines), power

    def _ports(self, unit: str) -> list[str]:
        return [*self._scheme.inlets[unit], *self._scheme.outlets[unit]]

    def _companion(self, port: str) -> str:
        """The junction right at a port, if it only parts what leaves there or joins what enters."""
        scheme = self._scheme
        link, other = scheme.link_at[port], scheme.beyond(port)
        ports = scheme.inlets[other] if port == link.source else scheme.outlets[other]
        if scheme.symbols[other] != "junction" or link.fittings or len(ports) > 1 or other in self._taken:
            return ""
        self._taken.add(other)
        return other

    def _with(self, piece: Piece, junction: str, port: str) -> Piece:
        if not junction:
            return piece
        door, link = piece.doors[port][0], self._scheme.link_at[port]
        at = step(door.at, door.way, _APART)
        others = [Door(at, way, 0.0, door.way) for way in WAYS if way != _back(door.way)]
        doors = {each: [Door(at, _back(door.way))] if each in link[:2] else others for each in self._ports(junction)}
        glyphs = [*piece.glyphs, Glyph(junction, "junction", at, (0, 0))]
        return Piece(piece.cell, glyphs, {**piece.doors, port: [door], **doors})

    def _train(self, train: Train) -> Pose:
        pieces, column, symbols = [], 0, self._scheme.symbols
        for i, unit in enumerate(train.machines):
            # Between a compressor and a turbine, the combustor needs room.
            column += bool(i)
            firing = [each._replace(cell=(column, 0)) for each in self._firing(unit)] if i else []
            if firing or (i and symbols[unit] != symbols[train.machines[i - 1]]):
                pieces += firing
                column += 1
            if reheater := i and self._reheater(train.machines[i - 1], unit):
                pieces.append(self._reheating(reheater)._replace(cell=(column, 0)))
                column += 1
            pieces.append(self._machine(unit)._replace(cell=(column, 0)))
        for i, unit in enumerate(train.electrical):
            symbol = "motor" if "Motor" in self._scheme.result.layout.units[unit].kind else "generator"
            pieces[-1].glyphs.append(Glyph(unit, symbol, (8 + 9 * i, 0), (3, 3)))
        return Pose(pieces)

    def _reheater(self, before: str, after: str) -> str:
        """The heater or cooler, if any, through which the flow goes straight from one machine to the next."""
        scheme = self._scheme
        unit = scheme.beyond(inlet := scheme.inlets[after][0])
        if scheme.symbols[unit] not in ("heater", "cooler") or scheme.symbols[before] != scheme.symbols[after]:
            return ""
        source = scheme.beyond(scheme.inlets[unit][0])
        source = scheme.beyond(scheme.inlets[source][0]) if source in self._taken and scheme.inlets[source] else source
        has_fittings = scheme.link_at[inlet].fittings or scheme.link_at[scheme.inlets[unit][0]].fittings
        return unit if source == before and not has_fittings else ""

    def _reheating(self, unit: str) -> Piece:
        """It stands below the shaft, level with the taps."""
        self._taken.add(unit)
        (inlet,), (outlet,), at = self._scheme.inlets[unit], self._scheme.outlets[unit], (0, 4 + _APART)
        doors = {inlet: [Door(step(at, LEFT, 3), LEFT)], outlet: [Door(step(at, RIGHT, 3), RIGHT)]}
        return Piece((0, 0), [Glyph(unit, self._scheme.symbols[unit], at, (3, 3))], doors)

    def _firing(self, turbine: str) -> Iterator[Piece]:
        """The combustor right before a turbine, if there is one, stands above the shaft."""
        scheme = self._scheme
        unit = scheme.beyond(scheme.inlets[turbine][0])
        fittings = sum(len(scheme.link_at[port].fittings) for port in self._ports(unit))
        if scheme.symbols[unit] != "combustor" or scheme.symbols[turbine] != "turbine" or fittings > 2:
            return
        self._taken.add(unit)
        at = (0, -9)
        below = [Door((x, at[1] + 3), DOWN, 0.1 * abs(x), None, 0.4 * abs(x)) for x in (0, -2, 2)]
        doors = {port: [Door(step(at, LEFT, 3), LEFT, 0.0, UP), *below] for port in self._ports(unit)}
        doors[f"{unit}.fuel"] = [Door(step(at, UP, 3), UP)]
        doors[scheme.outlets[unit][0]] = [Door(step(at, RIGHT, 3), RIGHT)]
        yield Piece((0, 0), [Glyph(unit, "combustor", at, (3, 3))], doors, 2 * fittings)

    def _duct(self, units: list[str], way: Spot) -> Pose:
        """The gas runs straight through them all. Each coil is met from above or from below, in counterflow."""
        pieces = []
        for column, unit in enumerate(units[:: way[0]]):
            self._taken.add(unit)
            hot, cold = self._scheme.sides(unit)
            doors = {hot[0]: [_door(_back(way), 3)], hot[1]: [_door(way, 3)]}
            for port, aside in zip(cold, (2 * way[0], -2 * way[0]), strict=True):
                doors[port] = [_door(UP, 3, aside), _door(DOWN, 3, aside, 0.1)]
            pieces.append(Piece((column, 0), [Glyph(unit, "exchanger", (0, 0), (3, 3), way, cold)], doors))
        return Pose(pieces, 0.5 * (way == LEFT))

    def _machine(self, unit: str) -> Piece:
        """Its outlet is in the middle of the cell, so that an extraction can fall straight to its heater."""
        scheme, is_turbine = self._scheme, self._scheme.symbols[unit] == "turbine"
        (inlet, *entering), (outlet, *leaving) = scheme.inlets[unit], scheme.outlets[unit]
        others = sorted([*entering, *leaving], key=lambda port: scheme.result[f"{port}.p"], reverse=is_turbine)
        length = max(6, (3 * len(others) + 4) // 2 * 2)

        def doors(x: int, *prices: float) -> list[Door]:
            inset = 2 * (-x / length if is_turbine else 1 + x / length)
            found = [
                Door((x, 4 * way[1]), way, price, None, inset) for way, price in zip((DOWN, UP), prices, strict=True)
            ]
            return sorted(found, key=lambda door: door.price)

        # Live steam comes from above, and what has passed a tap from below.
        is_first = is_turbine and scheme.beyond(inlet) not in self._taken
        prices = (0.7 if is_first else 0.2, 0.0) if is_turbine else (0.0, 0.2)
        ports = {inlet: [each._replace(is_in_lane=True) for each in doors(-length, *prices)]}
        ports[outlet] = doors(0, 0, 1.0) if is_turbine else doors(0, 0.2, 0)
        ports |= {port: doors(3 * (i + 1) - length, 0, 4.0) for i, port in enumerate(others)}
        glyph = Glyph(unit, scheme.symbols[unit], (-length // 2, 0), (length // 2, 4))
        return self._with(Piece((0, 0), [glyph], ports), self._companion(outlet) if is_turbine else "", outlet)

    def _poses(self, unit: str, symbol: str) -> Iterator[Pose]:
        if symbol in ("exchanger", "feed heater"):
            yield from self._exchanger(unit, symbol)
        elif symbol == "terminal":
            yield self._terminals(unit)
        elif symbol == "junction":
            doors = {port: [Door((0, 0), way) for way in WAYS] for port in self._ports(unit)}
            yield Pose([Piece((0, 0), [Glyph(unit, symbol, (0, 0), (0, 0))], doors)])
        elif symbol in ("drum", "deaerator", "box"):
            yield self._vessel(unit, symbol)
        else:
            yield from self._inline(unit, symbol)

    def _inline(self, unit: str, symbol: str) -> Iterator[Pose]:
        scheme, (length, width) = self._scheme, _HALVES.get(symbol, (3, 3))
        inlets, outlets = scheme.inlets[unit], scheme.outlets[unit]
        inlet = max(inlets, key=lambda port: scheme.result[f"{port}.p"]) if symbol == "ejector" else inlets[0]
        junction = self._companion(inlet) if symbol in ("cooler", "air cooler", "tower") else ""
        prices = {
            "cooler": {UP: 1.0, LEFT: 0.4, RIGHT: 0.6},
            "heater": {DOWN: 1.0, LEFT: 0.6, RIGHT: 0.3},
            "pump": {DOWN: 0.2, RIGHT: 0.2},
        }
        if symbol == "cooler" and scheme.condenses(inlet, outlets[0]):
            prices["cooler"] = {UP: 6.0, LEFT: 4.0, RIGHT: 4.0}
        for way in (RIGHT, LEFT) if symbol in ("collector", "air cooler", "tower") else WAYS:
            aside = [_door(each, width, -2 * sum(way) * (symbol == "ejector"), inset=0.5) for each in _across(way)]
            doors = dict.fromkeys(self._ports(unit), aside)
            doors |= {inlet: [_door(_back(way), length)], outlets[0]: [_door(way, length)]}
            if symbol == "pump":
                doors[inlet] = [*doors[inlet], *(_door(each, width, price=0.8) for each in _across(way))]
            glyph = Glyph(unit, symbol, (0, 0), (length, width) if way[0] else (width, length), way)
            yield Pose([self._with(Piece((0, 0), [glyph], doors), junction, inlet)], prices.get(symbol, {}).get(way, 0))

    def _exchanger(self, unit: str, symbol: str) -> Iterator[Pose]:
        """One stream runs straight through. The other crosses it, or comes and goes on one side."""
        scheme = self._scheme
        hot, cold = scheme.sides(unit)
        is_round = symbol == "feed heater"
        in_duct = any(scheme.is_duct(scheme.link_at[port]) for port in hot)
        junction = self._companion(hot[0]) if is_round else ""

        def pose(
            through: tuple[str, str], way: Spot, coil: tuple[str, str], doors: list[list[Door]], price: float
        ) -> Pose:
            straight = {through[0]: [_door(_back(way), 3)], through[1]: [_door(way, 3)]}
            glyph = Glyph(unit, symbol, (0, 0), (3, 3), way, coil)
            piece = Piece((0, 0), [glyph], straight | dict(zip(coil, doors, strict=True)))
            return Pose([self._with(piece, junction, hot[0])], price)

        def is_open(side: tuple[str, str]) -> bool:
            return all(scheme.symbols[scheme.beyond(port)] == "terminal" for port in side)

        for way in (DOWN,) if is_round else WAYS:
            for side in _across(way):
                price = 2.0 * (is_round and side == RIGHT)
                yield pose(hot, way, cold, [[_door(_back(side), 3)], [_door(side, 3)]], price)
                if is_round and not is_open(cold):
                    continue
                for through, coil in ((hot, cold), (cold, hot))[: 1 if is_round or in_duct else 2]:
                    # In counterflow the coil enters where the other stream leaves.
                    ends = [[2 * sum(way) * end * each for each in (1, -1)] for end in (1, -1)]
                    doors = [[_door(side, 3, at, 0.3 * i, 0.8 * is_round) for i, at in enumerate(end)] for end in ends]
                    yield pose(through, way, coil, doors, -1.4 + 1.5 * (coil is hot and not is_open(hot)))

    def _terminals(self, unit: str) -> Pose:
        """The source and the sink of one side of an exchanger share a cell."""
        scheme, units = self._scheme, [unit]
        other = scheme.beyond(self._ports(unit)[0])
        for side in scheme.sides(other):
            ends = [scheme.beyond(port) for port in side]
            if unit in ends and all(scheme.symbols[each] == "terminal" for each in ends):
                units = ends
        self._taken.update(units)
        # A line ends wherever it need not bend.
        doors = [_door(way, 0, aside, 0.13 * abs(aside)) for way in WAYS for aside in range(-10, 11)]
        ports = {port: doors for each in units for port in self._ports(each)}
        room = 5 * any(len(scheme.link_at[port].fittings) > 1 for port in ports)
        return Pose([Piece((0, 0), [Glyph(each, "terminal", (0, 0), (0, 0)) for each in units], ports, room)])

    def _vessel(self, unit: str, symbol: str) -> Pose:
        scheme, ports = self._scheme, self._ports(unit)
        wide, high = {"drum": (4, 2), "deaerator": (4, 2)}.get(symbol, (max(3, 1 + len(ports) // 2), 2))
        places = sorted((at for at in range(1 - wide, wide) if at % 2 == 0), key=abs)
        level = {way: [_door(way, high, at, 0.05 * abs(at)) for at in places] for way in (UP, DOWN)}
        ends = [_door(way, wide) for way in (LEFT, RIGHT)]
        doors = dict.fromkeys(ports, (*level[UP], *ends, *level[DOWN]))
        if symbol != "box":
            for port in scheme.outlets[unit]:
                doors[port] = tuple(level[UP if scheme.result[f"{port}.x"] > 0.5 else DOWN])
            lower = [door._replace(price=door.price + (symbol == "deaerator") * 3) for door in level[DOWN]]
            doors |= dict.fromkeys(scheme.inlets[unit], (*level[UP], *ends, *lower))
        glyph = Glyph(unit, symbol, (0, 0), (wide, high))
        return Pose([Piece((0, 0), [glyph], {port: list(each) for port, each in doors.items()})])
