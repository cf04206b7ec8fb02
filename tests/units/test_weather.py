"""Humidity and a fuel's composition are inputs: set, swept, and changed on a frozen plant."""

import pickle

import pytest
from CoolProp.CoolProp import HAPropsSI
from single_line import single
from weather_plants import engine_on_maps, heat_pump, simple_engine, weather

from cyclewright import units as u
from cyclewright.core import CyclewrightError, Flowsheet, Result, SpecificationError
from cyclewright.flowsheets import gas_turbine
from cyclewright.props import Gas, dry_air, humid_air, lower_heating_value, mole_fractions, natural_gas
from cyclewright.studies import sweep

ATM = 101325.0


@pytest.mark.parametrize(
    ("name", "key"), [("relative_humidity", "R"), ("wet_bulb", "B"), ("dew_point", "D"), ("humidity_ratio", "W")]
)
def test_any_humidity_gives_a_source_its_water(name, key):
    state = "T", 303.15, "P", ATM, "R", 0.45
    plant = single(u.Source(dry_air(), p=ATM, T=303.15, m=1, **{name: HAPropsSI(key, *state)}), u.Pipe())
    assert plant.solve()["sink.humidity_ratio"] == pytest.approx(HAPropsSI("W", *state), rel=0.006)
    assert plant.set({f"source.{name}": None}).solve()["sink.humidity_ratio"] == 0


def test_a_source_takes_any_wet_bulb_from_saturation_down_through_freezing():
    plant = single(u.Source(dry_air(), p=ATM, T=277, m=1), u.Pipe())
    found = {bulb: plant.set({"source.wet_bulb": bulb}).solve() for bulb in (277, 275, 273.2, 272.9, 272)}
    # About freezing, where a wet and an iced bulb are both in balance, CoolProp has no state.
    for bulb in (277, 275, 272):
        humidity = HAPropsSI("R", "T", 277, "P", ATM, "B", bulb) if bulb < 277 else 1
        assert found[bulb]["sink.relative_humidity"] == pytest.approx(humidity, abs=0.005)


def test_with_no_temperature_a_humidity_still_finds_that():
    plant = single(u.Source(humid_air(303.15, 0.5), p=ATM, T=303.15, m=1), u.Pipe())
    dew = plant.solve()["source.dew_point"]
    assert plant.free("source.T").set({"source.relative_humidity": 1}).solve()["sink.T"] == pytest.approx(dew)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"relative_humidity": 60}, "write '60 %'"),
        ({"wet_bulb": 310}, "above its temperature"),
        ({"wet_bulb": 270}, "below that of dry gas"),
        ({"fraction_H2": 0.7, "fraction_CO": 0.6}, "sum to more than 1"),
    ],
)
def test_a_composition_that_cannot_be_is_refused_with_its_cause(given, cause):
    with pytest.raises(CyclewrightError, match=cause):
        single(u.Source(dry_air(), p=ATM, T=303.15, m=1, **given), u.Pipe()).solve()


def test_humid_air_that_is_mixed_cooled_and_drained_follows_its_source_and_is_stored(tmp_path):
    plant = Flowsheet()
    plant.a, plant.b = (u.Source(humid_air(300, 0.5), T=300, m=1) for _ in "ab")
    plant.mixer, plant.coil, plant.trap = u.Mixer(p=ATM), u.Cooler(T=283, pressure_drop=100), u.Separator()
    plant.room, plant.drain = u.Sink(), u.Sink()
    plant.connect(plant.a, plant.mixer, plant.coil, plant.trap)
    plant.connect(plant.b, plant.mixer)
    plant.connect(plant.trap.vapour, plant.room)
    plant.connect(plant.trap.liquid, plant.drain)
    before = plant.off_design().solve()
    result = plant.set({"a.relative_humidity": 0.9}).solve()
    more = humid_air(300, 0.9).mass_fractions["H2O"] - humid_air(300, 0.5).mass_fractions["H2O"]
    assert result["drain.m"] - before["drain.m"] == pytest.approx(more * (1 + result["room.humidity_ratio"]), rel=1e-3)
    assert result["b.relative_humidity"] == pytest.approx(0.5, rel=1e-3)
    result.save(tmp_path / "wet.json")
    copies = Result.load(tmp_path / "wet.json"), pickle.loads(pickle.dumps(result)), plant.clone().solve()
    assert [each["coil.inlet.wet_bulb"] for each in copies] == pytest.approx([result["coil.inlet.wet_bulb"]] * 3)


def test_a_frozen_engine_takes_another_fuel_by_either_way_and_keeps_its_hardware():
    plant = simple_engine()
    design = plant.solve()
    blend = {formula: 0.7 * x for formula, x in mole_fractions(natural_gas()).items()} | {"H2": 0.3}
    mixed = plant.set({"fuel.mole_fraction_H2": 0.3}).solve()
    assert mixed["combustor.heat_input"] == pytest.approx(mixed["fuel.m"] * lower_heating_value(Gas(mole=blend)))
    named = plant.set({"fuel.mole_fraction_H2": None, "fuel.fluid": Gas(mole=blend)}).solve()
    assert named["power"] == pytest.approx(mixed["power"], rel=1e-9)
    # A lean gas adds much flow, which the turbine swallows only at a higher pressure.
    lean = plant.set({"fuel.fluid": Gas(mole={"CO": 0.25, "H2": 0.15, "N2": 0.6})}).solve()
    assert lean["compressor.pressure_ratio"] > 15
    again = plant.off_design(release="compressor.pressure_ratio").solve()
    assert again["power"] == pytest.approx(lean["power"], rel=1e-8)
    assert plant.set({"fuel.fluid": natural_gas()}).solve()["power"] == pytest.approx(design["power"], rel=1e-9)
    with pytest.raises(SpecificationError, match="built for its fluid"):
        plant.set({"fuel.fluid": "Methane"})


def test_a_combustion_chamber_follows_a_new_fuel():
    hydrogen = gas_turbine().set({"fuel_supply.fluid": Gas(mole={"H2": 1})}).solve()
    assert hydrogen["air_flow"] == pytest.approx(gas_turbine(fuel="H2").solve()["air_flow"], rel=1e-9)


def test_a_flow_in_normal_cubic_metres_needs_a_known_composition():
    with pytest.raises(SpecificationError):
        u.Source(natural_gas(), m="100 Nm3/h", mole_fraction_H2=0.3)


@pytest.mark.parametrize(
    ("build", "output"), [(heat_pump, "cop"), (simple_engine, "power"), (engine_on_maps, "efficiency")]
)
def test_a_frozen_plant_runs_through_a_year_as_it_does_on_each_hour_s_own_air(build, output):
    cases, plant = weather(range(0, 8760, 733)), build()
    rows = sweep(plant, cases=cases, outputs=[output], workers=1)
    assert (rows.status != "failed").all()
    T, humidity = cases[6].values()
    plant.set({"air.relative_humidity": None, "air.T": T, "air.fluid": humid_air(T, humidity)})
    assert plant.solve()[output] == pytest.approx(rows[output][6], rel=1e-5)
