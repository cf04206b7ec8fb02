import pickle

import pytest
from published_steam import solved

from cyclewright.flowsheets import combined_cycle
from cyclewright.props import Gas
from cyclewright.props.gases.combustion import lower_heating_value, natural_gas


def flow(result, port):
    return result[f"{port}.m"] * result[f"{port}.h"]


def test_the_gas_turbine_delivers_the_steam_plants_exhaust():
    result = combined_cycle().solve()
    assert result["air.m"] + result["fuel_flow"] == pytest.approx(368)
    assert result["expander.outlet.T"] == pytest.approx(805.15)
    # Its gas is leaner than the one that the steam plant assumes, and so holds a little less heat.
    assert result["terminal_power"] == pytest.approx(solved()["terminal_power"], rel=0.01)
    assert not result.warnings


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"scheme": "hrsg_preheat", "fuel": Gas(mole={"H2": 1}), "pressure_ratio": 20, "ambient_temperature": 278.15},
        {"scheme": "hrsg_district_heat", "district_heat": 30e6, "exhaust_flow": 280, "exhaust_temperature": 850},
        {"turbine": "stages"},
    ],
)
def test_the_fuels_heat_leaves_as_power_heat_and_losses(inputs):
    result = combined_cycle(**inputs).solve()
    released = result["fuel_flow"] * lower_heating_value(inputs.get("fuel") or natural_gas())
    losses = ("condenser.duty", "live_pipe.heat_loss", "generator.loss", "gas_generator.loss")
    lost = sum(result[name] for name in losses) + flow(result, "stack") - flow(result, "air")
    lost += result["hrsg.loss_share"] * (flow(result, "hrsg.gas_inlet") - flow(result, "stack"))
    assert result["net_power"] + result["district_heat"] + lost == pytest.approx(released, rel=1e-8)
    assert result["efficiency"] == pytest.approx(result["net_power"] / released)


def test_the_best_plant_fires_at_the_limit_and_no_neighbour_on_it_is_better():
    plant = combined_cycle()
    best = plant.optimize()
    assert best["turbine_inlet_temperature"] == pytest.approx(1573.15, abs=1e-2)
    plant.free("exhaust_temperature").set(turbine_inlet_temperature=1573.15)
    for factor in (0.9, 1.1):
        assert plant.set(pressure_ratio=factor * best["pressure_ratio"]).solve()["efficiency"] < best["efficiency"]


def test_a_plant_that_makes_its_own_gas_can_be_sent_to_another_process():
    plant = combined_cycle()
    result = plant.solve()
    assert pickle.loads(pickle.dumps(result))["stack.s"] == result["stack.s"]
    assert pickle.loads(pickle.dumps(plant)).solve()["net_power"] == pytest.approx(result["net_power"])
