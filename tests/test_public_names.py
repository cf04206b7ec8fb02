"""Everything here is promised for ever. Names may be added, and none taken away."""

import re
from importlib import import_module
from pathlib import Path

import pytest

PUBLIC = {
    "cli": "main",
    "core": """ConvergenceError CyclewrightError Default Equations Event Flowsheet Law Result SimulationError
        SpecificationError Unit inlet_port outlet_port rate state variable
        Count Curve FallbackGuess positive_part show smooth_max smooth_min
        PhaseAt Port PressureAt ShareAt SizingDuty TemperatureAt exact_max factor on_request with_trickle
        CurveLike Expression Value""",
    "ees": "load parse",
    "flowsheets": """centrifugal_compressor combined_cycle gas_turbine geothermal_orc heat_pump micro_gas_turbine
        mixed_flow_turbine rankine recuperated_orc sco2_recompression steam_plant orc_plant rig""",
    "props": """Gas PerfectGas dew_point dry_air flue_gas higher_heating_value humid_air lower_heating_value
        mole_fractions natural_gas stoichiometric_air Mixture conductivity cp cv density enthalpy entropy
        expansion_coefficient fluid_constant internal_energy latent_heat moist_air prandtl pressure quality
        saturation_pressure saturation_temperature sound_speed specific_volume surface_tension temperature viscosity""",
    "report": """blade_path compressor_map expansion_line flowsheet_diagram hs_diagram loss_breakdown meridional_section
        pareto_front ph_diagram sweep_contours time_series tq_diagram ts_diagram vane_ring velocity_triangles
        write_report machine_map""",
    "solver": "",
    "studies": """Fit exergy fit pareto sensitivities sweep uncertainty compare design optimize_year performance_map
        read_weather""",
    "units": """CentrifugalCompressor Combustor Compressor Condenser Cooler Deaerator Drum FeedHeater Generator
        CheckValve
        HeatExchanger Heater MixedFlowTurbine Mixer Motor Passage Pipe Pump RadialTurbine Separator Shaft Sink Source
        Splitter Turbine Valve Duct AirCooledCondenser AxialTurbine CentrifugalStage Costs CrossFlowExchanger
        DisplacementCompressor Economics Ejector Fan Kettle ParallelFlowExchanger PlateExchanger PolynomialCompressor
        ShellAndTube SizedExchanger SolarCollector WaterCooledCondenser AirCooler CoolingTower""",
    "units.control": "Actuator PID Sensor",
    "units.gas_turbine": """Alternator Brake CombustionChamber CooledTurbine ElectricLoad FuelSupply LossDuct
        MapCompressor Metal Plenum Rotor Starter TipClearance read_map""",
    "units.steam": "Cone ControlStage Diaphragm Extraction HRSG Labyrinth ReactionStage ReactionTurbine read_blades",
}
MEMBERS = {
    "Flowsheet": """aim assemble check connect define free label loop off_design optimize set simulate solve tabulate
        replaced""",
    "Result": """active_limits inputs load save stream_table unit unit_table versions warnings optima replaced summary
        to""",
    "Unit": "defaults equations explain guesses hardware limits paths requirements warnings",
}


@pytest.mark.parametrize("package", PUBLIC)
def test_the_public_names_are_these(package):
    module = import_module(f"cyclewright.{package}")
    assert sorted(module.__all__) == sorted(PUBLIC[package].split())
    assert all(getattr(module, name) is not None for name in module.__all__)


@pytest.mark.parametrize("name", MEMBERS)
def test_the_promised_members_exist(name):
    assert set(MEMBERS[name].split()) <= set(dir(getattr(import_module("cyclewright.core"), name)))


def test_the_manual_and_the_notebooks_import_only_public_names():
    root = Path(__file__).parents[1]
    pages = [root / "README.md", *root.glob("docs/*.md"), *root.glob("notebooks/*.ipynb")]
    imports = [
        each
        for page in pages
        for each in re.findall(r"from cyclewright\.(\S+) import ([\w, ]+)", page.read_text("utf-8"))
    ]
    assert len(imports) > 20
    assert [
        (where, names) for where, names in imports if not set(names.split(", ")) <= set(PUBLIC.get(where, "").split())
    ] == []
