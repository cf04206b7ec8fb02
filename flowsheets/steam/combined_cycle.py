"""A gas turbine and the steam plant on its exhaust, as one system."""

from __future__ import annotations

from pyomo.core import Constraint

from ...core import Flowsheet, Value, variable
from ...files.text import FilePath
from ...props.gases.blend import Blend
from ...props.gases.combustion import dry_air, humid_air
from ...props.gases.gas import Gas
from ...units import Combustor, Compressor, Generator, Pipe, Source, Turbine
from ..ready import fuel_source, ready
from .cycle import SteamCycle

_FUEL_PRESSURE, _FUEL_TEMPERATURE = 60e5, 298.15


@ready
def combined_cycle(
    *,
    scheme: str = "feed_heaters",
    turbine: str = "sections",
    pressure_ratio: Value | None = 14.0,
    firing_limit: Value | None = 1573.15,
    live_pressure: Value | None = 65e5,
    live_temperature: Value | None = 748.15,
    exhaust_flow: Value | None = 368.0,
    exhaust_temperature: Value | None = 805.15,
    ambient_temperature: Value | None = 298.15,
    district_heat: Value | None = 0.0,
    fuel: Gas | None = None,
    blades: FilePath | None = None,
    as_published: bool = False,
) -> Flowsheet:
    """The steam plant behind an uncooled gas turbine that is sized to deliver its exhaust flow and temperature.

    The fuel, by default natural gas, arrives under pressure. `optimize()` finds the pressure ratio, the exhaust
    temperature and the live pressure of the best net efficiency, with the turbine's inlet below `firing_limit`.
    """
    plant = SteamCycle(scheme, turbine, blades, as_published)
    # The air has the water of ISO conditions, or on a cold day as much as it can hold.
    plant.define("humidity_ratio", "-", humid_air().number("humidity_ratio", 101325.0, plant.ambient_temperature))
    water = plant.humidity_ratio / (1 + plant.humidity_ratio)
    air = Blend([(dry_air(), 1 - water), (Gas(mole={"H2O": 1}), water)], "humid air")
    plant.air, plant.intake = Source(air, p=101325), Pipe(pressure_ratio=0.99)
    plant.compressor = Compressor(polytropic_efficiency=0.90)
    plant.fuel_supply = fuel_source(fuel, p=_FUEL_PRESSURE, T=_FUEL_TEMPERATURE)
    plant.combustor = Combustor(pressure_ratio=0.96)
    plant.expander = Turbine(polytropic_efficiency=0.87)
    plant.exhaust_duct = Pipe(pressure_ratio=0.97)  # with the HRSG's own loss
    plant.gas_generator = Generator(plant.expander, plant.compressor, efficiency=0.99 * 0.985)
    plant.connect(plant.air, plant.intake, plant.compressor, plant.combustor)
    plant.connect(plant.fuel_supply, plant.combustor.fuel)
    plant.connect(plant.combustor, plant.expander, plant.exhaust_duct, plant.hrsg.gas_inlet)
    plant.one_ambient = Constraint(expr=plant.air.outlet.T == plant.ambient_temperature)

    plant.label(
        pressure_ratio=plant.compressor.pressure_ratio,
        turbine_inlet_temperature=plant.expander.inlet.T,
        fuel_flow=plant.combustor.fuel.m,
        heat_input=plant.combustor.heat_input,
        excess_air=plant.combustor.excess_air,
        gas_turbine_power=plant.gas_generator.power,
    )
    plant.label(firing_limit=plant.declare("firing_limit", variable("K", bounds=(0, None))))
    plant.firing_temperature = Constraint(expr=plant.turbine_inlet_temperature <= plant.firing_limit)
    plant.define("net_power", "W", plant.gas_turbine_power + plant.terminal_power - plant.pump_power)
    plant.define("efficiency", "-", plant.net_power / plant.heat_input)
    plant.define("gas_turbine_efficiency", "-", plant.gas_turbine_power / plant.heat_input)
    plant.define("fuel_utilisation", "-", (plant.net_power + plant.district_heat) / plant.heat_input)
    plant.aim(
        maximize="efficiency",
        vary={"pressure_ratio": (6, 35), "exhaust_temperature": (753.15, 923.15), "live_pressure": (35e5, 100e5)},
    )
    plant.tabulate("Plant", ("net_power", "efficiency", "fuel_utilisation", "heat_input", "fuel_flow"))
    names = "gas_turbine_power", "gas_turbine_efficiency", "pressure_ratio", "turbine_inlet_temperature", "excess_air"
    plant.tabulate("Gas turbine", (*names, "exhaust_flow", "exhaust_temperature"))
    plant.tabulate_steam()
    return plant
