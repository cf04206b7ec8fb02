"""Plants that the library has no ready flowsheet for, drawn as a user would, and each checked against CoolProp."""

import pytest
from CoolProp.CoolProp import PropsSI
from plants import assert_conserved
from random_plants import table

from cyclewright.core import Flowsheet
from cyclewright.props import Gas
from cyclewright.units import (
    Compressor,
    Condenser,
    Drum,
    Heater,
    HeatExchanger,
    Mixer,
    Pump,
    Separator,
    Sink,
    Source,
    Splitter,
    Turbine,
    Valve,
)

FLUE_GAS = {"N2": 0.75, "O2": 0.13, "H2O": 0.075, "CO2": 0.036, "Ar": 0.009}


def two_pressure_hrsg(high="80 bar", low="6 bar"):
    plant = Flowsheet()
    plant.exhaust, plant.stack = Source(Gas(mole=FLUE_GAS), p="1.03 bar", T="560 degC", m=200), Sink()
    plant.superheater = HeatExchanger(hot_end_difference=25)
    plant.high_evaporator, plant.high_economiser = HeatExchanger(pinch=10), HeatExchanger()
    plant.low_evaporator, plant.low_economiser = HeatExchanger(pinch=10), HeatExchanger()
    plant.high_drum, plant.low_drum, plant.feed = Drum(p=high), Drum(p=low), Splitter()
    plant.condensate_pump, plant.feed_pump = Pump(efficiency=0.8), Pump(efficiency=0.8)
    plant.high_turbine, plant.low_turbine, plant.admission = Turbine(efficiency=0.87), Turbine(efficiency=0.85), Mixer()
    plant.condenser = Condenser(p="60 mbar")

    surfaces = (
        plant.superheater,
        plant.high_evaporator,
        plant.high_economiser,
        plant.low_evaporator,
        plant.low_economiser,
    )
    plant.connect(plant.exhaust, *(each.hot for each in surfaces), plant.stack)
    steam = plant.superheater.cold, plant.high_turbine, plant.admission, plant.low_turbine, plant.condenser
    plant.connect(
        plant.high_drum.vapour, *steam, plant.condensate_pump, plant.low_economiser.cold, plant.feed, fluid="Water"
    )
    plant.connect(plant.feed, plant.feed_pump, plant.high_economiser.cold, plant.high_drum)
    plant.connect(plant.feed, plant.low_drum)
    plant.connect(plant.low_drum.vapour, plant.admission)
    for drum, evaporator in ((plant.high_drum, plant.high_evaporator), (plant.low_drum, plant.low_evaporator)):
        plant.connect(drum.liquid, evaporator.cold, drum.riser)
        drum.riser.fix(x=0.2)
        drum.inlet.fix(subcooling=5)
    power = plant.high_turbine.power + plant.low_turbine.power - plant.feed_pump.power - plant.condensate_pump.power
    plant.define("net_power", "W", power)
    return plant


@pytest.mark.parametrize(("high", "low"), [(40e5, 3e5), (80e5, 6e5), (160e5, 15e5)])
def test_a_two_pressure_hrsg_raises_the_steam_that_its_pinch_allows(high, low):
    result, water = two_pressure_hrsg(high, low).solve(), table("Water")
    boiling, gas = water.boiling_temperature(high), Gas(mole=FLUE_GAS)
    heat = 200 * (gas.enthalpy(833.15) - gas.enthalpy(boiling + 10))
    assert result["high_turbine.inlet.m"] == pytest.approx(heat / (water.h(high, 808.15) - water.h(high, boiling - 5)))
    assert not result.warnings
    assert_conserved(result)


def test_a_two_pressure_hrsg_is_optimised_and_run_at_part_load():
    plant = two_pressure_hrsg()
    start = plant.solve()["net_power"]
    best = plant.optimize(
        maximize="net_power", vary={"low_drum.p": ("2 bar", "20 bar"), "high_drum.p": ("40 bar", "150 bar")}
    )
    assert best["net_power"] > start
    assert plant.off_design().solve()["net_power"] == pytest.approx(best["net_power"])
    part = plant.set({"exhaust.m": 120}).solve()
    assert 0.5 < part["net_power"] / best["net_power"] < 0.62
    assert_conserved(part)


