"""A refrigerator's low side, whose evaporating pressure only the temperature of the wet stream tells."""

import pyomo.environ as pyo

from cyclewright.core import Flowsheet
from cyclewright.units import Heater, HeatExchanger, Sink, Source, Valve

# The fluid, the pressure of its liquid and the temperature of evaporation.
CASES = [
    ("Propane", 14e5, 273.15),
    ("R134a", 10e5, 268.0),
    ("Ammonia", 14e5, 263.0),
    ("R1234yf", 11e5, 273.0),
    ("CO2", 60e5, 263.0),
    ("Isobutane", 6e5, 273.0),
    ("R32", 25e5, 273.0),
    ("Water", 1e5, 300.0),
]


def suction_line(fluid, pressure, evaporation, rise=5):
    plant = Flowsheet()
    plant.liquid, plant.suction = Source(fluid, p=pressure, x=0, m=1), Sink()
    plant.exchanger, plant.valve, plant.evaporator = HeatExchanger(), Valve(T=evaporation), Heater(x=1)
    plant.connect(plant.liquid, plant.exchanger.hot, plant.valve, plant.evaporator, plant.exchanger.cold, plant.suction)
    plant.rise = pyo.Constraint(expr=plant.exchanger.cold_outlet.T == plant.evaporator.outlet.T + rise)
    return plant
