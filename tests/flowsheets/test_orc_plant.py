import math

import pytest
from CoolProp.CoolProp import PropsSI

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import geothermal_orc, orc_plant
from cyclewright.flowsheets.orc.published import macchi_astolfi

SIMPLE = {"condenser": "simple", "pinch": 5, "condensing_temperature": "35 degC", "source_pressure": "25 bar"}
WELL = {"source_temperature": "170 degC", "source_flow": 200}


def technical(result):
    return [each for each in result.warnings if not each.startswith("costs:")]


@pytest.mark.parametrize(
    ("celsius", "flow", "fluid", "least"),
    [(150, 30, "R1234yf", 1265e3), (170, 200, "isobutane", 12_275e3), (200, 100, "isobutane", 8925e3)],
)
def test_the_optimum_beats_a_plain_supercritical_cycle(celsius, flow, fluid, least):
    plant = orc_plant(fluid=fluid, source_temperature=celsius + 273.15, source_flow=flow, turbine="axial", **SIMPLE)
    best = plant.optimize(maximize="net_power")
    assert best["net_power"] > least
    assert best["pinch"] > 5 - 1e-6
    assert not technical(best)

    def h(state):
        return PropsSI("H", "P", best[f"{state}.p"], "T", best[f"{state}.T"], fluid)

    cooled = [PropsSI("H", "P", 25e5, "T", T, "Water") for T in (celsius + 273.15, best["reinjection_temperature"])]
    m = flow * (cooled[0] - cooled[1]) / (h("turbine.inlet") - h("pump.outlet"))
    work = 0.96 * (h("turbine.inlet") - h("turbine.outlet")) - (h("pump.outlet") - h("pump.inlet"))
    assert best["net_power"] == pytest.approx(m * (work - 0.01 * (h("turbine.outlet") - h("pump.inlet"))), rel=1e-5)


def test_the_simple_plant_is_the_geothermal_one():
    site = {
        "fluid": "IsoButane",
        "source_temperature": 423.15,
        "source_flow": 50,
        "live_pressure": 15e5,
        "superheat": 5,
    }
    site |= {"pinch": 5, "condensing_temperature": 308.15, "source_pressure": 25e5}
    theirs = geothermal_orc(**site).solve()
    ours = orc_plant(condenser="simple", turbine=theirs["turbine.efficiency"], **site).solve()
    assert ours["net_power"] == pytest.approx(theirs["net_power"], rel=1e-6)


def test_gengeos_case():
    """genGEO has 47 773 J for each kg of water, whose heat capacity it holds at the inlet's value."""
    boiling = PropsSI("P", "T", 373.15, "Q", 1, "R245fa")
    plant = orc_plant(fluid="R245fa", turbine=0.8, condenser="simple", condensing_temperature="22 degC", source_flow=1)
    result = plant.set(live_pressure=boiling, superheat=0, subcooling=0, source_pressure="10 bar").solve()
    hot, pinch = (PropsSI("H", "P", 10e5, "T", T, "Water") for T in (423.15, 378.15))
    held = PropsSI("C", "P", 10e5, "T", 423.15, "Water") * 45 / (hot - pinch)
    assert result["turbine.power"] == pytest.approx(47_224, rel=2e-5)
    # Between saturation and 10 bar that heat capacity moves by 0.04 %.
    assert result["turbine.power"] * held == pytest.approx(47_773, rel=4e-4)


def test_a_radial_turbine_takes_a_supercritical_inlet():
    best = orc_plant(fluid="R1234yf", source_flow=30, turbine="radial", **SIMPLE).optimize()
    assert best["live_pressure"] > PropsSI("Pcrit", "R1234yf")
    assert not [each for each in best.warnings if "limit" in each]


def test_a_radial_turbine_at_a_high_pressure_ratio_keeps_its_vanes_off_the_tangent():
    site = {
        "source_fluid": "flue gas",
        "source_temperature": 571.82,
        "source_flow": 22.76,
        "ambient_temperature": 297.8,
    }
    plant = orc_plant(fluid="R245fa", turbine="radial", recuperator=True, electricity_price="500 USD/MWh", **site)
    best = plant.optimize(maximize="net_present_value")
    assert math.degrees(best["turbine.stator.exit_vane_angle"]) > 1.499
    assert not [each for each in best.warnings if "extrapolated" in each]


def test_a_radial_turbine_at_a_high_volume_ratio_gets_the_better_of_its_two_optima():
    site = {"source_fluid": "thermal oil", "source_temperature": 411.78, "source_flow": 490, "ambient_temperature": 290}
    plant = orc_plant(fluid="MM", turbine="radial", condenser="water", least_outlet_temperature=344.7, **site)
    best = plant.optimize()
    assert len(best.optima) == 2
    assert best["turbine.specific_speed"] > 0.45


def test_each_aim_is_best_by_its_own_measure():
    aims = {"net_power": "maximize", "lcoe": "minimize", "net_present_value": "maximize"}
    best = {name: orc_plant(turbine=0.85, **WELL).optimize(**{sense: name}) for name, sense in aims.items()}
    for name, sense in aims.items():
        assert (max if sense == "maximize" else min)(best, key=lambda aim: best[aim][name]) == name
    assert best["lcoe"]["pinch"] > best["net_power"]["pinch"] + 1


