import math
from itertools import pairwise

import pytest
import turbine_duties
from CoolProp.CoolProp import PropsSI
from plants import assert_conserved
from turbine_duties import between, rated

from cyclewright import report
from cyclewright.core import Flowsheet, SpecificationError
from cyclewright.flowsheets import rig
from cyclewright.props.gases.perfect_gas import PerfectGas
from cyclewright.units import AxialTurbine, Condenser, HeatExchanger, Pump, Sink, Source
from cyclewright.units.axial_turbine.losses import SUBSONIC, dunham_came_clearance, moustapha_incidence

GAS = PerfectGas(kappa=1.4, gas_constant=287.0)
LOSSLESS = dict.fromkeys([*SUBSONIC, "supersonic"], lambda row: 0)
# An invented stage, in SI.
STAGE = {
    "machine": "axial_turbine",
    "fluid": "Air",
    "kind": ["stator", "rotor"],
    "blades": [30, 40],
    **{f"{end}_hub_radius": 0.08 for end in ("inlet", "exit")},
    **{f"{end}_tip_radius": 0.12 for end in ("inlet", "exit")},
    "chord": [0.03, 0.024],
    "stagger_angle": [0.85, -0.5],
    "throat_opening": [0.007, 0.009],
    "inlet_blade_angle": [0.0, 0.6],
    "max_thickness": 0.005,
    "leading_edge_diameter": 0.002,
    "leading_edge_wedge_angle": 0.8,
    "trailing_edge_thickness": 0.0005,
    "tip_clearance": [0.0, 0.0004],
    "shroud_fins": 0,
}


def given(changes=None, **specifications):
    turbine = AxialTurbine.from_geometry(STAGE | (changes or {}), **{"speed": 1800, **specifications})
    return between(Source(GAS, p=2e5, T=300), turbine)


def isobutane(**options):
    return between(Source("IsoButane", p=45e5, T=440, m=100), AxialTurbine(stages=2, p=4.7e5, **options))


@pytest.fixture(scope="module")
def design():
    plant = isobutane()
    return plant, plant.solve()


def test_a_design_keeps_mass_angular_momentum_and_the_second_law(design):
    plant, result = design
    assert result["turbine.torque"] * result["turbine.speed"] == pytest.approx(result["turbine.power"], rel=1e-9)
    entropy = PropsSI("S", "P", 45e5, "T", 440, "IsoButane")
    for row in plant.turbine.rows:
        rho, s = (PropsSI(name, "P", row.station2.p.value, "H", row.station2.h.value, "IsoButane") for name in "DS")
        area = math.pi * (row.exit_tip_radius.value**2 - row.exit_hub_radius.value**2)
        assert rho * row.cm2.value * area == pytest.approx(100, rel=1e-6)
        assert s > entropy
        entropy = s
    assert not result.warnings


def test_without_loss_the_expansion_is_isentropic():
    assert isobutane(losses=LOSSLESS).solve()["turbine.efficiency_tt"] == pytest.approx(1, abs=1e-9)


def test_a_lossless_choked_throat_passes_the_flow_of_an_ideal_nozzle():
    plant = given(losses=LOSSLESS, pressure_ratio=3.5, discharge_coefficient=1)
    ideal = 30 * 0.007 * 0.04 * 2e5 * math.sqrt(1.4 / (287 * 300)) / 1.2**3
    assert plant.solve()["turbine.inlet.m"] == pytest.approx(ideal, rel=1e-9)
    assert plant.turbine.choked_throat() == "throat of stator1"


@pytest.mark.parametrize(("openings", "row"), [([0.007, 0.009], "stator1"), ([0.009, 0.006], "rotor1")])
def test_the_flow_rises_to_choking_in_either_row_and_then_stays(openings, row):
    plant = given({"throat_opening": openings})
    ratios = (1.5, 1.8, 2.1, 2.4, 2.7, 3.0, 4.0, 5.0)
    flows = [plant.set({"turbine.pressure_ratio": each}).solve()["turbine.inlet.m"] for each in ratios]
    assert all(later >= earlier * (1 - 1e-9) for earlier, later in pairwise(flows))
    assert flows[0] < 0.97 * flows[-1]
    assert flows[-2] == pytest.approx(flows[-1], rel=1e-9)
    assert plant.turbine.choked_throat() == f"throat of {row}"


