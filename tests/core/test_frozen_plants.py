"""What a frozen plant keeps: its design, to be frozen again or given a new curve, and the phases of its streams."""

import copy
import pickle

import pytest
from CoolProp.CoolProp import PropsSI
from plants import crossing, line, steam_cycle
from pyomo.environ import Constraint, Param

from cyclewright import flowsheets
from cyclewright import units as u
from cyclewright.core import Flowsheet, Law, Result, SpecificationError, Unit, rate, variable
from cyclewright.props import Mixture
from cyclewright.studies import sensitivities, uncertainty


def orc(**given):
    plant = Flowsheet()
    plant.well, plant.drain = u.Source("Water", p=10e5, T=413, m=40), u.Sink()
    plant.river, plant.outfall = u.Source("Water", p=2e5, T=288, m=227), u.Sink()
    plant.pump, plant.turbine = u.Pump(efficiency=0.75), u.Turbine(efficiency=0.85)
    plant.boiler, plant.condenser = u.HeatExchanger(), u.HeatExchanger(pinch=5)
    plant.connect(plant.well, plant.boiler.hot, plant.drain)
    plant.connect(plant.river, plant.condenser.cold, plant.outfall)
    plant.loop(plant.pump, plant.boiler.cold, plant.turbine, plant.condenser.hot, fluid="R245fa")
    plant.turbine.inlet.fix(saturation_temperature=368, superheat=5)
    return plant.set({"pump.inlet.x": 0, **given})


def test_a_choice_that_would_flood_the_turbine_loses_and_runs_as_the_plant_that_was_sized_by_its_pinch():
    plant = orc(**{"pump.inlet.T": 302})
    design = plant.solve()
    part = plant.off_design().set({"well.m": 32}).solve()
    assert part["turbine.inlet.superheat"] == 5 and part["pump.m"] < design["pump.m"]
    assert "would leave liquid at turbine.inlet" in part.warnings[0]
    plain = orc(**{"boiler.pinch": design["boiler.pinch"]}).off_design().set({"well.m": 32}).solve()
    assert part["turbine.power"] == pytest.approx(plain["turbine.power"], rel=1e-7) and not plain.warnings


@pytest.mark.parametrize("given", [{"boiler.pinch": 8}, {"turbine.inlet.T": 373}])
def test_a_working_flow_that_was_given_beside_the_wells_follows_it(given):
    plant = orc(**{"pump.m": 30}).set(given)
    plant.set(
        {"turbine.inlet.superheat" if "turbine.inlet.T" in given else "turbine.inlet.saturation_temperature": None}
    )
    part = plant.off_design().set({"well.m": 32}).solve()
    assert part["pump.m"] < 28 and part["turbine.inlet.superheat"] >= 5 and len(part.warnings) == 1


def test_whoever_names_the_superheat_is_told_that_the_turbine_floods():
    part = orc(**{"pump.inlet.T": 302}).off_design(release="turbine.inlet.superheat").set({"well.m": 37}).solve()
    assert part["turbine.inlet.x"] < 1
    assert any(each.startswith("turbine.inlet: the R245fa is wet vapour of x = 0.") for each in part.warnings)


def boiler():
    plant = Flowsheet()
    plant.gas, plant.stack = u.Source("Air", p=1e5, T=793, m=50), u.Sink()
    plant.feed, plant.process = u.Source("Water", p=30e5, T=333, m=6), u.Sink(T=600)
    plant.economiser, plant.evaporator, plant.superheater = (u.HeatExchanger() for _ in range(3))
    plant.connect(plant.gas, plant.superheater.hot, plant.evaporator.hot, plant.economiser.hot, plant.stack)
    plant.connect(plant.feed, plant.economiser.cold, plant.evaporator.cold, plant.superheater.cold, plant.process)
    return plant.set({"economiser.cold_outlet.subcooling": 5, "evaporator.cold_outlet.superheat": 2}).off_design()


@pytest.mark.parametrize(
    ("change", "places"),
    [
        ({}, []),
        ({"gas.m": 46}, ["superheater.cold_inlet"]),
        ({"gas.m": 25}, ["process.inlet", "superheater.cold_inlet"]),
        ({"feed.m": 5}, ["economiser.cold_outlet"]),
    ],
)
def test_a_result_warns_of_wet_process_steam_a_superheater_that_boils_and_a_steaming_economiser(change, places):
    result = boiler().set(change).solve()
    assert [each.partition(":")[0] for each in result.warnings if "was designed as" in each] == places
    for place in places:
        assert 0 < PropsSI("Q", "P", result[f"{place}.p"], "H", result[f"{place}.h"], "Water") < 1


