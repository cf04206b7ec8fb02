import math
from random import Random

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import minimize_scalar
from wheel_duties import KINDS, duty, spread

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import centrifugal_compressor

# The course notes BMEGEVGMG02 hold no example. This one was worked apart from the library, step by step from their
# equations: air with kappa 1.4 and R 287 J/(kg K), 2 kg/s from 1 bar and 20 °C, to a target of 2.5 bar.
WORKED = {
    "inducer_angle": math.radians(31.211),
    "inducer.T": 283.41,
    "inducer.p": 0.88845e5,
    "cm1": 139.89,
    "u1": 230.89,
    "inducer_area": 0.013089,
    "inducer_radius": 69.456e-3,
    "shaft_power": 254.89e3,
    "power": 247.24e3,
    "shaft_diameter": 25.647e-3,
    "speed": 31744 * math.pi / 30,
    "u2": 370.62,
    "impeller_diameter": 222.98e-3,
    "flow_coefficient": 0.087436,
    "exit_width": 14.642e-3,
    "inducer_choke_flow": 3.090,
    "impeller_choke_flow": 4.541,
    "outlet.T": 416.22,
    "impeller.T": 354.17,
    "impeller.p": 1.7127e5,
    "c2": 353.06,
    "cm2": 115.73,
    "c3": 108.83,
    "diffuser.T": 410.32,
    "outlet.p": 2.7052e5,
}
REAL = [
    {"fluid": "CO2", "inlet_pressure": 30e5, "inlet_temperature": 300.0, "mass_flow": 8.0},
    {"fluid": "R245fa", "inlet_pressure": 2e5, "inlet_temperature": 325.0, "mass_flow": 3.0},
]


def test_as_published_gives_the_worked_example():
    result = centrifugal_compressor(as_published=True).solve()
    assert {name: result[f"compressor.{name}"] for name in WORKED} == pytest.approx(WORKED, rel=2e-4)


def test_the_stations_lead_to_the_target_pressure_and_all_shaft_power_reaches_the_gas():
    stage = centrifugal_compressor(outlet_area=0.008).solve()
    u2, c2, c3 = (stage[f"compressor.{name}"] for name in ("u2", "c2", "c3"))
    cp, T0, work = 1004.5, 293.15, 0.9 * u2**2
    T02 = T0 + work / 0.97 / cp
    T2, T3 = T02 - c2**2 / (2 * cp), T02 - c3**2 / (2 * cp)
    p2 = 1e5 * (1 + (0.9 * work - c2**2 / 2) / (cp * T0)) ** 3.5
    assert p2 * (1 + 0.88 * (T3 / T2 - 1)) ** 3.5 == pytest.approx(2.5e5, rel=1e-9)
    assert stage["power"] == pytest.approx(2 * cp * (stage["outlet_temperature"] - T0), rel=1e-9)
    assert stage["power"] == pytest.approx(2 * work / 0.97, rel=1e-9)


@pytest.mark.parametrize("inputs", REAL, ids=lambda each: each["fluid"])
def test_a_real_fluid_gets_the_angle_of_most_flow_and_chokes_at_its_greatest_flux(inputs):
    result = centrifugal_compressor(**inputs).solve()
    fluid, mach = inputs["fluid"], result["relative_mach"]
    h0, s0 = (PropsSI(each, "P", inputs["inlet_pressure"], "T", inputs["inlet_temperature"], fluid) for each in "HS")

    def static(quantity, c):
        return PropsSI(quantity, "H", h0 - c**2 / 2, "S", s0, fluid)

    def blade_speed(c):
        return math.sqrt((mach * static("A", c)) ** 2 - c**2)

    a0 = static("A", 0)
    best = minimize_scalar(lambda c: -static("D", c) * c * blade_speed(c) ** 2, bounds=(0, 0.7 * mach * a0)).x
    assert result["inducer_angle"] == pytest.approx(math.atan(best / blade_speed(best)), rel=1e-3)
    flux = -minimize_scalar(lambda c: -static("D", c) * c, bounds=(0.5 * a0, 1.1 * a0)).fun
    assert result["inducer_choke_flow"] == pytest.approx(flux * result["inducer_area"], rel=1e-6)
    assert result["outlet_pressure"] == pytest.approx(2.5 * inputs["inlet_pressure"])
    assert not result.warnings


@pytest.mark.parametrize("inputs", REAL, ids=lambda each: each["fluid"])
def test_one_pass_sizing_overshoots_for_a_real_fluid_too(inputs):
    result = centrifugal_compressor(as_published=True, **inputs).solve()
    assert 2.5 < result["outlet_pressure"] / inputs["inlet_pressure"] < 3.2


@pytest.mark.parametrize("kind", KINDS)
def test_a_random_duty_is_sized_cold_and_found_again_from_its_diameter(kind):
    random = Random(kind)
    inputs = duty(random, kind, hot=False)
    inputs |= {"pressure_ratio": spread(random, 1.1, 4), "mach_limit": random.uniform(0.6, 1.2)}
    inputs |= {"backsweep": random.uniform(0, 0.8)}
    result = centrifugal_compressor(**inputs).solve()
    nearness = max(result["relative_mach"] / inputs["mach_limit"], result["compressor.shroud_ratio"] / 0.75)
    assert nearness == pytest.approx(1)
    entropies = [result[f"compressor.{name}.s"] for name in ("inducer", "impeller", "diffuser", "outlet")]
    assert entropies == sorted(entropies)
    reverse = centrifugal_compressor(**inputs).free("mass_flow").set(impeller_diameter=result["impeller_diameter"])
    assert reverse.solve()["mass_flow"] == pytest.approx(inputs["mass_flow"])


def test_a_speed_above_the_mach_limit_is_a_warning():
    assert any("relative Mach" in each for each in centrifugal_compressor(speed=3800).solve().warnings)


def test_off_design_the_wheel_is_held_until_it_chokes():
    plant = centrifugal_compressor()
    design = plant.solve()
    assert plant.off_design().solve()["speed"] == pytest.approx(design["speed"])
    part = plant.set(mass_flow=1.5, pressure_ratio=1.8).solve()
    for name in ("impeller_diameter", "exit_width", "inducer_radius", "hub_radius", "outlet_area"):
        assert part[name] == pytest.approx(design[name])
    # Radial blades do work with the square of their speed, whatever the flow.
    assert part["power"] / design["power"] == pytest.approx(0.75 * (part["speed"] / design["speed"]) ** 2)
    assert any("surge" in each for each in plant.set(mass_flow=0.8).solve().warnings)
    with pytest.raises(SpecificationError, match=r"chokes at about 3\.09 kg/s"):
        plant.set(mass_flow=3.5, pressure_ratio=2.5).solve()


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"mass_flow": 0}, "needs a flow"),
        ({"pressure_ratio": 1}, "pressure ratio above 1"),
        ({"outlet_area": 0.001}, "outlet_area"),
        ({"speed": 6500}, "wider than the impeller"),
        ({"fluid": "Water"}, "liquid"),
        ({"fluid": "INCOMP::T66"}, "liquid"),
    ],
)
def test_an_impossible_duty_is_refused_with_its_cause(inputs, message):
    with pytest.raises(SpecificationError, match=message):
        centrifugal_compressor(**inputs).solve()