def test_beyond_the_limit_load_the_work_is_constant_and_a_warning_says_so():
    low, lower = (given(pressure_ratio=ratio).solve() for ratio in (12, 20))
    assert low["turbine.power"] == pytest.approx(lower["turbine.power"], rel=1e-9)
    assert any("limit load" in warning for warning in lower.warnings)


def test_a_stator_ahead_of_a_wide_rotor_stops_expanding_at_its_limit_load():
    wide = {"blades": [40, 60], "throat_opening": [0.0057, 0.0075], "inlet_blade_angle": [0, 0.79]}
    wide |= {"inlet_hub_radius": [0.14, 0.139], "inlet_tip_radius": [0.16, 0.163], "shroud_fins": [0, 2]}
    wide |= {"exit_hub_radius": [0.14, 0.135], "exit_tip_radius": [0.162, 0.172], "stagger_angle": [1.1, -0.56]}

    def at(ratio):
        turbine = AxialTurbine.from_geometry(STAGE | wide, speed=200, pressure_ratio=ratio)
        return between(Source("R245fa", p=12e5, T=385), turbine).solve()

    low, lower = at(4), at(6)
    assert low["turbine.stator1.station2.p"] == pytest.approx(lower["turbine.stator1.station2.p"])
    assert 0.9 < lower["turbine.stator1.axial_mach"] < 1
    assert lower["turbine.rotor1.limit_load_loss"] > 0
    assert any("stator1 ahead of it is at its limit load" in warning for warning in lower.warnings)
    assert at(1.5)["turbine.rotor1.limit_load_loss"] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("fluid", "p", "T"), [("Argon", 1e5, 340), ("CO2", 200e5, 800)])
def test_a_gas_is_dry_below_its_triple_and_above_its_critical_pressure(fluid, p, T):
    assert not between(Source(fluid, p=p, T=T, m=p / 1e5), AxialTurbine(pressure_ratio=2)).solve().warnings


def test_a_slow_rotor_has_positive_incidence_and_a_standing_one_gives_torque_but_no_power():
    slow, standing = (given(pressure_ratio=2, speed=speed).solve() for speed in (900, 0))
    assert standing["turbine.rotor1.incidence"] > slow["turbine.rotor1.incidence"] > 0
    assert standing["turbine.torque"] > slow["turbine.torque"] > 0
    assert standing["turbine.power"] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("name", ["inlet.m", "pressure_ratio_tt"])
def test_a_flow_or_a_total_pressure_ratio_gives_the_same_point_from_cold(name):
    forward = given(pressure_ratio=1.7).solve()
    backward = given().set({f"turbine.{name}": forward[f"turbine.{name}"]}).solve()
    assert backward["turbine.pressure_ratio"] == pytest.approx(1.7, rel=1e-7)


def test_a_flow_beyond_choking_is_refused_with_the_throat_and_the_most_that_it_passes():
    most = given(pressure_ratio=4).solve()["turbine.inlet.m"]
    bed = rig(STAGE, fluid=GAS, inlet_pressure=2e5, inlet_temperature=300, speed=1800)
    with pytest.raises(SpecificationError, match=f"throat of stator1 passes at most {most:.5g} kg/s"):
        bed.set(mass_flow=1.01 * most).solve()
    with pytest.raises(SpecificationError, match="whole range of pressure ratios"):
        bed.set(mass_flow=most).solve()
    with pytest.raises(SpecificationError, match=r"is beyond choking.*throat of stator1 passes about 3\.92 kg/s"):
        given().set({"turbine.inlet.m": 5}).solve()


def test_a_step_in_the_annulus_keeps_angular_momentum():
    result = given({"inlet_hub_radius": [0.08, 0.085], "inlet_tip_radius": [0.12, 0.125]}, pressure_ratio=2).solve()
    assert 0.105 * result["turbine.rotor1.ct1"] == pytest.approx(0.1 * result["turbine.stator1.ct2"])
    assert result["turbine.torque"] * 1800 == pytest.approx(result["turbine.power"])