def test_a_condenser_that_no_longer_condenses_all_is_warned_of():
    plant = Flowsheet()
    plant.vapour, plant.valve, plant.out = u.Source("Propane", p=15e5, T=330, m=1), u.Valve(), u.Sink(p=5e5)
    plant.water, plant.back, plant.condenser = u.Source("Water", p=3e5, T=300, m=10), u.Sink(), u.HeatExchanger()
    plant.connect(plant.vapour, plant.condenser.hot, plant.valve, plant.out)
    plant.connect(plant.water, plant.condenser.cold, plant.back)
    plant.set({"valve.inlet.subcooling": 2}).off_design()
    assert not plant.set({"vapour.m": 0.9}).solve().warnings
    assert "no longer condenses fully" in plant.set({"vapour.m": 1.3}).solve().warnings[0]


def test_a_mixtures_cycle_can_be_frozen_again():
    plant = flowsheets.heat_pump(fluid=Mixture(mass={"Propane": 0.6, "IsoButane": 0.4})).off_design()
    before = plant.set(heat_output=8e5).solve()
    assert plant.off_design().solve()["cop"] == pytest.approx(before["cop"], rel=1e-7)


def test_a_turbine_for_wet_steam_warns_only_of_wetter_steam():
    plant = line(u.Turbine(efficiency=0.8, p=1e4), p=6e5, x=0.98, m=20).off_design()
    assert not plant.set({"source.x": 0.97}).solve().warnings
    assert "was designed as x = 0.98" in plant.set({"source.x": 0.9}).solve().warnings[0]


def test_a_transcritical_turbine_warns_of_a_dense_liquid():
    plant = line(u.Turbine(efficiency=0.8, p=8e5), "R134a", p=50e5, T=400, m=20).off_design(release="source.m")
    assert not any(each.startswith("unit") for each in plant.set({"source.T": 390}).solve().warnings)
    assert any(
        "R134a is liquid, but was designed as dry" in each for each in plant.set({"source.T": 365}).solve().warnings
    )


def numbers(result):
    return pytest.approx({name: result[name] for name in result.layout.quantities}, rel=1e-7, abs=1e-6, nan_ok=True)


@pytest.mark.parametrize("way", [lambda plant: plant, copy.deepcopy, lambda plant: pickle.loads(pickle.dumps(plant))])
def test_freezing_again_changes_the_control_and_keeps_the_design_the_load_and_the_wear(way):
    since = {"turbine.power": 30e6, "turbine.efficiency_factor": 0.97, "turbine.inlet.T": 790}
    plant = steam_cycle().off_design().set(since)
    sliding = plant.solve()
    plant = way(plant).off_design(release="turbine.swallowing_factor")
    governed = steam_cycle().off_design(release="turbine.swallowing_factor").set(since).solve()
    assert plant.solve().inputs == governed.inputs and governed["turbine.inlet.p"] == 120e5
    assert {name: plant.solve()[name] for name in governed.layout.quantities} == numbers(governed)
    again = plant.off_design().solve()
    assert {name: again[name] for name in sliding.layout.quantities} == numbers(sliding)
    assert again.warnings == sliding.warnings and again.replaced == sliding.replaced


def test_freezing_again_drops_a_value_that_a_law_now_takes_and_keeps_a_later_equation():
    plant = steam_cycle().off_design().set({"turbine.power": 30e6}).free("turbine.efficiency_factor")
    plant.wear = Constraint(expr=plant.turbine.efficiency_factor == 0.95)
    result = plant.off_design(release="turbine.power").solve()
    assert result["turbine.inlet.p"] == 120e5 and result["turbine.efficiency"] == pytest.approx(0.95 * 0.88)


@pytest.mark.parametrize("release", ["condenser.p", "nothing"])
def test_a_control_that_is_refused_leaves_the_frozen_plant_as_it_was(release):
    plant = steam_cycle().free("turbine.power").set({"pump.m": 40}).off_design().set({"pump.m": 30})
    before = plant.solve()
    with pytest.raises(SpecificationError):
        plant.off_design(release=release)
    after = plant.solve()
    assert (after.inputs, after.replaced) == (before.inputs, before.replaced)
    assert after["turbine.power"] == pytest.approx(before["turbine.power"], rel=1e-9)
    assert plant.off_design(release="turbine.swallowing_factor").solve()["pump.m"] == 30


def test_a_frozen_plant_takes_another_design():
    design = flowsheets.rankine(live_pressure=90e5).solve()
    plant = flowsheets.rankine().off_design().set(net_power=20e6).off_design(design)
    assert plant.solve()["live_pressure"] == pytest.approx(90e5)


