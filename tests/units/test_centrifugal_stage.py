from math import cos, exp, log, pi, radians, sqrt

import pytest
from CoolProp.CoolProp import PropsSI
from published_compressors import ECKARDT_O, ECKARDT_POINT, HECC, SRV2
from scipy.integrate import solve_ivp
from stage_duties import duty, on_a_bed

from cyclewright.core import Flowsheet, SpecificationError
from cyclewright.flowsheets import rig
from cyclewright.props import PerfectGas
from cyclewright.units import CentrifugalStage, Cooler, Generator, Heater, Motor, Shaft, Turbine, Valve
from cyclewright.units.centrifugal_compressor.losses import CORRELATIONS

AIR = PerfectGas(kappa=1.4, gas_constant=287.0)
INLET = {"p": 1e5, "T": 288.15, "m": 2.0}


@pytest.mark.parametrize("seed", range(16))
def test_a_design_closes_on_coolprop_and_rating_its_table_gives_it_back(seed, tmp_path):
    fluid, inlet, stage = duty(seed)
    plant = on_a_bed(fluid, inlet, stage)
    design = plant.solve()
    h, s = (PropsSI(each, "P", inlet["p"], "T", inlet["T"], fluid) for each in "HS")
    ideal = PropsSI("H", "P", stage["pressure_ratio"] * inlet["p"], "S", s, fluid) - h
    assert design["stage.power"] * design["stage.efficiency"] == pytest.approx(inlet["m"] * ideal, rel=1e-6)
    assert 0.7 < design["stage.efficiency"] < 0.93
    entropies = [s, *(design[f"stage.{part.key}.exit.s"] for part in plant.stage.parts)]
    assert entropies == sorted(entropies)

    plant.stage.geometry().save(tmp_path / "stage.csv")
    conditions = {"inlet_pressure": inlet["p"], "inlet_temperature": inlet["T"], "mass_flow": inlet["m"]}
    rated = rig(tmp_path / "stage.csv", speed=design["stage.speed"], **conditions).solve()
    assert rated["pressure_ratio_tt"] == pytest.approx(stage["pressure_ratio"], rel=1e-8)
    assert rated["efficiency_tt"] == pytest.approx(design["stage.efficiency"], rel=1e-8)


def test_the_inducer_chokes_as_dixons_formula_for_a_rotating_throat_says():
    result = rig(HECC, fluid=AIR, speed=1800, mass_flow=3.3).solve()
    density, sound_speed = 101325 / (287 * 288.15), sqrt(1.4 * 287 * 288.15)
    u = 1800 * sqrt((0.04048**2 + 0.10798**2) / 2)
    most = 0.020525 * density * sound_speed * ((2 + 0.4 * (u / sound_speed) ** 2) / 2.4) ** 3
    assert result["machine.relative_mach"] < 0.7
    assert result["machine.impeller.choke_flow"] == pytest.approx(most)


def test_a_transonic_impeller_does_the_measured_work_chokes_early_and_is_warned_of():
    plant = rig(SRV2, speed="50000 rpm", mass_flow=2.55)
    result = plant.solve()
    assert result["pressure_ratio_tt"] == pytest.approx(5.68, rel=0.04)
    assert result["power"] / (2.55 * result["machine.impeller.u2"] ** 2) == pytest.approx(0.68, abs=0.02)
    assert any("one transonic impeller" in each for each in result.warnings)
    assert plant.set(mass_flow=None, pressure_ratio_tt=3.4).solve()["mass_flow"] == pytest.approx(2.86, rel=0.04)


def test_a_wide_gap_and_a_diffuser_throat_that_would_boil_are_warned_of():
    stage = {"pressure_ratio": 1.3, "vanes": 17, "tip_clearance": "0.5 mm"}
    plant = on_a_bed("CO2", {"p": 76.8e5, "T": 305.4, "m": 3}, stage)
    assert any("tip clearance" in each for each in plant.solve().warnings)
    bed = rig(plant.stage.geometry(), speed=plant.stage.speed.value, inlet_pressure=76.8e5, inlet_temperature=305.4)
    warnings = bed.set(pressure_ratio_tt=1.05).solve().warnings
    assert any("diffuser throat is near choking, and would then be wet" in each for each in warnings)


def test_the_vaneless_diffuser_agrees_with_a_fine_integration_of_stanitzs_equations():
    stage = {"pressure_ratio": 3, "volute": False, "losses": {"vaneless.friction_factor": lambda at: 0.006}}
    result = on_a_bed(AIR, INLET, stage).solve()
    r2, r3, b = (result[f"stage.{name}"] for name in ("exit_radius", "vaneless_exit_radius", "exit_width"))
    T0, p02 = result["stage.outlet.T"], result["stage.impeller.total.p"]

    def slopes(r, state):
        swirl, entropy = state
        cm = 0.0
        for _ in range(40):
            c = sqrt(cm**2 + (swirl / r) ** 2)
            T = T0 - c**2 / (2 * AIR.cp)
            cm = INLET["m"] * 287 * T / (p02 * exp(-entropy / 287) * (T / T0) ** 3.5 * 2 * pi * r * b)
        return -0.006 * c * swirl / (b * cm), 0.006 * c**3 / (b * cm * T)

    swirl, entropy = solve_ivp(slopes, (r2, r3), (r2 * result["stage.impeller.ct"], 0), rtol=1e-9).y[:, -1]
    assert result["stage.vaneless.ct"] == pytest.approx(swirl / r3, rel=1e-3)
    assert 287 * log(p02 / result["stage.outlet.p"]) == pytest.approx(entropy, rel=0.01)