@pytest.mark.parametrize(
    "inputs",
    [
        {"source_fluid": "brine", "salinity": 0.1, "fluid": "R134a", "exchangers": "plate"},
        {"source_fluid": "thermal oil", "source_temperature": "200 degC", "recuperator": True},
        {"source_fluid": "flue gas", "source_temperature": "300 degC", "fluid": "Cyclopentane", "condenser": "water"},
        {"fluid": "IsoButane[0.8]&Isopentane[0.2]"},
    ],
    ids=["brine", "oil", "flue gas", "mixture"],
)
def test_any_source_is_cooled_to_its_least_outlet_temperature_and_energy_closes(inputs):
    best = orc_plant(turbine=0.85, least_outlet_temperature="90 degC", **inputs).optimize()
    assert best["reinjection_temperature"] == pytest.approx(363.15, abs=1e-3)
    gained = best["evaporator.duty"] + best["pump.power"]
    assert gained == pytest.approx(best["turbine.power"] + best["condenser.duty"])


def test_an_optimum_with_a_pinch_all_along_the_preheater_is_found():
    site = {"source_fluid": "thermal oil", "source_temperature": "260 degC", "least_outlet_temperature": "90 degC"}
    best = orc_plant(fluid="MM", turbine=0.85, recuperator=True, **site).optimize()
    assert [best["pinch"], best["evaporator.cold_end_difference"]] == pytest.approx([5, 5], abs=0.05)


def test_a_well_below_its_boiling_pressure_is_called_steam():
    result = orc_plant(turbine=0.85, source_temperature="160 degC", source_pressure="3 bar").solve()
    assert any("is steam" in each and "6.18 bar" in each for each in result.warnings)


def test_the_built_plant_keeps_its_cost_and_gives_less_in_the_heat():
    plant = orc_plant(turbine=0.85, **WELL)
    best = plant.optimize(minimize="lcoe")
    assert plant.off_design().solve()["net_power"] == pytest.approx(best["net_power"])
    hot = plant.set(ambient_temperature="30 degC").solve()
    assert hot["net_power"] < 0.85 * best["net_power"]
    assert hot["capital"] == pytest.approx(best["capital"])


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"source_temperature": "40 degC"}, "too cold for any plant"),
        ({"fluid": "CO2"}, "too cold to condense"),
        ({"least_outlet_temperature": "160 degC"}, "no heat to give"),
        ({"electricity_price": "-5 USD/MWh"}, "electricity_price"),
        ({"turbine": "radail"}, "radial"),
        ({"turbine": 85}, "efficiency from 0 to 1"),
        ({"turbine": "radial", "stages": 2}, "stages"),
        ({"condenser": "simple", "ambient_temperature": 280}, "condensing_temperature"),
    ],
)
def test_a_site_or_an_input_that_cannot_be_is_named(inputs, words):
    with pytest.raises(SpecificationError, match=words):
        orc_plant(**{"turbine": 0.85, **inputs}).optimize()


def test_a_stack_below_its_dew_point_is_warned_of():
    site = {"source_fluid": "flue gas", "source_temperature": "450 degC", "source_flow": 20, "turbine": 0.85}
    free, held = (orc_plant(fluid="toluene", least_outlet_temperature=T, **site).optimize() for T in (None, 393))
    assert "dew point" in " ".join(free.warnings) and "dew point" not in " ".join(held.warnings)


def test_macchi_and_astolfis_fit_is_a_turbine_that_is_held_to_its_range():
    """Their own optimum for this duty is 0.907 (Agromayor and Nord 2019, table 4), which their fit must be near."""
    h, s, dense = (PropsSI(each, "P", 36.2e5, "T", 428.15, "R125") for each in "HSD")
    ideal, thin = (PropsSI(each, "P", 15.85e5, "S", s, "R125") for each in "HD")
    size = (5e6 / (h - ideal) / thin) ** 0.5 / (h - ideal) ** 0.25
    assert macchi_astolfi(size, dense / thin, 1) == pytest.approx(0.907, abs=0.005)

    plant = orc_plant(turbine="macchi", stages=2, **WELL)
    design = plant.solve()
    duty = design["turbine.published.size_parameter"], design["turbine.published.volume_ratio"]
    assert design["turbine_efficiency"] == pytest.approx(macchi_astolfi(*duty, 2))
    assert plant.off_design().set(source_flow=120).solve()["turbine_efficiency"] < design["turbine_efficiency"]
    huge = orc_plant(turbine="macchi", stages=2, **WELL | {"source_flow": 5000}).solve()
    assert huge["turbine_efficiency"] == pytest.approx(macchi_astolfi(1, duty[1], 2), abs=1e-4)
    assert any("beyond Macchi and Astolfi's fit" in each for each in huge.warnings)
    with pytest.raises(SpecificationError, match="1 to 3 stages"):
        orc_plant(turbine="macchi", stages=4)


def test_a_mean_line_turbine_counts_its_casing_and_an_allowance_that_can_be_set_to_zero():
    plant = orc_plant(**WELL, **SIMPLE)
    best = plant.optimize()
    assert best["turbine_efficiency"] == pytest.approx(best["published_efficiency"], abs=0.015)
    assert best["turbine.casing.bearing_loss"] > 0
    bare = plant.set(turbine_allowance=0).solve()
    assert bare["turbine_efficiency"] - best["turbine_efficiency"] == pytest.approx(best["turbine_allowance"])
