"""Exchangers at any UA and in any arrangement, streams at rest or reversed, and machines on their curves."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import assert_conserved, crossing, line

from cyclewright import units as u
from cyclewright.core import CyclewrightError, Flowsheet, SpecificationError
from cyclewright.flowsheets import heat_pump, recuperated_orc
from cyclewright.props import PerfectGas, dry_air
from cyclewright.props.exchange.counterflow import SpareDifference
from cyclewright.props.exchange.crossflow import CounterflowMean
from cyclewright.solver.model.function import CallSite

GAS = PerfectGas(cp=1000.0, kappa=1.4)


def gases(exchanger, hot=1.0, cold=1.0):
    return crossing(exchanger, u.Source(GAS, p=1e5, T=400, m=hot), u.Source(GAS, p=1e5, T=300, m=cold))


def waters(exchanger):
    return crossing(exchanger, u.Source("Water", p=5e5, T=363.15, m=2), u.Source("Water", p=5e5, T=313.15, m=2))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(-3, 5), st.floats(0.05, 0.999))
def test_counterflow_has_the_textbooks_effectiveness_at_any_ntu(exponent, ratio):
    units = 10**exponent
    decay = math.exp(-units * (1 - ratio))
    result = gases(u.HeatExchanger(UA=1000 * units), cold=1 / ratio).solve()
    assert result["exchanger.duty"] == pytest.approx(1e5 * (1 - decay) / (1 - ratio * decay), rel=1e-7)


@pytest.mark.parametrize(("hot", "cold"), [(1, 1), (1, 2.5), (4, 1)])
@pytest.mark.parametrize("mixed", ["parallel", None, "hot", "cold"])
def test_parallel_and_cross_flow_agree_with_ht(mixed, hot, cold):
    ht = pytest.importorskip("ht")
    weaker = "hot" if hot <= cold else "cold"
    subtype = {"parallel": "parallel", None: "crossflow", weaker: "crossflow, mixed Cmin"}.get(mixed)
    plant = gases(u.ParallelFlowExchanger() if mixed == "parallel" else u.CrossFlowExchanger(mixed=mixed), hot, cold)
    for units in (0.3, 5.0, 1.5):
        expected = ht.effectiveness_from_NTU(units, 1 / max(hot, cold), subtype or "crossflow, mixed Cmax")
        assert plant.set({"exchanger.UA": 1000 * units}).solve()["exchanger.duty"] == pytest.approx(
            1e5 * expected, 1e-6
        )
    sized = plant.set({"exchanger.UA": None, "exchanger.effectiveness": expected}).solve()
    assert sized["exchanger.UA"] == pytest.approx(1500, rel=1e-5)


@pytest.mark.parametrize(
    "exchanger", [u.ParallelFlowExchanger, lambda **given: u.CrossFlowExchanger(mixed="hot", **given)]
)
def test_an_effectiveness_that_the_arrangement_cannot_reach_is_refused(exchanger):
    with pytest.raises(CyclewrightError, match="cross"):
        gases(exchanger(effectiveness=0.8)).solve()


@pytest.mark.parametrize(
    ("function", "args"),
    [
        *((CounterflowMean(mixed), (30.0, 18.0, 12.0)) for mixed in (None, "hot", "cold")),
        (SpareDifference(GAS, GAS, 3), (1e5, 1e5, 1e5, 4e4, 1e5, 7e4, 1e5, 3e4, 9.0)),
        (SpareDifference(GAS, GAS, 3), (1e5, 2e4, 1e5, 4e4, 1e5, 6e4, 1e5, 9e4, -20.0)),
    ],
)
def test_the_functions_of_heat_transfer_have_their_derivatives(function, args):
    for i, slope in enumerate(function.gradient(CallSite(function), *args)[1:]):
        above, below = (
            function.gradient(CallSite(function), *args[:i], args[i] * share, *args[i + 1 :])[0]
            for share in (1 + 1e-4, 1 - 1e-4)
        )
        assert slope * args[i] == pytest.approx((above - below) / 2e-4, rel=1e-5, abs=1e-5)


def test_a_huge_gas_cooler_touches_inside_and_never_crosses():
    gas, water = u.Source("CO2", p=95e5, T=378, m=1), u.Source("Water", p=3e5, T=288, m=0.9)
    result = crossing(u.HeatExchanger(UA=1e8), gas, water).solve()
    assert result["exchanger.pinch"] == pytest.approx(0, abs=1e-6)
    assert min(result["exchanger.hot_end_difference"], result["exchanger.cold_end_difference"]) > 5


def test_an_exchanger_of_one_kelvin_goes_to_no_flow_on_either_side_and_back():
    plant = waters(u.HeatExchanger(pinch=1)).off_design()
    design = plant.solve()["exchanger.duty"]
    assert plant.set({"cold.m": 0.4}).solve()["cold_sink.T"] == pytest.approx(363.15, abs=1e-6)
    for hot, cold, T in ((2, 0, 363.15), (0, 0, 363.15), (0, 2, 363.15), (0, 2, 290)):
        result = plant.set({"hot.m": hot, "cold.m": cold, "hot.T": T}).solve()
        assert result["exchanger.duty"] == pytest.approx(0, abs=1e-5)
    assert plant.set({"hot.m": 2, "hot.T": 363.15}).solve()["exchanger.duty"] == pytest.approx(design)


def test_a_heat_pump_is_switched_off_and_on_again():
    plant = heat_pump().off_design()
    design = plant.solve()["power"]
    assert plant.set(heat_output=0).solve()["power"] == pytest.approx(0, abs=1e-3)
    assert plant.set(heat_output=1e6).solve()["power"] == pytest.approx(design)


def test_a_network_with_friction_has_all_its_loads_at_zero_and_comes_back():
    plant = Flowsheet()
    plant.pump, plant.boiler = u.Pump(efficiency=0.75, p=6e5), u.Heater(T=358, pressure_drop=2e4)
    plant.split, plant.merge = u.Splitter(), u.Mixer(p=4e5)
    plant.connect(plant.merge, plant.pump, plant.boiler, plant.split, fluid="Water")
    for i in (0, 1):
        branch = {"house": u.Cooler(duty=3e5, T=328, pressure_drop=3e4), "valve": u.Valve()}
        for name, unit in branch.items():
            setattr(plant, f"{name}{i}", unit)
        plant.connect(plant.split, *branch.values(), plant.merge)
    flow = plant.off_design().solve()["pump.m"]
    for a, b in ((3e5, 0), (0, 0), (3e5, 3e5)):
        result = plant.set({"house0.duty": a, "house1.duty": b}).solve()
        assert result["pump.m"] == pytest.approx(flow * (a + b) / 6e5, rel=1e-3, abs=1e-9)


def test_a_bypassed_turbine_gives_no_power_and_holds_no_pressure():
    plant = Flowsheet()
    plant.steam, plant.split = u.Source("Water", T=750, p=60e5, m=10), u.Splitter(fraction2=0)
    plant.stop, plant.turbine, plant.bypass = u.Valve(pressure_ratio=0.97), u.Turbine(efficiency=0.85), u.Valve()
    plant.mixer, plant.sink = u.Mixer(), u.Sink(p=3e5)
    plant.connect(plant.steam, plant.split, plant.stop, plant.turbine, plant.mixer, plant.sink)
    plant.connect(plant.split, plant.bypass, plant.mixer)
    design, off = plant.solve(), plant.off_design().set({"split.fraction2": 1}).solve()
    assert (off["turbine.power"], off["turbine.inlet.p"], off["steam.p"]) == pytest.approx((0, 3e5, 60e5))
    assert plant.set({"split.fraction2": 0}).solve()["turbine.power"] == pytest.approx(design["turbine.power"])


def test_a_reversed_pipe_loses_its_pressure_backwards():
    plant = Flowsheet()
    plant.a, plant.b = u.Source("Water", p=6e5, T=330), u.Source("Water", T=330, m=3)
    plant.split, plant.tie, plant.mix = u.Splitter(), u.Pipe(pressure_drop=1e4), u.Mixer()
    plant.west, plant.east = u.Sink(m=5), u.Sink(m=5)
    plant.connect(plant.a, plant.split, plant.west)
    plant.connect(plant.split, plant.tie, plant.mix, plant.east)
    plant.connect(plant.b, plant.mix)
    result = plant.off_design().set({"b.m": 7}).solve()
    assert result["tie.pressure_drop"] == pytest.approx(-1e4, rel=1e-3)
    assert any("reversed" in each for each in result.warnings)


def test_a_wet_turbine_follows_baumanns_rule():
    result = line(u.Turbine(dry_efficiency=0.85, baumann_factor=0.8, p=1e4), p=6e5, x=0.98, m=1).solve()
    h, s = (PropsSI(name, "P", 6e5, "Q", 0.98, "Water") for name in "HS")
    ideal = h - PropsSI("H", "P", 1e4, "S", s, "Water")
    liquid, vapour = (PropsSI("H", "P", 1e4, "Q", x, "Water") for x in (0, 1))
    # The rule is linear in the exhaust's quality.
    at_no_quality, per_quality = 0.85 * ideal * (1 - 0.8 * 1.02 / 2), 0.85 * ideal * 0.8 / 2
    assert result["sink.x"] == pytest.approx((h - at_no_quality - liquid) / (vapour - liquid + per_quality))


def test_only_the_wet_part_of_an_expansion_loses_by_it_also_off_design():
    assert line(u.Turbine(dry_efficiency=0.9, p=60e5), p=250e5, T=850, m=1).solve()["unit.efficiency"] == pytest.approx(
        0.9
    )
    plant = line(u.Turbine(dry_efficiency=0.9, p=1e4, part_load=lambda flow: 1), p=100e5, T=780, m=1)
    design, part = plant.solve(), plant.off_design().set({"source.m": 0.5}).solve()
    assert 0.9 * (1 - (1 - design["sink.x"]) / 2) < design["unit.efficiency"] < part["unit.efficiency"] < 0.9
    assert part["unit.dry_efficiency"] == pytest.approx(0.9)


def test_part_load_takes_a_table_and_warns_beyond_it():
    table = [(0.4, 0.85), (0.7, 0.96), (1, 1), (1.2, 0.99)]
    plant = line(u.Turbine(efficiency=0.9, p=1e5, part_load=table), p=110e5, T=820, m=10).off_design()
    assert plant.set({"source.m": 7}).solve()["unit.efficiency"] == pytest.approx(0.9 * 0.96)
    assert "part_load" in plant.set({"source.m": 3}).solve().warnings[0]


@pytest.mark.parametrize(
    "curve", [math.sqrt, lambda x: min(1, x), lambda x: np.interp(x, [0, 1], [0.5, 1]), [(40, 1), (100, 1)]]
)
def test_a_part_load_curve_that_cannot_serve_is_named(curve):
    with pytest.raises(SpecificationError, match="part_load of unit"):
        line(u.Pump(efficiency=0.8, p=5e5, part_load=curve), p=1e5, T=300, m=1).off_design()


HEAD = [(0, 50), (0.01, 48), (0.02, 42), (0.03, 32), (0.04, 18)]  # 50 - 20000 V^2
EFFICIENCY = [(0, 0), (0.01, 0.48), (0.02, 0.72), (0.03, 0.72), (0.04, 0.48)]


def test_a_pump_finds_its_flow_on_its_curve_and_follows_the_affinity_laws():
    density = PropsSI("D", "P", 1e5, "T", 330, "Water")
    rise = density * 9.80665 * 42
    plant = line(u.Pump(head_curve=HEAD, efficiency_curve=EFFICIENCY, pressure_rise=rise), p=1e5, T=330)
    full = plant.solve()
    assert (full["source.volume_flow"], full["unit.power"]) == pytest.approx((0.02, 0.02 * rise / 0.72), rel=2e-4)
    half = plant.set({"unit.relative_speed": 0.5, "unit.pressure_rise": rise / 4}).solve()
    assert (half["source.m"], half["unit.power"]) == pytest.approx((full["source.m"] / 2, full["unit.power"] / 8), 2e-4)
    assert_conserved(half)


def test_a_pump_meets_the_friction_of_its_line_at_any_speed_down_to_rest():
    plant = Flowsheet()
    plant.tank, plant.line, plant.basin = u.Source("Water", p=1e5, T=293, m=20), u.Pipe(), u.Sink(p=1e5)
    plant.pump = u.Pump(head_curve=HEAD, efficiency_curve=EFFICIENCY)
    plant.connect(plant.tank, plant.pump, plant.line, plant.basin)
    plant.free("line.pressure_drop").off_design(release="tank.m")
    for speed in (0.6, 0, 1):
        assert plant.set({"pump.relative_speed": speed}).solve()["tank.m"] == pytest.approx(20 * speed, 1e-3, 1e-6)
    assert plant.set({"pump.head_factor": 0.9}).solve()["tank.m"] < 19.3


def test_a_fans_pressure_goes_with_the_density():
    fan = u.Fan(head_curve=[(0, 900), (2, 800), (4, 400)], efficiency=0.7)
    result = line(fan, dry_air(), p=1e5, T=450, volume_flow=2).solve()
    assert result["unit.pressure_rise"] == pytest.approx(800 * result["source.rho"] / 1.2)


def in_tespy(kind, specifications, *streams):
    """One component of TESPy, with each stream given as its inlet's and its outlet's specifications."""
    tespy = pytest.importorskip("tespy")
    network, part = tespy.networks.Network(iterinfo=False), getattr(tespy.components, kind)("part", **specifications)
    for i, (inlet, outlet) in enumerate(streams, 1):
        source, sink = tespy.components.Source(f"source {i}"), tespy.components.Sink(f"sink {i}")
        network.add_conns(
            tespy.connections.Connection(source, "out1", part, f"in{i}", fluid={"Water": 1}, **inlet),
            tespy.connections.Connection(part, f"out{i}", sink, "in1", **outlet),
        )
    network.solve("design")
    return part


def test_parallel_flow_baumanns_rule_and_a_pumps_curve_agree_with_tespy():
    streams = [({"p": 5e5, "T": T, "m": 2}, {}) for T in (363.15, 313.15)]
    theirs = in_tespy("ParallelFlowHeatExchanger", {"UA": 5000, "pr1": 1, "pr2": 1}, *streams)
    assert waters(u.ParallelFlowExchanger(UA=5000)).solve()["exchanger.duty"] == pytest.approx(-theirs.Q.val_SI, 1e-3)
    theirs = in_tespy("SteamTurbine", {"eta_s_dry": 0.85, "alpha": 1}, ({"p": 6e5, "x": 0.99, "m": 1}, {"p": 1e4}))
    ours = line(u.Turbine(dry_efficiency=0.85, p=1e4), p=6e5, x=0.99, m=1).solve()
    assert ours["unit.power"] == pytest.approx(-theirs.P.val_SI, rel=1e-3)
    flows = np.linspace(0, 0.04, 81)
    rises, curve = 5e5 - 2e8 * flows**2, pytest.importorskip("tespy.tools").CharLine
    given = {"eta_s": 0.7, "flow_char": {"char_func": curve(flows, rises), "is_set": True}}
    theirs = in_tespy("Pump", given, ({"p": 1e5, "T": 293.15, "m0": 20}, {"p": 4.7e5}))
    table = {f"{flow} m^3/s": f"{rise} Pa" for flow, rise in zip(flows[::20], rises[::20], strict=True)}
    ours = line(u.Pump(efficiency=0.7, head_curve=table, p=4.7e5), p=1e5, T=293.15).solve()
    assert ours["unit.power"] == pytest.approx(theirs.P.val_SI, rel=1e-3)


@pytest.mark.parametrize("fluid", ["R1234ze(E)", "R227EA", "R134a", "R1234yf"])
def test_a_design_that_cannot_be_met_does_not_pass_as_one_with_no_flow(fluid):
    # At 7 bar these boil near the condenser's temperature, or below it.
    plant = recuperated_orc(fluid=fluid)
    with pytest.raises(CyclewrightError):
        plant.solve()
    if fluid == "R227EA":
        best = plant.optimize()
        assert best["mass_flow"] > 10 and best["recuperator.pinch"] > 0


def test_a_closed_circuit_on_a_pump_curve_starts_cold_and_its_valves_shut_and_open():
    plant = Flowsheet()
    plant.pump = u.Pump(efficiency=0.7, head_curve=[(0, 40), ("20 m3/h", 38), ("40 m3/h", 32), ("60 m3/h", 20)])
    plant.boiler, plant.split, plant.merge = u.Heater(T=353), u.Splitter(), u.Mixer(p=2e5)
    plant.connect(plant.merge, plant.pump, plant.boiler, plant.split, fluid="Water")
    for i in range(2):
        pipe = u.Pipe(length=100 + 100 * i, diameter=0.06, UA_per_length=0.3, ambient_temperature=283)
        units = pipe, u.Valve(Kv=10), u.HeatExchanger(UA=8e3), u.Source("Water", p=3e5, T=303, m=3), u.Sink()
        for name, unit in zip(("pipe", "valve", "house", "back", "supply"), units, strict=True):
            setattr(plant, f"{name}{i}", unit)
        plant.connect(plant.split, pipe, units[1], units[2].hot, plant.merge)
        plant.connect(units[3], units[2].cold, units[4])
    design = plant.solve()
    plant.off_design()
    for first, second in ((0, 1), (0, 0), (1, 1)):
        result = plant.set({"valve0.opening": first, "valve1.opening": second}).solve()
        assert ["near shut-off" in each for each in result.warnings] == [True] * (first == second == 0)
        assert result["house0.duty"] == pytest.approx(first * design["house0.duty"], rel=1e-7, abs=1e-6)
