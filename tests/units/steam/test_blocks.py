"""The turbine's blocks, each alone. Published figures are from Stoklasa (2025), tables 10, 11, 15, 16, 21 and 23."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plants import assert_conserved, line
from published_steam import printed

from cyclewright.core import Flowsheet, SpecificationError
from cyclewright.units import Generator, Sink, Source
from cyclewright.units.steam import Cone, ControlStage, Diaphragm, Extraction, Labyrinth, ReactionStage, read_blades
from cyclewright.units.steam.blade_table import PUBLISHED_BLADES

SPEED = 100 * math.pi
ROWS = read_blades(PUBLISHED_BLADES)
BY_HAND = {"admission_length": 0.032, "rotor_acceleration": 0.5, "inlet_velocity": 30, "nozzle_coefficient": 0.9817}
LIVE = {"p": 58.6625e5, "h": 3276.2e3, "m": 45.69}


def test_the_control_stage_is_sized_as_published():
    stage = ControlStage(speed=SPEED, diameter=1.08, velocity_ratio=0.45, nozzle_length=0.0325, **BY_HAND)
    result = line(stage, **LIVE).solve()
    assert result["unit.power"] == printed("2438.4", 1e3, rel=3e-3)
    assert result["unit.exit.p"] == printed("46.33", 1e5, rel=1e-3)
    assert result["unit.optimal_length"] == printed("3.176", 0.01, rel=1e-3)
    assert result["unit.admission"] == printed("0.2769", rel=2e-3)
    for name, share in (("friction_loss", "0.0058"), ("admission_loss", "0.0423"), ("leakage_loss", "0.0745")):
        assert result[f"unit.{name}"] == printed(share, rel=5e-3)
    assert result["unit.tensile_stress"] == printed("16.14", 1e6, rel=3e-3)


@pytest.mark.parametrize(
    ("options", "rel"), [({**BY_HAND, "full_forces": False}, 3e-3), ({"inlet_velocity": 30}, 0.03)]
)
def test_the_final_control_stage_gives_the_published_power(options, rel):
    plant = line(ControlStage(speed=SPEED, diameter=1.065, nozzle_length=0.035, **options), **LIVE)
    assert plant.set({"unit.exit.p": 45.87e5}).solve()["unit.power"] == printed("2564.4", 1e3, rel=rel)


def test_the_control_stages_blade_work_is_eulers():
    result = line(ControlStage(speed=SPEED, diameter=1.0, velocity_ratio=0.42), p=90e5, T=790, m=30).solve()
    swirl = result["unit.c1"] * math.cos(result["unit.nozzle_angle"]) + result["unit.c2u"]
    assert result["unit.blade_efficiency"] * result["unit.drop"] == pytest.approx(SPEED / 2 * swirl, rel=1e-9)
    assert result["unit.nozzle_length"] == result["unit.optimal_length"]
    assert_conserved(result)


@pytest.mark.parametrize(
    ("p", "h", "m", "end", "hub", "first", "last", "stages", "blades", "angle", "power"),
    [
        (46.33, 3219.2, 45.69, 28.00, 0.73, 0.06, 0.09, 6, 0.945, None, "5372.77"),
        (28.00, 3101.6, 45.69, 12.00, 0.80, 0.095, 0.19, 6, 0.945, None, "8100.27"),
        (12.00, 2924.3, 45.69, 2.054, 0.91, 0.2, 0.35, 6, 0.95, None, "13026.61"),
        (2.054, 2639.2, 44.18, 0.898, 0.96, 0.35, 0.41, 2, 0.948, None, "4763.47"),
        (0.898, 2531.4, 42.43, 0.395, 0.99, 0.43, 0.52, 2, 0.95, None, "3947.16"),
        (0.395, 2438.4, 40.07, 0.07393, 1.05, 0.54, 0.8, 2, 0.944, "29 deg", "5584.55"),
    ],
)
def test_the_preliminary_cones_give_the_published_powers(p, h, m, end, hub, first, last, stages, blades, angle, power):
    size = {"hub_diameter": hub, "first_length": first, "last_length": last, "stages": stages, "exit_angle": angle}
    cone = Cone(speed=SPEED, p=end * 1e5, blade_efficiency=blades, last_clearance=False, **size)
    assert line(cone, p=p * 1e5, h=h * 1e3, m=m).solve()["unit.power"] == printed(power, 1e3, rel=2e-3)


def test_a_longer_last_blade_leaks_less_than_the_hand_method_allows():
    size = {"speed": SPEED, "hub_diameter": 0.73, "first_length": 0.06, "last_length": 0.09, "stages": 6, "p": 28e5}
    sound, by_hand = (line(Cone(last_clearance=each, **size), p=46.33e5, T=680, m=45).solve() for each in (True, False))
    assert by_hand["unit.loss_share"] - sound["unit.loss_share"] == pytest.approx(0.1133 * (1 - 6 / 9) / 2, rel=1e-3)
    assert sound["unit.blade_efficiency"] == pytest.approx(0.945, abs=0.002)


@pytest.mark.parametrize(
    ("number", "m", "p", "h", "power"), [(1, 42.57, 42.88e5, 3201.1e3, "802.7"), (33, 39.98, 7393, 2271.7e3, "2128.7")]
)
def test_a_stage_worked_back_from_its_exit_gives_the_published_power(number, m, p, h, power):
    stage = ReactionStage(*ROWS[number - 1][:2], speed=SPEED, centrifugal_work=False)
    result = line(stage, m=m).set({"unit.exit.p": p, "unit.exit.h": h}).solve()
    assert result["unit.power"] == printed(power, 1e3, rel=3e-3)


@settings(max_examples=15)
@given(number=st.integers(1, 33), load=st.floats(2.2, 3.4), reaction=st.floats(0.35, 0.6))
def test_a_designed_stage_does_eulers_work_less_its_other_losses(number, load, reaction):
    stator, rotor = ({**row, "exit_angle": None} for row in ROWS[number - 1][:2])
    stage = ReactionStage(stator, rotor, speed=SPEED, pressure_number=load, reaction=reaction)
    area = math.pi * (stator["hub_diameter"] + stator["outlet_length"]) * stator["outlet_length"]
    result = line(stage, p=5e5, T=500, m=80 * area).solve()
    u1, u2 = (SPEED * (row["hub_diameter"] + row["outlet_length"]) / 2 for row in (stator, rotor))
    euler = u1 * result["unit.c1"] * math.cos(result["unit.stator.exit_angle"]) + u2 * result["unit.c2u"]
    work = result["unit.power"] / result["unit.m"]
    assert work + result["unit.loss_share"] * work / result["unit.efficiency"] == pytest.approx(euler, rel=1e-8)
    assert result["unit.outlet.s"] > result["unit.inlet.s"]
    assert_conserved(result)


@pytest.mark.parametrize("known", [{"source.p": 10e5}, {"sink.p": 6e5}, {"source.p": 10e5, "sink.p": 7e5}])
def test_a_stage_finds_whichever_of_flow_and_pressures_is_open(known):
    plant = line(ReactionStage(*ROWS[17][:2], speed=SPEED), T=520, **({} if len(known) == 2 else {"m": 42}))
    result = plant.set(known).solve()
    assert result["unit.power"] > 0
    assert result["unit.mach"] < 1
    assert_conserved(result)


def test_off_design_a_designed_stage_keeps_its_angles():
    stator, rotor = ({**row, "exit_angle": None} for row in ROWS[17][:2])
    plant = line(ReactionStage(stator, rotor, speed=SPEED, pressure_number=2.8, reaction=0.5), p=8.3e5, T=480, m=42)
    design, part = plant.solve(), plant.off_design().set({"source.m": 35}).solve()
    assert part["unit.rotor.exit_angle"] == design["unit.rotor.exit_angle"]
    assert part["unit.pressure_number"] < 2.2


def test_blocks_make_another_machine():
    plant = Flowsheet()
    plant.steam, plant.exhaust, plant.process = Source("Water", h=2700e3, m=40), Sink(p=0.3e5), Sink(m=10)
    plant.first = ReactionStage(*ROWS[26][:2], speed=SPEED)
    plant.tap, plant.diaphragm = Extraction(plant.first), Diaphragm()
    plant.second = ReactionStage(*ROWS[29][:2], speed=SPEED, after=plant.first, last=True)
    plant.generator = Generator(plant.first, plant.second, efficiency=0.97)
    plant.connect(plant.steam, plant.first, plant.tap, plant.diaphragm, plant.second, plant.exhaust)
    plant.connect(plant.tap.bleed, plant.process)
    result = plant.set({"process.p": 1.2e5}).solve()
    assert result["second.inlet.m"] == pytest.approx(30)
    assert result["diaphragm.pressure_drop"] > 0
    assert result["second.c0u"] * (0.89 + 0.35752) == pytest.approx(result["first.c2u"] * (0.85 + 0.26867))
    assert_conserved(result)
    with pytest.raises(SpecificationError, match="raise the pressure"):
        plant.set({"process.p": 0.6e5, "process.m": 0, "exhaust.p": 0.6e5}).solve()


def test_a_labyrinth_leaks_as_published_and_then_chokes():
    plant = line(Labyrinth(diameter=0.92, fins=60, flow_coefficient=0.67, fin_height=4e-3), p=45.87e5, h=3216.6e3)
    open_, choked, more = (plant.set({"sink.p": p}).solve() for p in (7.24e5, 4e5, 1e5))
    assert open_["unit.leakage"] == printed("3.12", rel=2e-3)
    assert open_["unit.force"] == printed("44.86", 1e3, rel=2e-3)
    assert open_["unit.leakage"] < choked["unit.leakage"] == pytest.approx(more["unit.leakage"])


@pytest.mark.parametrize(
    ("unit", "fluid", "inlet", "words"),
    [
        (lambda: Labyrinth(diameter=0.5, fins=20, p=1e5), "Water", {"p": 10e5, "T": 400}, "law is that of a gas"),
        (lambda: ControlStage(speed=SPEED, diameter=0.5, velocity_ratio=0.45), "CO2", {**LIVE, "h": 8e5}, "not of"),
        (
            lambda: ControlStage(speed=SPEED, diameter=1.0, velocity_ratio=0.45),
            "Water",
            {"p": 50e5, "x": 0.95, "m": 40},
            "no wetness loss",
        ),
        (
            lambda: Cone(speed=SPEED, stages=2, hub_diameter=0.73, first_length=0.06, last_length=0.09, p=28e5),
            "Water",
            LIVE,
            "Parsons number is",
        ),
    ],
)
def test_a_block_beyond_its_correlations_warns(unit, fluid, inlet, words):
    assert any(words in each for each in line(unit(), fluid, **inlet).solve().warnings)
