"""Pumps on their curves, out to no flow and no speed; and other machines beyond their laws."""

import pytest
from CoolProp.CoolProp import PropsSI
from single_line import single

from cyclewright import units as u
from cyclewright.core import CyclewrightError, Flowsheet, SpecificationError
from cyclewright.studies import exergy

G, RHO = 9.80665, PropsSI("D", "P", 2e5, "T", 293.15, "Water")
FLOWS = [f"{each} m3/h" for each in (0, 20, 40, 60)]
# H = 40 - Q² / 180 and η = 0.039 Q (1 - Q / 80), with Q in m³/h.
HEAD = [(flow, f"{40 - (20 * i) ** 2 / 180} m") for i, flow in enumerate(FLOWS)]
EFFICIENCY = [(flow, 0.78 * i * (1 - i / 4)) for i, flow in enumerate(FLOWS)]
POWER = list(zip(FLOWS, ("2.4 kW", "3.45 kW", "4.46 kW", "5.02 kW"), strict=True))
SHUT_OFF = RHO * G * 40 / 0.039 / 3600


def throttled(**pump):
    plant = Flowsheet()
    plant.source, plant.sink = u.Source("Water", p=2e5, T=293.15), u.Sink(p=2e5)
    plant.pump, plant.valve = u.Pump(head_curve=HEAD, **pump), u.Valve(Kv=25)
    plant.connect(plant.source, plant.pump, plant.valve, plant.sink)
    return plant


@pytest.mark.parametrize(
    ("curve", "power"),
    [
        ({"efficiency_curve": EFFICIENCY}, SHUT_OFF),
        ({"efficiency_curve": EFFICIENCY[1:]}, SHUT_OFF),
        ({"efficiency_curve": lambda flow: 0.039 * 3600 * flow * (1 - 45 * flow)}, SHUT_OFF),
        ({"power_curve": POWER}, 2400),
    ],
)
def test_against_a_shut_valve_a_pump_draws_its_power_at_shut_off_and_says_that_it_overheats(curve, power):
    plant = throttled(**curve).off_design()
    assert not plant.solve().warnings
    for opening, speed in ((1e-4, 1), (0, 1), (0, 0.5)):
        result = plant.set({"valve.opening": opening, "pump.relative_speed": speed}).solve()
        assert result["pump.power"] == pytest.approx(power * speed**3, rel=1e-3)
        assert any("overheat" in each for each in result.warnings)
        assert exergy(result).loc["total"].iloc[:4] @ [1, -1, -1, -1] == pytest.approx(0, abs=1e-3)


def test_a_power_curve_goes_with_the_density_and_gives_the_efficiency():
    pump = u.Pump(head_curve=HEAD, power_curve=POWER, relative_speed=0.5)
    result = single(u.Source("Propane", p=15e5, T=290, volume_flow="20 m3/h"), pump).solve()
    assert result["unit.power"] == pytest.approx(4460 / 8 * result["source.rho"] / 998.2)
    assert result["unit.efficiency"] == pytest.approx(998.2 * G * (40 - 1600 / 180) / 90 / 4460, rel=1e-3)
    assert result["unit.power"] == pytest.approx(result["source.m"] * (result["sink.h"] - result["source.h"]))


def test_curves_that_contradict_each_other_are_refused():
    with pytest.raises(SpecificationError, match="the one follows from the other"):
        u.Pump(efficiency_curve=EFFICIENCY, power_curve=POWER)
    with pytest.raises(CyclewrightError, match="more than the power of its power_curve"):
        throttled(power_curve=[(0, 2.4), (0.02, 5.0)]).solve()


def test_a_stopped_pump_throttles_with_the_square_of_the_flow():
    pump = u.Pump(head_curve=HEAD, efficiency_curve=EFFICIENCY, relative_speed=0)
    plant = single(u.Source("Water", p=4e5, T=293.15, volume_flow="30 m3/h"), pump)
    result = plant.solve()
    assert result["unit.pressure_rise"] == pytest.approx(-RHO * G * 900 / 180, rel=1e-3)
    assert (result["unit.power"], result["sink.h"] - result["source.h"]) == pytest.approx((0, 0), abs=1e-6)
    assert "estimate" in result.warnings[0]
    given = plant.set({"unit.stopped_loss": 1}).solve()
    assert given["unit.pressure_rise"] == pytest.approx(-RHO * G * 10, rel=1e-3) and not given.warnings