def test_with_no_losses_the_stage_is_isentropic_and_does_eulers_work_with_wiesners_slip():
    none = {
        name: lambda part: 0 for name in CORRELATIONS if name.split(".")[1] not in ("slip", "discharge_coefficient")
    }
    stage = {"pressure_ratio": 2, "vanes": 19, "losses": none, "backsweep": "30 deg", "blades": 9, "splitters": 9}
    result = on_a_bed(AIR, INLET, stage).solve()
    assert result["stage.efficiency"] == pytest.approx(1, abs=1e-4)
    assert result["stage.impeller.slip_factor"] == pytest.approx(1 - sqrt(cos(radians(30))) / 15.3**0.7)
    assert result["stage.torque"] == pytest.approx(2.0 * result["stage.exit_radius"] * result["stage.impeller.ct"])


def test_an_unknown_loss_or_a_dimension_of_a_missing_part_is_refused():
    with pytest.raises(SpecificationError, match=r"impeller\.clearance"):
        CentrifugalStage(losses={"impeller.clearence": abs})
    with pytest.raises(SpecificationError, match="needs a number of vanes"):
        CentrifugalStage(vane_exit_radius=0.3)
    with pytest.raises(SpecificationError, match="Solve its flowsheet first"):
        CentrifugalStage().geometry()


def test_a_small_a_rough_or_a_loose_wheel_is_less_efficient():
    def efficiency(flow=2.0, **stage):
        return on_a_bed(AIR, INLET | {"m": flow}, {"pressure_ratio": 2.5, **stage}).solve()["stage.efficiency"]

    assert (
        max(efficiency(0.05), efficiency(roughness="0.1 mm"), efficiency(tip_clearance="1.5 mm")) < efficiency() - 0.01
    )


def test_a_low_flow_is_warned_of_as_stall():
    plant = rig(ECKARDT_O, **ECKARDT_POINT)
    assert plant.solve()["stall"] < 1
    stalled = plant.set(mass_flow=2.5).solve()
    assert stalled["stall"] > 1
    assert [each for each in stalled.warnings if "stall of the diffuser" in each]


def test_off_design_is_the_rating_of_the_designed_geometry():
    plant = on_a_bed("Air", INLET, {"pressure_ratio": 3, "vanes": 19, "deswirl_vanes": 40})
    design, geometry = plant.solve(), plant.stage.geometry()
    part = plant.off_design().set({"supply.m": 1.7, "stage.pressure_ratio": 2.6}).solve()
    assert part["stage.speed"] < design["stage.speed"]
    rated = rig(geometry, speed=part["stage.speed"], mass_flow=1.7, inlet_pressure=1e5).solve()
    assert rated["pressure_ratio_tt"] == pytest.approx(2.6)


def test_two_stages_of_a_heat_pump_share_a_shaft():
    plant = Flowsheet()
    plant.low, plant.high = CentrifugalStage(pressure_ratio=2.4), CentrifugalStage()
    plant.condenser, plant.valve = Cooler(x=0, T="60 degC", duty="500 kW"), Valve()
    plant.evaporator = Heater(superheat=8, saturation_temperature="5 degC")
    plant.motor = Motor(efficiency=1)
    plant.shaft = Shaft(plant.motor, plant.low, plant.high)
    plant.loop(plant.low, plant.high, plant.condenser, plant.valve, plant.evaporator, fluid="R1234ze(E)")
    result = plant.solve()
    assert result["motor.power"] + result["evaporator.duty"] == pytest.approx(500e3)
    assert result["high.speed"] == result["low.speed"]
    assert result["high.flow_coefficient"] < result["low.flow_coefficient"]


def test_a_co2_cycle_sizes_its_compressor_from_its_power_and_warns_of_a_wet_inducer():
    plant = Flowsheet()
    plant.stage, plant.heater = CentrifugalStage(vanes=17, p="200 bar"), Heater(T="550 degC")
    plant.turbine, plant.cooler = Turbine(efficiency=0.9), Cooler(T="35 degC", p="80 bar")
    plant.generator = Generator(plant.turbine, plant.stage, efficiency=1, power="10 MW")
    plant.loop(plant.stage, plant.heater, plant.turbine, plant.cooler, fluid="CO2")
    result = plant.solve()
    assert result["heater.duty"] - result["cooler.duty"] == pytest.approx(10e6)
    assert [each for each in result.warnings if "wet at the inducer" in each]
