"""The wet cooling tower, and the air cooler for streams that do not condense."""

import pytest
from CoolProp.HumidAirProp import HAPropsSI
from exchanger_ends import air_cooler_miss, merkel_miss
from plants import assert_conserved, line

from cyclewright import units as u
from cyclewright.core import CyclewrightError, Flowsheet, SpecificationError

WEATHER = {"ambient_temperature": "25 degC", "wet_bulb": "20 degC"}


def tower(**given):
    return line(u.CoolingTower(**given), p=2e5, T=308.15, m=100)


def test_a_tower_has_merkels_integral_and_the_water_use_of_saturated_air():
    result = tower(approach=5, **WEATHER).solve()
    assert abs(merkel_miss(result)) < 0.01
    entering, h = (HAPropsSI(name, "T", 298.15, "B", 293.15, "P", 101325) for name in "WH")
    leaving = HAPropsSI("W", "H", h + result["unit.duty"] / (100 / 1.2), "R", 1, "P", 101325)
    assert result["unit.evaporation"] == pytest.approx(100 / 1.2 * (leaving - entering), rel=0.015)
    assert result["unit.makeup"] == pytest.approx(result["unit.evaporation"] * 5 / 4)
    volume = 100 / 1.2 * HAPropsSI("V", "T", 298.15, "B", 293.15, "P", 101325)
    assert result["unit.fan_power"] == pytest.approx(volume * 170 / 0.65, rel=2e-3)
    assert not result.warnings
    assert_conserved(result)
    rated = tower(merkel_number=result["unit.merkel_number"], wet_bulb="20 degC").solve()
    assert rated["sink.T"] == pytest.approx(298.15)


def test_a_built_tower_follows_its_fill_and_its_fans_down_to_no_water():
    plant = tower(approach=5, **WEATHER).off_design()
    design, slow = plant.solve(), plant.set({"unit.fan_speed": 0.5}).solve()
    assert slow["unit.merkel_number"] == pytest.approx(design["unit.merkel_number"] * 2**-0.6)
    assert slow["unit.fan_power"] == pytest.approx(design["unit.fan_power"] / 8)
    assert abs(merkel_miss(slow)) < 0.01
    dry = plant.set({"source.m": 0}).solve()
    assert (dry["unit.duty"], dry["unit.makeup"]) == pytest.approx((0, 0), abs=1e-6)
    with pytest.raises(CyclewrightError, match="fans at rest"):
        plant.set({"source.m": 100, "unit.fan_speed": 0}).solve()


def test_a_condenser_on_a_tower_follows_the_weather_and_its_fans_can_hold_the_water():
    plant = Flowsheet()
    plant.steam, plant.drain = u.Source("Water", x=0.9, m=10), u.Sink(x=0)
    plant.condenser, plant.pump = u.HeatExchanger(pinch=4), u.Pump(efficiency=0.8)
    plant.tower = u.CoolingTower(ambient_temperature=303, approach=5, cooling_range=10, p=1e5, pressure_drop=1.5e5)
    plant.connect(plant.steam, plant.condenser.hot, plant.drain)
    plant.loop(plant.pump, plant.condenser.cold, plant.tower, fluid="Water")
    design = plant.solve()
    wet_bulb = HAPropsSI("B", "T", 303, "R", 0.6, "P", 101325)
    assert design["steam.T"] == pytest.approx(wet_bulb + 19, abs=0.1)
    plant.free("tower.cooling_range").set({"pump.m": design["pump.m"]}).off_design()
    assert plant.set({"tower.relative_humidity": 0.2}).solve()["steam.p"] < 0.85 * design["steam.p"]
    held = plant.free("tower.fan_speed").set({"tower.T": design["tower.T"]}).solve()
    assert held["tower.fan_power"] < 0.5 * design["tower.fan_power"]


def test_a_tower_says_what_it_cannot_do():
    with pytest.raises(CyclewrightError, match="air would be saturated"):
        tower(approach=3, water_air_ratio=3).solve()
    with pytest.raises(CyclewrightError, match="colder than the wet bulb"):
        tower(T=290, **WEATHER).solve()
    with pytest.raises(SpecificationError, match="evaporates water"):
        line(u.CoolingTower(approach=5), "INCOMP::MEG[0.3]", p=2e5, T=308, m=1).solve()
    icy = line(u.CoolingTower(ambient_temperature=268, T=276, water_air_ratio=0.8), p=2e5, T=282, m=100).solve()
    assert any("against ice" in each for each in icy.warnings)


@pytest.mark.parametrize(("fluid", "p", "T"), [("INCOMP::T66", 3e5, 480.0), ("CO2", 90e5, 380.0)])
def test_an_air_cooler_has_the_area_of_the_march_and_runs_down_to_no_flow(fluid, p, T):
    pytest.importorskip("ht")
    plant = line(u.AirCooler(ambient_temperature=298, T=305 if fluid == "CO2" else 440), fluid, p=p, T=T, m=2)
    design = plant.solve()
    assert abs(air_cooler_miss(design)) < 0.03
    assert design["unit.duty"] == pytest.approx(design["unit.coolant_flow"] * 1006 * design["unit.coolant_rise"])
    assert plant.off_design().set({"unit.ambient_temperature": 308}).solve()["sink.T"] > design["sink.T"]
    assert plant.set({"source.m": 0}).solve()["sink.T"] == pytest.approx(308)


@pytest.mark.parametrize(("fluid", "p"), [("INCOMP::MEG[0.3]", 3e5), ("CO2", 90e5)])
def test_a_condenser_that_has_nothing_to_condense_names_the_air_cooler(fluid, p):
    with pytest.raises(SpecificationError, match="AirCooler"):
        line(u.AirCooledCondenser(T=305), fluid, p=p, T=350, m=1).solve()
