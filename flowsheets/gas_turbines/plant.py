"""Industrial gas turbines of about 7 MW with one shaft or two, after Petković (2023).

The source publishes their design points and how they behave, but not their parameters. docs/gas-turbine.md says which
of the figures below are published, derived, assumed or fitted.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from pyomo.core import Constraint

from ...core import Flowsheet, SpecificationError, Value
from ...props.gases.combustion import dry_air, natural_gas
from ...props.gases.gas import Gas
from ...units import Sink, Source
from ...units.gas_turbine import (
    Alternator,
    Brake,
    CombustionChamber,
    CooledTurbine,
    ElectricLoad,
    FuelSupply,
    LossDuct,
    MapCompressor,
    Metal,
    Plenum,
    Rotor,
    Starter,
    TipClearance,
)
from ..ready import ready
from .controls import add_controls
from .operation import GasTurbine
from .outputs import add_outputs

_RPM = math.pi / 30
# The stage, of 11, after which air is taken, and its share of the inlet flow.
_COOLING = {"cooling1": (4, 0.01), "cooling2": (8, 0.03), "cooling3": (11, 0.08)}
# Heat capacity for each kg/s of air in J/K, time constant in s, and reach.
_METALS = {
    "compressor_casing": (9.7e3, 120, 0.9),
    "compressor_rotor": (23.4e3, 480, 0.7),
    "combustor_wall": (11.7e3, 80, 0.7),
    "turbine_casing": (38.9e3, 35, 0.9),
    "turbine_rotor": (31.1e3, 600, 0.9),
}
_DESIGNS = {
    1: {"power": 6630e3, "turbine_inlet_temperature": 1400.0, "turbine_efficiency": 0.8815},
    2: {"power": 6900e3, "turbine_inlet_temperature": 1344.1, "turbine_efficiency": 0.8627},
}


@ready
def gas_turbine(
    *,
    shafts: int | str = 1,
    power: Value | None = None,
    pressure_ratio: Value | None = 15.0,
    turbine_inlet_temperature: Value | None = None,
    compressor_efficiency: Value | None = 0.85,
    turbine_efficiency: Value | None = None,
    ambient_temperature: Value | None = 288.15,
    ambient_pressure: Value | None = 101325.0,
    fuel: Any = "methane",
    exhaust_limit: Value | None = None,
    compressor_map: Any = None,
    turbine_map: Any = None,
) -> Flowsheet:
    """A gas turbine with its controls. `solve` gives the design point, `off_design` any other, `simulate` a transient.

    One shaft drives a generator; of two, the free power turbine drives a brake. `fuel` is a species, "natural gas",
    mole fractions or a Gas. With `exhaust_limit`, a limiter cuts the fuel back at that temperature. The maps are paths
    of files, or what `read_map` gives.
    """
    plant = engine(shafts, fuel, exhaust_limit is not None, compressor_map, turbine_map)
    plant.stack = Sink()
    plant.connect(plant.exhaust, plant.stack)
    plant.open_to_air = Constraint(expr=plant.stack.inlet.p == plant.ambient_pressure)
    return plant


def engine(
    shafts: Any = 1, fuel: Any = "methane", limited: bool = False, compressor_map: Any = None, turbine_map: Any = None
) -> GasTurbine:
    """The engine with its port `exhaust` open, and the pressure there not set: for a plant that has more behind it."""
    if str(shafts) not in ("1", "2"):
        raise SpecificationError(f"shafts must be 1 or 2, not {shafts!r}.")
    plant = GasTurbine()
    _add_gas_generator(plant, _fuel(fuel), compressor_map, turbine_map)
    if str(shafts) == "1":
        _add_generator(plant)
    else:
        _add_power_turbine(plant, turbine_map)
    plant.exhaust_duct = LossDuct(loss=0.006)
    plant.connect(plant.diffuser, plant.exhaust_duct)
    add_controls(plant, limited)
    add_outputs(plant)
    return plant.set(_DESIGNS[int(shafts)], pressure_ratio=15.0, compressor_efficiency=0.85)


def _fuel(fuel: Any) -> Gas:
    if isinstance(fuel, Gas):
        return fuel
    if isinstance(fuel, Mapping):
        return Gas(mole=fuel, name="fuel")
    if not isinstance(fuel, str):
        raise SpecificationError(f'fuel must be a species, "natural gas", mole fractions or a Gas, not {fuel!r}.')
    return natural_gas() if fuel.lower().replace("_", " ") == "natural gas" else Gas(mole={fuel: 1}, name="fuel")


def _add_gas_generator(plant: Any, fuel: Gas, compressor_map: Any, turbine_map: Any) -> None:
    plant.air = Source(dry_air(), T=288.15, p=101325.0)
    plant.intake = LossDuct(loss=0.008)
    plant.compressor = compressor = MapCompressor(
        map=compressor_map,
        bleeds={**{name: stage / 11 for name, (stage, _) in _COOLING.items()}, "blow_off": 6 / 11},
        **{f"{name}_share": share for name, (_, share) in _COOLING.items()},
    )
    plant.vent = Sink()
    for name, (capacity, time_constant, reach) in _METALS.items():
        metal = Metal(capacity_per_flow=capacity, time_constant=time_constant, reach=reach)
        plant.add_component(name, metal.follow(flow=compressor.inlet.m, ambient=plant.air.outlet.T))
    plant.tips = TipClearance(casing=plant.compressor_casing.T, rotor=plant.compressor_rotor.T, speed=compressor.speed)
    compressor.follow(clearance=plant.tips.clearance)
    plant.discharge = Plenum(plant.compressor_casing, plant.compressor_rotor, residence_time=0.104)
    plant.liner = LossDuct(loss=0.04)
    plant.fuel_supply = FuelSupply(fuel, T=288.15)
    plant.combustor = CombustionChamber(plant.combustor_wall, residence_time=0.093, efficiency=0.998)
    plant.turbine = CooledTurbine(map=turbine_map, coolants=len(_COOLING))
    plant.starter = Starter(sized_on=compressor.torque)
    plant.connect(plant.air, plant.intake, compressor, plant.discharge, plant.liner, plant.combustor, plant.turbine)
    plant.connect(plant.fuel_supply, plant.combustor.fuel)
    plant.connect(compressor.blow_off, plant.vent)
    for name, coolant in zip(_COOLING, plant.turbine.coolants, strict=True):
        plant.connect(getattr(compressor, name), coolant)


def _add_generator(plant: Any) -> None:
    plant.diffuser = Plenum(plant.turbine_casing, plant.turbine_rotor, residence_time=0.035)
    plant.generator = Alternator(efficiency=0.975)
    plant.shaft = Rotor(plant.turbine, plant.starter, plant.compressor, plant.generator, rated_speed=12913 * _RPM)
    plant.shaft.follow(acceleration_time=6.36, loss_share=0.0244, dry_friction=0.0012)
    plant.consumer = ElectricLoad(power=plant.generator.power, relative_speed=plant.shaft.relative_speed)
    plant.connect(plant.turbine, plant.diffuser)


def _add_power_turbine(plant: Any, turbine_map: Any) -> None:
    plant.crossover = Plenum(plant.turbine_casing, plant.turbine_rotor, stores_mass=True, residence_time=0.013)
    plant.power_turbine = CooledTurbine(map=turbine_map, like=plant.turbine)
    plant.diffuser = Plenum(residence_time=0.035)
    plant.consumer = Brake()
    plant.spool = Rotor(plant.turbine, plant.starter, plant.compressor, rated_speed=12913 * _RPM, speed=12913 * _RPM)
    plant.spool.follow(acceleration_time=3.36, loss_share=0.0055, dry_friction=0.0019)
    plant.shaft = Rotor(plant.power_turbine, plant.consumer, rated_speed=12000 * _RPM)
    plant.shaft.follow(acceleration_time=0.91, loss_share=0.0058, dry_friction=0.0027, breakaway=0.017)
    plant.connect(plant.turbine, plant.crossover, plant.power_turbine, plant.diffuser)
