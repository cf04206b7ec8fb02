"""What the laws replace, what is asked, and the factors for fouling and wear."""

import ast
import re

import pytest
from plants import crossing, line, steam_cycle
from pyomo.environ import Constraint

from cyclewright import flowsheets, report
from cyclewright import units as u
from cyclewright.core import Flowsheet, Law, Result, SpecificationError, variable
from cyclewright.core.solving.freezing.imposing import impose, plan_of
from cyclewright.studies import fit, sweep


def offered(text):
    return [ast.literal_eval(each) for each in re.findall(r"release=(\(.*?[\",]\))", text)]


def asked(plant, **options):
    with pytest.raises(SpecificationError) as caught:
        plant.off_design(**options)
    return offered(str(caught.value))


def ways(plant, **options):
    """Those that its warning names, the one that was taken first. Each can be given, and leaves nothing to warn of."""
    (notice,) = (each for each in plant.off_design(**options).solve().warnings if "release=" in each)
    taken = plant.replaced
    for way in offered(notice)[::-1]:
        assert not any("release=" in each for each in plant.off_design(release=way).solve().warnings)
        assert set(way) <= set(plant.replaced.values())
    assert plant.replaced == taken
    return offered(notice)


def water_to_water(**sizing):
    hot, cold = u.Source("Water", p=5e5, T=360, m=2), u.Source("Water", p=5e5, T=310, m=3)
    return crossing(u.HeatExchanger(**sizing), hot, cold)


def test_what_each_law_replaced_is_in_the_plant_its_results_and_their_files(tmp_path):
    plant = steam_cycle()
    assert plant.replaced == {}
    replaced = plant.off_design().replaced
    assert replaced["turbine: Stodola's cone"] == "turbine.inlet.p"
    plant.solve().save(tmp_path / "part.json")
    assert Result.load(tmp_path / "part.json").replaced == replaced
    assert "Stodola's cone" in str(plant.solve())


def test_friction_between_two_boundaries_never_gives_up_the_load_and_every_way_serves():
    plant = line(u.Pipe(), p=3e5, T=300, m=2).free("unit.pressure_drop").set({"sink.p": 2e5})
    assert ways(plant) == [("sink.inlet.p",), ("source.outlet.p",), ("unit.drop_factor",)]
    assert plant.set({"source.m": 1}).solve()["sink.p"] == pytest.approx(2.75e5, 1e-4)
    assert plant.off_design(release="source.m").set({"sink.p": 2.75e5}).solve()["source.m"] == pytest.approx(1, 1e-4)


def test_a_stack_stays_at_the_pressure_of_the_atmosphere():
    plant = line(u.Pipe(), "Nitrogen", p=1.04e5, T=800, m=2).free("unit.pressure_drop").set({"sink.p": 1e5})
    assert ways(plant)[0] == ("source.outlet.p",)


def test_of_two_outlet_temperatures_the_hot_one_gives_way_unless_the_user_says_otherwise():
    plant = water_to_water().free("cold.m").set({"hot_sink.T": 330, "cold_sink.T": 325})
    assert ways(plant) == [("hot_sink.inlet.T",), ("cold_sink.inlet.T",)]
    part = plant.off_design(release="cold_sink.T").set({"hot.m": 1}).solve()
    assert part["hot_sink.T"] == 330 and part["cold_sink.T"] > 326


def test_a_duty_goes_where_it_sized_the_exchanger_and_stays_where_it_is_the_load():
    assert water_to_water(duty=2e5).off_design().replaced == {"exchanger: area": "exchanger.duty"}
    plant = flowsheets.heat_pump()
    design = plant.solve()
    plant.free("condenser_pinch").set(high_pressure=design["high_pressure"])
    assert plant.off_design().replaced["condenser: area"] == "high_pressure"


def test_a_cone_never_leaves_a_deep_vacuum_to_float():
    plant = steam_cycle().free("condenser.p").set({"turbine.pressure_ratio": 1500})
    assert plant.off_design().replaced["turbine: Stodola's cone"] == "turbine.inlet.p"
    assert asked(steam_cycle().free("turbine.power").set({"pump.m": 40}), release="condenser.p") == [
        ("turbine.inlet.p",)
    ]


