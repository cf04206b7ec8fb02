"""Seeded plants of varied layout, each sized in one of the many ways that give the same design."""

import random

import numpy as np

from cyclewright import units as u
from cyclewright.core import Flowsheet
from cyclewright.props import Gas, dry_air
from cyclewright.studies import sensitivities

AIR, METHANE = dry_air(), Gas(mole={"CH4": 1})


class Drawing:
    """Units, streams and specifications as plain data, to be built in any order."""

    def __init__(self, rng):
        self.rng, self.units, self.streams, self.given, self.others, self.freed = rng, {}, [], {}, {}, []
        self.conditions, self.load = [], None

    def add(self, name, kind, *arguments, **options):
        self.units[name] = kind, arguments, options
        return name

    def stream(self, *stops, fluid=None):
        self.streams.append(([each for each in stops if each], fluid))

    def give(self, name, value, *others):
        """The design has this value, and may be posed by any of the others in its place."""
        self.given[name], self.others[name] = value, others

    def hold(self, name, value):
        """A boundary condition or an efficiency that no law governs."""
        self.give(name, value)
        self.conditions.append(name)

    def demand(self, name, value, *others):
        self.give(name, value, *others)
        self.load = name

    def maybe(self, share=0.5):
        return self.rng.random() < share

    def machine(self, name, kind):
        self.give(f"{name}.efficiency", self.rng.uniform(0.75, 0.9))
        return self.add(name, kind)

    def loses(self, unit, side=""):
        if self.maybe(0.3):
            self.give(f"{unit}.{side}pressure_ratio", self.rng.uniform(0.96, 0.995), f"{unit}.{side}pressure_drop")

    def exchanger(self, name, sizing, value, *others):
        self.give(f"{name}.{sizing}", value, f"{name}.UA", *(f"{name}.{each}" for each in others))
        return self.add(name, u.HeatExchanger)

    def open_stream(self, name, fluid, p, T, *stops):
        self.hold(f"{name}.p", p)
        self.hold(f"{name}.T", T)
        self.stream(self.add(name, u.Source, fluid), *stops, self.add(f"{name}_out", u.Sink))

    def build(self, given, order):
        plant, made = Flowsheet(), {}
        for name, (kind, arguments, options) in self.units.items():
            made[name] = kind(*(made[each] for each in arguments) if kind is u.Generator else arguments, **options)
        for name in order.sample(list(made), len(made)):
            setattr(plant, name, made[name])
        for stops, fluid in order.sample(self.streams, len(self.streams)):
            ends = [each.partition(".") for each in stops]
            plant.connect(*(getattr(made[unit], part) if part else made[unit] for unit, _, part in ends), fluid=fluid)
        return plant.free(*self.freed).set(dict(order.sample(list(given.items()), len(given))))

    def posed_otherwise(self, design):
        """The specifications with some swapped for their like, and the name of the load among them."""
        names = {name: self.rng.choice([name, *self.others[name]]) for name in self.given}
        return {other: self.given[name] if other == name else design[other] for name, other in names.items()}, names[
            self.load
        ]


def condenser(d, T):
    if d.maybe():
        d.give("condenser.saturation_temperature", T, "condenser.p")
        return d.add("condenser", u.Condenser)
    d.exchanger("condenser", "pinch", d.rng.uniform(3, 8), "hot_outlet.p", "hot_outlet.saturation_temperature")
    d.give("condenser.hot_outlet.x", 0)
    d.open_stream("river", "Water", 2e5, T - 18, "condenser.cold")
    d.give("river_out.T", T - 8)
    return "condenser.hot"


