import cantera
import numpy as np
import pytest
from published_gas_turbine import CASES, built, design, run

from cyclewright.core import Event, Flowsheet, SpecificationError
from cyclewright.flowsheets import gas_turbine
from cyclewright.flowsheets.gas_turbines.plant import engine
from cyclewright.props.gases.combustion import lower_heating_value
from cyclewright.units import Cooler, Sink

SCENARIOS = ["cold-start", "hot-restart", "load-change", "load-ramp", "load-rejection", "shutdown", "full-day"]
SETTLING = ["speed", "power", "fuel_flow", "air_flow", "pressure_ratio", "exhaust_temperature", "clearance"]
both = pytest.mark.parametrize("shafts", [1, 2])


def integral(series, values):
    return float(np.sum(np.diff(series.time) * (values.to_numpy()[1:] + values.to_numpy()[:-1]) / 2))


@pytest.mark.parametrize("case", CASES)
def test_the_calibrated_engines_give_the_published_figures(case):
    figures = list(CASES[case]())
    assert figures
    assert [each for each in figures if not each.holds] == []


def test_the_speed_dips_further_the_faster_the_load_rises():
    ramps = [built(1).simulate(inputs={"load": [(0, 0), (6000 / each, 1)]}) for each in (36, 50, 100)]
    dips = [1 - series.relative_speed.min() for series in (*ramps, run(1, "load-ramp"))]
    assert 0 < dips[0] < dips[1] < dips[2] < dips[3]


def test_the_turbine_inlet_temperature_is_that_of_canteras_flame():
    result, gas = design(1), cantera.Solution("gri30.yaml")
    gas.TPX = result["liner.outlet.T"], 15e5, "N2:0.78084, O2:0.20946, AR:0.00934, CO2:0.00036"
    air = cantera.Quantity(gas, mass=result["liner.outlet.m"], constant="HP")
    gas.TPX = 288.15, 15e5, "CH4:1"
    mixture = air + cantera.Quantity(gas, mass=result["fuel_flow"], constant="HP")
    mixture.HP = mixture.h - result["combustor.unreleased"] / mixture.mass, 15e5
    mixture.equilibrate("HP")
    # Its equilibrium holds a little nitric oxide, which takes up about a kelvin.
    assert result["turbine_inlet_temperature"] == pytest.approx(mixture.T, abs=2.5)


@both
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_first_law_closes_over_every_scenario(shafts, scenario):
    series = run(shafts, scenario)
    balance = series.fuel_heat + series.starter_power - series.power - series.heat_rejected
    stored = series.stored_energy.iloc[-1] - series.stored_energy.iloc[0]
    assert abs(integral(series, balance) - stored) < 1e-3 * integral(series, series.fuel_heat)
    assert np.isfinite(series.to_numpy()).all()
    overspeed = shafts == 2 and scenario == "load-rejection"
    assert ["overspeed" in each for each in series.attrs["warnings"]] == [True] * overspeed


@both
def test_the_combustor_conserves_mass_and_energy_in_a_sudden_fuel_cut(shafts):
    plant = built(shafts)
    own = "mass volume heat_loss inlet.m inlet.h outlet.m outlet.h outlet.p fuel.h"
    names = [f"combustor.{name}" for name in own.split()]
    series = plant.simulate(until=2, step=2e-4, events=plant.shut_down(0), record=names, tolerance=1e-8)
    # The first row has the flows from before the blow-off opens.
    series = series.iloc[1:]
    chamber = series.filter(like="combustor.").rename(columns=lambda name: name.removeprefix("combustor."))
    gained = integral(series, chamber["inlet.m"] + series.fuel_flow - chamber["outlet.m"])
    assert chamber.mass.iloc[-1] - chamber.mass.iloc[0] == pytest.approx(gained, 1e-3)
    energy = chamber.mass * chamber["outlet.h"] - chamber["outlet.p"] * chamber.volume
    fed = chamber["inlet.m"] * chamber["inlet.h"] - chamber["outlet.m"] * chamber["outlet.h"] - chamber.heat_loss
    fed += series.fuel_flow * (chamber["fuel.h"] + 0.998 * lower_heating_value(plant.fuel_supply.outlet.fluid))
    assert energy.iloc[-1] - energy.iloc[0] == pytest.approx(integral(series, fed), 1e-3)


