"""A mixed-flow turbine on its own."""

from __future__ import annotations

from math import radians

from ...core import Flowsheet, Value
from ...core.model.names import FluidAt
from ...props.catalogue import FluidLike
from ...props.gases.perfect_gas import PerfectGas
from ...units import Sink, Source
from ...units.mixed_flow_turbine.turbine import MixedFlowTurbine
from ..ready import ready

_HOT_GAS = PerfectGas(cp=1150.0, kappa=1.33, name="hot gas as a perfect gas")
_NOZZLE_ANGLE = radians(74)

_CHOICES = ("velocity_ratio", "nozzle_angle", "nozzle_efficiency", "shroud_ratio", "acceleration")
_PERFORMANCE = ("power", "speed", "efficiency", "specific_speed", "pressure_ratio", "isentropic_drop", "work")
_GEOMETRY = ("rotor_diameter", "inlet_width", "shroud_diameter", "hub_diameter", "hub_ratio", "blade_length")
_INLET = ("u2", "cm2", "ct2", "c2", "w2", "alpha2", "beta2", "mach2", "relative_mach2")
_EXIT = ("u3", "c3", "w3", "beta3", "mach3", "relative_mach3")


@ready
def mixed_flow_turbine(
    *,
    fluid: FluidLike = _HOT_GAS,
    mass_flow: Value | None = 10.0,
    inlet_pressure: Value | None = 3.1e5,
    inlet_temperature: Value | None = 1050.0,
    outlet_pressure: Value | None = 1e5,
    efficiency: Value | None = 0.86,
    specific_speed: Value | None = None,
    speed: Value | None = None,
    velocity_ratio: Value | None = 0.7,
    nozzle_angle: Value | None = _NOZZLE_ANGLE,
    nozzle_efficiency: Value | None = 1.0,
    shroud_ratio: Value | None = 0.7,
    acceleration: Value | None = None,
    as_published: bool = False,
) -> Flowsheet:
    """Sizes one stage between a total inlet state and a static outlet pressure; by default the lecture example.

    The specific speed is 0.6 unless it or `speed` is given, and the relative velocity doubles in the rotor unless
    `acceleration` is. `efficiency=None` follows Aungier's curve. `as_published` sizes the exit with the density at the
    total temperature, as the example does.
    """
    plant = Flowsheet()
    plant.supply = Source(fluid)
    plant.turbine = stage = MixedFlowTurbine(static_exit_density=not as_published)
    plant.exhaust = Sink()
    plant.connect(plant.supply, stage, plant.exhaust)

    plant.label(
        fluid=FluidAt(stage.inlet),
        mass_flow=stage.inlet.m,
        inlet_pressure=stage.inlet.p,
        inlet_temperature=stage.inlet.T,
        outlet_pressure=stage.outlet.p,
        outlet_temperature=stage.outlet.T,
        tip_speed=stage.u2,
        rotor_blades=stage.blades,
        **{name: stage.quantity(name) for name in (*_CHOICES, *_PERFORMANCE, *_GEOMETRY)},
    )
    plant.tabulate("Performance", (*_PERFORMANCE, "outlet_temperature"))
    plant.tabulate("Geometry", (*_GEOMETRY, "rotor_blades"))
    plant.tabulate("Rotor inlet", [f"turbine.{name}" for name in _INLET])
    plant.tabulate("Rotor exit", [f"turbine.{name}" for name in _EXIT])
    return plant
