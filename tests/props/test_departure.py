"""A Gas is within 3 % of the real fluid, or a warning says that it is not."""

import random

import pytest
from CoolProp.CoolProp import PropsSI
from single_line import single

from cyclewright import units as u
from cyclewright.props import Gas, dry_air, flue_gas, humid_air, natural_gas

SPECIES = {"CO2": "CO2", "CH4": "Methane", "N2": "Nitrogen", "H2": "Hydrogen", "C3H8": "Propane", "C2H6": "Ethane"}


@pytest.mark.parametrize("seed", range(45))
def test_a_gas_is_right_or_warns_and_does_not_warn_for_nothing(seed):
    draw = random.Random(seed)
    formula, p, T = draw.choice(list(SPECIES)), 10 ** draw.uniform(5, 7.2), draw.uniform(270, 500)
    fluid, h = SPECIES[formula], PropsSI("H", "P", p, "T", T, SPECIES[formula])
    source = u.Source(Gas(mole={formula: 1}), p=p, T=T, m=1)
    if seed % 3 == 0:
        result = single(source, u.Cooler(T=T - 40)).solve()
        miss = result["unit.duty"] / (h - PropsSI("H", "P", p, "T", T - 40, fluid)) - 1
    elif seed % 3 == 1:
        result = single(source, u.Compressor(efficiency=1, pressure_ratio=2)).solve()
        ideal = PropsSI("H", "P", 2 * p, "S", PropsSI("S", "P", p, "T", T, fluid), fluid)
        miss = result["unit.power"] / (ideal - h) - 1
    else:
        result = single(source, u.Valve(p=p / 4)).solve()
        miss = (T - PropsSI("T", "P", p / 4, "H", h, fluid)) / 100  # 3 K count as 3 %
    if result.warnings:
        assert abs(miss) > 0.008 or abs(PropsSI("Z", "P", p, "T", T, fluid) - 1) > 0.02
    else:
        assert abs(miss) < 0.03


@pytest.mark.parametrize(
    ("gas", "p", "T", "unit"),
    [
        (dry_air(), 1e5, 250, lambda: u.Compressor(efficiency=0.85, pressure_ratio=40)),
        (humid_air(), 8e5, 480, lambda: u.Cooler(T=300)),
        (natural_gas(), 40e5, 288, lambda: u.Valve(p=36e5)),
        (flue_gas(natural_gas(), 2), 30e5, 1700, lambda: u.Turbine(efficiency=0.9, p=1e5)),
        (flue_gas(natural_gas(), 1.1), 1e5, 450, lambda: u.Cooler(T=300)),
    ],
)
def test_ordinary_gases_get_no_warning(gas, p, T, unit):
    assert not single(u.Source(gas, p=p, T=T, m=1), unit()).solve().warnings


@pytest.mark.parametrize(
    ("fluid", "p", "T", "doubt"),
    [
        (Gas(mole={"CH4": 0.9, "C5H12": 0.1}), 10e5, 280, "C5H12 would condense"),
        (natural_gas(), 100e5, 280, "times the volume"),
        (humid_air(), 30e5, 300, "holds more vapour"),
        ("INCOMP::MEG-20%", 2e4, 360, "water boils here"),
    ],
)
def test_a_state_beyond_its_kind_of_fluid_is_warned_of(fluid, p, T, doubt):
    assert any(doubt in each for each in single(u.Source(fluid, p=p, T=T, m=1), u.Pipe()).solve().warnings)
