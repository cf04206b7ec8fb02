"""A vapour-compression heat pump."""

from __future__ import annotations

from typing import Any

from ...core import Flowsheet, Value
from ...core.model.names import FluidAt
from ...props.catalogue import FluidLike
from ...units import Compressor, HeatExchanger, Sink, Source, Valve
from ..ready import ready


@ready
def heat_pump(
    *,
    fluid: FluidLike = "Ammonia",
    source_fluid: FluidLike = "Water",
    heat_output: Value | None = 1e6,
    source_temperature: Value | None = 293.15,
    source_outlet_temperature: Value | None = 288.15,
    return_temperature: Value | None = 313.15,
    supply_temperature: Value | None = 338.15,
    sink_pressure: Value | None = 10e5,
    evaporator_pinch: Value | None = 3.0,
    condenser_pinch: Value | None = 3.0,
    superheat: Value | None = 5.0,
    subcooling: Value | None = None,
    high_pressure: Value | None = None,
    compressor_efficiency: Value | None = 0.75,
) -> Flowsheet:
    """Cools a source, and heats water from `return_temperature` to `supply_temperature`. The pinches set the pressures.

    Give `subcooling` or `high_pressure`. With neither the condensate leaves boiling; or, if the supply is above the
    fluid's critical temperature, it leaves with an `approach` to the return of 2 K more than the pinch; a mixture
    with over 1 K of glide then gets a `high_pressure` instead.
    """
    plant = Flowsheet()
    plant.source = Source(source_fluid, p=3e5)
    plant.source_drain = Sink()
    plant.heating_return = Source("Water")
    plant.heating_supply = Sink(T=supply_temperature)
    plant.compressor = Compressor()
    plant.condenser = HeatExchanger(pinch=condenser_pinch)
    plant.valve = Valve()
    plant.evaporator = HeatExchanger()

    plant.connect(plant.source, plant.evaporator.hot, plant.source_drain)
    plant.connect(plant.heating_return, plant.condenser.cold, plant.heating_supply)
    plant.loop(plant.compressor, plant.condenser.hot, plant.valve, plant.evaporator.cold, fluid=fluid)

    plant.define("cop", "-", plant.condenser.duty / plant.compressor.power)
    plant.label(
        fluid=FluidAt(plant.compressor.inlet),
        source_fluid=FluidAt(plant.source.outlet),
        heat_output=plant.condenser.duty,
        source_temperature=plant.source.outlet.T,
        source_outlet_temperature=plant.source_drain.inlet.T,
        return_temperature=plant.heating_return.outlet.T,
        supply_temperature=plant.heating_supply.inlet.T,
        sink_pressure=plant.heating_return.outlet.p,
        evaporator_pinch=plant.evaporator.pinch,
        condenser_pinch=plant.condenser.pinch,
        superheat=plant.compressor.inlet.superheat,
        subcooling=plant.condenser.hot_outlet.subcooling,
        high_pressure=plant.compressor.outlet.p,
        compressor_efficiency=plant.compressor.efficiency,
        approach=plant.condenser.cold_end_difference,
        low_pressure=plant.compressor.inlet.p,
        mass_flow=plant.compressor.inlet.m,
        power=plant.compressor.power,
    )
    if subcooling is None and high_pressure is None:
        refrigerant = plant.compressor.inlet.boiling_fluid("superheat")
        supply, pinch = plant.supply_temperature.value or 0.0, plant.condenser_pinch.value or 0.0
        if supply <= refrigerant.T_critical:
            plant.set(subcooling=0.0)
        elif refrigerant.glides and _glide(refrigerant) > 1:
            # With a glide, a given approach fits several pressures or none. This is fitted to blends of CO2.
            plant.set(high_pressure=refrigerant.p_critical * (supply / refrigerant.T_critical) ** 3.5)
        else:
            plant.set(approach=pinch + 2)
    plant.aim(maximize="cop", vary=_ranges)
    return plant


def _glide(fluid: Any) -> float:
    bubble, dew = (fluid.saturated_slope("T", side, fluid.p_critical / 2)[0] for side in (0, 1))
    return dew - bubble


def _ranges(plant: Any) -> dict[str, tuple[float, float]]:
    """Whichever of the three specifications of the high side is in use."""
    critical, pinch = plant.compressor.inlet.fluid.p_critical, plant.condenser_pinch.value or 0.0
    ranges = {
        "high_pressure": (1.02 * critical, 2.5 * critical),
        "approach": (pinch + 0.1, pinch + 30),
        "subcooling": (0, 40),
    }
    return {name: ends for name, ends in ranges.items() if getattr(plant, name).fixed}
