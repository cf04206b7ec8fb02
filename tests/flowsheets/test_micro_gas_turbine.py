from random import Random

import pytest

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import micro_gas_turbine
from cyclewright.props import Gas


def test_mass_and_energy_close_over_the_engine():
    result = micro_gas_turbine().solve()
    streams = {"air": 1, "fuel_supply": 1, "stack": -1}
    carried = sum(sign * result[f"{name}.m"] * result[f"{name}.h"] for name, sign in streams.items())
    given = result["net_power"] + result["generator.loss"] + result["shaft.loss"]
    assert result["heat_input"] + carried == pytest.approx(given, rel=1e-9)
    assert result["stack.m"] == pytest.approx(result["mass_flow"] + result["fuel_flow"], rel=1e-9)
    assert result["turbine.speed"] == result["compressor.speed"]
    assert not result.warnings


def test_no_neighbour_beats_the_optimum():
    plant = micro_gas_turbine()
    best = plant.optimize()
    assert not best.active_limits
    for ratio, speed in ((1.03, 1), (0.97, 1), (1, 1.03), (1, 0.97)):
        near = plant.set(pressure_ratio=ratio * best["pressure_ratio"], speed=speed * best["speed"]).solve()
        assert near["efficiency"] < best["efficiency"]


def test_a_tight_mach_limit_holds_the_optimum_back():
    best = micro_gas_turbine(mach_limit=0.7).optimize()
    assert best["compressor.relative_mach"] == pytest.approx(0.7, rel=1e-5)
    assert any("relative Mach" in name for name in best.active_limits)


def test_engines_of_any_power_are_similar():
    small, large = (micro_gas_turbine(net_power=power).solve() for power in (30e3, 480e3))
    assert small["speed"] == pytest.approx(4 * large["speed"])
    assert large["rotor_diameter"] == pytest.approx(4 * small["rotor_diameter"])


@pytest.mark.parametrize("seed", range(3))
def test_a_random_engine_converges_cold_and_slows_at_part_load(seed):
    random = Random(seed)
    power = 10 ** random.uniform(3.5, 6.5)
    plant = micro_gas_turbine(
        net_power=power,
        pressure_ratio=random.uniform(2, 6),
        turbine_inlet_temperature=random.uniform(1000, 1500),
        ambient_temperature=random.uniform(240, 320),
        recuperator_effectiveness=random.uniform(0.6, 0.95),
        fuel=[None, Gas(mole={"H2": 1}), Gas(mole={"CH4": 0.6, "CO2": 0.4})][seed],
    )
    design = plant.solve()
    assert 0 < design["efficiency"] < 1 - design["ambient_temperature"] / design["turbine_inlet_temperature"]
    part = plant.off_design().set(net_power=0.6 * power).solve()
    assert part["speed"] < design["speed"]
    assert part["pressure_ratio"] < design["pressure_ratio"]


def test_a_fuel_must_be_a_gas_mixture():
    with pytest.raises(SpecificationError, match="fuel must be a gas mixture"):
        micro_gas_turbine(fuel="diesel")