def test_a_correlation_can_be_swapped_and_a_loss_fixed():
    usual = given(pressure_ratio=2, speed=1000).solve()["turbine.efficiency"]
    for losses in ({"clearance": dunham_came_clearance}, {"incidence": moustapha_incidence}):
        assert (
            1e-4 < abs(given(pressure_ratio=2, speed=1000, losses=losses).solve()["turbine.efficiency"] - usual) < 0.05
        )
    tight = given(pressure_ratio=2, speed=1000).set({"turbine.rotor1.clearance_loss": 0}).solve()
    assert tight["turbine.rotor1.loss_behind_throat"] == pytest.approx(
        tight["turbine.rotor1.trailing_edge_loss"] * (1 - tight["turbine.rotor1.penetration"])
    )
    assert tight["turbine.efficiency"] > usual


@pytest.mark.parametrize("seed", range(8))
def test_a_random_design_converges_cold_and_its_table_gives_it_back(seed):
    plant = turbine_duties.axial(seed)
    design = plant.solve()
    back = rated(plant).solve()
    # The table rounds the numbers of blades.
    for name in ("inlet.m", "efficiency", "torque"):
        assert back[f"turbine.{name}"] == pytest.approx(design[f"turbine.{name}"], rel=1e-3)


def test_with_whole_numbers_of_blades_the_table_is_exact():
    plant = isobutane(diffuser_recovery=0.5, shroud_fins=2)
    design = plant.set({f"turbine.{row.local_name}.blades": 45 for row in plant.turbine.rows}).solve()
    assert rated(plant).solve()["turbine.power"] == pytest.approx(design["turbine.power"], rel=1e-9)


def test_the_optimum_beats_the_usual_design_within_its_limits(design):
    plant = isobutane()
    best = plant.optimize(maximize="turbine.power", vary=plant.turbine.ranges())
    assert design[1]["turbine.efficiency"] < best["turbine.efficiency"] < 0.93
    assert not best.warnings


def test_in_a_recuperated_orc_it_freezes_and_its_pressure_slides():
    plant = Flowsheet()
    plant.well, plant.drain, plant.pump = Source("Water", p=30e5, T=480, m=20), Sink(), Pump(efficiency=0.75)
    plant.recuperator, plant.evaporator = HeatExchanger(pinch=10), HeatExchanger(pinch=10)
    plant.turbine, plant.condenser = AxialTurbine(stages=2), Condenser(saturation_temperature=310)
    plant.connect(plant.well, plant.evaporator.hot, plant.drain)
    heated = plant.pump, plant.recuperator.cold, plant.evaporator.cold
    plant.loop(*heated, plant.turbine, plant.recuperator.hot, plant.condenser, fluid="n-Pentane")
    design = plant.set({"turbine.inlet.p": 15e5, "turbine.inlet.superheat": 10}).solve()
    assert plant.off_design().solve()["turbine.power"] == pytest.approx(design["turbine.power"])
    part = plant.set({"well.outlet.m": 12}).solve()
    assert_conserved(part)
    assert part["turbine.inlet.p"] < 0.9 * design["turbine.inlet.p"]
    for name in ("speed", "rotor2.throat_opening", "stator2.chord", "rotor1.exit_height", "rotor1.inlet_blade_angle"):
        assert part[f"turbine.{name}"] == pytest.approx(design[f"turbine.{name}"], rel=1e-12)


def test_its_rows_are_drawn_to_scale(design):
    result = design[1]
    (ax,) = report.blade_path(result).axes
    assert ax.dataLim.ymax == pytest.approx(1e3 * result["turbine.rotor2.exit_tip_radius"])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"throat_opening": [0.007, 0.02]}, "'throat_opening', column 'row2'.*pitch"),
        ({"exit_tip_radius": [0.12, 0.07]}, "'exit_tip_radius'.*exit_hub_radius"),
        ({"kind": ["stator", "impeller"]}, "'kind'.*impeller"),
        ({"kind": ["stator", "stator"]}, "'kind'.*needs a rotor"),
        ({"tip_clearance": 0.05}, "'tip_clearance'"),
        ({"chord": None}, "lacks the row 'chord'"),
        ({"machine": "radial_turbine"}, "'machine'"),
    ],
)
def test_an_impossible_geometry_is_refused_with_its_row(changes, said):
    with pytest.raises(SpecificationError, match=said):
        given(changes)


@pytest.mark.parametrize(
    ("options", "said"),
    [({"stages": 0}, "stages"), ({"stages": 1.5}, "whole"), ({"losses": {"profil": abs}}, "'profile'")],
)
def test_a_bad_option_is_named(options, said):
    with pytest.raises(SpecificationError, match=said):
        AxialTurbine(**options)