def steam_cycle(d):
    live, sections = d.rng.uniform(40e5, 160e5), d.rng.choice([1, 2, 2, 3])
    way, feed, p = [d.add("boiler", u.Heater)], [d.machine("pump", u.Pump)], live
    d.give("boiler.p", live, "turbine0.inlet.saturation_temperature")
    d.hold("boiler.T", d.rng.uniform(720, 830))
    d.loses("boiler")
    for i in range(sections):
        way.append(d.machine(f"turbine{i}", u.Turbine))
        if i == sections - 1:
            break
        d.give(f"turbine{i}.p", p := p / d.rng.uniform(3, 6), f"turbine{i}.pressure_ratio")
        kind = d.rng.choice(["reheat", "open", "closed"])
        if kind == "reheat":
            way.append(d.add(f"reheater{i}", u.Heater))
            d.hold(f"reheater{i}.T", d.rng.uniform(700, 800))
            d.loses(f"reheater{i}")
            continue
        d.add(f"tap{i}", u.Splitter)
        way += [f"tap{i}.inlet", "|", f"tap{i}.outlet1"]
        if kind == "open":
            d.add(f"tank{i}", u.Deaerator)
            feed = [d.machine(f"pump{i}", u.Pump), f"tank{i}.inlet1", "|", f"tank{i}.outlet", *feed]
            d.stream(f"tap{i}.outlet2", f"tank{i}.inlet2")
        else:
            heater = d.add(f"heater{i}", u.FeedHeater)
            d.give(f"{heater}.terminal_difference", d.rng.uniform(2, 6), f"{heater}.UA", f"{heater}.cold_outlet.T")
            d.add(f"drain{i}", u.Mixer, throttled=True)
            feed = [feed[0], f"{heater}.cold", *feed[1:]]
            d.stream(f"tap{i}.outlet2", f"{heater}.hot", f"drain{i}.inlet2")
    drains = [each for name in d.units if name.startswith("drain") for each in (f"{name}.inlet1", "|", name)]
    stops = [*way, *drains, condenser(d, d.rng.uniform(305, 320)), *feed, "boiler"]
    for part in " ".join(stops).split(" | "):
        d.stream(*part.split(), fluid="Water")
    d.add("generator", u.Generator, *(f"turbine{i}" for i in range(sections)))
    d.give("generator.efficiency", 0.98)
    d.demand("generator.power", 10 ** d.rng.uniform(6, 8.5), "boiler.m", "boiler.duty")


def orc(d):
    fluid, boiling = d.rng.choice([("Isopentane", 375), ("R245fa", 370), ("Isobutane", 365)])
    boiling += d.rng.uniform(-8, 8)
    cold, hot, exhaust = ["evaporator.cold"], ["evaporator.hot"], []
    if d.maybe(0.4):
        d.exchanger("preheater", "cold_outlet.subcooling", d.rng.uniform(2, 8), "cold_outlet.T", "effectiveness")
        cold, hot = ["preheater.cold", *cold], [*hot, "preheater.hot"]
    if d.maybe(0.4):
        d.exchanger("recuperator", "cold_end_difference", d.rng.uniform(5, 10), "hot_outlet.T", "cold_outlet.T")
        cold, exhaust = ["recuperator.cold", *cold], ["recuperator.hot"]
        d.loses("recuperator", "hot_")
    d.exchanger("evaporator", "pinch", d.rng.uniform(4, 12), "hot_outlet.T")
    d.loses("evaporator", "cold_")
    d.give("turbine.inlet.saturation_temperature", boiling, "pump.p", "pump.pressure_rise", "turbine.pressure_ratio")
    d.give("turbine.inlet.superheat", d.rng.uniform(3, 10))
    stops = d.machine("pump", u.Pump), *cold, d.machine("turbine", u.Turbine), *exhaust, condenser(d, 308), "pump"
    d.stream(*stops, fluid=fluid)
    d.open_stream("well", "Water", 20e5, boiling + d.rng.uniform(35, 55), *hot)
    d.demand("well.m", d.rng.uniform(5, 200), "turbine.power")


