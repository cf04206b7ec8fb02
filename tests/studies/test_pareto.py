import numpy as np
import pytest
from study_plants import algebra, steam_cycle

from cyclewright.core import SpecificationError
from cyclewright.studies import pareto

VARY = {"x": (-3, 3), "y": (-3, 3)}


def test_the_front_of_two_distances_is_the_line_between_their_centres_at_the_limit():
    plant = algebra()
    front = pareto(plant, minimize=["near", "far"], vary=VARY, points=5)
    assert list(front["far"]) == pytest.approx(np.linspace(4.25, 0.25, 5), abs=1e-3)
    assert list(np.sqrt(front["near"] - 0.25) + np.sqrt(front["far"] - 0.25)) == pytest.approx([2] * 5, abs=2e-3)
    assert set(front["active_limits"]) == {"above"}
    assert front.attrs["objectives"] == {"near": "minimize", "far": "minimize"}
    assert plant.x.value == 0


def test_a_drier_exhaust_costs_power():
    vary = {"pressure": ("20 bar", "120 bar")}
    front = pareto(steam_cycle(), maximize=["net_power", "turbine.outlet.x"], vary=vary, points=4)
    assert (np.diff(front["net_power"]) < 0).all()
    assert (np.diff(front["turbine.outlet.x"]) > 0).all()
    assert list(front["pressure"].iloc[[0, -1]]) == pytest.approx([120e5, 20e5], rel=1e-4)


def test_a_front_with_a_gap_repeats_no_design():
    plant = algebra()
    plant.define("wave", "-", plant.x**3 - 3 * plant.x)
    front = pareto(plant.set(x=2.4), maximize="wave", minimize="x", vary={"x": (-2, 2.5)}, points=10)
    assert len(front) < 10
    assert not front["x"].between(-0.999, 1.999).any()
    assert (np.diff(front["wave"]) < 0).all()


def test_objectives_that_agree_have_one_best_design():
    assert len(pareto(algebra(), minimize=["near", "far"], vary={"y": (-3, 3)})) == 1


@pytest.mark.parametrize("aims", [{"minimize": "near"}, {"minimize": "near", "maximize": "near"}])
def test_a_front_needs_two_objectives(aims):
    with pytest.raises(SpecificationError, match="two objectives"):
        pareto(algebra(), vary=VARY, **aims)
