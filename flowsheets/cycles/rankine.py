"""A steam cycle with reheat and regeneration."""

from __future__ import annotations

from ...core import Flowsheet, Value
from ...core.model.names import FluidAt
from ...props.catalogue import FluidLike
from ...units import Condenser, Deaerator, FeedHeater, Heater, Pump, Splitter, Turbine, Valve
from ..ready import ready


@ready
def rankine(
    *,
    fluid: FluidLike = "Water",
    net_power: Value | None = 50e6,
    live_pressure: Value | None = 120e5,
    live_temperature: Value | None = 803.15,
    reheat_pressure: Value | None = 28e5,
    reheat_temperature: Value | None = 803.15,
    deaerator_pressure: Value | None = 5e5,
    condenser_pressure: Value | None = 8e3,
    terminal_difference: Value | None = 3.0,
    drain_approach: Value | None = 6.0,
    turbine_efficiency: Value | None = 0.88,
    pump_efficiency: Value | None = 0.8,
) -> Flowsheet:
    """The closed heater bleeds the cold reheat line and drains into the deaerator. `net_power` is at the shafts."""
    plant = Flowsheet()
    plant.boiler = Heater()
    plant.high_turbine = Turbine(efficiency=turbine_efficiency)
    plant.heater_bleed = Splitter()
    plant.reheater = Heater()
    plant.middle_turbine = Turbine(efficiency=turbine_efficiency)
    plant.deaerator_bleed = Splitter()
    plant.low_turbine = Turbine(efficiency=turbine_efficiency)
    plant.condenser = Condenser()
    plant.condensate_pump = Pump(efficiency=pump_efficiency)
    plant.deaerator = Deaerator(inlets=3)
    plant.feed_pump = Pump(efficiency=pump_efficiency)
    plant.heater = FeedHeater()
    plant.drain_valve = Valve()

    steam = plant.high_turbine, plant.heater_bleed, plant.reheater, plant.middle_turbine, plant.deaerator_bleed
    water = plant.condenser, plant.condensate_pump, plant.deaerator, plant.feed_pump, plant.heater.cold
    plant.loop(plant.boiler, *steam, plant.low_turbine, *water, fluid=fluid)
    plant.connect(plant.deaerator_bleed, plant.deaerator)
    plant.connect(plant.heater_bleed, plant.heater.hot, plant.drain_valve, plant.deaerator)

    turbines = plant.high_turbine.power + plant.middle_turbine.power + plant.low_turbine.power
    net = plant.define("net_power", "W", turbines - plant.condensate_pump.power - plant.feed_pump.power)
    heat = plant.define("heat_input", "W", plant.boiler.duty + plant.reheater.duty)
    plant.define("cycle_efficiency", "-", net / heat)
    plant.label(
        fluid=FluidAt(plant.boiler.outlet),
        live_pressure=plant.high_turbine.inlet.p,
        live_temperature=plant.high_turbine.inlet.T,
        reheat_pressure=plant.middle_turbine.inlet.p,
        reheat_temperature=plant.middle_turbine.inlet.T,
        deaerator_pressure=plant.deaerator.outlet.p,
        condenser_pressure=plant.condenser.outlet.p,
        terminal_difference=plant.heater.terminal_difference,
        drain_approach=plant.heater.drain_approach,
        mass_flow=plant.high_turbine.inlet.m,
        exhaust_quality=plant.low_turbine.outlet.x,
    )
    plant.aim(maximize="cycle_efficiency", vary={"reheat_pressure": (12e5, 60e5), "deaerator_pressure": (1.2e5, 10e5)})
    return plant