def test_a_turbine_gives_up_its_own_ratio_before_its_supply_and_never_the_atmosphere():
    plant = line(u.Turbine(efficiency=0.9, pressure_ratio=1.5), "Nitrogen", p=3e5, T=800, m=10)
    assert plant.off_design().replaced["unit: Stodola's cone"] == "unit.pressure_ratio"
    plant = line(u.Turbine(efficiency=0.8, p=3e4), "Nitrogen", p=101325, T=290, m=1)
    assert ways(plant)[0] == ("unit.swallowing_factor",)


def test_steam_at_one_bar_is_no_atmosphere_and_slides():
    part = line(u.Turbine(efficiency=0.85, p=1e4), p=1e5, T=450, m=20).off_design().set({"source.m": 14}).solve()
    # Stodola's cone for an ideal gas at one temperature.
    assert part["source.p"] == pytest.approx((0.49 * (1e10 - 1e8) + 1e8) ** 0.5, rel=3e-3) and not part.warnings


def test_a_power_given_beside_the_load_may_have_sized_the_evaporator():
    plant = flowsheets.recuperated_orc().free("pinch").set(net_power=1.6e6)
    assert ways(plant) == [("net_power",)]


def test_a_released_name_goes_to_its_own_law():
    replaced = flowsheets.rankine().off_design(release="net_power").replaced
    assert replaced["high_turbine: Stodola's cone"] == "net_power"
    assert {"reheat_pressure", "deaerator_pressure"} < set(replaced.values())


def test_a_users_own_equation_for_a_unit_is_replaced_only_if_asked():
    def plant():
        built = water_to_water()
        built.film = Constraint(expr=built.exchanger.UA == 4000 * built.hot.outlet.m)
        return built

    refused = plant()
    before = refused.solve()
    assert asked(refused)[:2] == [("film",), ("exchanger.UA_factor",)]
    assert refused.solve().inputs == before.inputs and "exchanger.UA_factor" not in refused.solve()
    own = plant().off_design(release="exchanger.UA_factor").set({"hot.m": 3}).solve()
    assert own["exchanger.UA"] == pytest.approx(12000) and not own.warnings
    law = plant().off_design(release="film").set({"hot.m": 1}).solve()
    assert law["exchanger.UA"] == pytest.approx(8000 / (0.5 * 2**0.8 + 0.5))


def test_an_extraction_for_a_process_is_held_unless_the_user_lets_it_slide():
    def plant():
        built = Flowsheet()
        built.steam, built.tap = u.Source("Water", p=60e5, T=750, m=20), u.Splitter()
        built.high, built.low = u.Turbine(efficiency=0.85, p=6e5), u.Turbine(efficiency=0.85)
        built.exhaust, built.process = u.Sink(p=1e4), u.Sink(m=8)
        built.connect(built.steam, built.high, built.tap, built.low, built.exhaust)
        built.connect(built.tap, built.process)
        return built

    held, sliding = (plant().off_design(release=way).set({"steam.m": 14}).solve() for way in ways(plant()))
    assert held["process.p"] == 6e5 and sliding["process.p"] < 3.2e5
    assert held["low.swallowing_factor"] == pytest.approx(0.5, rel=0.08)
    wide_open = plant().off_design(release="low.swallowing_factor").set({"steam.m": 21}).solve()
    assert "swallowing_factor is at most 1" in wide_open.warnings[0]


def test_a_users_law_takes_what_it_lists():
    class Orifice(u.Passage):
        drop = variable("Pa")

        def equations(self):
            yield from super().equations()
            yield "drop", self.drop == self.inlet.p - self.outlet.p
            yield "throttling", self.outlet.h == self.inlet.h

        def hardware(self, design):
            law = self.inlet.m**2 == design(self.inlet.m**2 / self.drop) * self.drop
            yield Law("orifice", law, (self.drop,), (self.inlet.m,))

    plant = line(Orifice(p=1e5), p=5e5, T=300, m=2).off_design()
    assert plant.set({"source.p": 2e5}).solve()["source.m"] == pytest.approx(1)


def test_fouling_is_set_swept_and_fitted():
    plant = water_to_water(pinch=10).off_design()
    clean = plant.solve()["exchanger.UA"]
    frame = sweep(plant, {"exchanger.UA_factor": [0.5, 1]}, outputs=["exchanger.UA"], workers=1)
    assert list(frame["exchanger.UA"]) == pytest.approx([clean / 2, clean])
    assert plant.set({"exchanger.UA": 0.7 * clean}).solve()["exchanger.UA_factor"] == pytest.approx(0.7)
    plant.set({"exchanger.UA": None, "exchanger.UA_factor": 0.6})
    readings = sweep(plant, {"hot.m": [1, 2, 3]}, outputs=["cold_sink.T"], workers=1)[["hot.m", "cold_sink.T"]]
    for start in (None, 0.8):
        found = fit(plant.set({"exchanger.UA_factor": start}), ["exchanger.UA_factor"], readings)
        assert found.parameters["value"].iloc[0] == pytest.approx(0.6, rel=1e-5)


