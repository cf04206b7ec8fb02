from functools import partial

import numpy as np
import pytest

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import orc_plant
from cyclewright.studies import optimize_year

SEASONS = {"temperature [degC]": [0, 14, 28], "hours": [2000, 4760, 2000]}
WELL = {"source_temperature": "170 degC", "source_flow": 100}
plain = partial(orc_plant, turbine=0.85, **WELL)


@pytest.fixture(scope="module")
def year():
    return optimize_year(plain, SEASONS, minimize="lcoe")


def rebuilt(year, build):
    """The design by its own inputs, frozen as a user would."""
    design = year.design
    return build(ambient_temperature=design["ambient_temperature"]).off_design(design)


def run_as_told(plant, row):
    names = "ambient_temperature", "source_flow", "superheat", "condenser.face_velocity"
    return plant.set({name: row[name] for name in names}).solve()


def test_the_energy_and_the_ratings_are_those_of_the_operation(year):
    operation, design = year.operation, year.design
    assert operation["hours"].tolist() == pytest.approx(SEASONS["hours"])
    assert design["yearly_energy"] == pytest.approx(0.85 * 3600 * (operation["net_power"] @ operation["hours"]))
    assert year.coarse_output == pytest.approx(year.mean_output, rel=1e-3)
    assert design["costs.generator_size"] == pytest.approx(operation["generator_power"].max(), rel=1e-4)
    assert any(name.startswith("generator.power: rating") for name in year.active_limits)


@pytest.mark.parametrize("turbine", ["axial", "radial"])
def test_each_hour_is_that_of_the_frozen_plant_with_its_own_blades(turbine):
    build = partial(orc_plant, turbine=turbine, fluid="R1234yf", source_temperature="110 degC")
    year = optimize_year(build, {"temperature [degC]": [0, 15], "hours": [1, 2]}, minimize="lcoe")
    cold = year.operation.iloc[0]
    assert run_as_told(rebuilt(year, build), cold)["net_power"] == pytest.approx(cold["net_power"], rel=1e-5)


def test_no_other_speed_of_the_fans_gives_more_in_the_heat(year):
    plant, hot = rebuilt(year, plain), year.operation.iloc[-1]
    for factor in (0.9, 1.1):
        other = {**hot, "condenser.face_velocity": factor * hot["condenser.face_velocity"]}
        assert run_as_told(plant, other)["net_power"] < hot["net_power"]


def test_a_limit_holds_in_the_coldest_hour_of_a_flowsheet_with_a_quotation():
    plant = plain(least_outlet_temperature="85 degC").set({"costs.turbine": "2 MUSD"})
    weather = 273.15 + np.array([-12, *np.linspace(8, 16, 20)])
    year = optimize_year(plant, weather, maximize="net_present_value", points=2)
    assert year.operation["reinjection_temperature"].min() == pytest.approx(358.15, abs=1e-3)
    assert year.design["costs.turbine"] == 2e6
    assert plant.pinch.fixed


@pytest.mark.parametrize(("options", "words"), [({"points": 0}, "points"), ({"maximize": "mass_flow"}, "output=")])
def test_a_year_that_makes_no_sense_is_refused(options, words):
    with pytest.raises(SpecificationError, match=words):
        optimize_year(plain, SEASONS, **options)


def test_a_year_does_not_sell_the_gross_power():
    with pytest.raises(SpecificationError, match="economics sells another power than the output, generator_power"):
        optimize_year(plain, SEASONS, minimize="lcoe", output="generator_power")


def test_a_year_prints_its_mean_and_its_limits(year):
    assert "the mean of net_power is" in repr(year) and "generator.power: rating" in repr(year)
    assert "<td>4760</td>" in year._repr_html_()
