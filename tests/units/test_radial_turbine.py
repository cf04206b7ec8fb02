import math
from itertools import pairwise

import pytest
import turbine_duties
from CoolProp.CoolProp import PropsSI
from turbine_duties import between, rated

from cyclewright import report
from cyclewright.core import CyclewrightError, SpecificationError
from cyclewright.core.solving.freezing.imposing import impose, plan_of
from cyclewright.flowsheets import geothermal_orc
from cyclewright.props.gases.perfect_gas import PerfectGas
from cyclewright.units import RadialTurbine, Source
from cyclewright.units.radial_turbine.losses import USUAL

GAS = PerfectGas(kappa=1.4, gas_constant=287.0)
LOSSLESS = {name: lambda turbine: 0 for name in USUAL if name != "exit"}
# An invented machine, in SI.
TABLE = {
    "machine": "radial_turbine",
    "fluid": "Air",
    **{"vanes": 17, "vane_inlet_radius": 0.1, "vane_exit_radius": 0.08, "vane_chord": 0.04},
    **{"vane_inlet_width": 0.01, "vane_exit_width": 0.01, "vane_inlet_angle": 0.5, "vane_exit_angle": 1.3},
    **{"vane_trailing_edge_thickness": 6e-4, "vane_throat_area": 1.2e-3},
    **{"blades": 11, "splitters": 11, "inlet_radius": 0.075, "inlet_width": 0.01, "inlet_blade_angle": 0},
    **{"inlet_blade_thickness": 1e-3, "exit_hub_radius": 0.02, "exit_shroud_radius": 0.052, "exit_blade_angle": -0.95},
    **{"exit_blade_thickness": 1e-3, "axial_length": 0.05, "chord": 0.06, "throat_area": 4e-3},
    **{"axial_clearance": 4e-4, "radial_clearance": 3e-4, "back_clearance": 7.5e-4},
}


def given(changes=None, fluid=GAS, **specifications):
    turbine = RadialTurbine.from_geometry(TABLE | (changes or {}), **{"speed": 4000, **specifications})
    return between(Source(fluid, p=3e5, T=400), turbine)


def test_a_lossless_choked_nozzle_passes_the_flow_of_its_whole_throat():
    result = given(losses=LOSSLESS, pressure_ratio=5).solve()
    assert result["turbine.inlet.m"] == pytest.approx(1.2e-3 * 3e5 * math.sqrt(1.4 / (287 * 400)) / 1.2**3, rel=1e-9)
    assert result["turbine.efficiency_tt"] == pytest.approx(1, abs=1e-9)


def test_a_designed_throat_counts_the_trailing_edges_once():
    result = geothermal_orc().solve()
    stator = {name.removeprefix("turbine.stator."): value for name, value in result.items()}
    area = stator["vanes"] * stator["throat_width"] * result["turbine.rotor.inlet_width"]
    assert stator["throat.rho"] * stator["throat_velocity"] * area == pytest.approx(result["mass_flow"])


def test_each_part_raises_the_entropy_by_its_own_loss():
    result = given(fluid="Air", pressure_ratio=5).solve()
    assert result["turbine.supersonic_loss"] > 0
    in_the_rotor = "incidence", "passage", "clearance", "trailing_edge", "rotor_supersonic", "disc"
    for before, after, losses in (
        ("inlet", "stator.station3", ("stator", "supersonic")),
        ("stator.station3", "rotor.station4", ("vaneless",)),
        ("rotor.station4", "rotor.station5", in_the_rotor),
    ):
        entropy = PropsSI("S", "P", result[f"turbine.{before}.p"], "H", result[f"turbine.{before}.h"], "Air")
        ideal = PropsSI("H", "P", result[f"turbine.{after}.p"], "S", entropy, "Air")
        lost = sum(result[f"turbine.{name}_loss"] for name in losses)
        assert result[f"turbine.{after}.h"] - ideal == pytest.approx(lost, rel=1e-5)