@both
def test_a_full_day_has_two_starts_and_two_stops(shafts):
    series = run(shafts, "full-day")
    names = [name for _, name in series.attrs["events"]]
    assert [names.count(each) for each in ("ignition", "starter cut-out", "fuel cut")] == [2, 2, 2]
    assert series.time.iloc[-1] == 20800
    assert series.relative_speed.loc[[0, 3000, 11500, 14000, 20800]].tolist() == pytest.approx(
        [0, 1, 0, 1, 0], abs=3e-3
    )


@both
@pytest.mark.parametrize("start", ["running", "at rest"])
def test_a_transient_left_to_settle_reaches_the_steady_solve(shafts, start):
    plant, point = gas_turbine(shafts=shafts).off_design(), {"load": 0.7, "ambient_temperature": 303.0}
    if start == "running":
        options = {"events": [Event(at=5, set=point)]}
    else:
        inputs = {**point, "load": [(500, 0.2 * (shafts - 1)), (700, 0.7)]}
        inputs |= {"speed_setpoint": [(500, 0.5), (700, 1)]} if shafts == 2 else {}
        options = {"inputs": inputs, "events": plant.start_up(), "initial": plant.at_rest()}
    last = plant.simulate(until=12000, **options).iloc[-1]
    steady = plant.set(point).solve()
    assert last[SETTLING].tolist() == pytest.approx([steady[name] for name in SETTLING], 1e-4)


@both
def test_the_built_engine_returns_to_its_design_point(shafts):
    result = built(shafts).solve()
    assert [result[name] for name in SETTLING] == pytest.approx([design(shafts)[name] for name in SETTLING], 1e-9)


@both
def test_a_cold_engine_at_rest_stays_at_ambient_temperature(shafts):
    plant = built(shafts)
    inputs, metal = {"load": 0.2 * (shafts - 1), "ambient": 300}, ["turbine_casing.T", "compressor_rotor.T"]
    series = plant.simulate(until="5 h", inputs=inputs, initial=plant.at_rest(), record=metal)
    assert series.filter(regex=r"temperature|\.T$").to_numpy() == pytest.approx(300, abs=0.02)
    assert series.relative_speed.abs().max() < 1e-3


def test_a_run_leaves_the_plant_a_design():
    plant = gas_turbine()
    assert plant.simulate("load-rejection", until=20).relative_speed.max() == pytest.approx(1.03, abs=0.01)
    assert plant.set(power="20 MW").solve()["exhaust_flow"] == pytest.approx(design(1)["exhaust_flow"] * 20 / 6.63)


def test_an_engine_of_another_size_is_similar_in_time():
    large, small = gas_turbine(power="200 MW").simulate("load-rejection"), run(1, "load-rejection")
    assert large.relative_speed.to_numpy() == pytest.approx(small.relative_speed.to_numpy(), abs=1e-4)


@both
@pytest.mark.parametrize(
    "inputs",
    [
        {"power": "300 kW", "pressure_ratio": 6, "turbine_inlet_temperature": 1200, "fuel": {"CH4": 0.6, "CO2": 0.4}},
        {"power": "90 MW", "pressure_ratio": 18, "ambient_temperature": "35 degC", "fuel": "hydrogen"},
    ],
)
def test_another_engine_starts_and_takes_its_load(shafts, inputs):
    plant = gas_turbine(shafts=shafts, **inputs)
    assert plant.simulate("cold-start", until=900).power.iloc[-1] == pytest.approx(plant.solve()["power"], 5e-3)


