"""The axial turbine where it is transonic, small, rough or partly admitted, and from flange to flange."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from turbine_duties import between, rated

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import rig
from cyclewright.props import PerfectGas
from cyclewright.units import AxialTurbine, Source

GAS = PerfectGas(kappa=1.4, gas_constant=287.0)


def szanca(**changes):
    """E. M. Szanca, F. P. Behning and H. J. Schum, NASA TN D-7639 (1974)."""
    lengths = {"chord": (27.76, 19.05), "throat_opening": (7.816, 5.585), "max_thickness": (6.4, 4.9)}
    lengths |= {"leading_edge_diameter": (5.08, 2.99), "trailing_edge_thickness": (0.89, 0.89)}
    lengths |= {
        f"{end}_{wall}_radius": (r, r) for end in ("inlet", "exit") for wall, r in (("hub", 107.95), ("tip", 127))
    }
    angles = {"stagger_angle": (44.62, -24), "inlet_blade_angle": (0, 36.7), "leading_edge_wedge_angle": (50, 50)}
    table = {name: (*pair, "deg" if name in angles else "mm") for name, pair in (lengths | angles).items()}
    table |= {"machine": "axial_turbine", "fluid": "Air", "kind": ["stator", "rotor"], "blades": [36, 64]}
    table |= {"shroud_fins": 0, "tip_clearance": [0, 0.432e-3], **changes}
    return rig(table, speed="12766 rpm", inlet_pressure=172370, inlet_temperature=306, pressure_ratio_tt=1.803)


def test_a_wider_tip_gap_passes_more_flow_and_costs_what_was_measured():
    plant = szanca()
    tight, wide = plant.solve(), plant.set({"machine.rotor1.tip_clearance": "1.27 mm"}).solve()
    assert wide["mass_flow"] / tight["mass_flow"] == pytest.approx(1.9777 / 1.9595, abs=0.004)
    assert [tight["efficiency_tt"], wide["efficiency_tt"]] == pytest.approx([0.881, 0.82], abs=0.01)


def test_once_its_blades_are_rough_a_turbine_gains_nothing_from_its_reynolds_number():
    def gain(roughness):
        plant = szanca(roughness=roughness).set(fluid=GAS)
        low, high = (plant.set(inlet_pressure=p).solve()["machine.stator1.profile_loss"] for p in (20e5, 80e5))
        return high / low

    assert [gain("10 um"), gain(0)] == pytest.approx([1, 4**-0.2], abs=0.01)


def hot(**options):
    return between(Source("Toluene", p=12e5, T=520, m=3), AxialTurbine(p=0.6e5, **options))


def test_a_matched_stator_has_the_area_ratio_of_the_real_fluid():
    plant = hot()
    mach = plant.solve()["turbine.stator1.exit_mach"]
    result = plant.set({"turbine.stator1.design_mach": mach}).solve()
    h, s = (PropsSI(each, "P", 12e5, "T", 520, "Toluene") for each in "HS")

    def flux_and_mach(p):
        rho, static, sound = (PropsSI(each, "P", p, "S", s, "Toluene") for each in "DHA")
        return rho * math.sqrt(2 * (h - static)), math.sqrt(2 * (h - static)) / sound

    line = [flux_and_mach(12e5 * 0.97**i) for i in range(10, 90)]
    matched = min(line, key=lambda each: abs(each[1] - mach))
    assert result["turbine.stator1.area_ratio"] == pytest.approx(max(line)[0] / matched[0], rel=0.04)


def test_a_diverging_stator_is_better_at_its_design_point_and_worse_at_part_load():
    efficiencies = []
    for mach in (1.7, 1):
        plant = hot(velocity_ratio=0.55).set({"turbine.stator1.design_mach": mach, "turbine.stage1.reaction": 0.3})
        design = plant.solve()
        assert rated(plant).solve()["turbine.power"] == pytest.approx(design["turbine.power"], rel=1e-3)
        part = rated(plant, p=5e5, speed=0.55 * design["turbine.speed"]).solve()
        efficiencies.append((design["turbine.efficiency"], part["turbine.efficiency"]))
        frozen = plant.off_design().set({"source.m": 2}).solve()
        assert frozen["turbine.stator1.area_ratio"] == pytest.approx(design["turbine.stator1.area_ratio"], rel=1e-12)
    diverging, converging = efficiencies
    assert diverging[0] > converging[0] and diverging[1] < converging[1]
    assert any("too far beyond" in each for each in design.warnings)


def small(**options):
    return between(Source("R245fa", p=8e5, T=368, m=0.15), AxialTurbine(p=2.5e5, **options))


def test_a_small_optimum_keeps_the_limits_that_it_is_given():
    plant = small(least_throat="1.5 mm", greatest_speed="50000 rpm")
    best = plant.optimize(maximize="turbine.power", vary=plant.turbine.ranges())
    assert min(best[f"turbine.{row}.throat_opening"] for row in ("stator1", "rotor1")) >= 1.5e-3
    assert best["turbine.speed"] == pytest.approx(50000 * math.pi / 30, rel=1e-4)
    thick = plant.set({"turbine.rotor1.trailing_edge_thickness": "1.5 mm"}).solve().warnings
    assert any("greatest edge ratio" in each for each in thick) and any("chart" in each for each in thick)


def test_partial_admission_raises_the_blades_and_takes_torque():
    choices = {"speed": 2500, "velocity_ratio": 0.45}
    full = small(**choices).set({"turbine.stage1.reaction": 0.08}).solve()
    plant = small(admission=0.25, **choices)
    part = plant.solve()
    assert part["turbine.stator1.exit_height"] == pytest.approx(4 * full["turbine.stator1.exit_height"], rel=0.1)
    assert full["turbine.rotor1.admission_loss"] == 0 < part["turbine.rotor1.admission_loss"]
    rotor = plant.turbine.rotor1
    euler = 0.15 * 2500 * rotor.exit_radius.value * (rotor.ct1.value - rotor.ct2.value)
    assert (
        part["turbine.torque"] * 2500 == pytest.approx(part["turbine.power"]) and part["turbine.power"] < 0.97 * euler
    )
    assert rated(plant).solve()["turbine.inlet.m"] == pytest.approx(0.15, rel=1e-3)
    assert any("partial admission" in each for each in plant.set({"turbine.stage1.reaction": 0.4}).solve().warnings)


def test_a_casing_takes_its_named_losses_from_the_power_and_returns_them_as_heat():
    bare, plant = hot(stages=2).solve(), hot(stages=2, casing=True)
    cased = plant.solve()
    losses = [cased[f"turbine.casing.{name}_loss"] for name in ("inlet", "exhaust", "seal", "bearing")]
    assert min(losses) > 0
    assert bare["turbine.power"] - cased["turbine.power"] == pytest.approx(3 * sum(losses))
    assert cased["turbine.outlet.h"] - bare["turbine.outlet.h"] == pytest.approx(sum(losses))
    assert cased["turbine.torque"] * cased["turbine.speed"] == pytest.approx(cased["turbine.power"])
    # Built bearings take the same power at any load.
    assert 2 * plant.off_design().set({"source.m": 2}).solve()["turbine.casing.bearing_loss"] == pytest.approx(
        3 * losses[3]
    )


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"area_ratio": 3}, "exceed the pitch"),
        ({"design_mach": 1.5}, "needs an area_ratio"),
        ({"admission": [0.5, 1]}, "same"),
    ],
)
def test_an_impossible_optional_row_is_refused(changes, said):
    with pytest.raises(SpecificationError, match=said):
        szanca(**changes)