def test_disc_friction_is_that_of_one_face_and_takes_torque():
    result = given(pressure_ratio=2.5).solve()
    rotor = {name.removeprefix("turbine.rotor."): value for name, value in result.items()}
    # Oh, Yoon and Chung (1997), whose coefficient is that of a gap of about 1 % of the radius.
    reynolds = rotor["station4.rho"] * 300 * 0.075 / rotor["station4.viscosity"]
    density, flow = (rotor["station4.rho"] + rotor["station5.rho"]) / 2, result["turbine.inlet.m"]
    published = 0.0622 / reynolds**0.2 * density * 0.075**2 * 300**3 / (4 * flow)
    assert result["turbine.disc_loss"] == pytest.approx(published, rel=0.05)
    euler = rotor["u4"] * rotor["ct4"] - rotor["u5"] * rotor["ct5"]
    assert result["turbine.torque"] * 4000 == pytest.approx(flow * (euler - result["turbine.disc_loss"]))


@pytest.mark.parametrize(("throat", "name"), [(4e-3, "vanes"), (1.7e-3, "rotor")])
def test_the_flow_rises_to_choking_at_either_throat_and_then_stays(throat, name):
    plant = given({"throat_area": throat})
    ratios = (1.8, 2.1, 2.4, 2.8, 3.2, 3.6, 5.0, 6.0)
    flows = [plant.set({"turbine.pressure_ratio": each}).solve()["turbine.inlet.m"] for each in ratios]
    assert all(later >= earlier * (1 - 1e-9) for earlier, later in pairwise(flows))
    assert flows[0] < 0.95 * flows[-1]
    assert flows[-2] == pytest.approx(flows[-1], rel=1e-9)
    assert plant.turbine.choked_throat() == f"throat of the {name}"


def test_a_supersonic_jet_turns_inwards_and_loses_what_aungier_says():
    sonic, fast = (given({"vane_throat_area": 7e-4}, pressure_ratio=ratio, speed=3000).solve() for ratio in (3, 8))
    assert fast["turbine.stator.exit_flow_angle"] > 1.1 * sonic["turbine.stator.exit_flow_angle"]
    assert any("no rig" in warning for warning in fast.warnings)
    only = {name: function for name, function in LOSSLESS.items() if name != "supersonic"}
    result = given({"vane_throat_area": 7e-4}, pressure_ratio=8, losses=only).solve()
    mach, p = result["turbine.stator.exit_mach"], result["turbine.stator.station3.p"]
    total = p * (1 + 0.2 * mach**2) ** 3.5
    assert (3e5 - total) / (total - p) == pytest.approx(((mach - 1) / mach) ** 2, rel=0.02)


@pytest.mark.parametrize("name", ["inlet.m", "pressure_ratio_tt"])
def test_a_flow_or_a_total_pressure_ratio_gives_the_same_point_from_cold(name):
    forward = given(pressure_ratio=2).solve()
    backward = given().set({f"turbine.{name}": forward[f"turbine.{name}"]}).solve()
    assert backward["turbine.pressure_ratio"] == pytest.approx(2, rel=1e-7)


def test_beyond_the_limit_load_the_work_is_constant():
    low, lower = (given(pressure_ratio=ratio).solve() for ratio in (20, 40))
    assert low["turbine.power"] == pytest.approx(lower["turbine.power"], rel=1e-9)
    assert any("gives no more work" in warning for warning in lower.warnings)


def test_vanes_ahead_of_a_wide_rotor_stop_expanding_at_their_limit_load():
    wide = {"exit_shroud_radius": 0.07, "throat_area": 0.012}
    low, lower = (given(wide, pressure_ratio=ratio).solve() for ratio in (16, 24))
    assert low["turbine.rotor.station4.p"] == pytest.approx(lower["turbine.rotor.station4.p"], rel=1e-3)
    assert 0.9 < lower["turbine.rotor.cm4"] / lower["turbine.rotor.station4.sound_speed"] < 1
    assert any("vanes are at their limit load" in warning for warning in lower.warnings)


