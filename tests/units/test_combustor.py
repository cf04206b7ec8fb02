import cantera
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

from cyclewright.core import Flowsheet, SpecificationError
from cyclewright.props import Gas, Mixture, lower_heating_value
from cyclewright.props.gases.combustion import NATURAL_GAS, dry_air, flue_gas, humid_air, mole_fractions, natural_gas
from cyclewright.studies import exergy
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
        ({"T": 1400, "air": "Air"}, "real fluid Air"),
        ({"T": 1400, "fuel": "R134a"}, "only compounds of C, H, O and N"),
        ({"T": 1400, "fuel": dry_air()}, "Nothing in the air .* can burn"),
        ({"T": 1400, "air": Gas(mole={"N2": 1})}, "holds no oxygen"),
    ],
)
def test_an_impossible_flame_is_refused_with_the_cause(inputs, cause):
    with pytest.raises(SpecificationError, match=cause):
        burner(**inputs).solve()


@pytest.mark.parametrize(("fuel", "formula"), [("Methane", "CH4"), ("Propane", "C3H8"), ("Hydrogen", "H2")])
def test_a_real_fuel_brings_what_it_has_beyond_the_ideal_gas(fuel, formula):
    real, ideal = (burner(each, fuel_air_ratio=0.008).solve() for each in (fuel, Gas(mole={formula: 1})))
    fitted = 5e-4 * 0.8 * abs(ideal["fuel.h"]) + 20  # the heat capacity of a Gas is a fit
    beyond = PropsSI("H", "P", 30e5, "T", 320, fuel) - PropsSI("H", "P", 1, "T", 320, fuel)
    assert (real["sink.h"] - ideal["sink.h"]) * real["sink.m"] == pytest.approx(0.8 * beyond, abs=fitted)
    assert not real.warnings
    # As a liquid, propane has less exergy than the ideal gas at its pressure.
    tables = [exergy(each) for each in (real, ideal)]
    assert tables[0].loc["fuel", "supplied"] == pytest.approx(tables[1].loc["fuel", "supplied"], rel=2e-3)
    assert tables[0].loc["total"].iloc[:4] @ [1, -1, -1, -1] == pytest.approx(0, abs=1e-2)


@pytest.mark.parametrize(("fuel", "name"), [("Ammonia", "NH3"), ("Methanol", "CH3OH"), ("n-Octane", "C8H18,n-octane")])
def test_the_heating_value_of_a_real_fuel_is_cantera_s(fuel, name):
    atoms, h = SPECIES[name].composition, {each: SPECIES[each].thermo.h(298.15) for each in (name, "CO2", "H2O")}
    heat = h[name] - atoms.get("C", 0) * h["CO2"] - atoms["H"] / 2 * h["H2O"]
    assert lower_heating_value(fuel) == pytest.approx(heat / SPECIES[name].molecular_weight, rel=2e-3)
    result = burner(fuel, T=1300).solve()
    assert sum(result[f"combustor.fraction_{each}"] for each in ("N2", "O2", "Ar", "CO2", "H2O")) == pytest.approx(1)


def test_a_real_mixture_burns_as_its_gas_does():
    shares = {"Methane": 0.9, "Ethane": 0.06, "Nitrogen": 0.04}
    real, ideal = (burner(kind(mole=shares), T=1400).solve() for kind in (Mixture, Gas))
    assert real["fuel.m"] == pytest.approx(ideal["fuel.m"], rel=1e-3)
    assert real["combustor.fraction_CO2"] == pytest.approx(ideal["combustor.fraction_CO2"], rel=1e-3)


def test_a_flame_that_would_dissociate_says_so():
    assert "dissociate" in burner(excess_air=1.15).solve().warnings[0]
    assert not burner(excess_air=1.7).solve().warnings