def heat_pump(d):
    fluid, inner = d.rng.choice(["Ammonia", "Propane", "R134a"]), d.maybe(0.4)
    if inner:
        d.exchanger("inner", "cold_outlet.superheat", d.rng.uniform(12, 20), "effectiveness", "hot_outlet.subcooling")
    d.exchanger("evaporator", "pinch", d.rng.uniform(2, 5), "cold_outlet.p", "cold_outlet.saturation_temperature")
    d.exchanger("condenser", "pinch", d.rng.uniform(2, 5), "hot_inlet.p", "hot_outlet.saturation_temperature")
    d.give("evaporator.cold_outlet.superheat", d.rng.uniform(1, 4))
    d.give("condenser.hot_outlet.x", 0)
    d.loses("condenser", "cold_")
    high = d.machine("compressor", u.Compressor), "condenser.hot", inner and "inner.hot", d.add("valve", u.Valve)
    d.stream(*high, "evaporator.cold", inner and "inner.cold", "compressor", fluid=fluid)
    source, back = d.rng.uniform(284, 295), d.rng.uniform(305, 320)
    d.open_stream("source", "Water", 3e5, source, "evaporator.hot")
    d.open_stream("back", "Water", 6e5, back, "condenser.cold")
    d.give("source_out.T", source - 4, "source.m")
    d.hold("back_out.T", back + d.rng.uniform(6, 15))
    d.demand("condenser.duty", 10 ** d.rng.uniform(4, 6.5), "back.m")


def gas_turbine(d):
    way, exhaust = [d.machine("compressor", u.Compressor)], []
    is_recuperated = d.maybe(0.4)
    d.give("compressor.pressure_ratio", d.rng.uniform(4, 7) if is_recuperated else d.rng.uniform(8, 18), "compressor.p")
    if is_recuperated:
        d.exchanger("recuperator", "effectiveness", d.rng.uniform(0.6, 0.9), "cold_outlet.T", "hot_outlet.T", "pinch")
        way, exhaust = [*way, "recuperator.cold"], ["recuperator.hot"]
        d.loses("recuperator", "hot_")
    if d.maybe(0.4):
        d.exchanger("boiler", "hot_outlet.T", d.rng.uniform(400, 430), "effectiveness", "pinch")
        d.loses("boiler", "hot_")
        exhaust.append("boiler.hot")
        d.open_stream("water", "Water", 10e5, 330, "boiler.cold")
        d.give("water_out.T", 370, "water.m")
    d.add("combustor", u.Combustor)
    d.hold("combustor.T", d.rng.uniform(1200, 1500))
    d.hold("combustor.efficiency", 0.98)
    d.loses("combustor")
    d.open_stream(
        "air", AIR, 1e5, d.rng.uniform(270, 305), *way, "combustor", d.machine("turbine", u.Turbine), *exhaust
    )
    d.hold("air_out.p", 1e5)
    d.stream(d.add("fuel", u.Source, METHANE), "combustor.fuel")
    d.hold("fuel.p", 40e5)
    d.hold("fuel.T", 290)
    d.add("generator", u.Generator, "turbine", "compressor")
    d.give("generator.efficiency", 0.98)
    d.demand("generator.power", 10 ** d.rng.uniform(5, 8), "air.m", "fuel.m")


