"""The steam plant with all 33 stages, against Stoklasa (2025) and the conservation laws."""

import math

import pytest
from plants import assert_conserved
from published_steam import STAGES, celsius, printed, solved

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import steam_plant
from cyclewright.units.steam.blade_table import DEFAULT_BLADES

# Name, condensing mode, winter, factor to SI, relative tolerance, tolerance in the figure's own unit.
TOTALS = [
    ("terminal_power", "40417", "36777", 1e3, 1.5e-3, 0),
    ("internal_power", "41872", "38101", 1e3, 1.5e-3, 0),
    ("turbine.efficiency", "0.821", "0.837", 1, 0, 0.002),
    ("turbine.stage33.exit.h", "2271.7", "2310.5", 1e3, 0, 1),
    ("turbine.diaphragm.pressure_drop", "0.09", "0.37", 1e5, 0, 0.01),
    ("turbine.piston.leakage", "3.12", "3.12", 1, 5e-3, 0),
    ("turbine.blading_thrust", "527.1", "503.3", 1e3, 5e-3, 0),
    ("turbine.thrust", "54.36", "30.61", 1e3, 0, 1.5),
    ("turbine.control_stage.power", "2564.4", "2564.4", 1e3, 5e-3, 0),
    ("turbine.control_stage.exit.p", "45.87", "45.87", 1e5, 3e-3, 0),
    ("tank_valve.pressure_drop", "0.53", "0.53", 1e5, 0, 0.01),
]
GLANDS = {"front_inner": "0.14", "front_middle": "0.02", "front_outer": "0.03", "rear_inner": "0.03"}


def published(heat=0):
    return solved(turbine="stages", as_published=True, district_heat=heat)


@pytest.mark.parametrize(("name", "summer", "winter", "factor", "rel", "within"), TOTALS)
def test_the_totals_are_the_published_ones_in_both_modes(name, summer, winter, factor, rel, within):
    assert published()[name] == printed(summer, factor, rel=rel, within=within)
    assert published(30e6)[name] == printed(winter, factor, rel=rel, within=within)


def test_heaters_glands_and_stack_settle_where_the_source_finds_them():
    for result, rise in ((published(), "31"), (published(30e6), "22")):
        assert result["heater1.cold_outlet.T"] - result["heater1.cold_inlet.T"] == printed(rise)
        assert result["tank.outlet.T"] - result["heater2.cold_outlet.T"] == printed("15")
        assert result["stack_temperature"] == celsius("209.1", 0.6)
        for name, flow in {**GLANDS, "rear_middle": "0.03", "rear_outer": "0.03"}.items():
            assert result[f"turbine.seals.{name}.leakage"] == printed(flow, rel=5e-3)
    assert published()["turbine.reheat_factor"] == printed("1.035", within=0.005)
    assert published(30e6)["turbine.extraction2.axial_gap"] == printed("0.204", rel=5e-3)


@pytest.mark.parametrize("row", STAGES, ids=lambda row: row["stage"])
def test_every_stage_agrees_with_its_table(row):
    number = int(row["stage"])

    def ours(name):
        return published()[f"turbine.stage{number}.{name}"]

    columns = {"P_i_kW": ("power", 1e3), "p_2_bar": ("exit.p", 1e5), "m_kg_s": ("inlet.m", 1), "F_a_N": ("thrust", 1)}
    columns |= {
        "c_1_m_s": ("c1", 1),
        "c_2_m_s": ("c2", 1),
        "w_2_m_s": ("w2", 1),
        "sigma_t_MPa": ("tensile_stress", 1e6),
    }
    for column, (name, factor) in columns.items():
        assert ours(name) == printed(row[column], factor, rel=5e-3), column
    assert ours("exit.h") == printed(row["i_2_kJ_kg"], 1e3, within=1)
    assert ours("efficiency") == printed(row["eta_i"], within=0.002)
    # The printed blade counts of rotor 27 and stator 28 are not those of their forces, and the entry velocity of
    # stage 30 does not follow the source's own equation.
    assert ours("rotor.bending_stress") == printed(row["sigma_o_R_MPa"], 1e6, rel=0.02 if number == 27 else 5e-3)
    if number != 30:
        assert ours("stator.bending_stress") == printed(row["sigma_o_S_MPa"], 1e6, rel=0.02 if number == 28 else 5e-3)


def test_the_source_loses_the_heat_of_the_piston_steam_and_the_default_keeps_it():
    assert published()["turbine.return_pipe.heat_loss"] == printed("1.8", 1e6)
    result = solved(turbine="stages")
    assert result["turbine.return_pipe.heat_loss"] == pytest.approx(0, abs=1e-3)
    assert result["terminal_power"] == printed("40417", 1e3, rel=0.015)
    assert_conserved(result)
    assert not result.warnings


@pytest.mark.parametrize(
    "site",
    [
        {"scheme": "hrsg_preheat", "district_heat": 20e6, "live_pressure": 80e5},
        {"scheme": "hrsg_district_heat", "district_heat": 40e6, "exhaust_flow": 300, "ambient_temperature": 283.15},
    ],
)
def test_the_same_machine_runs_in_other_schemes_and_at_other_sites(site):
    assert_conserved(solved(turbine="stages", **site))


