import pytest
import random_plants
from plants import assert_conserved
from published_sco2 import STATES
from random_plants import cases

from cyclewright.flowsheets import heat_pump, sco2_recompression

KINDS = [kind for kind in random_plants.KINDS if kind is not random_plants.geothermal]


def assert_solves(case):
    result = case.build().solve()
    assert {name: result[name] for name in case.expected} == pytest.approx(case.expected, rel=2e-4), case.inputs
    assert_conserved(result)


@pytest.mark.parametrize("kind", KINDS)
def test_random_plants_converge_cold_to_the_root_that_coolprop_gives(kind):
    for case in cases(kind, 12):
        assert_solves(case)


@pytest.mark.parametrize(("fluid", "returning"), [("Ammonia", 373.15), ("Ammonia", 383.15), ("CO2", 293.15)])
def test_hot_ammonia_and_transcritical_heat_pumps_converge_cold(fluid, returning):
    for case in cases(random_plants.heat_pump, 4, name=fluid, returning=returning):
        assert_solves(case)


def test_a_heat_pump_goes_transcritical_by_itself():
    result = heat_pump(fluid="CO2", return_temperature="15 degC", supply_temperature="70 degC").solve()
    assert result["high_pressure"] > 73.8e5


@pytest.mark.parametrize("p", [73.3e5, 73.55e5, 73.8e5])
def test_the_co2_cycle_converges_cold_at_the_critical_point(p):
    for T in (303.9, 304.15, 304.4):
        assert_solves(cases(random_plants.sco2, 1, low_pressure=p, cooled_temperature=T)[0])


def test_the_co2_cycle_has_the_published_states():
    result = sco2_recompression().solve()
    for port, (T, p) in STATES.items():
        assert result[f"{port}.T"] - 273.15 == pytest.approx(T, abs=0.2), port
        assert result[f"{port}.p"] == pytest.approx(1e5 * p), port


def test_the_best_subcooling_of_a_heat_pump_lies_at_the_double_pinch():
    plant = heat_pump()
    best = plant.optimize()
    assert best["approach"] == pytest.approx(best["condenser_pinch"], abs=0.01)
    assert all(plant.set(subcooling=best["subcooling"] + step).solve()["cop"] < best["cop"] for step in (-0.1, 0.1))


def test_a_heat_pump_finds_its_supply_temperature_from_the_flow_of_water():
    flow = heat_pump().solve()["heating_return.outlet.m"]
    plant = heat_pump(supply_temperature=None).set({"heating_return.outlet.m": flow})
    assert plant.solve()["supply_temperature"] == pytest.approx(338.15)
