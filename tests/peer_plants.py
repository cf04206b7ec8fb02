"""The same plants in cyclewright and in TESPy, each built as its own documentation advises.

Every builder returns `solve(value)`, which sets one input, solves, and gives the figures to compare.
"""

import logging
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from CoolProp.CoolProp import PropsSI
from tespy import components as tc
from tespy.connections import Connection, Ref
from tespy.networks import Network

from cyclewright import flowsheets
from cyclewright.core import Flowsheet
from cyclewright.props import Gas
from cyclewright.units import Combustor, Compressor, Cooler, Heater, Pump, Sink, Source, Turbine, Valve

logging.getLogger("TESPyLogger").setLevel(logging.ERROR)


class Pair(NamedTuple):
    ours: Callable
    theirs: Callable
    values: tuple[float, float]
    tolerance: float = 1e-4


def ours(build, name, figures):
    def built():
        plant = build()

        def solve(value):
            result = plant.set({name: value}).solve()
            return [result[each] for each in figures]

        return solve

    return built


class Net(Network):
    """A TESPy network in SI, drawn a stream at a time. An item is a component or (component, inlet, outlet)."""

    def __init__(self):
        super().__init__(iterinfo=False)

    def chain(self, *items):
        ends = [item if isinstance(item, tuple) else (item, 1, 1) for item in items]
        streams = [Connection(a[0], f"out{a[2]}", b[0], f"in{b[1]}") for a, b in pairwise(ends)]
        self.add_conns(*streams)
        return streams

    def solver(self, change, figures, mode="design", **options):
        def solve(value):
            change(value)
            self.solve(mode, print_results=False, **options)
            self.assert_convergence()
            return [each.val_SI if hasattr(each, "val_SI") else each for each in figures()]

        return solve


def our_simple_rankine():
    plant = Flowsheet()
    plant.pump, plant.boiler = Pump(efficiency=0.8), Heater(T=803.15)
    plant.turbine, plant.condenser = Turbine(efficiency=0.88, power=50e6), Cooler(p=8e3, x=0)
    plant.loop(plant.pump, plant.boiler, plant.turbine, plant.condenser, fluid="Water")
    return plant


def their_simple_rankine():
    net, closer = Net(), tc.CycleCloser("closer")
    pump, turbine = tc.Pump("pump", eta_s=0.8), tc.Turbine("turbine", eta_s=0.88, P=-50e6)
    boiler, condenser = tc.SimpleHeatExchanger("boiler", dp=0), tc.SimpleHeatExchanger("condenser", dp=0)
    live, exhaust, condensate, *_ = net.chain(closer, turbine, condenser, pump, boiler, closer)
    live.set_attr(fluid={"Water": 1}, T=803.15)
    condensate.set_attr(p=8e3, x=0)
    return net.solver(lambda p: live.set_attr(p=p), lambda: [live.m, exhaust.h, pump.P, boiler.Q])


def their_rankine():
    net, closer = Net(), tc.CycleCloser("closer")
    high, middle, low = (tc.Turbine(name, eta_s=0.88) for name in ("high", "middle", "low"))
    first, second = (tc.Pump(name, eta_s=0.8) for name in ("condensate pump", "feed pump"))
    boiler, reheater, condenser = (tc.SimpleHeatExchanger(name, dp=0) for name in ("boiler", "reheater", "condenser"))
    upper, lower, tank = tc.Splitter("upper"), tc.Splitter("lower"), tc.Merge("tank", num_in=3)
    heater = tc.HeatExchanger("heater", dp1=0, dp2=0, ttd_l=6)
    main = net.chain(
        closer,
        high,
        upper,
        reheater,
        middle,
        lower,
        low,
        condenser,
        first,
        tank,
        second,
        (heater, 2, 2),
        boiler,
        closer,
    )
    bled = net.chain((upper, 1, 2), heater, tc.Valve("valve"), (tank, 2, 1))
    net.chain((lower, 1, 2), (tank, 3, 1))
    main[0].set_attr(fluid={"Water": 1}, T=803.15, m=40)
    main[3].set_attr(p=28e5, T=803.15)
    main[7].set_attr(p=8e3, x=0)
    main[9].set_attr(p=5e5, x=0)
    main[11].set_attr(T=PropsSI("T", "P", 28e5, "Q", 0, "Water") - 3)

    def figures():
        return [
            -sum(each.P.val_SI for each in (high, middle, low, first, second)),
            bled[0].m,
            main[6].h,
            main[11].h,
            boiler.Q,
        ]

    return net.solver(lambda p: main[0].set_attr(p=p), figures)


