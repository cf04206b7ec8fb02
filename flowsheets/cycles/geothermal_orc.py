"""A geothermal ORC and its radial turbine, after M. Đuretković, master's thesis, Karlovac, 2025."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from math import radians
from typing import Any

from ...core import Flowsheet, Value
from ...core.model.names import FluidAt
from ...core.solving.goal import Ranges
from ...props.catalogue import FluidLike
from ...units import Condenser, Generator, HeatExchanger, Pump, RadialTurbine, Sink, Source
from ...units.machines.correlations import swapped
from ...units.radial_turbine.losses import LUMPED, USUAL, Loss, daily_nece_disc_friction, rodgers_stator
from ..ready import boiling_range, ready

_PUBLISHED_LOSSES = {
    "disc": partial(daily_nece_disc_friction, gap_exponent=0.2),
    "stator": partial(rodgers_stator, vane_exit_density=True),
}
_BLADE_ANGLE, _FLOW_ANGLE = radians(0.3998), radians(75.46)


@ready
def geothermal_orc(
    *,
    fluid: FluidLike = "R1234yf",
    source_temperature: Value | None = 393.15,
    source_pressure: Value | None = 15e5,
    source_flow: Value | None = 100.0,
    pinch: Value | None = 10.0,
    condensing_temperature: Value | None = 308.15,
    subcooling: Value | None = 2.0,
    live_pressure: Value | None = 24.16e5,
    superheat: Value | None = 5.262,
    specific_speed: Value | None = 0.3626,
    velocity_ratio: Value | None = 0.7433,
    flow_angle: Value | None = _FLOW_ANGLE,
    meridional_ratio: Value | None = None,
    blade_angle: Value | None = _BLADE_ANGLE,
    hub_ratio: Value | None = 0.185,
    diffuser: bool = True,
    losses: Mapping[str, Loss] | None = None,
    as_published: bool = False,
) -> Flowsheet:
    """A well heats a subcritical ORC with an air-cooled condenser. The defaults are the thesis's case 5b.

    None for `velocity_ratio`, `flow_angle` or `meridional_ratio` follows the correlation. `losses` swaps loss
    correlations, as for `RadialTurbine`. `as_published` reproduces the thesis, whose energy balance does not close.
    """
    plant = Flowsheet()
    plant.well = Source("Water")
    plant.reinjection = Sink()
    plant.pump = Pump(efficiency=0.74)
    plant.evaporator = HeatExchanger()
    usual = LUMPED if as_published else USUAL
    chosen = {**(_PUBLISHED_LOSSES if as_published else {}), **swapped(losses, usual, "A RadialTurbine", "the turbine")}
    plant.turbine = turbine = RadialTurbine(
        smooth=True, diffuser=diffuser, losses=chosen, static_inlet=as_published, lumped_losses=as_published
    )
    plant.condenser = Condenser(fan_share=0.01)
    plant.generator = Generator(turbine, efficiency=0.96)
    plant.connect(plant.well, plant.evaporator.hot, plant.reinjection)
    plant.loop(plant.pump, plant.evaporator.cold, turbine, plant.condenser, fluid=fluid)

    rotor, well = turbine.rotor, plant.well.outlet
    plant.label(
        fluid=FluidAt(turbine.inlet),
        source_temperature=well.T,
        source_pressure=well.p,
        source_flow=well.m,
        pinch=plant.evaporator.pinch,
        condensing_temperature=plant.condenser.outlet.saturation_temperature,
        subcooling=plant.condenser.outlet.subcooling,
        live_pressure=turbine.inlet.p,
        superheat=turbine.inlet.superheat,
        specific_speed=turbine.specific_speed,
        velocity_ratio=turbine.velocity_ratio,
        flow_angle=rotor.flow_angle,
        meridional_ratio=rotor.meridional_ratio,
        blade_angle=rotor.blade_angle,
        hub_ratio=rotor.hub_ratio,
    )
    net = plant.define("net_power", "W", plant.generator.power - plant.pump.power - plant.condenser.fan_power)
    plant.define("cycle_efficiency", "-", net / plant.evaporator.duty)
    plant.label(
        generator_power=plant.generator.power,
        mass_flow=turbine.inlet.m,
        reinjection_temperature=plant.evaporator.hot_outlet.T,
        turbine_efficiency=turbine.efficiency,
        speed=turbine.speed,
        rotor_diameter=rotor.diameter,
        rotor_blades=rotor.blades,
        stator_vanes=turbine.stator.vanes,
    )
    plant.aim(maximize="net_power", vary=_ranges)
    sums = ["loss"] if as_published else [*["diffuser_loss"] * diffuser, "reheat", "loss"]
    plant.tabulate("Turbine losses", [f"turbine.{name}" for name in (*(f"{each}_loss" for each in usual), *sums)])
    return plant


def _ranges(plant: Any) -> Ranges:
    """The thesis's table 3. Its pressures suit only its own fluid and site; elsewhere, those that the well can boil."""
    low, high = boiling_range(plant)
    as_printed = plant.turbine.inlet.fluid.name == "R1234yf" and low < 15e5 and high > 29.9e5
    return {
        "live_pressure": (15e5, 30e5) if as_printed else (low, high),
        "superheat": (5.0, 15.0),
        "specific_speed": (0.3, 0.6),
        "velocity_ratio": (0.5, 0.8),
        "blade_angle": (0.0, radians(60)),
        "flow_angle": (radians(60), radians(80)),
    }
