import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyomo.environ import Constraint, Param
from study_plants import algebra, steam_cycle

from cyclewright import flowsheets
from cyclewright.core import ConvergenceError, SpecificationError
from cyclewright.studies import sensitivities, uncertainty


@pytest.mark.parametrize("name", ["geothermal_orc", "rankine", "recuperated_orc", "micro_gas_turbine"])
def test_sensitivities_agree_with_central_differences(name):
    plant = getattr(flowsheets, name)()
    table, base = sensitivities(plant, relative=True), plant.solve()
    assert set(table.columns) == set(base.inputs)
    for column in (each for each in table.columns if base[each]):
        above, below = (plant.set({column: base[column] * (1 + step)}).solve() for step in (1e-5, -1e-5))
        plant.set({column: base[column]})
        differences = [(above[row] - below[row]) / 2e-5 / base[row] for row in table.index]
        assert list(table[column]) == pytest.approx(differences, rel=1e-5, abs=2e-7), column


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.floats(-5, 5), st.floats(-5, 5))
def test_derivatives_of_algebra_are_exact(x, y):
    table = sensitivities(algebra().set(x=x, y=y), ["near", "far", "x"])
    expected = [[2 * (x - 1), 2 * y, 0], [2 * (x + 1), 2 * y, 0], [1, 0, 0]]
    assert table[["x", "y", "floor"]].to_numpy() == pytest.approx(np.array(expected), abs=1e-10)


def test_the_boiling_point_rises_with_pressure_as_clapeyron_says():
    from CoolProp.CoolProp import PropsSI

    def jump(quantity, power):
        return sum(sign * PropsSI(quantity, "P", 8000, "Q", q, "Water") ** power for sign, q in ((1, 1), (-1, 0)))

    # The pressure is specified at the other end of this arc.
    table = sensitivities(steam_cycle(), ["pump.inlet.T"], ["pump.inlet.p"])
    assert table.iloc[0, 0] == pytest.approx(jump("D", -1) / jump("S", 1), rel=1e-7)


def test_an_undefined_output_has_no_slope_and_spoils_no_other():
    table = sensitivities(steam_cycle().set(pressure=250e5), ["turbine.inlet.x", "net_power"], relative=True)
    assert table.loc["turbine.inlet.x"].isna().all()
    assert table.loc["net_power", "turbine.inlet.m"] == pytest.approx(1)


def test_what_the_plant_works_out_is_no_input():
    with pytest.raises(SpecificationError, match="net_power is no input"):
        sensitivities(steam_cycle(), inputs=["net_power"])


def test_the_worth_of_a_limit_and_of_a_bound_is_the_gain_from_relaxing_it():
    plant = steam_cycle()
    plant.driest = Param(mutable=True, initialize=0.88)
    plant.wetness = Constraint(expr=plant.turbine.outlet.x >= plant.driest)

    def best(driest=0.88, hottest=800.0):
        vary = {"pressure": (10e5, 200e5), "temperature": (700, hottest)}
        return plant.set(driest=driest).optimize(maximize="net_power", vary=vary)

    assert dict(best().active_limits) == pytest.approx(
        {
            "wetness": (best(driest=0.8799)["net_power"] - best(driest=0.8801)["net_power"]) / 2e-4,
            "temperature: upper bound": (best(hottest=800.1)["net_power"] - best(hottest=799.9)["net_power"]) / 0.2,
        },
        rel=1e-4,
    )


def test_variances_add_and_each_input_has_its_share():
    row = uncertainty(algebra().set(x=4, y=2), {"x": 0.05, "y": "5 %"}, ["near"]).loc["near"]
    assert row.to_dict() == pytest.approx({"value": 13, "uncertainty": 0.5, "x": 0.36, "y": 0.64})


def test_linear_uncertainty_agrees_with_a_seeded_monte_carlo_run():
    inputs, samples = {"temperature": "4 degC", "pump.inlet.p": "3 %", "turbine.efficiency": 0.005}, 1000
    table = uncertainty(
        steam_cycle(), inputs, ["net_power", "turbine.outlet.x", "temperature"], samples=samples, seed=1
    )
    assert table.loc["temperature", "uncertainty"] == pytest.approx(4)
    # Three standard errors of a sample's deviation, and of its mean.
    assert list(table["sampled_uncertainty"]) == pytest.approx(
        list(table["uncertainty"]), rel=3 / math.sqrt(2 * samples)
    )
    assert ((table["sampled_mean"] - table["value"]).abs() < 3 * table["uncertainty"] / math.sqrt(samples)).all()


def test_samples_that_cannot_be_solved_are_not_left_out_silently():
    with pytest.raises(ConvergenceError, match=r"of 20 samples cannot be solved.*out of range"):
        uncertainty(steam_cycle(), {"turbine.efficiency": 0.2}, samples=20)


@pytest.mark.parametrize(("inputs", "message"), [({"pressure": "1 K"}, "dimension"), ({"pressure": -1}, "negative")])
def test_a_senseless_uncertainty_is_refused(inputs, message):
    with pytest.raises(SpecificationError, match=message):
        uncertainty(steam_cycle(), inputs)
