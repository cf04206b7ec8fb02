import pytest
from peer_plants import PAIRS


@pytest.mark.parametrize("name", PAIRS)
def test_states_and_powers_agree_with_tespy(name):
    ours, theirs, values, tolerance = PAIRS[name]
    solvers = ours(), theirs()
    for value in values:
        assert solvers[0](value) == pytest.approx(solvers[1](value), rel=tolerance)
