"""What a heat balance shows of a result: a symbol for each unit, the lines between them, and the shafts."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...core import Result
from ...core.results.network import Network, Stream, lineage, owner
from ...props.medium.boiling import Boiling

# A unit that these do not name is known by its ports and by what crosses its boundary; failing that, it is a box.
_BY_KIND = {
    "Valve|Throttle|Orifice": "valve",
    "Pipe|Duct|Plenum": "pipe",
    "Collector|Solar": "collector",
    "AirCool": "air cooler",
    "CoolingTower": "tower",
    "Ejector": "ejector",
    "Deaerator": "deaerator",
    "Drum|Separator|Flash": "drum",
    "Mixer|Splitter": "junction",
}
FITTINGS, TURNING = ("valve", "pipe"), ("turbine", "compressor")


class Link(NamedTuple):
    """One drawn line. The valves and pipes on it part its streams."""

    source: str
    destination: str
    streams: tuple[Stream, ...]
    fittings: tuple[str, ...]


class Train(NamedTuple):
    """Machines on one shaft from left to right, and the generators and motors at its end."""

    machines: tuple[str, ...]
    electrical: tuple[str, ...]


class Scheme:
    def __init__(self, result: Result) -> None:
        self.result, network = result, Network(result.layout)
        self.streams = network.streams
        self.unit_at = {port: network.whole(owner(port)) for stream in self.streams for port in stream[1:]}
        self.inlets: dict[str, list[str]] = {unit: [] for unit in self.unit_at.values()}
        self.outlets: dict[str, list[str]] = {unit: [] for unit in self.unit_at.values()}
        for stream in self.streams:
            self.outlets[self.unit_at[stream.source]].append(stream.source)
            self.inlets[self.unit_at[stream.destination]].append(stream.destination)
        for ports in (*self.inlets.values(), *self.outlets.values()):
            ports.sort(key=lambda port: -self.flow(port))
        self.symbols = {unit: self._symbol(unit) for unit in self.inlets}
        # The circulation through an evaporator may be many times the main flow.
        turning = {self.inlets[unit][0] for unit, symbol in self.symbols.items() if symbol in TURNING}
        mains = [(each, max(map(self.flow, each & turning or each))) for each in network.circuits]
        self._main_flow = {port: flow for ports, flow in mains for port in ports}
        self.links = self._links()
        self.link_at = {port: link for link in self.links for port in link[:2]}
        # For a pump: what drives it.
        self.drives: dict[str, str] = {}
        self.trains = self._trains()
        self.ducts = self._ducts()

    def flow(self, port: str) -> float:
        return abs(self.result[f"{port}.m"])

    def share(self, port: str) -> float:
        """Of the main flow of its circuit."""
        return self.flow(port) / (self._main_flow[port] or 1.0)

    def beyond(self, port: str) -> str:
        """The unit at the other end of the line."""
        link = self.link_at[port]
        return self.unit_at[link.destination if port == link.source else link.source]

    def crossings(self, unit: str) -> dict[str, str]:
        """Its own, or else those of its parts."""
        units = self.result.layout.units
        parts = (each for path, each in units.items() if unit in lineage(path))
        return units[unit].crossings or {path: kind for part in parts for path, kind in part.crossings.items()}

    def sides(self, unit: str) -> list[tuple[str, str]]:
        """The inlet and the outlet of the hot and of the cold stream, if the unit has just these."""
        inlets, outlets = self.inlets[unit], self.outlets[unit]
        paths = self.result.layout.units[unit].paths
        pairs = [(a, b) for path in paths for a in inlets for b in outlets if {a, b} == set(path)]
        is_pair = len(pairs) == len(inlets) == len(outlets) == 2
        return sorted(pairs, key=lambda pair: -self.result[f"{pair[0]}.T"]) if is_pair else []

    def is_duct(self, link: Link) -> bool:
        """Whether the line takes a gas from one exchanger on to the next, as within a heat recovery boiler."""
        hot = [self.sides(self.unit_at[port])[:1] for port in link[:2]]
        is_hot = all(side and port in side[0] for port, side in zip(link[:2], hot, strict=True))
        return is_hot and not isinstance(self.result.layout.states[link.source], Boiling)

    def _ducts(self) -> list[list[str]]:
        """Rows of three or more exchangers that one gas passes in turn."""
        links = [each for each in self.links if self.is_duct(each) and not each.fittings]
        onward = {self.unit_at[each.source]: self.unit_at[each.destination] for each in links}
        rows = [[unit] for unit in onward if unit not in onward.values()]
        for row in rows:
            while row[-1] in onward:
                row.append(onward[row[-1]])
        return [row for row in rows if len(row) > 2]

    def condenses(self, inlet: str, outlet: str) -> bool:
        return self.result[f"{outlet}.x"] < 1e-6 < self.result[f"{inlet}.x"]

    def _symbol(self, unit: str) -> str:
        kind, inlets, outlets = self.result.layout.units[unit].kind, self.inlets[unit], self.outlets[unit]
        count, crossings = len(inlets) + len(outlets), set(self.crossings(unit).values())
        if not (inlets and outlets):
            return "terminal" if count == 1 else "box"
        if sides := self.sides(unit):
            fluids = {self.result.layout.states[inlet].name for inlet, _ in sides}
            return "feed heater" if len(fluids) == 1 and self.condenses(*sides[0]) else "exchanger"
        if "work out" in crossings:
            return "turbine"
        if "work in" in crossings:
            return (
                "pump" if count == 2 and ("Pump" in kind or self.result.phase(inlets[0]) == "liquid") else "compressor"
            )
        named = next((symbol for words, symbol in _BY_KIND.items() if re.search(words, kind)), "")
        most = {"junction": 4, "ejector": 3, "drum": 7, "deaerator": 7}.get(named, 2)
        if named:
            return named if count <= most else "box"
        if f"{unit}.fuel" in inlets and count == 3:
            return "combustor"
        if count == 2 and crossings & {"heat in", "heat out"}:
            gains = self.result[f"{outlets[0]}.h"] >= self.result[f"{inlets[0]}.h"]
            return "heater" if "heat in" in crossings and (gains or "heat out" not in crossings) else "cooler"
        return "box"

    def _links(self) -> list[Link]:
        leaving, links, drawn = {stream.source: stream for stream in self.streams}, [], set()
        for first in sorted(self.streams, key=lambda each: self.symbols[self.unit_at[each.source]] in FITTINGS):
            if first in drawn:
                continue
            # A ring of nothing but fittings needs one of them to stand by itself.
            start = self.unit_at[first.source]
            self.symbols[start] = "box" if self.symbols[start] in FITTINGS else self.symbols[start]
            streams, fittings = [first], []
            while self.symbols[unit := self.unit_at[streams[-1].destination]] in FITTINGS:
                fittings.append(unit)
                streams.append(leaving[self.outlets[unit][0]])
            drawn.update(streams)
            links.append(Link(first.source, streams[-1].destination, tuple(streams), tuple(fittings)))
        return links

    def onward(self, port: str) -> str | None:
        """The outlet by which most leaves the unit that the outlet `port` leads to."""
        inlet = self.link_at[port].destination
        unit = self.unit_at[inlet]
        return dict(self.sides(unit)).get(inlet) or next(iter(self.outlets[unit]), None)

    def _next_turbine(self, unit: str) -> str | None:
        port: str | None = self.outlets[unit][0]
        for _ in self.links:
            if port is None or self.symbols[after := self.beyond(port)] in ("pump", "compressor"):
                return None
            if self.symbols[after] == "turbine":
                return after
            port = self.onward(port)
        return None

    def _trains(self) -> list[Train]:
        units = self.result.layout.units
        shafts = {name: {name} for name in units}

        def join(first: str, second: str) -> None:
            for each in (joined := shafts[first] | shafts[second]):
                shafts[each] = joined

        for name, unit in units.items():
            for machine in filter(units.__contains__, unit.machines):
                join(name, next((each for each in lineage(machine) if each in self.symbols), machine))
        # Sections that follow each other share a shaft, unless the flowsheet says otherwise.
        free = [unit for unit, symbol in self.symbols.items() if symbol == "turbine" and len(shafts[unit]) == 1]
        for unit in free:
            if (after := self._next_turbine(unit)) in free:
                join(unit, after)
        # So does a generator that a user's own equation ties to the only turbine without one.
        idle = [name for name in units if "Generator" in units[name].kind and not shafts[name] & self.symbols.keys()]
        bare = [shafts[unit] for unit in free]
        if len(idle) == 1 and bare and all(each is bare[0] for each in bare):
            join(idle[0], free[0])
        trains = []
        for members in {id(each): each for each in map(shafts.__getitem__, self.symbols)}.values():
            machines = [unit for unit in self.symbols if unit in members and self.symbols[unit] in TURNING]
            machines.sort(key=self._place_on_shaft)
            electrical = [name for name in units if name in members and self.is_electrical(name)]
            driver = next(iter([*(each for each in machines if self.symbols[each] == "turbine"), *electrical]), "")
            self.drives |= {unit: driver for unit in members if self.symbols.get(unit) == "pump" and driver}
            trains += [Train(tuple(machines), tuple(electrical))] * bool(machines)
        return trains

    def _place_on_shaft(self, unit: str) -> tuple[bool, float]:
        pressure, is_turbine = self.result[f"{self.inlets[unit][0]}.p"], self.symbols[unit] == "turbine"
        return is_turbine, -pressure if is_turbine else pressure

    def is_electrical(self, name: str) -> bool:
        return re.search("Generator|Alternator|Motor", self.result.layout.units[name].kind) is not None
