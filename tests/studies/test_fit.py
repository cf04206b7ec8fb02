import numpy as np
import pandas as pd
import pytest
from pyomo.environ import Var
from scipy import stats
from study_plants import steam_cycle

from cyclewright.core import CyclewrightError, Flowsheet
from cyclewright.studies import fit, sweep

TRUTH = {"turbine.efficiency": 0.83, "pump.efficiency": 0.7, "boiler.pressure_drop": 6e5}
NOISE = {"net_power": 1e5, "pump.outlet.T": 0.02, "pump.outlet.p": 2e4}


@pytest.fixture(scope="module")
def measured():
    table = sweep(steam_cycle().set(TRUTH), {"pressure": "60:140:12 bar"}, outputs=NOISE)[["pressure", *NOISE]]
    table[list(NOISE)] += np.random.default_rng(0).normal(size=(12, 3)) * list(NOISE.values())
    return table


def line():
    plant = Flowsheet()
    plant.a, plant.b, plant.c, plant.x = Var(), Var(), Var(), Var()
    plant.define("y", "-", plant.a + plant.b * plant.c * plant.x)
    return plant.set(a=0, b=1, c=1, x=0)


def points(noise=0.1):
    x = np.arange(8.0)
    return {"x": x, "y": 3 + 2 * x + np.random.default_rng(1).normal(0, noise, 8)}


@pytest.mark.parametrize("uncertainty", [None, NOISE])
def test_a_fit_recovers_known_parameters_from_noisy_data(measured, uncertainty):
    found = fit(steam_cycle(), list(TRUTH), measured, uncertainty=uncertainty, confidence=0.99)
    for name, truth in TRUTH.items():
        row = found.parameters.loc[name]
        assert 0.95 * truth < row["low"] < truth < row["high"] < 1.05 * truth
        assert row["identified"]
    assert found.scatter == pytest.approx(NOISE, rel=0.6)
    assert found.warnings == ()
    efficiency = f"{100 * found.values['turbine.efficiency']:.5g}"
    assert f"<td>{efficiency}</td>" in found._repr_html_() and efficiency in repr(found)
    again = steam_cycle().set(found.values, pressure=60e5).solve()
    assert found.residuals["net_power"][0] == pytest.approx(measured["net_power"][0] - again["net_power"], abs=0.1)


def test_a_straight_line_has_the_intervals_of_linear_regression():
    found, line_of_fit = fit(line(), ["a", "b"], points()).parameters, stats.linregress(*points().values())
    errors = np.array([line_of_fit.intercept_stderr, line_of_fit.stderr])
    assert list(found["value"]) == pytest.approx([line_of_fit.intercept, line_of_fit.slope])
    assert list(found["high"] - found["value"]) == pytest.approx(stats.t.ppf(0.975, 6) * errors)


def test_two_factors_of_one_product_cannot_be_identified_but_the_rest_can():
    found = fit(line(), ["a", "b", "c"], points())
    assert list(found.parameters["identified"]) == [True, False, False]
    assert found.parameters["standard_error"]["a"] == pytest.approx(
        stats.linregress(*points().values()).intercept_stderr
    )
    assert "b, c cannot be identified" in found.warnings[0]


def test_the_pump_cannot_be_identified_from_the_turbines_power():
    table = {"pressure": [60e5, 90e5, 120e5], "turbine.power": [45e6, 46e6, 47e6]}
    found = fit(steam_cycle(), ["turbine.efficiency", "pump.efficiency"], table)
    assert found.warnings == ("pump.efficiency cannot be identified: nothing that is measured depends on it.",)
    assert found.values["pump.efficiency"] == pytest.approx(0.8)


def test_a_parameter_that_drowns_in_noise_cannot_be_identified():
    assert "a cannot be identified: the measurements allow" in fit(line(), ["a", "b"], points(30)).warnings[0]


def test_a_fit_says_when_it_ends_on_a_bound_or_misses_by_more_than_the_uncertainty():
    found = fit(line(), {"a": (-10, 10), "b": (0, 1.5)}, points(), uncertainty={"y": 0.1})
    assert found.values["b"] == pytest.approx(1.5)
    assert "times the given uncertainty" in found.warnings[0]
    assert "b lies on its bound" in found.warnings[1]


def test_measurements_come_from_a_spreadsheet_with_units_and_gaps(tmp_path, measured):
    gappy = measured.copy()
    gappy.loc[3, "net_power"] = np.nan
    columns = {
        "test": list("abcdefghijkl"),
        "Pressure [bar]": gappy["pressure"] / 1e5,
        "Net power [MW]": gappy["net_power"] / 1e6,
        "pump.outlet.T [°C]": gappy["pump.outlet.T"] - 273.15,
        "pump.outlet.p [bar]": gappy["pump.outlet.p"] / 1e5,
    }
    pd.DataFrame(columns).to_csv(tmp_path / "tests.csv", sep=";", decimal=",", index=False, encoding="cp1252")
    found = fit(steam_cycle(), list(TRUTH), tmp_path / "tests.csv", keep=["test"])
    assert found.values == pytest.approx(fit(steam_cycle(), list(TRUTH), gappy).values)
    assert list(found.residuals["test"][found.residuals["net_power"].isna()]) == ["d"]


@pytest.mark.parametrize(
    ("parameter", "table", "message"),
    [
        ("net_power", {"turbine.power": [1e6]}, "no input"),
        ("turbine.efficiency", {"pressure": [1e7]}, "Nothing is measured"),
        ("turbine.efficiency", {"net_powr": [1e7]}, "unknown column 'net_powr'. Did you mean"),
        ("turbine.efficiency", {"net_power": [4e7]}, "Too few measurements"),
        ("pressure", {"pressure": [1e7], "net_power": [4e7]}, "is to be fitted"),
        ("turbine.efficiency", {"pressure": [1e7, 100], "net_power": [4e7, 4e7]}, "Measurement 2 of 2"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(parameter, table, message):
    with pytest.raises(CyclewrightError, match=message):
        fit(steam_cycle(), [parameter], table)
