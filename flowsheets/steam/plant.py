"""The steam bottoming plant of a combined cycle."""

from __future__ import annotations

from ...core import Flowsheet, Value
from ...files.text import FilePath
from ...props.gases.combustion import flue_gas, natural_gas
from ...props.gases.gas import Gas
from ...units import Source
from ..ready import ready
from .cycle import SteamCycle

_EXCESS_AIR = 2.53
_PUBLISHED_AIR = {"N2": 0.7896, "O2": 0.2010, "Ar": 0.0094}


@ready
def steam_plant(
    *,
    scheme: str = "feed_heaters",
    turbine: str = "sections",
    live_pressure: Value | None = 65e5,
    live_temperature: Value | None = 748.15,
    exhaust_flow: Value | None = 368.0,
    exhaust_temperature: Value | None = 805.15,
    ambient_temperature: Value | None = 298.15,
    district_heat: Value | None = 0.0,
    blades: FilePath | None = None,
    as_published: bool = False,
) -> Flowsheet:
    """The 40 MW plant of Stoklasa (2025): an HRSG on a gas turbine's exhaust, and an air-cooled condensing turbine.

    The `scheme` warms the condensate in "feed_heaters", or by the gas in "hrsg_preheat"; in "hrsg_district_heat" the
    gas also heats the district water. The `turbine` is made of "sections" of given efficiency, or of the "stages" in
    the table `blades`. `optimize()` finds the live pressure of the most power.
    """
    plant = SteamCycle(scheme, turbine, blades, as_published)
    air = Gas(mole=_PUBLISHED_AIR) if as_published else None
    plant.exhaust = Source(flue_gas(natural_gas(), _EXCESS_AIR, air))
    plant.connect(plant.exhaust, plant.hrsg.gas_inlet)
    plant.define("net_power", "W", plant.terminal_power - plant.pump_power)
    plant.aim(maximize="terminal_power", vary={"live_pressure": (35e5, 100e5)})
    plant.tabulate_steam()
    return plant
