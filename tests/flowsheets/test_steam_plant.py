"""The steam plant with turbine sections, against Stoklasa (2025) and the conservation laws."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import assert_conserved
from published_steam import celsius, printed, solved

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import steam_plant

SCHEMES = ("feed_heaters", "hrsg_preheat", "hrsg_district_heat")


def test_the_hrsg_raises_the_published_steam():
    result = solved(as_published=True)
    assert result["steam_flow"] == printed("45.69", rel=1e-3)
    duties = {"superheater2": "11422.7", "superheater1": "20371.6", "evaporator": "67323.5", "economiser": "32949.0"}
    for (name, duty), gas in zip(duties.items(), ("504.9", "456.4", "292.9", "210.0"), strict=True):
        assert result[f"hrsg.{name}.duty"] == printed(duty, 1e3, rel=1e-3)
        assert result[f"hrsg.{name}.hot_outlet.T"] == celsius(gas, 0.6)
    assert result["hrsg.loss_share"] == printed("28.46", 1e-5, rel=1e-3)


@pytest.mark.parametrize(
    ("scheme", "heat", "power", "rel", "efficiency", "stack"),
    [
        ("feed_heaters", 0, "42.96", 1e-3, "0.342", "210.0"),
        ("feed_heaters", 30e6, "39.42", 1e-3, "0.313", "210.0"),
        ("hrsg_preheat", 0, "44.65", 2e-3, "0.355", "176.3"),
        ("hrsg_preheat", 30e6, "41.24", 2e-3, "0.328", "180.4"),
        ("hrsg_district_heat", 0, "44.65", 2e-3, "0.355", "176.3"),
        ("hrsg_district_heat", 30e6, "44.65", 2e-3, "0.355", "98.2"),
    ],
)
def test_each_scheme_gives_the_power_of_table_9(scheme, heat, power, rel, efficiency, stack):
    result = solved(as_published=True, scheme=scheme, district_heat=heat)
    assert result["terminal_power"] == printed(power, 1e6, rel=rel)
    assert result["cycle_efficiency"] == printed(efficiency, within=1e-3)
    assert result["stack_temperature"] == celsius(stack, 1.9)
    assert not result.warnings


def test_the_expansion_line_and_the_extractions_are_the_published_ones():
    summer, winter = solved(as_published=True), solved(as_published=True, district_heat=30e6)
    line = {1: ("2.05", "2672.9"), 2: ("0.898", "2554.7"), 3: ("0.395", "2454.6"), 4: ("0.0739", "2273.9")}
    for i, (p, h) in line.items():
        assert winter[f"turbine.section{i}.outlet.p"] == printed(p, 1e5, rel=1e-3)
        assert winter[f"turbine.section{i}.outlet.h"] == printed(h, 1e3, within=0.5)
    shares = {"tank_pipe.inlet": "0.03311", "district_heater.hot_inlet": "0.29580", "shell2.inlet1": "0.03714"}
    for port, share in {**shares, "low_pipe.inlet": "0.03528", "hood.inlet": "0.59866"}.items():
        assert winter[f"{port}.m"] / winter["steam_flow"] == printed(share, rel=5e-3)
    for i, flow in ((2, "44.18"), (3, "42.43"), (4, "40.07")):
        assert summer[f"turbine.section{i}.inlet.m"] == printed(flow, rel=5e-3)


@settings(max_examples=12)
@given(
    scheme=st.sampled_from(SCHEMES),
    p=st.floats(35e5, 100e5),
    live=st.floats(693.15, 803.15),
    flow=st.floats(250, 450),
    gas=st.floats(753.15, 863.15),
    ambient=st.floats(273.15, 303.15),
    heat=st.floats(0, 40e6),
)
def test_any_site_converges_cold_and_conserves_mass_and_energy(scheme, p, live, flow, gas, ambient, heat):
    site = {"exhaust_flow": flow, "exhaust_temperature": gas, "ambient_temperature": ambient, "district_heat": heat}
    result = steam_plant(scheme=scheme, live_pressure=p, live_temperature=min(live, gas - 10), **site).solve()
    assert_conserved(result)
    assert result["district_return.m"] * (result["district_supply.h"] - result["district_return.h"]) == pytest.approx(
        heat, abs=1e-3
    )


def test_the_best_live_pressure_is_near_70_bar_and_flat():
    best = steam_plant(as_published=True).optimize()
    assert best["live_pressure"] == pytest.approx(70e5, abs=3e5)
    assert 0 < best["terminal_power"] - solved(as_published=True)["terminal_power"] < 0.02e6


def test_a_cold_site_takes_a_lower_pressure_to_keep_the_exhaust_dry_enough():
    plant = steam_plant(ambient_temperature="0 degC")
    assert any("wetness" in each for each in plant.solve().warnings)
    best = plant.set(least_quality=0.87).optimize()
    assert best["exhaust_quality"] == pytest.approx(0.87, abs=1e-5)
    assert best["live_pressure"] < 65e5


def test_a_cold_stack_is_a_warning_in_a_solve_and_a_limit_in_an_optimisation():
    plant = steam_plant(scheme="hrsg_district_heat", district_heat="40 MW")
    assert any("stack" in each for each in plant.solve().warnings)
    best = plant.set(stack_limit="80 degC").optimize()
    assert best["stack_temperature"] == pytest.approx(353.15, abs=1e-3)
    assert not best.warnings


def test_steam_gives_the_district_heat_that_the_gas_cannot():
    result = solved(scheme="hrsg_district_heat", district_heat=40e6, exhaust_flow=250)
    assert result["stack_temperature"] == pytest.approx(343.15 + 2)
    assert result["district_heater.duty"] > 10e6
    assert result["district_heater.duty"] + result["hrsg.district_exchanger.duty"] == pytest.approx(40e6)


def test_the_power_can_be_given_and_the_exhaust_flow_found():
    result = steam_plant().free("exhaust_flow").set(terminal_power=solved()["terminal_power"] / 2).solve()
    # Only the casing's loss does not scale with the flow.
    assert result["exhaust_flow"] == pytest.approx(368 / 2, rel=1e-3)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_off_design_the_live_pressure_slides_with_the_flow(scheme):
    plant = steam_plant(scheme=scheme, district_heat=20e6)
    design = plant.solve()
    assert plant.off_design().solve()["terminal_power"] == pytest.approx(design["terminal_power"], rel=1e-8)
    part = plant.set(exhaust_flow=320).solve()
    assert part["live_pressure"] / 65e5 == pytest.approx(part["steam_flow"] / design["steam_flow"], rel=0.01)
    assert part["pinch"] < design["pinch"]
    assert_conserved(part)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"live_temperature": "540 degC"}, "live steam would be hotter than the exhaust"),
        ({"exhaust_temperature": "280 degC", "live_temperature": "275 degC"}, "too cold to boil"),
        *(({"district_heat": "200 MW", "scheme": each}, "more district heat") for each in SCHEMES),
        ({"scheme": "hrsg-preheat"}, "Did you mean 'hrsg_preheat'"),
        ({"turbine": 33}, "sections, stages"),
        ({"blades": "mine.csv"}, "turbine='stages'"),
    ],
)
def test_an_impossible_plant_is_refused_with_the_cause(inputs, cause):
    with pytest.raises(SpecificationError, match=cause):
        steam_plant(**inputs).solve()
