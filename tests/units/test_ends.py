"""Each general unit and machine, at its ends, is within 3 % of a peer, or warns, or refuses with the true cause."""

import pytest
from single_line import single
from unit_ends import KINDS, outcome

from cyclewright.core import CyclewrightError
from cyclewright.units import Source, Valve


@pytest.mark.parametrize("kind", KINDS, ids=lambda each: each.__name__)
def test_a_unit_at_its_ends_is_right_or_says_why_not(kind):
    pytest.importorskip("fluids")
    verdicts = {outcome(kind, seed) for seed in range(8)}
    assert "right" in verdicts and verdicts <= {"right", "warned", "refused"}


def test_liquid_carbon_dioxide_that_is_let_down_to_the_air_is_refused_as_a_solid():
    with pytest.raises(CyclewrightError, match="triple point, liquid turns solid"):
        single(Source("CO2", p=30e5, x=0, m=1), Valve(p=1e5)).solve()
