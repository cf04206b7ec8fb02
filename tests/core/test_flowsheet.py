import copy
import pickle

import pyomo.environ as pyomo
import pytest
from CoolProp.CoolProp import PropsSI
from plants import assert_conserved, line, steam_cycle
from pyomo.network import Arc

from cyclewright.core import (
    ConvergenceError,
    CyclewrightError,
    Flowsheet,
    SpecificationError,
    Unit,
    inlet_port,
    outlet_port,
    variable,
)
from cyclewright.flowsheets import rankine
from cyclewright.units import Cooler, Heater, Pump, Sink, Source, Turbine


def turbine_drop(p=120e5, T=803.15):
    h, s = (PropsSI(key, "P", p, "T", T, "Water") for key in "HS")
    return 0.88 * (h - PropsSI("H", "P", 8e3, "S", s, "Water"))


def test_the_flow_of_a_steam_cycle_follows_from_its_power_and_the_other_way_round():
    plant = steam_cycle()
    result = plant.solve()
    assert result["pump.inlet.m"] == pytest.approx(50e6 / turbine_drop(), rel=1e-8)
    assert_conserved(result)
    assert plant.free("turbine.power").set({"boiler.inlet.m": 10}).solve()["turbine.power"] == pytest.approx(
        10 * turbine_drop()
    )


def test_new_values_and_specifications_need_no_new_compilation():
    plant = steam_cycle()
    plant.solve()
    compiled = plant._problem()
    assert plant.set({"turbine.inlet.p": "90 bar"}).solve()["pump.inlet.m"] == pytest.approx(50e6 / turbine_drop(90e5))
    plant.free("turbine.power").set({"pump.inlet.m": 3}).solve()
    assert plant._problem() is compiled


def test_a_result_never_changes():
    plant = steam_cycle()
    result = plant.solve()
    before = dict(result)
    plant.set({"turbine.inlet.T": 700}).solve()
    assert dict(result) == before
    assert result["turbine.outlet.sound_speed"] == steam_cycle().solve()["turbine.outlet.sound_speed"]
    with pytest.raises(TypeError):
        result["turbine.power"] = 1


def test_a_users_constraint_parameter_and_expression_take_part_and_their_changes_are_noticed():
    plant = steam_cycle().free("turbine.power")
    plant.demand = pyomo.Param(initialize=40e6, mutable=True)
    plant.net = pyomo.Expression(expr=plant.turbine.power - plant.pump.power)
    plant.contract = pyomo.Constraint(expr=plant.net == plant.demand)

    def net():
        result = plant.solve()
        return result["turbine.power"] - result["pump.power"]

    assert net() == pytest.approx(40e6)
    plant.set(demand=30e6)
    assert net() == pytest.approx(30e6)
    plant.net.set_value(2 * (plant.turbine.power - plant.pump.power))
    assert net() == pytest.approx(15e6)
    plant.contract.set_value(plant.net == 10e6)
    assert net() == pytest.approx(5e6)
    plant.contract.deactivate()
    with pytest.raises(SpecificationError, match="Too few"):
        plant.solve()


def test_indexed_variables_blocks_and_python_functions_of_a_user_work():
    plant = steam_cycle()
    plant.costs = pyomo.Block()
    plant.costs.price = pyomo.Var(["turbine", "pump"], bounds=(0, None))
    plant.costs.scaled = pyomo.ExternalFunction(lambda power: (power / 1e6) ** 0.7)
    plant.costs.rules = pyomo.ConstraintList()
    for name in plant.costs.price:
        plant.costs.rules.add(plant.costs.price[name] ** 2 == plant.costs.scaled(plant.component(name).power))
    assert plant.solve()["costs.price[turbine]"] == pytest.approx(50**0.35)
    plant.free("turbine.power").set({"costs.price[turbine]": 2})
    assert plant.solve()["turbine.power"] == pytest.approx(4 ** (1 / 0.7) * 1e6)


class Collector(Unit):
    inlet = inlet_port()
    outlet = outlet_port()
    area = variable("m^2")

    def equations(self):
        yield "mass", self.outlet.m == self.inlet.m
        yield "pressure", self.outlet.p == self.inlet.p
        gain = 700 - 4 * ((self.inlet.T + self.outlet.T) / 2 - 293.15)
        yield "energy", self.inlet.m * (self.outlet.h - self.inlet.h) == self.area * gain


def test_a_users_unit_needs_no_registration_and_solves_both_ways():
    plant = line(Collector(area="20 m^2"), p=3e5, T=300, m=0.1)
    T = plant.solve()["sink.T"]
    heat = 0.1 * (PropsSI("H", "P", 3e5, "T", T, "Water") - PropsSI("H", "P", 3e5, "T", 300, "Water"))
    assert heat == pytest.approx(20 * (700 - 4 * ((300 + T) / 2 - 293.15)))
    assert line(Collector(), p=3e5, T=300, m=0.1).set({"sink.T": T}).solve()["unit.area"] == pytest.approx(20)


