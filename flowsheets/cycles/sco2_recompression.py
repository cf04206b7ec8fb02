"""The supercritical CO2 recompression cycle."""

from __future__ import annotations

from ...core import Flowsheet, Value
from ...units import Compressor, Cooler, Generator, Heater, HeatExchanger, Mixer, Motor, Splitter, Turbine
from ..ready import ready


@ready
def sco2_recompression(
    *,
    net_power: Value | None = 100e6,
    high_pressure: Value | None = 258.4e5,
    low_pressure: Value | None = 75e5,
    live_temperature: Value | None = 873.15,
    cooled_temperature: Value | None = 308.15,
    high_recuperator_difference: Value | None = 5.0,
    low_recuperator_difference: Value | None = 5.0,
    mixing_difference: Value | None = 0.0,
    turbine_efficiency: Value | None = 0.9,
    compressor_efficiency: Value | None = 0.85,
) -> Flowsheet:
    """The defaults are the plant of Penkuhn and Tsatsaronis (6th Supercritical CO2 Power Cycles Symposium, 2018).

    The pressures are those at the main compressor. The recuperators' differences are at their cold ends, and the
    flow divides so that the recompressed stream meets the other `mixing_difference` warmer.
    """
    plant = Flowsheet()
    plant.compressor = Compressor(efficiency=compressor_efficiency)
    plant.low_recuperator = low = HeatExchanger(hot_pressure_drop=1.79e5, cold_pressure_drop=0.89e5)
    plant.mixer = Mixer()
    plant.high_recuperator = high = HeatExchanger(hot_pressure_drop=1.01e5, cold_pressure_drop=0.51e5)
    plant.heater = Heater(pressure_drop=7e5)
    plant.turbine = Turbine()
    plant.splitter = Splitter()
    plant.cooler = Cooler(pressure_drop=0.15e5)
    plant.recompressor = Compressor(efficiency=compressor_efficiency)
    plant.generator = Generator(plant.turbine, efficiency=0.99 * 0.99)
    plant.motor = Motor(plant.compressor, plant.recompressor, efficiency=0.98 * 0.97)

    heating = plant.compressor, low.cold, plant.mixer, high.cold, plant.heater
    plant.loop(*heating, plant.turbine, high.hot, low.hot, plant.splitter, plant.cooler, fluid="CO2")
    plant.connect(plant.splitter, plant.recompressor, plant.mixer)

    net = plant.define("net_power", "W", plant.generator.power - plant.motor.power)
    plant.define("cycle_efficiency", "-", net / plant.heater.duty)
    plant.define("mixing_difference", "delta K", plant.recompressor.outlet.T - low.cold_outlet.T)
    plant.label(
        high_pressure=plant.compressor.outlet.p,
        low_pressure=plant.compressor.inlet.p,
        live_temperature=plant.turbine.inlet.T,
        cooled_temperature=plant.compressor.inlet.T,
        high_recuperator_difference=high.cold_end_difference,
        low_recuperator_difference=low.cold_end_difference,
        turbine_efficiency=plant.turbine.efficiency,
        mass_flow=plant.turbine.inlet.m,
        recompressed_share=plant.splitter.fraction2,
    )
    plant.aim(maximize="cycle_efficiency", vary={"low_pressure": (74e5, 110e5)})
    return plant
