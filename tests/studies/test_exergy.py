import math

import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from single_line import single
from study_plants import steam_cycle

from cyclewright import flowsheets
from cyclewright.core import Flowsheet, SpecificationError, Unit, inlet_port, outlet_port, variable
from cyclewright.flowsheets.catalogue import PLANTS
from cyclewright.props import Gas
from cyclewright.props.gases.species import species
from cyclewright.studies import exergy
from cyclewright.studies.second_law.environment import _STANDARD_ENTROPY
from cyclewright.units import Mixer, Pipe, Sink, Source, Valve


def through(source, *units):
    plant = Flowsheet()
    plant.source, plant.sink = source, Sink()
    for i, unit in enumerate(units):
        plant.add_component(f"unit{i}", unit)
    plant.connect(plant.source, *units, plant.sink)
    return plant


def assert_closes(table):
    total = table.loc["total"]
    assert total["supplied"] - total["leaving"] - total["work"] == pytest.approx(total["destruction"], rel=1e-7)
    assert table["share"].min() > -1e-7


@pytest.mark.parametrize("name", list(PLANTS))
def test_destruction_closes_on_every_ready_plant_and_the_work_is_its_net_power(name):
    result = getattr(flowsheets, name)().solve()
    table = exergy(result)
    assert_closes(table)
    if "net_power" in result:
        assert table.loc["total", "work"] == pytest.approx(result["net_power"])


def test_disc_friction_that_does_not_heat_the_gas_is_destroyed_too():
    result = flowsheets.centrifugal_compressor(as_published=True).solve()
    assert result["compressor.shaft_power"] > 1.01 * result["compressor.power"]
    assert exergy(result).loc["total", "work"] == pytest.approx(-result["compressor.shaft_power"])


@settings(derandomize=True, max_examples=8, deadline=None)
@given(st.floats(20e5, 250e5), st.floats(275, 310), st.floats(900, 2000))
def test_a_flame_supplies_its_heat_times_the_carnot_factor(pressure, ambient, flame):
    result = steam_cycle().set(pressure=pressure).solve()
    table = exergy(result, ambient_temperature=ambient, reservoirs={"boiler": flame})
    assert table.loc["total", "supplied"] == pytest.approx(result["boiler.duty"] * (1 - ambient / flame))
    assert_closes(table)


def test_a_throttled_ideal_gas_loses_the_work_of_an_isothermal_expansion():
    table = exergy(through(Source(Gas(mole={"N2": 1}), p=5e5, T=400, m=2), Valve(p=1e5)), ambient_temperature=300)
    assert table.loc["unit0", "destruction"] == pytest.approx(2 * 296.80 * 300 * math.log(5), rel=1e-4)


def test_mixing_two_gases_destroys_their_entropy_of_mixing():
    plant = Flowsheet()
    plant.a = Source(Gas(mole={"N2": 1}), p=1e5, T=300, m=28.0134)
    plant.b = Source(Gas(mole={"Ar": 1}), T=300, m=39.948)
    plant.mixer, plant.sink = Mixer(), Sink()
    plant.connect(plant.a, plant.mixer.inlets[0])
    plant.connect(plant.b, plant.mixer.inlets[1])
    plant.connect(plant.mixer, plant.sink)
    table = exergy(plant, ambient_temperature=300)
    assert table.loc["mixer", "destruction"] == pytest.approx(2e3 * 8.31446 * 300 * math.log(2), rel=1e-4)


@pytest.mark.parametrize("fluid", ["Water", "CO2", "INCOMP::T66"])
def test_a_streams_exergy_is_that_from_coolprop(fluid):
    h, s = (PropsSI(k, "P", 15e5, "T", 393.15, fluid) - PropsSI(k, "P", 101325, "T", 288.15, fluid) for k in "HS")
    table = exergy(through(Source(fluid, p=15e5, T=393.15, m=1)))
    assert table.loc["source", "supplied"] == pytest.approx(h - 288.15 * s, rel=1e-6)


# kJ/mol, from Szargut, Morris and Steward, Exergy Analysis of Thermal, Chemical and Metallurgical Processes, 1988.
# Their air is of 70 % humidity.
@pytest.mark.parametrize(("formula", "published"), [("CH4", 831.65), ("H2", 236.1), ("CO", 275.1)])
def test_a_fuel_has_its_published_chemical_exergy(formula, published):
    plant = through(Source(Gas(mole={formula: 1}), p=101325, T=298.15, m=species(formula).molar_mass))
    assert exergy(plant, ambient_temperature="25 degC").loc["source", "supplied"] == pytest.approx(
        1e3 * published, rel=3e-3
    )


def test_standard_entropies_are_those_of_canteras_nasa_data():
    cantera = pytest.importorskip("cantera")
    data = {each.name: each.thermo for each in cantera.Species.list_from_file("nasa_gas.yaml")}
    names = {"C4H10": "C4H10,n-butane", "C5H12": "C5H12,n-pentane", "Ammonia": "NH3", "Benzene": "C6H6"}
    names |= {"CycloHexane": "C6H12,cyclo-", "DimethylEther": "CH3OCH3", "Ethanol": "C2H5OH", "Ethylene": "C2H4"}
    names |= {"IsoButane": "C4H10,isobutane", "Isopentane": "C5H12,i-pentane", "Methanol": "CH3OH", "Toluene": "C7H8"}
    names |= {"n-Heptane": "C7H16,n-heptane", "n-Octane": "C8H18,n-octane", "Propylene": "C3H6,propylene"}
    expected = {formula: data[names.get(formula, formula)].s(298.15) / 1e3 for formula in _STANDARD_ENTROPY}
    assert _STANDARD_ENTROPY == pytest.approx(expected, abs=1e-3)


def test_a_reservoir_colder_than_the_stream_cannot_heat_it():
    with pytest.raises(SpecificationError, match="cannot flow from a reservoir at 100 °C in boiler"):
        exergy(steam_cycle(), reservoirs={"boiler": "100 degC"})


def test_energy_that_a_users_unit_does_not_mark_is_not_guessed_to_be_heat():
    class Unmarked(Unit):
        inlet, outlet, power = inlet_port(), outlet_port(), variable("W")

        def equations(self):
            yield "mass", self.outlet.m == self.inlet.m
            yield "pressure", self.outlet.p == self.inlet.p
            yield "energy", self.power == self.inlet.m * (self.outlet.h - self.inlet.h)

    plant = through(Source("Water", p=1e5, T=300, m=1), Unmarked(power=1e4))
    with pytest.raises(SpecificationError, match=r"unit0 gain 10 kW.*crosses="):
        exergy(plant)
    assert exergy(plant, reservoirs={"unit0": 576.3}).loc["unit0", "supplied"] == pytest.approx(5e3)


def test_a_reservoir_needs_the_name_of_its_unit():
    with pytest.raises(SpecificationError, match="maps units to temperatures"):
        exergy("rankine", reservoirs=1200)


@pytest.mark.parametrize(("fluid", "p"), [("CO2", 30e5), ("CO2", 6e5), ("NitrousOxide", 5e5), ("Hydrogen", 2e5)])
def test_a_cold_liquid_has_its_exergy_against_its_gas(fluid, p):
    h, s = (PropsSI(each, "P", p, "Q", 0, fluid) - PropsSI(each, "P", 101325, "T", 288.15, fluid) for each in "HS")
    table = exergy(single(Source(fluid, p=p, x=0, m=1), Pipe()).solve())
    assert table.loc["total", "supplied"] == pytest.approx(h - 288.15 * s, rel=1e-6)