def test_a_choked_last_rotor_gains_nothing_from_a_colder_condenser():
    plant = steam_plant(turbine="stages", scheme="hrsg_preheat", ambient_temperature="10 degC")
    cold, colder = plant.solve(), plant.set(ambient_temperature="0 degC").solve()
    assert cold["turbine.stage33.mach"] == pytest.approx(1)
    assert colder["terminal_power"] == pytest.approx(cold["terminal_power"], rel=1e-8)
    assert any("choked" in each for each in colder.warnings)


def test_designing_for_the_sources_loading_finds_its_hand_tuned_angles():
    plant = steam_plant(turbine="stages", as_published=True)
    plant.turbine.design(pressure_number=2.79, reaction=0.5, stages=range(1, 29))
    designed = plant.solve()
    for name in (f"turbine.stage{i}.{row}.exit_angle" for i in range(1, 29) for row in ("stator", "rotor")):
        assert designed[name] == pytest.approx(published()[name], abs=math.radians(0.1))
    plant.turbine.rate()
    assert plant.solve()["terminal_power"] == pytest.approx(designed["terminal_power"], rel=1e-9)
    assert plant.set(exhaust_flow=300).solve()[name] == designed[name]


def test_optimised_angles_gain_power_within_the_stress_limits():
    plant = steam_plant(turbine="stages")
    best = plant.optimize(maximize="terminal_power", vary=plant.turbine.angle_ranges("1 deg"))
    assert best["terminal_power"] > 1.005 * solved(turbine="stages")["terminal_power"]
    stresses = [best[f"turbine.stage{i}.{row}.bending_stress"] for i in range(1, 34) for row in ("stator", "rotor")]
    assert max(stresses) < 40.001e6
    assert not best.warnings
    assert best["turbine.diaphragm.pressure_drop"] > -1e-2


def test_power_rises_with_steam_flow_and_district_heat_costs_power():
    plant = steam_plant(turbine="stages")
    table = plant.characteristic(district_heat=(0, "30 MW"), points=3)
    summer, winter = (line for _, line in table.groupby("district_heat"))
    for line in (summer, winter):
        assert line.terminal_power.is_monotonic_increasing
        assert line.steam_flow.is_monotonic_increasing
    assert summer.terminal_power.max() == pytest.approx(solved(turbine="stages")["terminal_power"])
    assert winter.terminal_power.max() < summer.terminal_power.max()
    # The last stage stalls at the same flow, to which come the district heater's steam and that to reheat its drain.
    assert 30e6 / 2.3e6 < winter.steam_flow.min() - summer.steam_flow.min() < 30e6 / 1.9e6
    assert plant.solve().inputs == solved(turbine="stages").inputs


def test_the_power_can_be_given_and_the_exhaust_flow_found():
    given = solved(turbine="stages", exhaust_flow=180)
    result = steam_plant(turbine="stages").free("exhaust_flow").set(terminal_power=given["terminal_power"]).solve()
    assert result["exhaust_flow"] == pytest.approx(180)


def test_at_low_load_the_tank_slides_with_its_valve_open():
    result = solved(turbine="stages", exhaust_flow=180)
    assert result["tank_valve.pressure_drop"] == pytest.approx(0, abs=1e-3)
    assert result["hrsg.feed.T"] < result["feed_temperature"] - 1
    assert_conserved(result)


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"exhaust_flow": 450}, "diaphragm would have to raise the pressure"),
        ({"live_pressure": 35e5, "exhaust_flow": 330}, "too little of the inlet pressure"),
        ({"district_heat": 120e6}, "more district heat"),
    ],
)
def test_a_duty_beyond_the_machine_is_refused_with_the_cause(inputs, cause):
    with pytest.raises(SpecificationError, match=cause):
        steam_plant(turbine="stages", **inputs).solve()


def test_a_users_table_replaces_the_blading(tmp_path):
    lines = DEFAULT_BLADES.read_text().splitlines()[1:]
    shorter = [line.partition(",")[2] for line in (lines[0], *lines[3:])]
    (tmp_path / "mine.csv").write_text("\n".join(shorter))
    result, whole = steam_plant(turbine="stages", blades=tmp_path / "mine.csv").solve(), solved(turbine="stages")
    # Without its first stage, the blading starts at the pressure that its second one had.
    assert result["turbine.stage1.entry.p"] == pytest.approx(whole["turbine.stage2.entry.p"], rel=0.01)
    (tmp_path / "mine.csv").write_text("\n".join(shorter).replace("extraction3", ""))
    with pytest.raises(SpecificationError, match=r"column 'tap'.*extraction3"):
        steam_plant(turbine="stages", blades=tmp_path / "mine.csv")


def test_one_district_heat_and_one_stage_need_no_list():
    plant = steam_plant(turbine="stages")
    assert plant.characteristic("30 MW", points=2).district_heat.tolist() == [30e6, 30e6]
    assert plant.turbine.angle_ranges("1 deg", 5) == plant.turbine.angle_ranges("1 deg", [5])
