"""A result is a true root, on the branch that the user is on."""

import math
from collections import Counter

import pyomo.environ as pyo
import pytest
import random_equations
from CoolProp.CoolProp import PropsSI
from feed_train import nine_heaters
from hypothesis import given
from hypothesis import strategies as st
from plants import line

from cyclewright.core import ConvergenceError, CyclewrightError, Flowsheet, SpecificationError
from cyclewright.core.interface import compiled
from cyclewright.flowsheets import rankine
from cyclewright.solver.methods.square import Found
from cyclewright.solver.model.clearing import cleared
from cyclewright.units import Compressor, Pipe


def equation(law, **options):
    """`law(x, c)` of an unknown x and a fixed c."""
    plant = Flowsheet()
    plant.x, plant.c = pyo.Var(**options), pyo.Var()
    plant.law = pyo.Constraint(expr=law(plant.x, plant.c))
    return plant


@pytest.mark.parametrize(
    ("law", "c", "root"),
    [
        (lambda h, c: (199288 - 191834) / (h - 191834) == c, 0.85, 191834 + 7454 / 0.85),
        (lambda T, c: 390 / (390 - T) == c, 4, 292.5),
        (lambda T, c: 390 * (390 - T) ** -1 == c, 4, 292.5),
        (lambda T, c: pyo.log((T - 350) / (360 - T)) == c, 3, (350 + 360 * math.e**3) / (1 + math.e**3)),
        (lambda p, c: (p - 1e7) ** 0.5 == c, 20, 1e7 + 400),
        (lambda d, c: d**-4.8 == c, 1e12, 10**-2.5),
    ],
)
def test_quotients_logarithms_and_powers_give_their_root_and_not_their_pole(law, c, root):
    assert equation(law).set(c=c).solve()["x"] == pytest.approx(root, rel=1e-9)


@pytest.mark.parametrize(
    "law",
    [
        lambda x, c: 1 / (x - 5) == c - 1,
        lambda x, c: pyo.exp(-x) == c - 1,
        lambda x, c: (x - 5) / (x - 5) == c + 1,
        lambda x, c: pyo.Expr_if(x >= 5, 3, -3) == c,
    ],
)
def test_a_pole_an_asymptote_or_a_jump_is_no_root(law):
    with pytest.raises(CyclewrightError):
        equation(law).set(c=1).solve()


def test_a_pole_inside_a_users_function_is_no_root_but_its_zero_is():
    plant = equation(lambda x, c: x == c)
    plant.f = pyo.ExternalFunction(lambda T: 1e6 * (390 / (390 - T) - 4))
    plant.law.set_value(plant.f(plant.x) == 0)
    assert plant.solve()["x"] == pytest.approx(292.5)


def test_the_judge_refuses_a_point_that_no_method_should_have_offered():
    plant = equation(lambda T, c: 390 / (390 - T) == c).set(c=4)
    plant.solve()
    problem = compiled(plant)
    x = list(problem.last)
    x[problem.system.slot(plant.x)] = 390 - 1e-11
    with pytest.raises(ConvergenceError, match="does not satisfy 'law'"):
        problem.accept(problem.posed()[0], Found(x))


@given(st.floats(1.5, 9), st.floats(-9, 9))
def test_clearing_multiplies_an_equation_by_its_denominators(x, c):
    plant = equation(lambda x, c: c / (x - 1) - 2 / x * (c / 3) == pyo.log(1 / x)).set(c=c)
    system = compiled(plant).system
    (row,), point = system.equations, [x, c]
    other = cleared(row, {system.slot(plant.x)})
    assert other.evaluate(point)[0] == pytest.approx(row.evaluate(point)[0] * (x - 1) * x, abs=1e-9)


def test_random_systems_in_engineers_forms_give_true_roots_from_nothing():
    outcomes = Counter(map(random_equations.outcome, range(130)))
    assert outcomes["false"] == 0 and outcomes["refused"] <= 1


