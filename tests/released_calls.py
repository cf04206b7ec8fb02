"""The calls with which the releases wrote their files in data/release_*. Each must stay as it is."""

from study_plants import steam_cycle

from cyclewright import flowsheets as f
from cyclewright import studies
from cyclewright import units as u
from cyclewright.core import Flowsheet


def line(source, *units, sink=None):
    plant = Flowsheet()
    plant.source, plant.sink = source, sink or u.Sink()
    for i, unit in enumerate(units):
        setattr(plant, f"unit{i}", unit)
    plant.connect(source, *units, plant.sink)
    return plant


def crossing(exchanger, hot, cold):
    plant = Flowsheet()
    plant.hot, plant.cold, plant.exchanger, plant.hot_out, plant.cold_out = hot, cold, exchanger, u.Sink(), u.Sink()
    plant.connect(hot, exchanger.hot, plant.hot_out)
    plant.connect(cold, exchanger.cold, plant.cold_out)
    return plant


def gas_cooler():
    return crossing(u.HeatExchanger(pinch=4), u.Source("CO2", p=80e5, T=390, m=1), u.Source("Water", p=3e5, T=290, m=1))


def steam_main():
    pipe = u.Pipe(length=800, diameter=0.1, UA_per_length=1.5, ambient_temperature=280)
    return line(u.Source("Water", p=10e5, T=490, m=0.8), pipe)


def pumped_main():
    pump = u.Pump(
        head_curve=[(0, "40 m"), ("20 m3/h", "38 m"), ("40 m3/h", "32 m"), ("60 m3/h", "20 m")],
        efficiency_curve=[(0, 0), ("20 m3/h", 0.6), ("40 m3/h", 0.78), ("60 m3/h", 0.65)],
    )
    return line(u.Source("Water", p=1e5, T=285), pump, u.Pipe(length=500, diameter=0.1), sink=u.Sink(p=3e5))


def shell_boiler():
    boiler = u.ShellAndTube(hot_end_difference=15, hot_pressure_drop=3e4, hot_phase="liquid")
    return crossing(boiler, u.Source("Water", p=10e5, T=403, m=20), u.Source("R245fa", p=10e5, T=303, m=6))


def axial_turbine():
    return line(u.Source("IsoButane", p=20e5, T=385, m=100), u.AxialTurbine(stages=2, p=4.7e5))


def radial_turbine():
    return line(u.Source("R245fa", p=12e5, T=383, m=20), u.RadialTurbine(p=2.5e5, specific_speed=0.45, supersonic=True))


def centrifugal_stage():
    return line(u.Source("R1233zd(E)", p=1e5, T=303, m=3), u.CentrifugalStage(pressure_ratio=3, vanes=17))


# By the name of its file: what builds the plant of a stored result.
DESIGNS = {
    "recuperated_orc": f.recuperated_orc,
    "best_orc": f.geothermal_orc,
    "rankine": f.rankine,
    "heat_pump": f.heat_pump,
    "gas_turbine": f.gas_turbine,
    "micro_gas_turbine": f.micro_gas_turbine,
    "orc_plant": lambda: f.orc_plant(),  # the first release, which ran this file too, had none
    "gas_cooler": gas_cooler,
    "steam_main": steam_main,
    "shell_boiler": shell_boiler,
    "axial_turbine": axial_turbine,
    "radial_turbine": radial_turbine,
    "centrifugal_stage": centrifugal_stage,
}


def swept(build, vary, **options):
    return lambda out: studies.sweep(build(), vary, out=out, workers=1, **options)


SWEEPS = {
    "rankine": swept(lambda: "rankine", {"live_pressure": [100e5, 110e5, 120e5]}),
    "steam_cycle": swept(lambda: steam_cycle, {"pressure": [100e5, 110e5, 120e5]}),
    "frozen_orc": swept(lambda: f.recuperated_orc().off_design(), {"source_temperature": [420, 421, 422]}),
    "best_orc": swept(
        lambda: "geothermal_orc", {"source_flow": [40, 50, 60]}, optimize=True, outputs=["net_power", "live_pressure"]
    ),
    # With no labels, its columns are all the variables that the units had in that release.
    "frozen_turbine": swept(
        lambda: line(u.Source("Water", p=20e5, T=650, m=20), u.Turbine(efficiency=0.85, p=1e4)).off_design(),
        {"source.m": [20, 17, 14]},
    ),
    "gas_cooler": swept(gas_cooler, {"cold.m": [0.8, 1, 1.2]}),
    "steam_main": swept(steam_main, {"source.m": [0.6, 0.8, 1]}),
    "pumped_main": swept(pumped_main, {"sink.p": [2e5, 2.5e5, 3e5]}),
    "axial_turbine": swept(axial_turbine, {"source.m": [80, 100, 120]}, outputs=["unit0.power"]),
}


def ranking(out):
    site = {"source_temperature": "150 degC", "source_flow": 100, "maximize": "net_power"}
    return studies.design(
        fluids=["IsoButane", "n-Pentane"], turbines=[0.85], recuperators=[False], out=out, workers=1, **site
    )
