import math

import pytest
from CoolProp.CoolProp import HAPropsSI
from hypothesis import given
from hypothesis import strategies as st

from cyclewright.core import SpecificationError
from cyclewright.props import Gas
from cyclewright.props.gases.combustion import (
    dew_point,
    dry_air,
    flue_gas,
    higher_heating_value,
    humid_air,
    lower_heating_value,
    mole_fractions,
    natural_gas,
    stoichiometric_air,
)


# Handbook values at 25 °C, in MJ/kg.
@pytest.mark.parametrize(
    ("formula", "lower", "higher"),
    [("CH4", 50.029, 55.516), ("C3H8", 46.33, 50.33), ("H2", 119.95, 141.79), ("CO", 10.10, 10.10)],
)
def test_heating_values_are_the_standard_ones(formula, lower, higher):
    fuel = Gas(mole={formula: 1})
    assert lower_heating_value(fuel) == pytest.approx(lower * 1e6, rel=5e-4)
    assert higher_heating_value(fuel) == pytest.approx(higher * 1e6, rel=5e-4)


def test_natural_gas_leaves_the_flue_gas_of_stoklasa_2025():
    gas = flue_gas(natural_gas(), 2.53, Gas(mole={"N2": 0.7896, "O2": 0.2010, "Ar": 0.0094}))
    published = {"N2": 0.7596, "O2": 0.1169, "H2O": 0.0762, "CO2": 0.0383, "Ar": 0.0090}
    assert mole_fractions(gas) == pytest.approx(published, abs=1e-4)


def test_methane_needs_two_moles_of_oxygen_and_leaves_none():
    methane = Gas(mole={"CH4": 1})
    assert stoichiometric_air(methane, Gas(mole={"O2": 1})) == pytest.approx(2 * 31.9988 / 16.0428, rel=1e-4)
    assert "O2" not in flue_gas(methane, 1).mass_fractions


@given(T=st.floats(245, 320), humidity=st.floats(0.05, 1))
def test_humid_air_holds_the_water_that_coolprop_gives_it(T, humidity):
    # CoolProp includes the enhancement factor, about half a per cent, which an ideal mixture lacks.
    expected = HAPropsSI("Y", "T", T, "R", humidity, "P", 101325)
    assert mole_fractions(humid_air(T, humidity))["H2O"] == pytest.approx(expected, rel=8e-3)


def test_saturated_air_is_at_its_dew_point_and_dry_air_has_none():
    assert dew_point(humid_air(300, 1, 2e5), 2e5) == pytest.approx(300, abs=1e-6)
    assert math.isnan(dew_point(dry_air()))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Gas(mole={"CH4": 0.9, "N2": 0.05}), "sum to 0.95"),
        (lambda: Gas(mole={"CH4": 95, "N2": 5}), "not per cent"),
        (lambda: flue_gas(natural_gas(), 0.9), "too little air"),
        (lambda: flue_gas(dry_air(), 2), "can burn"),
        (lambda: humid_air(288, 60), "fraction from 0 to 1"),
        (lambda: humid_air(400, 1), "cannot hold"),
        (lambda: humid_air("15 degC"), "number in SI"),
    ],
)
def test_an_impossible_gas_is_refused_with_the_cause(call, cause):
    with pytest.raises(SpecificationError, match=cause):
        call()


def test_a_gas_needs_fractions_and_not_just_a_name():
    with pytest.raises(SpecificationError, match="fractions by species"):
        Gas(mole="CH4")