def test_wear_scales_a_turbines_efficiency_and_what_it_swallows():
    plant = line(u.Turbine(efficiency=0.9, p=1e5), "Nitrogen", p=10e5, T=600, m=5).off_design(release="source.m")
    worn = plant.set({"unit.efficiency_factor": 0.95, "unit.swallowing_factor": 1.02}).solve()
    assert worn["source.m"] == pytest.approx(5.1)
    assert worn["unit.efficiency"] == pytest.approx(0.9 * 0.95 * (1 - 0.2 * 0.02**2))


def test_a_fouled_compressor_makes_a_gas_turbine_burn_more_and_open_its_vanes():
    plant = flowsheets.gas_turbine().off_design().set(load=0.8)
    clean, fouled = plant.solve(), plant.set({"compressor.efficiency_factor": 0.98}).solve()
    # The point also moves on the map.
    assert 0.97 < fouled["compressor_efficiency"] / clean["compressor_efficiency"] < 0.99
    assert fouled["fuel_flow"] > 1.005 * clean["fuel_flow"]
    narrowed = plant.set({"compressor.swallowing_factor": 0.97}).solve()
    assert narrowed["compressor.guide_vanes"] > fouled["compressor.guide_vanes"] + 0.01


def test_a_copy_follows_a_design_that_is_still_free():
    both, plan = Flowsheet(), plan_of(flowsheets.recuperated_orc())
    design, point = flowsheets.recuperated_orc(), flowsheets.recuperated_orc(source_flow=35)
    design.solve()
    impose(point, plan, against=design)
    both.design, both.point = design, point
    together = both.set({"design.pinch": 5, "design.live_pressure": 6e5}).solve()
    alone = flowsheets.recuperated_orc(pinch=5, live_pressure=6e5).off_design().set(source_flow=35).solve()
    assert together["point.net_power"] == pytest.approx(alone["net_power"], rel=1e-7)


@pytest.mark.parametrize("name", ["steam_plant", "combined_cycle"])
def test_a_steam_plant_runs_from_40_to_105_per_cent_of_its_exhaust(name):
    plant = getattr(flowsheets, name)()
    design = plant.solve()
    plant.off_design()
    results = [plant.set(exhaust_flow=368 * share).solve() for share in (0.7, 0.4, 1.05, 1)]
    assert not any(each.warnings for each in results)
    powers = [each["net_power"] for each in results]
    assert powers[1] < powers[0] < powers[3] < powers[2]
    assert powers[3] == pytest.approx(design["net_power"], rel=1e-8)


def drawn(**units):
    plant = Flowsheet()
    for name, unit in units.items():
        setattr(plant, name, unit)
    return plant


def test_the_report_shows_what_each_law_replaced(tmp_path):
    report.write_report(water_to_water(pinch=10).off_design().solve(), tmp_path / "part.html")
    assert re.search(r"exchanger: area.{0,80}exchanger\.pinch", (tmp_path / "part.html").read_text("utf-8"), re.S)


def test_of_two_turbines_on_one_header_only_one_sets_its_pressure():
    def plant():
        built = drawn(
            steam=u.Source("Water", p=60e5, T=750, m=30),
            header=u.Splitter(),
            main=u.Turbine(efficiency=0.85, pressure_ratio=20),
            drive=u.Turbine(efficiency=0.7, power=1e6),
            join=u.Mixer(),
            exhaust=u.Sink(),
        )
        built.connect(built.steam, built.header, built.main, built.join, built.exhaust)
        built.connect(built.header, built.drive, built.join)
        return built

    assert ways(plant())[0] == ("drive.swallowing_factor",)
    more = plant().off_design(release="drive.swallowing_factor").set({"steam.m": 31.5}).solve()
    assert more["exhaust.p"] == pytest.approx(1.05 * 3e5, rel=0.01) and more["drive.power"] == 1e6


