"""Seeded random plants, each proved feasible and worked out by CoolProp alone, with no code of cyclewright."""

import random
from collections.abc import Callable
from functools import cache
from itertools import islice
from typing import NamedTuple

import CoolProp.CoolProp as coolprop
import numpy as np
from scipy.optimize import minimize_scalar

from cyclewright import flowsheets

ORGANIC = ["Toluene", "R245fa", "Isobutane", "n-Pentane", "Isopentane", "R1233zd(E)", "Cyclopentane", "R1234ze(E)"]
GEOTHERMAL = ["R245fa", "Isobutane", "n-Butane", "n-Pentane", "Isopentane", "Propane", "R134a", "R1234ze(E)", "R1234yf"]


class Case(NamedTuple):
    inputs: dict
    build: Callable
    expected: dict


class Infeasible(Exception):
    pass


def require(condition):
    if not condition:
        raise Infeasible


class Table:
    """Look-ups in one fluid."""

    def __init__(self, name):
        backend, _, name = name.rpartition("::")
        name, _, fraction = name.rstrip("]").partition("[")
        self.state = coolprop.AbstractState(backend or "HEOS", name)
        if fraction:
            self.state.set_mass_fractions([float(fraction)])

    def at(self, pair, first, second):
        try:
            self.state.update(pair, first, second)
        except ValueError:
            raise Infeasible from None
        return self.state

    def h(self, p, T):
        return self.at(coolprop.PT_INPUTS, p, T).hmass()

    def T(self, p, h):
        return self.at(coolprop.HmassP_INPUTS, h, p).T()

    def saturated(self, p, x):
        return self.at(coolprop.PQ_INPUTS, p, x).hmass()

    def boiling_pressure(self, T):
        return self.at(coolprop.QT_INPUTS, 1, T).p()

    def boiling_temperature(self, p, x=1):
        return self.at(coolprop.PQ_INPUTS, p, x).T()

    def machine(self, p, h, p_out, efficiency):
        ideal = self.at(coolprop.PSmass_INPUTS, p_out, self.at(coolprop.HmassP_INPUTS, h, p).smass()).hmass()
        return h + (ideal - h) * (efficiency if p_out < p else 1 / efficiency)

    def boundaries(self, p, h0, h1):
        """The shares of the way from h0 to h1 at which the phase changes."""
        if self.state.backend_name().startswith("Incomp") or p >= self.state.p_critical():
            return []
        return [q for x in (0, 1) if 0 < (q := (self.saturated(p, x) - h0) / (h1 - h0)) < 1]


table = cache(Table)


def smallest(function, corners=(), start=0.0):
    """The minimum of a function of q in [start, 1] that is smooth but for the corners."""
    grid = sorted({*np.linspace(start, 1, 25), *corners})
    values = [function(q) for q in grid]
    i = int(np.argmin(values))
    spans = [(grid[j], grid[j + 1]) for j in (i - 1, i) if 0 <= j < len(grid) - 1]
    return min(values[i], *(minimize_scalar(function, bounds=span, options={"xatol": 1e-4}).fun for span in spans))


def pinch(hot, hot_ends, cold, cold_ends):
    """Each stream's ends are (p, h) at the exchanger's hot end, then at its cold end."""

    def temperature(fluid, ends, q):
        return fluid.T(*((1 - q) * a + q * b for a, b in zip(*ends, strict=True)))

    corners = [q for f, (a, b) in ((hot, hot_ends), (cold, cold_ends)) for q in f.boundaries(a[0], a[1], b[1])]
    return smallest(lambda q: temperature(hot, hot_ends, q) - temperature(cold, cold_ends, q), corners)


def flow_ratio(source, p_source, T_source, fluid, p, h_in, h_out, difference):
    """The most working fluid that one kg of the source heats with the given pinch."""
    require(T_source - fluid.T(p, h_out) > difference + 0.5)
    supplied = source.h(p_source, T_source)

    def ratio(q):
        h = h_out + q * (h_in - h_out)
        return (supplied - source.h(p_source, fluid.T(p, h) + difference)) / (h_out - h)

    return smallest(ratio, fluid.boundaries(p, h_out, h_in), 1e-3)


