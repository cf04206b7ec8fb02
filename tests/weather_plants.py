"""An air-source heat pump and gas turbines, frozen, and a made-up year of temperature and humidity."""

import math
import random

from cyclewright import units as u
from cyclewright.core import Flowsheet
from cyclewright.flowsheets import gas_turbine
from cyclewright.props import dry_air, natural_gas


def weather(hours):
    """From about -12 to 32 °C, and from 20 % to fog."""
    draw, rows = random.Random(0), []
    for hour in range(8760):
        day = math.cos(2 * math.pi * (hour - 3) / 24)
        T = 283.15 - 11 * math.cos(2 * math.pi * (hour - 400) / 8760) - 4 * day + draw.gauss(0, 2.5)
        humidity = min(max(0.75 + 0.15 * day - 0.008 * (T - 283.15) + draw.gauss(0, 0.12), 0.2), 1.0)
        rows.append({"air.T": T, "air.relative_humidity": humidity})
    return [rows[hour] for hour in hours]


def heat_pump():
    """Propane, a compressor of fixed displacement, and a fan of fixed flow. It is designed at 7 °C and 87 %."""
    plant = Flowsheet()
    plant.air = u.Source(dry_air(), p="1 atm", T="7 degC", relative_humidity=0.87, m=1.6)
    plant.back, plant.supply, plant.outside = u.Source("Water", p="2 bar", T="30 degC", m=0.48), u.Sink(), u.Sink()
    plant.compressor = u.DisplacementCompressor(efficiency=0.68, clearance=0.03)
    plant.condenser, plant.valve = u.HeatExchanger(pinch=3, duty="10 kW"), u.Valve()
    plant.evaporator = u.HeatExchanger(pinch=4)
    plant.connect(plant.air, plant.evaporator.hot, plant.outside)
    plant.connect(plant.back, plant.condenser.cold, plant.supply)
    plant.loop(plant.compressor, plant.condenser.hot, plant.valve, plant.evaporator.cold, fluid="Propane")
    plant.set({"compressor.inlet.superheat": 4, "condenser.hot_outlet.subcooling": 2})
    plant.define("cop", "-", plant.condenser.duty / plant.compressor.power)
    return plant.off_design(release="condenser.duty")


def simple_engine():
    """Of general units, and designed for dry air."""
    plant = Flowsheet()
    plant.air, plant.stack = u.Source(dry_air(), p="1 atm", T="15 degC", m=25), u.Sink(p="1 atm")
    plant.fuel = u.Source(natural_gas(), p="25 bar", T="15 degC")
    plant.compressor, plant.turbine = u.Compressor(efficiency=0.85, pressure_ratio=14), u.Turbine(efficiency=0.88)
    plant.combustor = u.Combustor(T=1400, pressure_ratio=0.96)
    plant.connect(plant.air, plant.compressor, plant.combustor, plant.turbine, plant.stack)
    plant.connect(plant.fuel, plant.combustor.fuel)
    plant.define("power", "W", plant.turbine.power - plant.compressor.power)
    return plant.off_design(release="compressor.pressure_ratio")


def engine_on_maps():
    return gas_turbine().off_design()