def test_check_valves_let_one_of_two_pumps_stop_and_start():
    plant = Flowsheet()
    plant.source, plant.sink = u.Source("Water", p=2e5, T=293.15), u.Sink(p=2e5 + RHO * G * 30)
    plant.split, plant.merge = u.Splitter(), u.Mixer()
    plant.connect(plant.source, plant.split)
    for name in "ab":
        pump, check = u.Pump(head_curve=HEAD, power_curve=POWER), u.CheckValve()
        setattr(plant, name, pump)
        setattr(plant, f"check_{name}", check)
        plant.connect(plant.split, pump, check, plant.merge)
    plant.connect(plant.merge, plant.sink)
    plant.off_design()
    for speed in (0.9, 0.6, 0, 1):
        result = plant.set({"b.relative_speed": speed}).solve()
        flows = [RHO / 3600 * (180 * max(40 * each**2 - 30, 0)) ** 0.5 for each in (1, speed)]
        assert [result["a.m"], result["b.m"]] == pytest.approx(flows, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize(("fluid", "T"), [("Water", 375), ("Ammonia", 250), ("INCOMP::Water", 375)])
def test_the_npsh_is_the_head_above_the_vapour_pressure_and_too_little_breaks_a_limit(fluid, T):
    real = fluid.removeprefix("INCOMP::")
    npsh = (2e5 - PropsSI("P", "T", T, "Q", 0, real)) / (G * PropsSI("D", "T", T, "P", 2e5, real))
    plant = single(u.Source(fluid, p=2e5, T=T, m=1), u.Pump(efficiency=0.7, p=9e5, npsh_required=npsh - 1))
    assert plant.solve()["unit.npsh"] == pytest.approx(npsh, rel=0.01) and not plant.solve().warnings
    assert "cavitating" in plant.set({"unit.npsh_required": npsh + 1}).solve().warnings[0]


def test_an_optimiser_stops_at_the_npsh_that_the_pump_needs():
    plant = throttled(power_curve=POWER, npsh_curve=[(0, "1 m"), ("60 m3/h", "7 m")])
    best = plant.set({"source.T": 389}).optimize(maximize="source.m", vary={"valve.opening": (0.1, 1)})
    assert best["pump.npsh"] == pytest.approx(1 + 360 * best["source.volume_flow"], rel=1e-5)
    assert best["valve.opening"] < 0.9


def test_curves_from_water_do_not_hold_in_a_thick_oil():
    pump = u.Pump(head_curve=HEAD, efficiency_curve=EFFICIENCY)
    assert "cSt" in single(u.Source("INCOMP::T66", p=2e5, T=290, m=10), pump).solve().warnings[0]


def test_generic_part_load_curves_say_where_they_end():
    plant = single(u.Source("Water", p=2e5, T=300, m=10), u.Pump(efficiency=0.7, p=9e5))
    plant.motor = u.Motor(plant.unit, efficiency=0.9)
    assert not plant.off_design().set({"source.m": 3}).solve().warnings
    warnings = plant.set({"source.m": 0.3}).solve().warnings
    assert [each.split(":")[0] for each in warnings if "generic part-load" in each] == ["unit", "motor"]


def test_a_liquid_does_not_follow_stodola_s_cone_in_silence():
    plant = single(u.Source("Water", p=20e5, T=300, m=10), u.Turbine(efficiency=0.8), p=2e5)
    assert not plant.solve().warnings and "that of a gas" in plant.off_design().solve().warnings[0]


def test_the_nozzle_of_a_water_jet_pump_does_not_choke():
    plant = Flowsheet()
    plant.drive, plant.well = u.Source("Water", p=8e5, T=290, m=1), u.Source("Water", p=2e5, T=290)
    plant.jet, plant.out = u.Ejector(nozzle_efficiency=0.9, diffuser_efficiency=0.75), u.Sink(p=3.5e5)
    plant.connect(plant.drive, plant.jet.motive)
    plant.connect(plant.well, plant.jet.suction)
    plant.connect(plant.jet, plant.out)
    design = plant.solve()
    result = plant.off_design(release="drive.p").set({"drive.m": 1.1}).solve()
    assert result["jet.jet_velocity"] == pytest.approx(1.1 * design["jet.jet_velocity"], rel=1e-3)
