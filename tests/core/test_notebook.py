"""What objects say of themselves, and results in any unit."""

import inspect
import pickle

import cloudpickle
import pint
import pytest
from plants import line

from cyclewright.core import Flowsheet, SpecificationError, variable
from cyclewright.ees import parse
from cyclewright.flowsheets import rankine
from cyclewright.units import Compressor, Heater, HeatExchanger, Pipe, Source, Turbine


def words(text):
    return " ".join(text.split())


def test_a_units_help_has_its_ports_and_its_quantities_with_units_and_meanings():
    text = words(inspect.getdoc(Turbine))
    assert all(each in text for each in ("Stodola", "Ports: inlet, outlet", "power W shaft power", "dry_efficiency -"))
    assert "pressure_ratio - outlet over inlet" in words(Heater.__doc__)
    assert {"part_load", "efficiency", "power", "wetness"} < set(inspect.signature(Turbine).parameters)


def test_a_users_unit_has_its_own_meanings_and_none_of_ours_by_chance():
    class Boiler(Heater):
        """Burns wood."""

        fuel = variable("kg/s", "flow of wood")
        speed = variable("m/s")

    for kind in (Boiler, pickle.loads(cloudpickle.dumps(Boiler))):
        assert "duty W heat added to the stream fuel kg/s flow of wood speed m/s It takes" in words(kind.__doc__)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda plant: plant, "no specification is missing"),
        (lambda plant: plant.free("net_power"), "1 specification is missing"),
        (lambda plant: plant.free("net_power", "live_pressure", "drain_approach"), "3 specifications are missing"),
        (lambda plant: plant.set(mass_flow=30), "1 specification is too many"),
    ],
)
def test_a_plant_its_units_and_its_ports_count_what_is_missing(edit, said):
    plant = edit(rankine())
    assert all(said in words(repr(each)) for each in (plant, plant.boiler, plant.boiler.outlet))


def test_they_show_what_is_connected_and_given_and_change_nothing():
    plant = line(Heater(duty="50 kW"), p=5e5, T=300, m=2)
    assert all(each in words(repr(plant)) for each in ("Water: source → unit → sink", "unit.duty 50 kW"))
    assert all(each in repr(plant.unit) for each in ("inlet: Water, from source.outlet", "given: duty = 50 kW"))
    assert "given at source.outlet: p = 5 bar" in repr(plant.unit.inlet)
    assert repr(plant.unit.duty) == "<unit.duty = 50 kW: given>"
    assert plant.unit.outlet.h.value is None
    assert "not connected" in repr(Pipe())


def test_a_look_at_a_plant_settles_nothing():
    plant = line(Pipe(length=10), p=5e5, T=350, m=2)
    assert "1 specification is missing" in repr(plant)
    result = plant.set({"unit.UA_per_length": 2, "unit.ambient_temperature": 300}).solve()
    assert result["unit.heat_loss"] == pytest.approx(10 * 2 * 50, rel=1e-2)


def test_a_half_drawn_plant_has_its_diagram():
    plant = Flowsheet()
    assert "<img" not in plant._repr_html_()
    plant.source, plant.turbine, plant.exchanger = Source("Water"), Turbine(), HeatExchanger()
    plant.connect(plant.source, plant.turbine, plant.exchanger.hot)
    assert all(each in plant._repr_html_() for each in ('src="data:image/png;base64,iVBOR', "3 ports are open"))


@pytest.fixture(scope="module")
def result():
    return line(Compressor(efficiency=0.8, p=7e5), "Nitrogen", p=1e5, T=300, m=1).solve()


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("source.T", "degC", 26.85),
        ("source.T", "°F", 80.33),
        ("source.T", pint.Unit("degC"), 26.85),
        ("unit.p", "barg", 7 - 1.01325),
        ("unit.p", "psia", 101.5264),
        ("unit.efficiency", "%", 80),
        ("source.m", "t/h", 3.6),
        ("source.m", "Nm3/h", 3600 * 22.414 / 28.0135),
    ],
)
def test_a_result_is_read_in_any_unit(result, name, unit, expected):
    assert result.to(name, unit) == pytest.approx(expected, rel=1e-5)


def test_a_difference_has_no_offset_and_a_wrong_unit_is_refused():
    result = line(Heater(superheat=10, pressure_drop=1e4), p=5e5, T=300, m=2).solve()
    assert (result.to("unit.superheat", "degC"), result.to("unit.superheat", "degF")) == pytest.approx((10, 18))
    for name, unit in (("unit.pressure_drop", "barg"), ("unit.duty", "kg"), ("unit.duty", 1e3), ("dutty", "kW")):
        with pytest.raises(SpecificationError, match=name):
            result.to(name, unit)


def test_a_program_in_units_of_its_own_converts_what_is_beyond_doubt():
    result = parse("P = 200 [kPa]\nT = 100 [C]\nz = P * T").solve()
    assert result.to("P", "bar") == pytest.approx(2)
    with pytest.raises(SpecificationError, match="temperature or a difference"):
        result.to("T", "K")


def test_tab_offers_the_names(result):
    assert {"unit.power", "unit.outlet.T"} <= set(result._ipython_key_completions_())
    assert "live_pressure" in dir(rankine())