def orc_by_hand(i):
    fluid, source = table(i["fluid"]), table(i["source_fluid"])
    high, low = i["live_pressure"], fluid.boiling_pressure(i["condensing_temperature"])
    live = fluid.h(high, fluid.boiling_temperature(high) + i["superheat"])
    condensate = fluid.h(low, i["condensing_temperature"] - i["subcooling"])
    exhaust = fluid.machine(high, live, low, i["turbine_efficiency"])
    feed = fluid.machine(low, condensate, high, i["pump_efficiency"])
    T_cooled = fluid.T(high, feed) + i["recuperator_difference"]
    require(fluid.T(low, exhaust) > T_cooled + 0.5 and T_cooled > i["condensing_temperature"] + 0.5)
    recovered = exhaust - fluid.h(low, T_cooled)
    ends = [(low, exhaust), (low, exhaust - recovered)], [(high, feed + recovered), (high, feed)]
    require(pinch(fluid, ends[0], fluid, ends[1]) > 0.3)
    p, T = i["source_pressure"], i["source_temperature"]
    ratio = flow_ratio(source, p, T, fluid, high, feed + recovered, live, i["pinch"])
    flow = ratio * i["source_flow"]
    return {
        "live_pressure": high,
        "mass_flow": flow,
        "net_power": flow * (live - exhaust - feed + condensate),
        "source_outlet_temperature": source.T(p, source.h(p, T) - ratio * (live - feed - recovered)),
    }


def recuperated_orc(rng):
    name = rng.choice(ORGANIC)
    fluid, condensing = table(name), rng.uniform(295, 330)
    boiling = rng.uniform(condensing + 30, min(fluid.state.T_critical() - 10, 560))
    superheat, difference = rng.uniform(1, 20), rng.uniform(3, 15)
    hottest = boiling + superheat + difference + rng.uniform(2, 50)
    require(hottest < 615)
    inputs = {
        "fluid": name,
        "source_fluid": "Water" if hottest < 480 else "INCOMP::T66",
        "source_temperature": hottest,
        "source_pressure": 25e5,
        "source_flow": 10 ** rng.uniform(-0.5, 2.5),
        "pinch": difference,
        "live_pressure": fluid.boiling_pressure(boiling),
        "superheat": superheat,
        "condensing_temperature": condensing,
        "subcooling": rng.uniform(0.5, 5),
        "recuperator_difference": rng.uniform(3, 20),
        "turbine_efficiency": rng.uniform(0.7, 0.9),
        "pump_efficiency": rng.uniform(0.6, 0.85),
    }
    return Case(inputs, lambda: flowsheets.recuperated_orc(**inputs), orc_by_hand(inputs))


def reversed_orc(rng):
    """The source's outlet temperature is given, and the evaporation pressure is found.

    Near the critical point that temperature falls again with the pressure. The root meant is where it still rises.
    """
    inputs, _, expected = recuperated_orc(rng)
    outlet = expected["source_outlet_temperature"]
    higher = orc_by_hand({**inputs, "live_pressure": 1.005 * inputs["live_pressure"]})
    require(higher["source_outlet_temperature"] > outlet + 0.005)

    def build():
        plant = flowsheets.recuperated_orc(**{**inputs, "live_pressure": None})
        return plant.set(source_outlet_temperature=outlet)

    return Case({**inputs, "source_outlet_temperature": outlet}, build, expected)