def cooling_line(d):
    """A pump or a fan drives a stream through coolers in series, and through two pipes side by side."""
    is_gas, T, way = d.maybe(), 360.0, []
    for i in range(d.rng.choice([1, 2, 3])):
        name = d.exchanger(f"cooler{i}", "hot_outlet.T", T := T - d.rng.uniform(8, 14), "cold_end_difference")
        d.open_stream(f"coolant{i}", "Water", 3e5, d.rng.uniform(280, 295), f"{name}.cold")
        d.give(f"coolant{i}_out.T", d.rng.uniform(303, 312), f"coolant{i}.m")
        d.give(f"{name}.hot_pressure_drop", d.rng.uniform(300, 2000))
        way.append(f"{name}.hot")
    for name, kind in (("split", u.Splitter), ("left", u.Pipe), ("right", u.Pipe), ("merge", u.Mixer)):
        d.add(name, kind)
    d.freed += ["left.pressure_drop", "right.pressure_drop"]
    d.give("left.pressure_drop", d.rng.uniform(1e3, 8e3), "mover.p", "mover.pressure_rise", "right.pressure_ratio")
    d.give("split.fraction1", d.rng.uniform(0.2, 0.8))
    d.stream(d.add("feed", u.Source, AIR if is_gas else "Water"), d.machine("mover", u.Fan if is_gas else u.Pump))
    d.stream("mover", *way, "split")
    d.stream("split.outlet1", "left", "merge.inlet1")
    d.stream("split.outlet2", "right", "merge.inlet2")
    d.stream("merge", d.add("out", u.Sink))
    for name, value in (("feed.p", 1e5), ("feed.T", 360), ("out.p", 1e5)):
        d.hold(name, value)
    d.demand("feed.m", 10 ** d.rng.uniform(-1, 2))


KINDS = [steam_cycle, orc, heat_pump, gas_turbine, cooling_line]


def drawn(seed):
    drawing = Drawing(random.Random(seed))
    KINDS[seed % len(KINDS)](drawing)
    return drawing


# Cycles between two real streams, posed by any set of their usual quantities that determines them.


def _any_of(d, exchangers, streams, ports):
    """The names by which an engineer might pose it, beside those that the drawing gives."""
    sizes = "UA", "pinch", "duty", "effectiveness"
    d.pool = [f"{name}.{each}" for name in exchangers for each in (sizes if name in streams else sizes[::3])]
    d.pool += [f"{name}{each}" for name in streams.values() for each in (".m", "_out.T")]
    d.pool += [f"{port}.{each}" for port, quantities in ports.items() for each in quantities.split()]


def streamed_orc(d):
    fluid, boiling = d.rng.choice([("Isopentane", 385), ("R245fa", 368), ("Isobutane", 365), ("R1234ze(E)", 350)])
    boiling, river = boiling + d.rng.uniform(-8, 8), d.rng.uniform(282, 298)
    cold, hot, exhaust = ["evaporator.cold"], ["evaporator.hot"], []
    if d.maybe(0.3):
        d.give("preheater.cold_outlet.subcooling", d.rng.uniform(3, 10))
        cold, hot = [f"{d.add('preheater', u.HeatExchanger)}.cold", *cold], [*hot, "preheater.hot"]
    if d.maybe(0.3):
        d.give("recuperator.cold_end_difference", d.rng.uniform(5, 8))
        cold, exhaust = [f"{d.add('recuperator', u.HeatExchanger)}.cold", *cold], ["recuperator.hot"]
    for name in ("evaporator", "condenser"):
        d.give(f"{d.add(name, u.HeatExchanger)}.pinch", d.rng.uniform(4, 9))
    d.give("turbine.inlet.saturation_temperature", boiling)
    d.give("turbine.inlet.superheat", d.rng.uniform(3, 15))
    d.give("pump.inlet.subcooling", d.rng.choice([0, 0, 2]))
    d.stream("pump", *cold, "turbine", *exhaust, "condenser.hot", "pump", fluid=fluid)
    d.open_stream("well", "Water", 20e5, boiling + d.rng.uniform(35, 55), *hot)
    d.open_stream("river", "Water", 2e5, river, "condenser.cold")
    d.give("river_out.T", river + d.rng.uniform(6, 12))
    d.give("well.m", 10 ** d.rng.uniform(0, 2.3))
    for name, kind in (("pump", u.Pump), ("turbine", u.Turbine)):
        d.conditions.append(f"{d.machine(name, kind)}.efficiency")
    exchangers = [name for name, (kind, *_) in d.units.items() if kind is u.HeatExchanger]
    ports = {"turbine.inlet": "p T m", "pump.inlet": "p T saturation_temperature", "turbine": "power pressure_ratio"}
    _any_of(d, exchangers, {"evaporator": "well", "condenser": "river"}, ports)
    d.loads = ["well.m", "turbine.power", "evaporator.duty", "turbine.inlet.m", "condenser.duty"]
    d.phases = {"turbine.inlet": 1, "pump.inlet": 0}