def test_arcs_may_be_drawn_by_hand():
    plant = Flowsheet()
    plant.source, plant.heater, plant.sink = Source("Water", p=1e5, T=300, m=1), Heater(duty=1e4), Sink()
    plant.first = Arc(source=plant.source.outlet, destination=plant.heater.inlet)
    plant.second = Arc(source=plant.heater.outlet, destination=plant.sink.inlet)
    result = plant.solve()
    assert result["sink.h"] - result["source.h"] == pytest.approx(1e4)


def test_a_flowsheet_is_a_block_of_a_larger_one():
    island = Flowsheet()
    island.pump, island.boiler = Pump(efficiency=0.8), Heater(p="120 bar", T="530 degC")
    island.connect(island.pump, island.boiler)
    island.label(inlet=island.pump.inlet, outlet=island.boiler.outlet, heat=island.boiler.duty)
    plant = Flowsheet()
    plant.island, plant.turbine, plant.condenser = island, Turbine(efficiency=0.88, power=50e6), Cooler(p=8e3, x=0)
    plant.loop(plant.island, plant.turbine, plant.condenser, fluid="Water")
    plant.second = steam_cycle()
    result, alone = plant.solve(), steam_cycle().solve()
    assert result["island.heat"] == result["island.boiler.duty"] == pytest.approx(alone["boiler.duty"])
    assert result["second.boiler.duty"] == pytest.approx(alone["boiler.duty"])


def test_a_flowsheet_that_was_solved_alone_can_still_become_a_block():
    plant, inner = Flowsheet(), steam_cycle()
    expected = inner.solve()["boiler.duty"]
    plant.inner = inner
    assert plant.solve()["inner.boiler.duty"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda plant: plant.clone(), lambda plant: pickle.loads(pickle.dumps(plant))]
)
def test_a_copy_is_independent(duplicate):
    plant = steam_cycle()
    flow = plant.solve()["pump.inlet.m"]
    assert duplicate(plant).set({"turbine.power": 25e6}).solve()["pump.inlet.m"] == pytest.approx(flow / 2)
    assert plant.solve()["pump.inlet.m"] == pytest.approx(flow)


def test_a_refused_set_changes_nothing():
    plant = steam_cycle()
    with pytest.raises(SpecificationError):
        plant.set({"turbine.power": "10 MW", "turbine.inlet.p": "3 kg"})
    assert plant.solve()["turbine.power"] == 50e6


def test_ipopt_agrees_with_newton_and_is_silent_unless_asked(capfd):
    expected = steam_cycle().solve()["pump.inlet.m"]
    assert steam_cycle().solve(solver="casadi")["pump.inlet.m"] == pytest.approx(expected, rel=1e-7)
    assert capfd.readouterr() == ("", "")
    steam_cycle().solve(verbose=True)
    assert "Ipopt" in capfd.readouterr().out


def test_an_optimum_stops_at_a_users_limit_and_prices_it():
    def best(wetness):
        plant = steam_cycle()
        plant.dry = pyomo.Constraint(expr=plant.turbine.outlet.x >= wetness)
        return plant.optimize(minimize="boiler.duty", vary={"turbine.inlet.p": ("20 bar", "300 bar")})

    result = best(0.88)
    assert result["turbine.outlet.x"] == pytest.approx(0.88, abs=1e-6)
    worth = (best(0.881)["boiler.duty"] - best(0.879)["boiler.duty"]) / 0.002
    assert dict(result.active_limits) == pytest.approx({"dry": worth}, rel=1e-3)


def test_a_broken_inequality_is_a_warning_on_a_solve():
    plant = steam_cycle()
    plant.dry = pyomo.Constraint(expr=plant.turbine.outlet.x >= 0.95)
    (warning,) = plant.solve().warnings
    assert "'dry'" in warning
    assert "below 0.95" in warning