def rankine(rng):
    live = rng.uniform(40e5, 300e5)
    i = {
        "net_power": 10 ** rng.uniform(6, 9),
        "live_pressure": live,
        "live_temperature": rng.uniform(700, 880),
        "reheat_pressure": live * rng.uniform(0.15, 0.35),
        "reheat_temperature": rng.uniform(700, 890),
        "deaerator_pressure": rng.uniform(1.2e5, 10e5),
        "condenser_pressure": rng.uniform(3e3, 3e4),
        "terminal_difference": rng.uniform(1, 6),
        "drain_approach": rng.uniform(4, 10),
        "turbine_efficiency": rng.uniform(0.78, 0.93),
        "pump_efficiency": rng.uniform(0.65, 0.88),
    }
    water, turbine, pump = table("Water"), i["turbine_efficiency"], i["pump_efficiency"]
    p1, p2, p3, p4 = (i[f"{name}_pressure"] for name in ("live", "reheat", "deaerator", "condenser"))
    h1, h2r = water.h(p1, i["live_temperature"]), water.h(p2, i["reheat_temperature"])
    h2, h3 = water.machine(p1, h1, p2, turbine), water.machine(p2, h2r, p3, turbine)
    h4, condensate, tank = water.machine(p3, h3, p4, turbine), water.saturated(p4, 0), water.saturated(p3, 0)
    pumped, feed = water.machine(p4, condensate, p3, pump), water.machine(p3, tank, p1, pump)
    T_drain, T_shell = water.T(p1, feed) + i["drain_approach"], water.boiling_temperature(p2)
    require(T_drain < T_shell - 8)
    heated, drain = water.h(p1, T_shell - i["terminal_difference"]), water.h(p2, T_drain)
    first = (heated - feed) / (h2 - drain)
    second = (tank - pumped - first * (drain - pumped)) / (h3 - pumped)
    require(second > 0)
    rest = 1 - first - second
    work = h1 - h2 + (1 - first) * (h2r - h3) + rest * (h3 - h4 - pumped + condensate) - (feed - tank)
    expected = {"mass_flow": i["net_power"] / work, "cycle_efficiency": work / (h1 - heated + (1 - first) * (h2r - h2))}
    return Case(i, lambda: flowsheets.rankine(**i), expected)


def heat_pump(rng, name=None, returning=None):
    """The pressures are drawn, and the pinches that they give are what the plant is told."""
    name = name or rng.choice(["Ammonia", "Propane", "R134a", "Isobutane", "R1234ze(E)", "R1233zd(E)", "R410A", "CO2"])
    fluid, water = table(name), table("Water")
    returning = returning or (rng.uniform(285, 305) if name == "CO2" else rng.uniform(300, 375))
    supply = returning + (rng.uniform(30, 65) if name == "CO2" else rng.uniform(5, 30))
    source = rng.uniform(282, max(295, returning - 25))
    cooled, superheat, efficiency = source - rng.uniform(3, 8), rng.uniform(2, 10), rng.uniform(0.6, 0.85)
    T_low = min(cooled, source - superheat) - rng.uniform(2, 8)
    low = fluid.boiling_pressure(T_low)
    i = {"fluid": name, "heat_output": 10 ** rng.uniform(3.5, 7), "superheat": superheat}
    if name == "CO2":
        high, leaving = rng.uniform(80e5, 140e5), returning + rng.uniform(3, 10)
    else:
        condensing, i["subcooling"] = supply + rng.uniform(0, 10), rng.uniform(0.5, 8)
        require(condensing < fluid.state.T_critical() - 5)
        high = fluid.boiling_pressure(condensing)
        leaving = fluid.boiling_temperature(high, 0) - i["subcooling"]
    suction, liquid = fluid.h(low, T_low + superheat), fluid.h(high, leaving)
    discharge = fluid.machine(low, suction, high, efficiency)
    require(liquid < fluid.saturated(low, 0.8))
    sink = [(10e5, water.h(10e5, T)) for T in (supply, returning)]
    above = pinch(fluid, [(high, discharge), (high, liquid)], water, sink)
    below = pinch(water, [(3e5, water.h(3e5, T)) for T in (source, cooled)], fluid, [(low, suction), (low, liquid)])
    require(min(above, below) > 1)
    i.update(source_temperature=source, source_outlet_temperature=cooled, return_temperature=returning)
    i.update(supply_temperature=supply, evaporator_pinch=below, condenser_pinch=above, compressor_efficiency=efficiency)
    expected = {"cop": (discharge - liquid) / (discharge - suction), "high_pressure": high, "low_pressure": low}
    if name != "CO2":
        return Case(i, lambda: flowsheets.heat_pump(**i), expected)
    # A gas cooler is posed by its pressure, or by its approach if the pinch lies elsewhere and so finds the pressure.
    if above > leaving - returning - 0.3 or rng.random() < 0.3:
        return Case(i, lambda: flowsheets.heat_pump(**i, high_pressure=high), expected)
    return Case(i, lambda: flowsheets.heat_pump(**i).set(approach=leaving - returning), expected)