@both
def test_an_engine_sized_by_its_exhaust_runs_off_design(shafts):
    plant = gas_turbine(shafts=shafts).free("power", "turbine_inlet_temperature")
    rating = plant.set(exhaust_flow=100, exhaust_temperature="540 degC").solve()["power"]
    part = plant.off_design().set(load=0.6).solve()
    assert part["power"] == pytest.approx(0.6 * rating)
    assert part["exhaust_flow"] < 90


@pytest.mark.parametrize(("shafts", "mode"), [(1, {"grid": 0}), (1, {"grid": 1}), (2, {})])
def test_the_limiter_gives_up_power_for_the_exhaust_temperature(shafts, mode):
    plant = gas_turbine(shafts=shafts, exhaust_limit="500 degC").off_design().set(mode)
    last = plant.simulate(until=8000, inputs={"ambient_temperature": [(0, "15 degC"), (600, "40 degC")]}).iloc[-1]
    steady = plant.set(ambient_temperature="40 degC").solve()
    assert [last.exhaust_temperature, steady["exhaust_temperature"]] == pytest.approx([773.15, 773.15], abs=0.01)
    assert last.power == pytest.approx(steady["power"], 1e-4)
    assert steady["power"] < 0.95 * design(shafts)["power"]


def test_a_grid_holds_the_speed_until_the_breaker_opens():
    options = {"initial": {"grid": 1}, "events": [Event(at=100, set={"grid": 0, "load": 0})]}
    series = built(1).simulate(until=120, inputs={"load": [(5, 1), (6, 0.5)]}, **options)
    assert series.relative_speed.loc[:100].to_numpy() == pytest.approx(1, abs=1e-6)
    assert series.power.loc[100] == pytest.approx(6630e3 / 2, 5e-3)
    assert series.relative_speed.max() > 1.01


def test_an_engine_in_a_larger_plant_pays_for_its_back_pressure():
    plant = Flowsheet()
    plant.engine, plant.boiler, plant.stack = engine(), Cooler(T="120 degC"), Sink(p=101325 + 3000)
    plant.connect(plant.engine.exhaust, plant.boiler, plant.stack)
    result = plant.solve()
    assert 0.98 < result["engine.efficiency"] / design(1)["efficiency"] < 0.995
    duty = plant.simulate(until=600, inputs={"engine.load": [(0, 1), (60, 0.5)]})["boiler.duty"]
    assert duty.iloc[0] == pytest.approx(result["boiler.duty"])
    assert duty.iloc[-1] < 0.8 * duty.iloc[0]


def test_crossing_the_surge_line_is_reported():
    series = built(1).simulate("cold-start", until=240, initial={"fuel_control.start_fuel": 1.5})
    first = series.time[series.surge_margin < 0].iloc[0]
    assert first > 220
    assert any(f"surge line' is broken, first at {first:g} s" in each for each in series.attrs["warnings"])


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"shafts": 3}, "must be 1 or 2"),
        ({"fuel": "N2"}, "can burn"),
        ({"power": 0}, "must be positive"),
        ({"turbine_inlet_temperature": 750}, "no more than the compressor takes"),
        ({"pressure_ratio": 0.5}, "no more than the compressor takes"),
        ({"turbine_inlet_temperature": 2900}, "too little air"),
    ],
)
def test_an_impossible_engine_is_refused_in_words(inputs, message):
    with pytest.raises(SpecificationError, match=message):
        gas_turbine(**inputs).solve()


def test_part_load_needs_a_built_engine():
    with pytest.raises(SpecificationError, match="off_design"):
        gas_turbine().set(load=0.5).solve()


def test_the_ambient_is_no_output():
    assert "ambient" not in str(gas_turbine().solve()).partition("Outputs")[2]


def test_a_list_is_no_fuel():
    with pytest.raises(SpecificationError, match="fuel must be a species"):
        gas_turbine(fuel=["CH4"])
