"""A centrifugal compressor on its own."""

from __future__ import annotations

from ...core import Flowsheet, Value
from ...core.model.names import FluidAt
from ...props.catalogue import FluidLike
from ...props.gases.perfect_gas import PerfectGas
from ...units import Sink, Source
from ...units.centrifugal_compressor.compressor import CentrifugalCompressor
from ..ready import ready

_AIR = PerfectGas(kappa=1.4, gas_constant=287.0, name="air as a perfect gas")
_EXAMPLE_OUTLET_AREA = 0.008

_CHOICES = ("mach_limit", "impeller_efficiency", "diffuser_efficiency", "slip_factor", "backsweep", "disc_loss")
_PERFORMANCE = ("speed", "efficiency", "relative_mach", "flow_coefficient", "inducer_choke_flow", "impeller_choke_flow")
_GEOMETRY = (
    *("shaft_diameter", "hub_radius", "inducer_radius", "inducer_area", "inducer_angle"),
    *("impeller_diameter", "exit_width", "outlet_area"),
)


@ready
def centrifugal_compressor(
    *,
    fluid: FluidLike = _AIR,
    mass_flow: Value | None = 2.0,
    inlet_pressure: Value | None = 1e5,
    inlet_temperature: Value | None = 293.15,
    pressure_ratio: Value | None = 2.5,
    mach_limit: Value | None = 0.8,
    speed: Value | None = None,
    impeller_efficiency: Value | None = 0.90,
    diffuser_efficiency: Value | None = 0.88,
    slip_factor: Value | None = 0.9,
    backsweep: Value | None = 0.0,
    disc_loss: Value | None = 0.03,
    allowable_stress: Value | None = 40e6,
    hub_factor: Value | None = 2.0,
    exit_width: Value | None = None,
    outlet_area: Value | None = None,
    as_published: bool = False,
) -> Flowsheet:
    """Sizes one stage that draws from rest and delivers `pressure_ratio` times that pressure, as a static one.

    `speed`, `exit_width` and `outlet_area` follow the compressor's rules unless they are given. `as_published` sizes
    in one pass as the course notes BMEGEVGMG02 do, and so misses the pressure ratio. It also lets the disc friction
    vanish, and takes an outlet area of 0.008 m² if none is given.
    """
    plant = Flowsheet()
    plant.intake = Source(fluid)
    plant.compressor = stage = CentrifugalCompressor(estimated=as_published, disc_heating=not as_published)
    plant.delivery = Sink()
    plant.connect(plant.intake, stage, plant.delivery)
    if as_published:
        stage.outlet_area.fix(_EXAMPLE_OUTLET_AREA)

    plant.label(
        fluid=FluidAt(stage.inlet),
        mass_flow=stage.inlet.m,
        inlet_pressure=stage.inlet.p,
        inlet_temperature=stage.inlet.T,
        pressure_ratio=stage.target_ratio if as_published else stage.pressure_ratio,
        outlet_pressure=stage.outlet.p,
        outlet_temperature=stage.outlet.T,
        power=stage.shaft_power,
        tip_speed=stage.u2,
        **{name: stage.quantity(name) for name in (*_CHOICES, "allowable_stress", "hub_factor")},
        **{name: stage.quantity(name) for name in (*_PERFORMANCE, *_GEOMETRY)},
    )
    plant.tabulate("Performance", ("power", "outlet_pressure", "outlet_temperature", "tip_speed", *_PERFORMANCE))
    plant.tabulate("Geometry", _GEOMETRY)
    plant.tabulate("Velocities", [f"compressor.{name}" for name in ("u1", "cm1", "w1", "u2", "cm2", "ct2", "c2", "c3")])
    return plant