def streamed_heat_pump(d):
    fluid, inner = d.rng.choice(["Ammonia", "Propane", "R134a", "R1234yf"]), d.maybe(0.3)
    if inner:
        d.give(f"{d.add('inner', u.HeatExchanger)}.effectiveness", d.rng.uniform(0.2, 0.4))
    for name in ("evaporator", "condenser"):
        d.give(f"{d.add(name, u.HeatExchanger)}.pinch", d.rng.uniform(2, 5))
    d.give("evaporator.cold_outlet.superheat", d.rng.uniform(2, 5))
    d.give("condenser.hot_outlet.subcooling", d.rng.choice([0, 2, 4]))
    high = d.machine("compressor", u.Compressor), "condenser.hot", inner and "inner.hot", d.add("valve", u.Valve)
    d.stream(*high, "evaporator.cold", inner and "inner.cold", "compressor", fluid=fluid)
    d.conditions.append("compressor.efficiency")
    source, back = d.rng.uniform(286, 300), d.rng.uniform(303, 320)
    d.open_stream("source", "Water", 3e5, source, "evaporator.hot")
    d.open_stream("back", "Water", 6e5, back, "condenser.cold")
    d.give("source_out.T", source - d.rng.uniform(5, 7))
    d.give("back_out.T", back + d.rng.uniform(8, 15))
    d.give("condenser.duty", 10 ** d.rng.uniform(4, 6.5))
    ports = {"compressor.inlet": "p T m saturation_temperature", "compressor": "p power pressure_ratio"}
    ports["condenser.hot_outlet"] = "T saturation_temperature"
    _any_of(d, ["evaporator", "condenser", *["inner"] * inner], {"evaporator": "source", "condenser": "back"}, ports)
    d.loads = ["condenser.duty", "evaporator.duty", "compressor.power", "compressor.inlet.m", "back.m", "source.m"]
    d.phases = {"compressor.inlet": 1}


def posed_at_random(seed):
    """A solved ORC or heat pump, and its drawing. A load comes first, then any names that add something to the rest."""
    d = Drawing(random.Random(seed))
    (streamed_orc, streamed_heat_pump)[seed % 2](d)
    plant = d.build(d.given, random.Random(seed))
    design, free = plant.solve(), [name for name in d.given if name not in d.conditions]
    pool = list(dict.fromkeys([*free, *d.pool]))
    # The cycle's own controls stand in most posings, as they do in practice.
    likely = [name for name in free if name.endswith(("superheat", "subcooling")) and d.maybe(0.75)]
    slopes = sensitivities(plant, pool, free) * [abs(design[name]) or 1.0 for name in free]
    chosen = []
    for name in dict.fromkeys([d.rng.choice(d.loads), *likely, *d.rng.sample(pool, len(pool))]):
        # Boiling liquid that is given by its temperature must say so, or pressure and temperature leave it open.
        liquid = f"{name[:-1]}subcooling"
        if name.endswith("let.T") and d.given.get(liquid) == 0 and liquid not in chosen:
            continue
        rows = slopes.loc[[*chosen, name]].to_numpy() / np.abs(slopes.to_numpy()).max(axis=0)
        if len(chosen) < len(free) and np.linalg.cond(rows / np.linalg.norm(rows, axis=1)[:, None]) < 1e4:
            chosen.append(name)
    assert len(chosen) == len(free)
    plant.set(dict.fromkeys(free)).set({name: design[name] for name in chosen}).solve()
    d.given, d.load = chosen, chosen[0]
    return plant, d
