"""A recuperated micro gas turbine, with both wheels sized on one shaft."""

from __future__ import annotations

from pyomo.core import Constraint

from ...core import Flowsheet, Value
from ...props.gases.combustion import dry_air
from ...props.gases.gas import Gas
from ...units import Generator, HeatExchanger, Shaft, Sink, Source
from ...units.centrifugal_compressor.compressor import CentrifugalCompressor
from ...units.general.combustor import Combustor
from ...units.mixed_flow_turbine.turbine import MixedFlowTurbine
from ..ready import fuel_source, ready

_FUEL_PRESSURE, _FUEL_TEMPERATURE = 15e5, 288.15


@ready
def micro_gas_turbine(
    *,
    net_power: Value | None = 100e3,
    pressure_ratio: Value | None = 4.0,
    speed: Value | None = None,
    turbine_inlet_temperature: Value | None = 1223.15,
    ambient_temperature: Value | None = 288.15,
    ambient_pressure: Value | None = 101325.0,
    recuperator_effectiveness: Value | None = 0.88,
    mach_limit: Value | None = 0.9,
    fuel: Gas | None = None,
) -> Flowsheet:
    """An engine of `net_power` at the generator, on dry air and by default natural gas, which arrives under pressure.

    Unless `speed` is given, the shaft turns as fast as the compressor's limits allow. The turbine's efficiency follows
    its specific speed. `optimize()` finds the pressure ratio and the speed of the best efficiency.
    """
    plant = Flowsheet()
    plant.air = Source(dry_air())
    plant.compressor = compressor = CentrifugalCompressor()
    plant.recuperator = recuperator = HeatExchanger(hot_pressure_ratio=0.97, cold_pressure_ratio=0.98)
    plant.fuel_supply = fuel_source(fuel, p=_FUEL_PRESSURE, T=_FUEL_TEMPERATURE)
    plant.combustor = combustor = Combustor(pressure_ratio=0.97)
    plant.turbine = turbine = MixedFlowTurbine()
    plant.stack = Sink()
    plant.generator = Generator(efficiency=0.94)
    plant.shaft = Shaft(turbine, compressor, plant.generator, efficiency=0.99)
    plant.connect(plant.air, compressor, recuperator.cold, combustor)
    plant.connect(plant.fuel_supply, combustor.fuel)
    plant.connect(combustor, turbine, recuperator.hot, plant.stack)
    plant.open_to_ambient = Constraint(expr=plant.stack.inlet.p == plant.air.outlet.p)

    plant.label(
        net_power=plant.generator.power,
        pressure_ratio=compressor.pressure_ratio,
        speed=compressor.speed,
        turbine_inlet_temperature=turbine.inlet.T,
        ambient_temperature=plant.air.outlet.T,
        ambient_pressure=plant.air.outlet.p,
        recuperator_effectiveness=recuperator.effectiveness,
        mach_limit=compressor.mach_limit,
        mass_flow=compressor.inlet.m,
        fuel_flow=combustor.fuel.m,
        heat_input=combustor.heat_input,
        turbine_outlet_temperature=turbine.outlet.T,
        exhaust_temperature=plant.stack.inlet.T,
        compressor_efficiency=compressor.efficiency,
        turbine_efficiency=turbine.efficiency,
        specific_speed=turbine.specific_speed,
        impeller_diameter=compressor.impeller_diameter,
        rotor_diameter=turbine.rotor_diameter,
    )
    plant.define("efficiency", "-", plant.generator.power / combustor.heat_input)
    plant.aim(maximize="efficiency", vary=_ranges)
    plant.tabulate("Engine", ("net_power", "efficiency", "pressure_ratio", "speed", "mass_flow", "fuel_flow"))
    plant.tabulate("Temperatures", ("turbine_inlet_temperature", "turbine_outlet_temperature", "exhaust_temperature"))
    plant.tabulate(
        "Compressor", ("compressor_efficiency", "impeller_diameter", "compressor.u2", "compressor.relative_mach")
    )
    plant.tabulate("Turbine", ("turbine_efficiency", "rotor_diameter", "turbine.u2", "specific_speed", "turbine.mach2"))
    return plant


def _ranges(plant: Flowsheet) -> dict[str, tuple[float, float]]:
    """Similar engines have speeds that go with the inverse root of their power; at 100 kW about 60 000 rpm."""
    power = plant.net_power.value if plant.net_power.fixed else plant.solve()["net_power"]
    speed = 6300 * (100e3 / max(power, 1.0)) ** 0.5
    return {"pressure_ratio": (1.5, 8.0), "speed": (0.2 * speed, 1.8 * speed)}