def sco2(rng, **fixed):
    i = {
        "net_power": 10 ** rng.uniform(6, 8.7),
        "high_pressure": rng.uniform(180e5, 320e5),
        "low_pressure": rng.uniform(74e5, 100e5),
        "live_temperature": rng.uniform(720, 1020),
        "cooled_temperature": rng.uniform(304.5, 325),
        "high_recuperator_difference": rng.uniform(3, 20),
        "low_recuperator_difference": rng.uniform(3, 20),
        "turbine_efficiency": rng.uniform(0.85, 0.94),
        "compressor_efficiency": rng.uniform(0.78, 0.9),
        **fixed,
    }
    co2, high, low, efficiency = table("CO2"), i["high_pressure"], i["low_pressure"], i["compressor_efficiency"]
    p_mixed, p_live, p_split, p_between, p_exhaust = (
        high - 0.89e5,
        high - 8.4e5,
        low + 0.15e5,
        low + 1.94e5,
        low + 2.95e5,
    )
    cooled, live = co2.h(low, i["cooled_temperature"]), co2.h(p_live, i["live_temperature"])
    compressed = co2.machine(low, cooled, high, efficiency)
    split = co2.h(p_split, co2.T(high, compressed) + i["low_recuperator_difference"])
    mixed = co2.machine(p_split, split, p_mixed, efficiency)
    between = co2.h(p_between, co2.T(p_mixed, mixed) + i["high_recuperator_difference"])
    exhaust = co2.machine(p_live, live, p_exhaust, i["turbine_efficiency"])
    main = (between - split) / (mixed - compressed)
    require(0.3 < main < 0.98 and exhaust > between + 1e4)
    require(pinch(co2, [(p_between, between), (p_split, split)], co2, [(p_mixed, mixed), (high, compressed)]) > 0.3)
    work = 0.99**2 * (live - exhaust) - (main * (compressed - cooled) + (1 - main) * (mixed - split)) / (0.98 * 0.97)
    require(work > 1e4)
    expected = {"mass_flow": i["net_power"] / work, "recompressed_share": 1 - main}
    return Case(i, lambda: flowsheets.sco2_recompression(**i), expected)


def geothermal(rng):
    """The flow is worked out by hand; the turbine, which has no closed form, must merely converge."""
    name = rng.choice(GEOTHERMAL)
    fluid, condensing, hottest = table(name), rng.uniform(293, 318), rng.uniform(363, 453)
    i = {"fluid": name, "source_temperature": hottest, "source_flow": rng.uniform(5, 200)}
    i.update(pinch=rng.uniform(5, 15), superheat=rng.uniform(3, 15), condensing_temperature=condensing)
    top = min(hottest - i["pinch"] - i["superheat"] - 1, fluid.state.T_critical() - 5)
    require(top > condensing + 20)
    boiling = rng.uniform(condensing + 20, top)
    i.update(live_pressure=fluid.boiling_pressure(boiling), specific_speed=rng.uniform(0.3, 0.6))
    i.update(velocity_ratio=rng.choice([None, rng.uniform(0.55, 0.8)]), diffuser=rng.random() < 0.5)
    i.update(flow_angle=rng.choice([None, np.radians(rng.uniform(62, 80))]), hub_ratio=rng.choice([0.185, 0.3, 0.35]))
    i.update(meridional_ratio=rng.choice([None, rng.uniform(1, 1.5)]), as_published=rng.random() < 0.3)
    i.update(blade_angle=rng.choice([0, np.radians(rng.uniform(0, 35))]))
    low, high = fluid.boiling_pressure(condensing), i["live_pressure"]
    feed = fluid.machine(low, fluid.h(low, condensing - 2), high, 0.74)
    live = fluid.h(high, boiling + i["superheat"])
    flow = i["source_flow"] * flow_ratio(table("Water"), 15e5, hottest, fluid, high, feed, live, i["pinch"])
    return Case(i, lambda: flowsheets.geothermal_orc(**i), {"mass_flow": flow})


KINDS = [recuperated_orc, reversed_orc, rankine, heat_pump, sco2, geothermal]


def cases(kind, count, seed=0, **options):
    def draw(rng):
        while True:
            try:
                yield kind(rng, **options)
            except Infeasible:
                continue

    return list(islice(draw(random.Random(seed)), count))
