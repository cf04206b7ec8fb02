import math
from random import Random

import pytest
from CoolProp.CoolProp import PropsSI
from wheel_duties import KINDS, duty, spread

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import mixed_flow_turbine

DEGREE = math.pi / 180
# The lecture example "Progetto preliminare di una turbina a flusso misto", worked again apart from the library and
# without its rounding. It prints 965 K for the nozzle's temperature, but goes on with 945 K.
EXAMPLE = {
    "isentropic_drop": 295551,
    "work": 254174,
    "spouting_velocity": 768.832,
    "u2": 538.183,
    "ct2": 472.283,
    "blade_estimate": 13.1621,
    "blades": 13,
    "alpha2": 73.8979 * DEGREE,
    "cm2": 136.336,
    "c2": 491.567,
    "wt2": -65.8999,
    "beta2": 25.7974 * DEGREE,
    "w2": 151.428,
    "inlet.sound_speed": 631.249,
    "nozzle.T": 944.94,
    "nozzle.sound_speed": 598.836,
    "mach2": 0.820871,
    "relative_mach2": 0.25287,
    "outlet.rho": 0.422762,
    "exit_volume_flow": 23.6539,
    "speed": 1396.52,
    "rotor_diameter": 0.770746,
    "nozzle.rho": 0.751743,
    "inlet_width": 0.0402956,
    "shroud_diameter": 0.539522,
    "w3": 302.856,
    "hub_ratio": 0.452062,
    "c3": 130.04,
    "u3": 273.516,
    "beta3": 64.5717 * DEGREE,
    "exducer.T": 821.627,
    "exducer.sound_speed": 558.397,
    "mach3": 0.232881,
    "relative_mach3": 0.542366,
    "blade_length": 0.355729,
}


def test_as_published_gives_the_lecture_example():
    result = mixed_flow_turbine(as_published=True).solve()
    assert {name: result[f"turbine.{name}"] for name in EXAMPLE} == pytest.approx(EXAMPLE, rel=1e-5)


@pytest.mark.parametrize(
    ("fluid", "p1", "T1", "p3"), [("CO2", 200e5, 823.0, 80e5), ("R245fa", 10e5, 373.0, 4e5)], ids=["CO2", "R245fa"]
)
def test_a_real_fluid_passes_both_sections_and_keeps_its_rothalpy(fluid, p1, T1, p3):
    result = mixed_flow_turbine(fluid=fluid, inlet_pressure=p1, inlet_temperature=T1, outlet_pressure=p3).solve()
    u2, c2, cm2, w2, u3, c3, w3 = (result[f"turbine.{name}"] for name in ("u2", "c2", "cm2", "w2", "u3", "c3", "w3"))
    h1, s1 = (PropsSI(each, "P", p1, "T", T1, fluid) for each in "HS")
    work = 0.86 * (h1 - PropsSI("H", "P", p3, "S", s1, fluid))
    h2, h3 = h1 - c2**2 / 2, h1 - work - c3**2 / 2
    inlet_area = math.pi * result["rotor_diameter"] * result["inlet_width"]
    exit_area = math.pi / 4 * (result["shroud_diameter"] ** 2 - result["hub_diameter"] ** 2)
    assert result["power"] == pytest.approx(10 * work)
    assert PropsSI("D", "H", h2, "S", s1, fluid) * inlet_area * cm2 == pytest.approx(10)
    assert PropsSI("D", "H", h3, "P", p3, fluid) * exit_area * c3 == pytest.approx(10)
    assert w3**2 - u3**2 - w2**2 + u2**2 == pytest.approx(2 * (h2 - h3))
    assert not result.warnings


@pytest.mark.parametrize("kind", KINDS)
def test_a_random_duty_is_sized_cold_and_found_again_from_its_diameter(kind):
    random = Random(kind)
    inputs = duty(random, kind, hot=True)
    inputs |= {"outlet_pressure": inputs["inlet_pressure"] / spread(random, 1.15, 8)}
    inputs |= {"efficiency": random.choice([None, 0.75, 0.9]), "specific_speed": random.uniform(0.25, 0.9)}
    result = mixed_flow_turbine(**inputs).solve()
    assert result["turbine.u2"] * result["turbine.ct2"] == pytest.approx(result["power"] / inputs["mass_flow"])
    assert min(result["acceleration"] / 2, result["hub_ratio"] / 0.3) == pytest.approx(1)
    reverse = mixed_flow_turbine(**inputs).free("mass_flow").set(rotor_diameter=result["rotor_diameter"])
    assert reverse.solve()["mass_flow"] == pytest.approx(inputs["mass_flow"])


@pytest.mark.parametrize(("angle", "blades"), [(70, 9), (76, 17)])
def test_the_flow_angle_suits_the_nearest_whole_count(angle, blades):
    result = mixed_flow_turbine(nozzle_angle=angle * DEGREE).solve()
    assert result["rotor_blades"] == blades
    assert math.cos(result["turbine.alpha2"]) ** 2 == pytest.approx(1 / blades)


def test_aungiers_efficiency_peaks_at_its_specific_speed():
    best = mixed_flow_turbine(efficiency=None).optimize(maximize="efficiency", vary={"specific_speed": (0.3, 1.0)})
    assert best["efficiency"] == pytest.approx(0.87)
    ideal = best["speed"] * best["turbine.exit_volume_flow"] ** 0.5 / best["isentropic_drop"] ** 0.75
    assert ideal == pytest.approx(0.55, rel=1e-4)


def test_off_design_the_wheel_and_its_speed_are_held():
    plant = mixed_flow_turbine()
    design = plant.solve()
    assert plant.off_design().solve()["power"] == pytest.approx(design["power"])
    part = plant.set(mass_flow=6).solve()
    for name in ("speed", "rotor_diameter", "inlet_width", "shroud_diameter", "hub_diameter", "turbine.beta3"):
        assert part[name] == pytest.approx(design[name])
    assert part["pressure_ratio"] ** 2 - 1 == pytest.approx(0.6**2 * (3.1**2 - 1))
    assert part["efficiency"] < 0.86
    assert part["turbine.ct3"] > 0
    with pytest.raises(SpecificationError, match="efficiency"):
        plant.set(mass_flow=2).solve()


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"mass_flow": 0}, "needs a flow"),
        ({"outlet_pressure": 3.1e5}, "pressure ratio above 1"),
        ({"outlet_pressure": 4e5}, "pressure would rise"),
        ({"efficiency": 0.99}, "efficiency is too high"),
        ({"specific_speed": 2}, "would choke"),
    ],
)
def test_an_impossible_duty_is_refused_with_its_cause(inputs, message):
    with pytest.raises(SpecificationError, match=message):
        mixed_flow_turbine(**inputs).solve()