def test_limits_that_cannot_be_kept_are_named_and_the_plant_stays_as_it_was():
    plant = steam_cycle()
    before = plant.solve()
    plant.dry = pyomo.Constraint(expr=plant.turbine.outlet.x >= 0.95)
    with pytest.raises(ConvergenceError, match="'dry'"):
        plant.optimize(minimize="boiler.duty", vary={"turbine.inlet.p": (130e5, 200e5)})
    assert plant.solve()["boiler.duty"] == pytest.approx(before["boiler.duty"], rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"vary": {"turbine.inlet.p": (1e6, 2e6)}}, "maximize="),
        ({"maximize": "turbine.powr", "vary": {"turbine.inlet.p": (1e6, 2e6)}}, "turbine.power"),
        ({"maximize": "turbine.power"}, "what to vary"),
        ({"maximize": "pump.power", "vary": {"turbine.inlet.p": 5}}, "pair"),
        ({"maximize": "pump.power", "vary": {"turbine.inlet.p": (2e6, 1e6)}}, "wrong way round"),
        ({"maximize": "pump.power", "vary": {"boiler.duty": (1e6, 2e6)}}, "Too many"),
    ],
)
def test_a_badly_posed_optimisation_is_explained(arguments, said):
    plant = steam_cycle()
    with pytest.raises(CyclewrightError, match=said):
        plant.optimize(**arguments)
    assert plant.check()


def test_pyomos_own_expansion_of_arcs_does_no_harm():
    plant, expected = rankine(), rankine().solve()["mass_flow"]
    pyomo.TransformationFactory("network.expand_arcs").apply_to(plant)
    assert plant.solve()["mass_flow"] == pytest.approx(expected)


class Orifice(Unit):
    m = variable("kg/s")
    drop = variable("Pa", bounds=(0, None))

    def equations(self):
        yield "flow", self.m == 0.01 * pyomo.sqrt(self.drop)


def test_the_infinite_slope_of_a_root_at_zero_hides_no_residual():
    plant = Flowsheet()
    plant.orifice = Orifice(drop=0)
    plant.y = pyomo.Var()
    plant.law = pyomo.Constraint(expr=2 * plant.y == 1 + plant.orifice.drop**0.8)
    assert plant.solve()["y"] == pytest.approx(0.5)
    assert plant.free("orifice.drop").set({"orifice.m": 1}).solve()["orifice.drop"] == pytest.approx(1e4)


def test_constraints_that_are_exchanged_or_filled_in_later_are_noticed():
    plant = steam_cycle().free("turbine.power")
    plant.rules, plant.later = pyomo.ConstraintList(), pyomo.Constraint()
    for power in (1e6, 2e6):
        plant.rules.clear()
        plant.rules.add(plant.turbine.power == power)
        assert plant.solve()["turbine.power"] == pytest.approx(power)
    plant.later.set_value(plant.turbine.power <= 1e6)
    assert "'later'" in plant.solve().warnings[0]


def test_a_variable_that_equals_a_fixed_one_keeps_its_bounds():
    plant = steam_cycle()
    plant.rating = pyomo.Var(bounds=(0, 40e6))
    plant.rated = pyomo.Constraint(expr=plant.rating == plant.turbine.power)
    with pytest.raises(SpecificationError, match=r"rating equals turbine\.power .* above"):
        plant.solve()
    assert plant.set({"turbine.power": 40e6}).solve()["rating"] == 40e6


def test_a_parameter_needs_a_number_in_its_domain_only_where_it_is_used():
    plant = steam_cycle().free("turbine.power")
    plant.site = pyomo.Param(mutable=True, initialize="north", within=pyomo.Any)
    plant.demand = pyomo.Param(mutable=True, within=pyomo.NonNegativeReals)
    plant.contract = pyomo.Constraint(expr=plant.turbine.power == plant.demand)
    with pytest.raises(SpecificationError, match="'demand' needs a number"):
        plant.solve()
    with pytest.raises(SpecificationError, match="NonNegativeReals"):
        plant.set({"turbine.inlet.p": 90e5, "demand": -1})
    assert plant.set(demand=50e6).solve()["pump.inlet.m"] == pytest.approx(50e6 / turbine_drop())


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        (lambda plant: plant.define("heat_input", "W", plant.boiler.duty), "already"),
        (lambda plant: plant.define("heat", "W", "boiler.duty"), "expression"),
        (lambda plant: plant.label(net_power="boiler.duty", other="boiler.dutty"), "Unknown name"),
        (lambda plant: plant.solve(start="design.json"), "Result.load"),
        (lambda plant: plant.off_design("design.json"), "Result.load"),
    ],
)
def test_a_mistaken_call_is_refused_and_changes_nothing(mistake, said):
    plant = rankine()
    with pytest.raises(SpecificationError, match=said):
        mistake(plant)
    assert plant.solve()["net_power"] == 50e6


def test_a_limit_that_is_undefined_throughout_does_not_stop_an_optimisation():
    plant = steam_cycle()
    plant.odd = pyomo.Constraint(expr=pyomo.sqrt(1e6 - plant.turbine.power) <= 5)
    result = plant.optimize(minimize="boiler.duty", vary={"turbine.inlet.p": (50e5, 90e5)})
    assert result["turbine.inlet.p"] == pytest.approx(90e5, rel=1e-5)
