"""An organic Rankine cycle with a recuperator."""

from __future__ import annotations

from ...core import Flowsheet, Value
from ...core.model.names import FluidAt
from ...props.catalogue import FluidLike
from ...units import Condenser, HeatExchanger, Pump, Sink, Source, Turbine
from ..ready import boiling_range, ready


@ready
def recuperated_orc(
    *,
    fluid: FluidLike = "Isopentane",
    source_fluid: FluidLike = "Water",
    source_temperature: Value | None = 423.15,
    source_pressure: Value | None = 20e5,
    source_flow: Value | None = 50.0,
    pinch: Value | None = 8.0,
    live_pressure: Value | None = 7e5,
    superheat: Value | None = 5.0,
    condensing_temperature: Value | None = 308.15,
    subcooling: Value | None = 2.0,
    recuperator_difference: Value | None = 10.0,
    turbine_efficiency: Value | None = 0.85,
    pump_efficiency: Value | None = 0.75,
) -> Flowsheet:
    """`recuperator_difference` is at its cold end: an effectiveness would jump where the feed gets cold enough to
    condense the exhaust. For a mixture it is the pinch, since a feed colder by the glide does condense some.

    To pose the plant in reverse, free `live_pressure` and set `source_outlet_temperature`.
    """
    plant = Flowsheet()
    plant.source = Source(source_fluid)
    plant.sink = Sink()
    plant.pump = Pump()
    plant.recuperator = HeatExchanger()
    plant.evaporator = HeatExchanger()
    plant.turbine = Turbine()
    plant.condenser = Condenser()

    plant.connect(plant.source, plant.evaporator.hot, plant.sink)
    heating = plant.pump, plant.recuperator.cold, plant.evaporator.cold
    plant.loop(*heating, plant.turbine, plant.recuperator.hot, plant.condenser, fluid=fluid)

    has_glide = getattr(plant.turbine.inlet.fluid, "glides", False)
    net = plant.define("net_power", "W", plant.turbine.power - plant.pump.power)
    plant.define("cycle_efficiency", "-", net / plant.evaporator.duty)
    plant.label(
        fluid=FluidAt(plant.turbine.inlet),
        source_fluid=FluidAt(plant.source.outlet),
        source_temperature=plant.source.outlet.T,
        source_pressure=plant.source.outlet.p,
        source_flow=plant.source.outlet.m,
        pinch=plant.evaporator.pinch,
        live_pressure=plant.turbine.inlet.p,
        superheat=plant.turbine.inlet.superheat,
        condensing_temperature=plant.condenser.outlet.saturation_temperature,
        subcooling=plant.condenser.outlet.subcooling,
        recuperator_difference=plant.recuperator.pinch if has_glide else plant.recuperator.cold_end_difference,
        turbine_efficiency=plant.turbine.efficiency,
        pump_efficiency=plant.pump.efficiency,
        mass_flow=plant.turbine.inlet.m,
        source_outlet_temperature=plant.evaporator.hot_outlet.T,
    )
    plant.aim(maximize="net_power", vary=lambda plant: {"live_pressure": boiling_range(plant)})
    return plant