def cascade_chiller():
    plant = Flowsheet()
    plant.evaporator = Heater(duty="100 kW", saturation_temperature="-45 degC", superheat=5)
    plant.low_compressor, plant.high_compressor = Compressor(efficiency=0.72), Compressor(efficiency=0.75)
    plant.low_valve, plant.high_valve = Valve(), Valve()
    plant.cascade = HeatExchanger(pinch=4)
    plant.condenser = Condenser(saturation_temperature="35 degC", subcooling=2)
    plant.loop(plant.evaporator, plant.low_compressor, plant.cascade.hot, plant.low_valve, fluid="CO2")
    plant.loop(plant.cascade.cold, plant.high_compressor, plant.condenser, plant.high_valve, fluid="NH3")
    plant.cascade.hot_outlet.fix(x=0, T="-10 degC")
    plant.cascade.cold_outlet.fix(superheat=5)
    plant.define("cop", "-", plant.evaporator.duty / (plant.low_compressor.power + plant.high_compressor.power))
    return plant


def test_a_cascade_chiller_has_a_best_intermediate_temperature():
    plant = cascade_chiller()
    result = plant.solve()
    assert result["high_compressor.inlet.p"] == pytest.approx(PropsSI("P", "T", 259.15, "Q", 1, "Ammonia"))
    assert_conserved(result)
    best = plant.optimize(maximize="cop", vary={"cascade.hot_outlet.T": ("-35 degC", "15 degC")})
    assert not best.active_limits
    for step in (-1, 1):
        assert plant.set({"cascade.hot_outlet.T": best["cascade.hot_outlet.T"] + step}).solve()["cop"] < best["cop"]
    assert plant.off_design().set({"evaporator.duty": "50 kW"}).solve()["cascade.pinch"] < 4


def double_flash():
    plant = Flowsheet()
    plant.well, plant.reinjection, plant.drain = Source("Water", T="240 degC", x=0, m=100), Sink(), Sink()
    plant.first_valve, plant.second_valve = Valve(p="8 bar"), Valve(p="1.5 bar")
    plant.first, plant.second, plant.mixer = Separator(), Separator(), Mixer()
    plant.high_turbine, plant.low_turbine = Turbine(efficiency=0.82), Turbine(efficiency=0.82)
    plant.condenser = Condenser(saturation_temperature="50 degC")
    plant.connect(plant.well, plant.first_valve, plant.first)
    plant.connect(plant.first.vapour, plant.high_turbine, plant.mixer, plant.low_turbine, plant.condenser, plant.drain)
    plant.connect(plant.first.liquid, plant.second_valve, plant.second)
    plant.connect(plant.second.vapour, plant.mixer)
    plant.connect(plant.second.liquid, plant.reinjection)
    plant.define("power", "W", plant.high_turbine.power + plant.low_turbine.power)
    return plant


def test_a_double_flash_plant_is_best_near_equal_steps_of_temperature():
    plant = double_flash()
    assert plant.solve()["first.m"] == pytest.approx(
        100 * PropsSI("Q", "P", 8e5, "H", PropsSI("H", "T", 513.15, "Q", 0, "Water"), "Water")
    )
    best = plant.optimize(
        maximize="power", vary={"first_valve.p": ("3 bar", "20 bar"), "second_valve.p": ("0.3 bar", "3 bar")}
    )
    # The textbook rule of thumb.
    assert [best["first.T"], best["second.T"]] == pytest.approx([513.15 - 190 / 3, 513.15 - 380 / 3], abs=5)
    assert_conserved(best)
    plant.off_design()
    assert plant.set({"well.m": 70}).solve()["first.p"] < best["first.p"]


def test_a_double_flash_plant_finds_its_flash_pressure_from_its_steam():
    steam = double_flash().solve()["first.m"]
    assert double_flash().free("first_valve.p").set({"first.m": steam}).solve()["first.p"] == pytest.approx(8e5)
