"""Small plants of a user's own, for the tests of the studies."""

import os
import signal
from pathlib import Path

from pyomo.environ import Constraint, Param, Var

from cyclewright.core import Flowsheet
from cyclewright.units import Cooler, Heater, Pump, Turbine


def steam_cycle():
    plant = Flowsheet()
    plant.pump = Pump(efficiency=0.8)
    plant.boiler = Heater()
    plant.turbine = Turbine(efficiency=0.88)
    plant.condenser = Cooler()
    plant.loop(plant.pump, plant.boiler, plant.turbine, plant.condenser, fluid="Water")
    plant.turbine.inlet.fix(p=120e5, T=803.15, m=40)
    plant.condenser.outlet.fix(p=8000, x=0)
    plant.label(pressure=plant.turbine.inlet.p, temperature=plant.turbine.inlet.T)
    plant.define("net_power", "W", plant.turbine.power - plant.pump.power)
    return plant


def algebra():
    """near = (x - 1)^2 + y^2 and far = (x + 1)^2 + y^2, with y >= floor."""
    plant = Flowsheet()
    plant.x, plant.y = Var(), Var()
    plant.floor = Param(mutable=True, initialize=0.5)
    plant.define("near", "-", (plant.x - 1) ** 2 + plant.y**2)
    plant.define("far", "-", (plant.x + 1) ** 2 + plant.y**2)
    plant.above = Constraint(expr=plant.y >= plant.floor)
    return plant.set(x=0.0, y=1.0)


def fatal_at(deadly, marker=None):
    """A function that builds a plant, but kills its process for one value: always, or with a marker file once."""
    parent = os.getpid()

    def build(x=0.0):
        if x == deadly and os.getpid() != parent and not (marker and Path(marker).exists()):
            if marker:
                Path(marker).touch()
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return algebra().set(x=x)

    return build