def their_orc_network():
    net, closer = Net(), tc.CycleCloser("closer")
    turbine, pump = tc.Turbine("turbine", eta_s=0.85), tc.Pump("pump", eta_s=0.75)
    evaporator = tc.MovingBoundaryHeatExchanger("evaporator", dp1=0, dp2=0, td_pinch=8)
    recuperator = tc.MovingBoundaryHeatExchanger("recuperator", dp1=0, dp2=0, ttd_l=10)
    condenser = tc.SimpleHeatExchanger("condenser", dp=0)
    cycle = net.chain(closer, turbine, recuperator, condenser, pump, (recuperator, 2, 2), (evaporator, 2, 2), closer)
    source = net.chain(tc.Source("source"), evaporator, tc.Sink("sink"))
    source[0].set_attr(fluid={"Water": 1}, T=423.15, p=20e5, m=50)
    cycle[0].set_attr(fluid={"Isopentane": 1}, p=7e5, td_dew=5)
    cycle[3].set_attr(T_dew=308.15, td_bubble=2)
    return (
        net,
        cycle,
        source,
        lambda: [-turbine.P.val_SI - pump.P.val_SI, cycle[0].m, cycle[0].p, cycle[5].T, source[1].T],
    )


def their_orc():
    net, cycle, _, figures = their_orc_network()
    return net.solver(lambda p: cycle[0].set_attr(p=p), figures)


def our_orc_off_design():
    """With what TESPy has too: constant efficiencies, and constant UA with one section a zone."""
    plant = flowsheets.recuperated_orc()
    plant.turbine.part_load = plant.pump.part_load = lambda flow: 1
    for exchanger in (plant.evaporator, plant.recuperator):
        exchanger.sections, exchanger.film_exponent = 1, 0
    return plant.off_design()


def their_orc_off_design():
    net, cycle, source, figures = their_orc_network()
    net.solve("design", print_results=False)
    design = net.save(as_dict=True)
    net.get_comp("evaporator").set_attr(design=["td_pinch"], offdesign=["UA"])
    net.get_comp("recuperator").set_attr(design=["ttd_l"], offdesign=["UA"])
    net.get_comp("turbine").set_attr(offdesign=["cone"])
    cycle[0].set_attr(design=["p"])
    return net.solver(lambda m: source[0].set_attr(m=m), figures, "offdesign", design_path=design)


AIR = {"N2": 0.7553, "O2": 0.2314, "Ar": 0.0129, "CO2": 0.0004}


def our_gas_turbine():
    plant = Flowsheet()
    plant.air, plant.fuel = Source(Gas(mass=AIR), p=1e5, T=288.15, m=25), Source(Gas(mass={"CH4": 1}), p=25e5, T=298.15)
    plant.compressor, plant.combustor = Compressor(efficiency=0.85, pressure_ratio=15), Combustor(pressure_ratio=0.96)
    plant.turbine, plant.stack = Turbine(efficiency=0.88), Sink(p=1e5)
    plant.connect(plant.air, plant.compressor, plant.combustor, plant.turbine, plant.stack)
    plant.connect(plant.fuel, plant.combustor.fuel)
    return plant


def their_gas_turbine():
    net, compressor, turbine = Net(), tc.Compressor("compressor", eta_s=0.85, pr=15), tc.Turbine("turbine", eta_s=0.88)
    chamber = tc.DiabaticCombustionChamber("chamber", pr=0.96, eta=1)
    air, _, hot, exhaust = net.chain(tc.Source("air"), compressor, chamber, turbine, tc.Sink("stack"))
    (fuel,) = net.chain(tc.Source("fuel"), (chamber, 2, 1))
    air.set_attr(fluid=AIR, p=1e5, T=288.15, m=25)
    fuel.set_attr(fluid={"CH4": 1}, p=25e5, T=298.15)
    exhaust.set_attr(p=1e5)
    return net.solver(lambda T: hot.set_attr(T=T), lambda: [fuel.m, compressor.P, -turbine.P.val_SI, exhaust.T])


def their_sco2():
    net, closer = Net(), tc.CycleCloser("closer")
    main, second = (tc.Compressor(name, eta_s=0.85) for name in ("main", "second"))
    turbine, splitter, merge = tc.Turbine("turbine", eta_s=0.9), tc.Splitter("splitter"), tc.Merge("merge")
    low, high = (
        tc.HeatExchanger("low", dp1=1.79e5, dp2=0.89e5, ttd_l=5),
        tc.HeatExchanger("high", dp1=1.01e5, dp2=0.51e5, ttd_l=5),
    )
    heater, cooler = tc.SimpleHeatExchanger("heater", dp=7e5), tc.SimpleHeatExchanger("cooler", dp=0.15e5)
    cycle = net.chain(
        closer, turbine, high, low, splitter, cooler, main, (low, 2, 2), merge, (high, 2, 2), heater, closer
    )
    branch = net.chain((splitter, 1, 2), second, (merge, 2, 1))
    cycle[0].set_attr(fluid={"CO2": 1}, m=1000)
    cycle[5].set_attr(p=75e5, T=308.15)
    cycle[6].set_attr(p=258.4e5)
    branch[1].set_attr(T=Ref(cycle[7], 1, 0))
    return net.solver(
        lambda T: cycle[0].set_attr(T=T), lambda: [-turbine.P.val_SI, main.P, second.P, heater.Q, cycle[8].T]
    )


