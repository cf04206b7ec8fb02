"""Results that several tests look at. Each is solved once."""

import atexit
import functools

from cyclewright import flowsheets
from cyclewright.core import Flowsheet
from cyclewright.props.gases.combustion import dry_air, natural_gas
from cyclewright.props.gases.perfect_gas import PerfectGas
from cyclewright.units import Combustor, Compressor, Condenser, Heater, HeatExchanger, Pump, Sink, Source, Turbine

# Text that a spreadsheet, a browser or matplotlib would each like to interpret.
AWKWARD = '=1+1 <b id="x">$_^$</b>'


def cache(function):
    """CoolProp's bindings report a leak if its states outlive the interpreter."""
    cached = functools.cache(function)
    atexit.register(cached.cache_clear)
    return cached


@cache
def ready(name, **options):
    return getattr(flowsheets, name)(**options).solve()


@cache
def best_orc():
    return flowsheets.geothermal_orc().optimize(vary={"superheat": (5, 15), "velocity_ratio": (0.5, 0.8)})


def steam_cycle():
    plant = Flowsheet()
    plant.pump, plant.boiler = Pump(efficiency=0.8), Heater()
    plant.turbine, plant.condenser = Turbine(efficiency=0.88, power=50e6), Condenser()
    plant.loop(plant.pump, plant.boiler, plant.turbine, plant.condenser, fluid="Water")
    plant.turbine.inlet.fix(p=120e5, T=803.15)
    plant.condenser.outlet.fix(p=8e3)
    return plant


@cache
def simple():
    return steam_cycle().solve()


def every_medium(name="helium"):
    """A flame heats thermal oil; a perfect gas is compressed and cooled by water."""
    plant = Flowsheet()
    plant.air, plant.fuel = Source(dry_air(), p=1e5, T=300, m=2), Source(natural_gas(), p=2e5, T=300)
    plant.burner, plant.heater, plant.stack = Combustor(), HeatExchanger(), Sink(T=450)
    plant.oil, plant.tank = Source("INCOMP::T66", p=5e5, T=400, m=6), Sink()
    plant.connect(plant.air, plant.burner, plant.heater.hot, plant.stack)
    plant.connect(plant.fuel, plant.burner.fuel)
    plant.connect(plant.oil, plant.heater.cold, plant.tank)
    plant.burner.outlet.fix(T=1000)
    plant.gas = Source(PerfectGas(cp=5193, kappa=5 / 3, name=name), p=1e5, T=300, m=0.5)
    plant.compressor = Compressor(efficiency=0.8, pressure_ratio=2)
    plant.cooler, plant.store = HeatExchanger(), Sink(T=320)
    plant.water, plant.drain = Source("Water", p=2e5, T=290, m=3), Sink()
    plant.connect(plant.gas, plant.compressor, plant.cooler.hot, plant.store)
    plant.connect(plant.water, plant.cooler.cold, plant.drain)
    plant.label(oil_flow="oil.outlet.m", oil_temperature="tank.inlet.T")
    plant.tabulate("Exchangers", ["duty", "pinch"], ["heater", "cooler"])
    return plant


@cache
def awkward():
    plant = every_medium(AWKWARD)
    plant.name = AWKWARD
    plant.label(**{AWKWARD.replace(".", ""): "compressor.power"})
    plant.tabulate(AWKWARD, ["compressor.power"])
    return plant.solve()