def test_a_supply_temperature_that_sets_its_own_flow_is_held():
    def plant():
        built = drawn(
            steam=u.Source("Water", p=3e5, T=500, m=1),
            drain=u.Sink(x=0),
            back=u.Source("Water", p=6e5, T=320),
            supply=u.Sink(T=390),
            desuperheater=u.HeatExchanger(),
            condenser=u.HeatExchanger(),
        )
        built.connect(built.steam, built.desuperheater.hot, built.condenser.hot, built.drain)
        built.connect(built.back, built.condenser.cold, built.desuperheater.cold, built.supply)
        return built.set({"desuperheater.hot_outlet.x": 1})

    part = plant().off_design().set({"steam.m": 0.9}).solve()
    assert part["supply.T"] == 390 and ways(plant())[1] == ("supply.inlet.T",)


def test_feed_water_on_the_level_of_a_deaerator_is_no_extraction():
    plant = flowsheets.rankine().free("net_power")
    assert "deaerator_pressure" in plant.set({"feed_pump.inlet.m": 40}).off_design().replaced.values()


def test_a_name_for_one_law_does_not_settle_the_tie_of_another():
    def plant():
        built = water_to_water(hot_pressure_drop=1e4).free("cold.m")
        return built.set({"hot_sink.T": 330, "cold_sink.T": 325})

    assert [way[1] for way in ways(plant(), release="exchanger.hot_drop_factor")] == [way[0] for way in ways(plant())]


def test_a_load_beyond_the_hardware_is_refused_with_the_unit_that_fails():
    plant = flowsheets.heat_pump().off_design()
    assert "generic part-load curve" in plant.set(heat_output=3e6).solve().warnings[0]
    assert not plant.set(heat_output=1e6).solve().warnings
    with pytest.raises(SpecificationError, match=r"compressor: its efficiency_factor"):
        plant.set({"compressor.efficiency_factor": 1.5}).solve()


@pytest.mark.parametrize("unit", [lambda: u.Turbine(efficiency=0.8), u.Valve])
def test_no_flow_runs_back_through_a_turbine_or_a_valve_to_the_higher_pressure(unit):
    plant = drawn(a=u.Source("Water", p=9e5, T=600, m=1), tap=u.Splitter(), b=u.Sink(m=2), unit=unit(), c=u.Sink(p=1e5))
    plant.connect(plant.a, plant.tap, plant.b)
    plant.connect(plant.tap, plant.unit, plant.c)
    with pytest.raises(SpecificationError, match="unit: the flow through it would be reversed"):
        plant.solve()


def test_a_condenser_keeps_its_condensate_and_lets_the_river_warm_as_it_will():
    plant = crossing(u.HeatExchanger(), u.Source("Water", p=1e4, x=0.9, m=10), u.Source("Water", p=2e5, T=290))
    assert plant.set({"hot_sink.x": 0, "cold_sink.T": 305}).off_design().replaced == {
        "exchanger: area": "cold_sink.inlet.T"
    }


def test_a_heating_plant_keeps_its_power_and_lets_the_temperature_between_its_heaters_follow():
    plant = drawn(
        steam=u.Source("Water", p=60e5, T=750),
        tap=u.Splitter(),
        bleed=u.Splitter(),
        process=u.Sink(m=5),
        back=u.Source("Water", p=10e5, T=323),
        supply=u.Sink(T=373),
        **{name: u.Turbine(efficiency=0.85) for name in ("high", "middle", "low")},
        **{name: u.HeatExchanger(pinch=4) for name in ("first", "second")},
        **{name: u.Sink(x=0) for name in ("drain1", "drain2")},
    )
    plant.generator = u.Generator(plant.high, plant.middle, plant.low, efficiency=0.98, power=20e6)
    plant.connect(
        plant.steam, plant.high, plant.tap, plant.middle, plant.bleed, plant.low, plant.first.hot, plant.drain1
    )
    plant.connect(plant.tap, plant.process)
    plant.connect(plant.bleed, plant.second.hot, plant.drain2)
    plant.connect(plant.back, plant.first.cold, plant.second.cold, plant.supply)
    plant.set({"high.p": 12e5, "first.cold_outlet.T": 348})
    offers = ways(plant)
    assert set(offers[0]) == {"first.cold_outlet.T", "middle.swallowing_factor"}
    assert not any("generator.power" in way for way in offers)
    part = plant.set({"generator.power": 10e6}).solve()
    assert (part["process.p"], part["supply.T"], part.warnings) == (12e5, 373, ())