def their_heat_pump():
    net, closer, compressor = Net(), tc.CycleCloser("closer"), tc.Compressor("compressor", eta_s=0.75)
    condenser = tc.MovingBoundaryHeatExchanger("condenser", dp1=0, dp2=0, td_pinch=3, Q=-1e6)
    evaporator = tc.MovingBoundaryHeatExchanger("evaporator", dp1=0, dp2=0, td_pinch=3)
    cycle = net.chain(closer, compressor, condenser, tc.Valve("valve"), (evaporator, 2, 2), closer)
    source = net.chain(tc.Source("source"), evaporator, tc.Sink("drain"))
    sink = net.chain(tc.Source("return"), (condenser, 2, 2), tc.Sink("supply"))
    cycle[0].set_attr(fluid={"Ammonia": 1}, td_dew=5)
    cycle[2].set_attr(x=0)
    source[0].set_attr(fluid={"Water": 1}, p=3e5, T=293.15)
    source[1].set_attr(T=288.15)
    sink[0].set_attr(fluid={"Water": 1}, p=10e5, T=313.15)
    return net.solver(
        lambda T: sink[1].set_attr(T=T), lambda: [compressor.P, cycle[0].m, cycle[0].p, cycle[1].p, cycle[1].T]
    )


def chain(pairs):
    """Steam through heaters and valves in turn."""

    def our_chain():
        plant = Flowsheet()
        plant.source, plant.sink = Source("Water", p=100e5, m=1), Sink()
        units = [each for _ in range(pairs) for each in (Heater(duty=3e5 / pairs), Valve(pressure_drop=50e5 / pairs))]
        for i, unit in enumerate(units):
            plant.add_component(f"unit{i}", unit)
        plant.connect(plant.source, *units, plant.sink)
        return plant

    def their_chain():
        net, units = Net(), []
        for i in range(pairs):
            units += [
                tc.SimpleHeatExchanger(f"heater {i}", Q=3e5 / pairs, dp=0),
                tc.Valve(f"valve {i}", dp=50e5 / pairs),
            ]
        streams = net.chain(tc.Source("source"), *units, tc.Sink("sink"))
        streams[0].set_attr(fluid={"Water": 1}, p=100e5, m=1)
        return net.solver(lambda T: streams[0].set_attr(T=T), lambda: [streams[-1].T, streams[-1].p])

    return Pair(ours(our_chain, "source.T", ["sink.T", "sink.p"]), their_chain, (650, 660))


ORC = ["net_power", "mass_flow", "live_pressure", "evaporator.cold_inlet.T", "source_outlet_temperature"]
PAIRS = {
    "simple Rankine": Pair(
        ours(our_simple_rankine, "turbine.inlet.p", ["pump.inlet.m", "turbine.outlet.h", "pump.power", "boiler.duty"]),
        their_simple_rankine,
        (120e5, 110e5),
    ),
    "regenerative Rankine": Pair(
        ours(
            lambda: flowsheets.rankine(net_power=None).set(mass_flow=40),
            "live_pressure",
            ["net_power", "heater.hot_inlet.m", "condenser.inlet.h", "boiler.inlet.h", "boiler.duty"],
        ),
        their_rankine,
        (120e5, 110e5),
    ),
    "recuperated ORC": Pair(ours(flowsheets.recuperated_orc, "live_pressure", ORC), their_orc, (7e5, 6.5e5)),
    "recuperated ORC, off design": Pair(ours(our_orc_off_design, "source_flow", ORC), their_orc_off_design, (45, 40)),
    "gas turbine": Pair(
        ours(our_gas_turbine, "turbine.inlet.T", ["fuel.m", "compressor.power", "turbine.power", "stack.T"]),
        their_gas_turbine,
        (1400, 1350),
        3e-3,  # TESPy mixes real gases, and ours are ideal
    ),
    "CO2 cycle": Pair(
        ours(
            lambda: flowsheets.sco2_recompression(net_power=None).set(mass_flow=1000),
            "live_temperature",
            ["turbine.power", "compressor.power", "recompressor.power", "heater.duty", "mixer.outlet.T"],
        ),
        their_sco2,
        (873.15, 850),
    ),
    "heat pump": Pair(
        ours(
            flowsheets.heat_pump,
            "supply_temperature",
            ["power", "mass_flow", "low_pressure", "high_pressure", "compressor.T"],
        ),
        their_heat_pump,
        (338.15, 335),
    ),
}
