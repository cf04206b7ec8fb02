import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cyclewright.core import Flowsheet, SpecificationError
from cyclewright.props.gases.combustion import dry_air
from cyclewright.props.gases.perfect_gas import PerfectGas
from cyclewright.units import Compressor, Mixer, Sink, Source


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(1.05, 1.67), st.floats(50, 4000), st.floats(60, 3000), st.floats(1.1, 30))
def test_an_isentrope_follows_poissons_law_at_any_temperature(kappa, gas_constant, T, ratio):
    plant = Flowsheet()
    plant.source = Source(PerfectGas(kappa=kappa, gas_constant=gas_constant), p=1e5, T=T, m=1)
    plant.compressor = Compressor(efficiency=1, pressure_ratio=ratio)
    plant.sink = Sink()
    plant.connect(plant.source, plant.compressor, plant.sink)
    result = plant.solve()
    assert result["sink.T"] == pytest.approx(T * ratio ** (1 - 1 / kappa))
    assert result["source.rho"] == pytest.approx(1e5 / (gas_constant * T))
    assert result["source.sound_speed"] == pytest.approx(math.sqrt(kappa * gas_constant * T))


def test_any_two_constants_give_the_same_gas():
    gas = PerfectGas(kappa=1.4, gas_constant=287)
    assert gas.same_as(PerfectGas(cp=1004.5, kappa=1.4))
    assert gas.same_as(PerfectGas(cp=1004.5, gas_constant=287))
    assert gas.same_as(pickle.loads(pickle.dumps(gas)))
    assert not gas.same_as(PerfectGas(cp=1004.5, kappa=1.3))


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({"cp": 1000}, "two of"),
        ({"cp": 1000, "kappa": 1.4, "gas_constant": 287}, "two of"),
        ({"cp": 1000, "kappa": 1}, "kappa .* above 1"),
        ({"cp": math.nan, "kappa": 1.4}, "cp .* above 0"),
        ({"cp": 200, "gas_constant": 287}, "above its gas_constant"),
    ],
)
def test_impossible_constants_are_refused(constants, message):
    with pytest.raises(SpecificationError, match=message):
        PerfectGas(**constants)


def test_a_gas_without_a_composition_does_not_blend():
    plant = Flowsheet()
    plant.first = Source(PerfectGas(cp=1150, kappa=1.33), p=1e5, T=900, m=1)
    plant.second = Source(dry_air(), T=300, m=1)
    plant.mixer = Mixer()
    plant.connect(plant.first, plant.mixer)
    with pytest.raises(SpecificationError, match="no composition"):
        plant.connect(plant.second, plant.mixer)