def test_a_standing_rotor_gives_torque_but_no_power():
    result = given(pressure_ratio=2, speed=0).solve()
    assert result["turbine.torque"] > given(pressure_ratio=2).solve()["turbine.torque"] > 0
    assert result["turbine.power"] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_design_converges_cold_and_its_table_gives_it_back(seed):
    plant = turbine_duties.radial(seed)
    design = plant.solve()
    back = rated(plant).solve()
    for name in ("inlet.m", "efficiency", "torque"):
        assert back[f"turbine.{name}"] == pytest.approx(design[f"turbine.{name}"], rel=1e-8)


def test_a_frozen_design_and_its_table_agree_off_design():
    plant = geothermal_orc().off_design().set(source_flow=60)
    frozen = plant.solve()
    assert rated(plant).solve()["turbine.power"] == pytest.approx(frozen["turbine.power"], rel=1e-8)


def pentane(**options):
    turbine = RadialTurbine(p=1e5, supersonic=True, specific_speed=0.38, **options)
    return between(Source("n-Pentane", p=19.5e5, T=493.15, m=32.1), turbine)


def test_a_high_volume_ratio_has_diverging_vanes_and_limits_that_can_be_relaxed():
    plant = pentane(casing=True)
    design = plant.solve()
    assert design["turbine.stator.area_ratio"] > 1.05
    assert design["turbine.torque"] * design["turbine.speed"] == pytest.approx(design["turbine.power"])
    assert rated(plant).solve()["turbine.work"] == pytest.approx(design["turbine.work"], rel=1e-8)
    assert any("exit area over inlet area" in each for each in design.warnings)
    assert not any("limit" in each for each in plant.set({"turbine.greatest_area_ratio": 4}).solve().warnings)


def test_a_stage_that_cannot_keep_a_limit_is_refused_by_its_name():
    plant = between(Source("MM", p=10e5, T=500, m=0.03), RadialTurbine(p=0.3e5, supersonic=True, specific_speed=0.38))
    with pytest.raises(CyclewrightError, match=r"keeps these limits.*exit area over inlet area"):
        plant.optimize(maximize="turbine.efficiency", vary=plant.turbine.ranges())


def test_vanes_that_were_stored_without_an_area_ratio_freeze_as_converging_ones():
    old = pentane().set({"turbine.stator.design_mach": 1}).solve()
    stored = {name: each for name, each in old.items() if not name.endswith(("stator.area_ratio", "design_mach"))}
    plant = pentane()
    impose(plant, plan_of(plant), stored=stored)
    assert plant.solve()["turbine.inlet.p"] == pytest.approx(19.5e5, rel=1e-6)


def test_a_gap_beyond_the_data_is_warned_of():
    warnings = given({"axial_clearance": 3e-3}, pressure_ratio=2).solve().warnings
    assert any("axial clearance is 30 %" in each for each in warnings)


def test_a_given_machine_is_drawn_without_a_volute():
    (ax,) = report.meridional_section(given(pressure_ratio=2).solve()).axes
    assert ax.dataLim.ymax == pytest.approx(100)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"vane_exit_radius": 0.07}, "'vane_exit_radius'.*inlet_radius"),
        ({"exit_hub_radius": 0.06}, "'exit_shroud_radius'.*exit_hub_radius"),
        ({"exit_blade_angle": 0.95}, "'exit_blade_angle'.*negative"),
        ({"throat_area": 0.01}, "'throat_area'.*annulus"),
        ({"inlet_blade_thickness": 0.03}, "'inlet_blade_thickness'"),
        ({"inlet_width": None}, "lacks the row 'inlet_width'"),
    ],
)
def test_an_impossible_geometry_is_refused_with_its_row(changes, said):
    with pytest.raises(SpecificationError, match=said):
        given(changes)


def test_lumped_losses_give_no_table_to_rate():
    plant = geothermal_orc(as_published=True)
    plant.solve()
    with pytest.raises(SpecificationError, match="lumped_losses"):
        plant.turbine.geometry()
