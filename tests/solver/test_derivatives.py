"""Both ways to differentiate a programme give the derivatives of its rows."""

import numpy as np
import pyomo.environ as pyo
import pytest

from cyclewright.core import Flowsheet
from cyclewright.core.interface import compiled
from cyclewright.flowsheets import recuperated_orc
from cyclewright.solver.optimising.derivatives import as_a_whole, by_shape
from cyclewright.solver.symbolic import Coefficients


def algebra():
    plant = Flowsheet()
    plant.x = x = pyo.Var(range(4), initialize=lambda _, i: i - 1.5)
    plant.laws = pyo.ConstraintList()
    for law in (x[0] ** 2 * x[1], x[1] ** 3 * x[0], x[2] ** x[3], 2 * x[3] + x[1], 5 * x[3] + x[2], x[3] * x[3]):
        plant.laws.add(law == 1)
    return compiled(plant).system, [-1.5, -0.5, 0.5, 1.5], [0, 1, 2]


def linear():
    system, x, _ = algebra()
    system.equations = system.equations[3:5]
    return system, x, [3]


def cycle():
    plant = recuperated_orc()
    plant.solve()
    problem = compiled(plant)
    square = problem.posed()[0]
    parts = [part for part in square.blocks if part.slots[0] not in square.dispensable]
    problem.system.equations = [row for part in parts for row in part.rows]
    return problem.system, problem.last, [slot for part in parts for slot in part.slots]


@pytest.mark.parametrize("model", [algebra, linear, cycle])
def test_derivatives_by_shape_are_those_of_the_whole_and_of_the_rows(model):
    system, x, slots = model()
    rows, draw = system.equations, np.random.default_rng(0)
    held = sorted({slot for row in rows for slot in row.slots} - set(slots))
    sizes, weights = draw.uniform(1, 2, len(slots)), draw.uniform(1, 2, len(rows))
    numbers = Coefficients(rows)
    point = np.array(x)[slots] / sizes, [*sizes, *np.array(x)[held], *weights], numbers.first(x)
    slopes = [dict(zip(row.slots, row.evaluate(x)[1], strict=True)) for row in rows]
    jacobian = np.array([[each.get(slot, 0.0) for slot in slots] for each in slopes]) * sizes * weights[:, None]
    hessians = []
    for way in (as_a_whole, by_shape):
        found = way(rows, slots, held)
        values = [row.evaluate(x)[0] for row in rows] * weights
        assert found.values(*point).full().ravel() == pytest.approx(values, abs=1e-6)
        assert found.jacobian(*point).full() == pytest.approx(jacobian, rel=1e-9, abs=1e-12)
        hessians.append(found.hessian(*point, numbers.second(), weights[::-1]).full())
    assert hessians[1] == pytest.approx(hessians[0], rel=1e-9, abs=1e-14)
    assert hessians[0].any() == (model is not linear)