@pytest.mark.parametrize("curve", [[(0.25, 0.7), (0.5, 0.8), (1.0, 1.0)], lambda flow: 0.6 + 0.4 * flow])
def test_a_part_load_curve_takes_effect_on_a_frozen_machine(curve):
    plant = line(u.Pump(efficiency=0.8, pressure_rise=5e5), p=1e5, T=300, m=4).off_design().set({"source.m": 2})
    assert plant.solve()["unit.efficiency"] == pytest.approx(0.8 * 0.9)
    plant.unit.part_load = curve
    assert plant.solve()["unit.efficiency"] == pytest.approx(0.8 * 0.8)
    assert plant.off_design().solve()["unit.efficiency"] == pytest.approx(0.8 * 0.8)


def test_a_law_of_heat_transfer_can_be_changed_on_a_frozen_exchanger_but_not_its_design_equations():
    hot, cold = u.Source("Water", p=5e5, T=360, m=2), u.Source("Water", p=5e5, T=310, m=3)
    plant = crossing(u.HeatExchanger(pinch=5), hot, cold)
    design = plant.solve()
    plant.off_design().set({"hot.m": 1})
    plant.exchanger.hot_film_share, plant.exchanger.film_exponent = 1.0, 0.6
    assert plant.solve()["exchanger.UA"] == pytest.approx(design["exchanger.UA"] * 0.5**0.6)
    plant.exchanger.sections = 8
    with pytest.raises(SpecificationError, match="built hardware"):
        plant.solve()


class Tank(Unit):
    """`gain` stands for a model that a later release corrects."""

    level, inflow, opening = variable("m"), variable("kg/s"), variable("-")

    def __init__(self, gain, **specifications):
        super().__init__(**specifications)
        self.gain = gain

    def equations(self):
        yield "balance", rate(self.level) == self.inflow - self.gain * self.opening * self.level**0.5

    def hardware(self, design):
        yield Law("outlet", self.opening, (self.level,))


def tank(gain):
    plant = Flowsheet()
    plant.tank = Tank(gain, level=4, inflow=1)
    plant.label(height=plant.tank.level)
    return plant


def test_a_stored_design_of_any_unit_keeps_its_hardware_under_a_corrected_model(tmp_path):
    tank(1.0).solve().save(tmp_path / "tank.json")
    design = Result.load(tmp_path / "tank.json")
    assert not tank(1.0).off_design(design).solve().warnings
    with pytest.warns(UserWarning, match="design point has moved: height is 1 m where it was 4 m"):
        plant = tank(2.0).off_design(design)
    for built in (plant.solve(), plant.off_design().solve()):
        assert built["tank.opening"] == 0.5 and "has moved" in built.warnings[0]


def test_a_stored_design_that_lacks_an_input_of_todays_plant_leaves_it_todays_value():
    design, plant = steam_cycle().solve(), steam_cycle()
    plant.generator = u.Generator(plant.turbine, efficiency=0.97)
    assert plant.off_design(design).solve()["generator.power"] == pytest.approx(0.97 * design["turbine.power"])


def test_the_design_of_another_plant_is_refused_with_the_difference():
    def ruled(ratio):
        plant = steam_cycle().free("turbine.power")
        plant.size = Param(initialize=ratio)
        plant.rule = Constraint(expr=plant.turbine.power == plant.size * 1e6)
        return plant

    with pytest.raises(SpecificationError, match="equation 'rule'"):
        ruled(40).off_design(ruled(50).solve())
    heated = {fluid: line(u.Heater(duty=1e4), fluid, p=1e5, T=300, m=1) for fluid in ("Argon", "Nitrogen")}
    with pytest.raises(SpecificationError, match="is Argon, not this plant's Nitrogen"):
        heated["Nitrogen"].off_design(heated["Argon"].solve())
    with pytest.raises(SpecificationError, match="not of this plant"):
        steam_cycle().off_design(flowsheets.heat_pump().solve())


def test_factors_of_wear_are_inputs_of_sensitivities_and_uncertainty():
    plant = line(u.Pump(efficiency=0.8, pressure_rise=5e5), p=1e5, T=300, m=4).off_design()
    # The power is the ideal one over the efficiency.
    assert sensitivities(plant, ["unit.power"], relative=True)["unit.efficiency_factor"].iloc[0] == pytest.approx(-1)
    table = uncertainty(plant, {"unit.efficiency_factor": "2 %"}, ["unit.power"], samples=4)
    assert table["uncertainty"].iloc[0] == pytest.approx(0.02 * table["value"].iloc[0])
    assert "unit.efficiency_factor" not in plant.solve().inputs
