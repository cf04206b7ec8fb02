"""Roots at which nothing flows, roots on the extension of a property, and second roots."""

import pyomo.environ as pyo
import pytest
from CoolProp.CoolProp import PropsSI
from suction_line import CASES, suction_line

from cyclewright.core import ConvergenceError, CyclewrightError, Flowsheet
from cyclewright.flowsheets import recuperated_orc
from cyclewright.solver.effort import limited
from cyclewright.solver.methods import strategies
from cyclewright.units import Compressor, Condenser, Heater, HeatExchanger, Mixer, Pump, Sink, Source, Turbine


def on_a_well(temperature, flow=20, before=(), inside=()):
    """It raises vapour at 108 °C. `before` are further units in the well's line, and `inside` in the loop."""
    plant = Flowsheet()
    plant.well, plant.drain = Source("Water", p="10 bar", T=temperature, m=flow), Sink()
    plant.pump, plant.boiler = Pump(efficiency=0.75), HeatExchanger(pinch=5)
    plant.turbine, plant.condenser = Turbine(efficiency=0.85), Condenser(T="30 degC")
    for unit in (*before, *inside):
        plant.extra = unit
    plant.connect(plant.well, *before, plant.boiler.hot, plant.drain)
    plant.loop(plant.pump, plant.boiler.cold, *inside, plant.turbine, plant.condenser, fluid="R245fa")
    plant.turbine.inlet.fix(saturation_temperature="105 degC", superheat=3)
    return plant


def with_a_shut_line_elsewhere():
    plant = on_a_well("100 degC")
    plant.tap, plant.basin = Source("Water", p=2e5, T=300, m=0), Sink()
    plant.connect(plant.tap, plant.basin)
    return plant


def with_a_shut_second_well():
    plant = on_a_well("100 degC", before=[Mixer()])
    plant.spare = Source("Water", T="90 degC", m=0)
    plant.connect(plant.spare, plant.extra)
    return plant


def with_a_users_zero():
    plant = on_a_well("100 degC").free("well.T")
    plant.offset = pyo.Var()
    plant.cooling = pyo.Constraint(expr=plant.well.outlet.T == 373.15 + plant.offset)
    return plant.set(offset=0)


@pytest.mark.parametrize(
    "build",
    [
        with_a_shut_line_elsewhere,
        with_a_shut_second_well,
        with_a_users_zero,
        lambda: on_a_well("100 degC", before=[Heater(duty=0)]),
    ],
)
def test_a_zero_that_cannot_stop_a_loop_does_not_excuse_its_standstill(build):
    with limited(5000), pytest.raises(CyclewrightError, match=r"no flow at all|cross|too cold"):
        build().solve()


def test_a_loop_that_stands_still_for_an_idle_heater_says_so():
    result = on_a_well("100 degC", inside=[Heater(duty=0)]).solve()
    assert any("Nothing flows" in each and "extra.duty" in each for each in result.warnings)


def test_a_shut_well_stops_its_loop():
    plant = on_a_well("140 degC", inside=[Heater(duty=0)])
    assert plant.solve()["pump.m"] > 1
    result = plant.set({"well.m": 0}).solve()
    assert result["pump.m"] == pytest.approx(0, abs=1e-9)
    assert not any("Nothing flows" in each for each in result.warnings)


@pytest.mark.parametrize(("fluid", "pressure", "evaporation"), CASES)
def test_a_wet_stream_of_given_temperature_is_at_its_vapour_pressure(fluid, pressure, evaporation):
    result = suction_line(fluid, pressure, evaporation).solve()
    assert result["valve.p"] == pytest.approx(PropsSI("P", "T", evaporation, "Q", 1, fluid))


def test_a_root_on_the_extension_of_the_dew_line_is_not_given_as_the_cause(monkeypatch):
    monkeypatch.setattr(strategies, "LADDER", [each for each in strategies.LADDER if each.name == "guesses"])
    with pytest.raises(ConvergenceError) as caught:
        suction_line(*CASES[0]).solve()
    assert "No solution was found" in str(caught.value) and "does not boil" not in str(caught.value)


def brayton():
    plant = Flowsheet()
    plant.air, plant.stack = Source("Air", p="1 bar", T=288, m=1), Sink(p="1 bar")
    plant.compressor, plant.turbine = Compressor(efficiency=0.86, pressure_ratio=10), Turbine(efficiency=0.88)
    plant.heater = Heater(T=1400)
    plant.connect(plant.air, plant.compressor, plant.heater, plant.turbine, plant.stack)
    plant.define("work", "W", plant.turbine.power - plant.compressor.power)
    return plant


@pytest.mark.parametrize("has_solved", [False, True])
def test_work_that_is_met_on_both_sides_of_its_maximum_tells_of_the_other_side(has_solved):
    plant = brayton()
    if has_solved:
        plant.solve()
    result = plant.free("compressor.pressure_ratio").set(work=3e5).solve()
    other = float(result.warnings[0].partition("compressor.pressure_ratio = ")[2].partition(",")[0])
    assert other > 2 * result["compressor.pressure_ratio"]
    assert brayton().set({"compressor.pressure_ratio": other}).solve()["work"] == pytest.approx(3e5, rel=1e-4)


def test_a_bound_chooses_between_the_sides_and_a_monotonic_output_has_one_root():
    plant = brayton().free("compressor.pressure_ratio").set(work=3e5)
    plant.compressor.pressure_ratio.setlb(15)
    result = plant.solve()
    assert result["compressor.pressure_ratio"] > 15 and not result.warnings
    assert not brayton().free("heater.T").set(work=3e5).solve().warnings


def test_verbose_names_the_strategy_of_each_coupled_block(capsys):
    plant = suction_line(*CASES[0])
    plant.solve(verbose=True)
    assert "were solved by the strategy 'inside the dome'" in capsys.readouterr().out
    plant.set({"valve.T": 270}).solve(verbose=True)
    assert "from the last solution" in capsys.readouterr().out


def test_a_frozen_plant_starts_from_its_design(capsys):
    plant = recuperated_orc().off_design().set(source_temperature=recuperated_orc().source_temperature.value - 10)
    cold = plant.clone().solve(verbose=True)
    assert "from the design" in capsys.readouterr().out
    assert cold["net_power"] == pytest.approx(plant.solve()["net_power"], rel=1e-8)