@pytest.mark.parametrize("celsius", [-10, 5, 22.75, 31.5, 60])
def test_saturated_vapour_lies_on_the_dew_line_and_not_on_its_extension(celsius):
    plant = line(Compressor(efficiency=0.75, p="130 bar"), "Ammonia", T=273.15 + celsius, x=1, m=1)
    assert plant.solve()["source.p"] == pytest.approx(PropsSI("P", "T", 273.15 + celsius, "Q", 1, "Ammonia"))


def test_above_the_critical_pressure_there_is_no_superheat_to_report_to_limit_or_to_solve_for():
    plant = line(Pipe(), "CO2", p="100 bar", T=400, m=1)
    plant.dry = pyo.Constraint(expr=plant.sink.inlet.superheat >= 5)
    result = plant.solve()
    assert math.isnan(result["sink.superheat"]) and "'dry' does not hold" in result.warnings[0]
    plant.free("source.T").dry.set_value(plant.sink.inlet.superheat == 5)
    with pytest.raises(CyclewrightError, match="does not boil"):
        plant.solve()


def test_a_cold_start_that_meets_two_roots_says_so_unless_bounds_choose():
    def law(x, c):
        return x**2 - 3 * x + c == 0

    result = equation(law).set(c=2).solve()
    assert result["x"] == pytest.approx(1) and "another solution, with x = 2" in result.warnings[0]
    result = equation(law, bounds=(1.5, None)).set(c=2).solve()
    assert result["x"] == pytest.approx(2) and not result.warnings
    assert equation(lambda p, c: pyo.sqrt(p**2 - 1e10) == c).set(c=3e5).solve()["x"] == pytest.approx(1e11**0.5)


def cubic(coupled):
    """On the lower branch of an S, whose fold lies at c = 2."""
    plant = equation(lambda x, c: x**3 - 3 * x == c, initialize=-2)
    if coupled:
        plant.y = pyo.Var(initialize=4)
        plant.square = pyo.Constraint(expr=plant.y == plant.x**2)
        plant.law.set_value(plant.x * plant.y - 3 * plant.x == plant.c)
    assert plant.set(c=0).solve()["x"] == pytest.approx(-(3**0.5))
    return plant


@pytest.mark.parametrize("coupled", [False, True])
def test_a_warm_solve_keeps_its_branch_up_to_the_fold_and_names_it_beyond(coupled):
    plant = cubic(coupled)
    assert plant.set(c=1.99).solve()["x"] < -1
    with pytest.raises(ConvergenceError, match=r"(?s)fold.*still solved at c = 1\.99.*another branch"):
        plant.set(c=5).solve()
    x = plant.clone().solve()["x"]
    assert x**3 - 3 * x == pytest.approx(5)


@pytest.mark.parametrize("sizing", ["area", "UA"])
def test_nine_feed_heaters_of_given_size_solve_cold_to_the_published_power(sizing):
    assert nine_heaters(sizing).solve()["generator.power"] == pytest.approx(436.466e6, rel=2e-5)


def test_a_continuation_that_stops_names_the_exchanger_whose_temperatures_cross():
    plant = nine_heaters("area")
    plant.solve()
    with pytest.raises(CyclewrightError) as caught:
        plant.set({"boiler.m": 200}).solve()
    assert "heater5: the temperatures would cross" in str(caught.value).splitlines()[0]


def test_an_output_beyond_its_bound_warns_and_an_unknown_is_refused():
    plant = rankine()
    plant.solve()
    plant.exhaust_quality.setlb(0.95)
    assert "below its bound of 0.95" in plant.solve().warnings[0]
    plant.mass_flow.setub(30)
    with pytest.raises(CyclewrightError):
        plant.solve()
    plant.mass_flow.setub(None)
    plant.live_pressure.setub(100e5)
    with pytest.raises(SpecificationError, match="cannot be above 100 bar"):
        plant.solve()
