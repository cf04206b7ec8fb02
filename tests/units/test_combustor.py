import cantera
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cyclewright.core import Flowsheet, SpecificationError
from cyclewright.props import Gas
from cyclewright.props.gases.combustion import NATURAL_GAS, dry_air, flue_gas, humid_air, mole_fractions, natural_gas
from cyclewright.units import Combustor, Sink, Source

CANTERA_NAMES = {"C4H10": "C4H10,n-butane", "C5H12": "C5H12,n-pentane"}
# GRI-Mech where it has the species. The other file's fits reach to 6000 K, and miss nitrogen by 0.15 % at 1573 K.
SPECIES = {each.name: each for file in ("nasa_gas.yaml", "gri30.yaml") for each in cantera.Species.list_from_file(file)}


def burner(fuel=None, air=None, air_temperature=693.15, **given):
    plant = Flowsheet()
    plant.air = Source(air or dry_air(), p=15e5, T=air_temperature, m=100)
    plant.fuel = Source(fuel or natural_gas(), p=30e5, T=320)
    plant.combustor, plant.sink = Combustor(**given), Sink()
    plant.connect(plant.air, plant.combustor, plant.sink)
    plant.connect(plant.fuel, plant.combustor.fuel)
    return plant


def cantera_fuel_flow(fuel, air, air_temperature, T):
    """Complete combustion on Cantera's data, from the balances of the elements and of absolute enthalpy."""
    fuel = {CANTERA_NAMES.get(name, name): x for name, x in fuel.items()}
    gas = cantera.Solution(thermo="ideal-gas", species=[SPECIES[each] for each in {*fuel, *air, "H2O", "CO2"}])

    def brought_less_left(composition, start):
        gas.TPX = start, 1e5, composition
        atoms = {
            element: gas.elemental_mass_fraction(element) / gas.atomic_weight(element) for element in gas.element_names
        }
        brought = gas.enthalpy_mass
        moles = {"CO2": atoms["C"], "H2O": atoms["H"] / 2, "N2": atoms["N"] / 2, "Ar": atoms["Ar"]}
        moles["O2"] = atoms["O"] / 2 - atoms["C"] - atoms["H"] / 4
        return brought - sum(n * SPECIES[name].thermo.h(T) for name, n in moles.items())

    return -100 * brought_less_left(air, air_temperature) / brought_less_left(fuel, 320)


@pytest.mark.parametrize("fuel", [{"CH4": 1}, NATURAL_GAS, {"H2": 1}, {"CO": 0.4, "H2": 0.3, "C3H8": 0.1, "N2": 0.2}])
@pytest.mark.parametrize(("air", "start", "T"), [(dry_air(), 693.15, 1573.15), (humid_air(), 400, 1100)])
def test_the_fuel_flow_is_canteras_within_a_thousandth(fuel, air, start, T):
    result = burner(Gas(mole=fuel), air, start, T=T).solve()
    assert result["fuel.m"] == pytest.approx(cantera_fuel_flow(fuel, mole_fractions(air), start, T), rel=1e-3)


@settings(max_examples=10)
@given(excess=st.floats(1.4, 10), hydrogen=st.floats(0, 1))
def test_fuel_flow_excess_air_and_temperature_each_give_the_others(excess, hydrogen):
    fuel = Gas(mole={"H2": hydrogen, "CH4": 1 - hydrogen})
    first = burner(fuel, excess_air=excess).solve()
    for name in ("fuel.m", "combustor.T", "combustor.heat_input"):
        assert burner(fuel).set({name: first[name]}).solve()["combustor.excess_air"] == pytest.approx(excess, rel=1e-8)
    for formula, share in flue_gas(fuel, excess).mass_fractions.items():
        assert first[f"combustor.fraction_{formula}"] == pytest.approx(share, rel=1e-8)


def test_two_burners_in_series_reach_the_temperature_of_one():
    plant = Flowsheet()
    plant.air, plant.sink = Source(dry_air(), p=15e5, T=693.15, m=100), Sink()
    plant.fuel1, plant.fuel2 = (Source(natural_gas(), p=30e5, T=320, m=each) for each in (1.5, 0.5))
    plant.main, plant.duct = Combustor(), Combustor()
    plant.connect(plant.air, plant.main, plant.duct, plant.sink)
    plant.connect(plant.fuel1, plant.main.fuel)
    plant.connect(plant.fuel2, plant.duct.fuel)
    assert plant.solve()["sink.T"] == pytest.approx(burner().set({"fuel.m": 2}).solve()["sink.T"], rel=1e-9)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"excess_air": 0.8}, "too little air"),
        ({"fuel_air_ratio": 0.1}, "too little air"),
        ({"T": 500}, "colder than the air"),
        ({"T": 1400, "fuel": "Methane"}, "real fluid Methane"),
        ({"T": 1400, "fuel": dry_air()}, "Nothing in the air .* can burn"),
        ({"T": 1400, "air": Gas(mole={"N2": 1})}, "holds no oxygen"),
    ],
)
def test_an_impossible_flame_is_refused_with_the_cause(inputs, cause):
    with pytest.raises(SpecificationError, match=cause):
        burner(**inputs).solve()
