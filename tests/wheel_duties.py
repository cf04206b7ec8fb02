"""Seeded random duties for the machines that size a wheel."""

import math

from CoolProp.CoolProp import PropsSI

from cyclewright.props.gases.combustion import dry_air, flue_gas, natural_gas
from cyclewright.props.gases.perfect_gas import PerfectGas

KINDS = ("perfect", "mixture", "dense CO2", "CO2", "Helium", "Methane", "R245fa", "Water", "Toluene", "R134a", "MM")


def spread(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def duty(random, kind, hot):
    """The fluid, its inlet state and its flow, as the ready plants name them."""
    fluid, p, T = kind, spread(random, 1e5, 1e6), random.uniform(*((500, 600) if hot else (260, 400)))
    if kind == "perfect":
        fluid = PerfectGas(kappa=random.uniform(1.1, 1.67), gas_constant=spread(random, 60, 4000))
    elif kind == "mixture":
        fluid, T = (flue_gas(natural_gas(), 3), 2 * T) if hot else (dry_air(), T)
    elif kind == "dense CO2":
        fluid = "CO2"
        p, T = (
            (random.uniform(150e5, 300e5), 1.5 * T) if hot else (random.uniform(75e5, 95e5), random.uniform(305, 325))
        )
    elif kind not in ("CO2", "Helium", "Methane"):
        boiling = PropsSI("Tcrit", kind) * random.uniform(*((0.8, 0.96) if hot else (0.62, 0.78)))
        p, T = PropsSI("P", "T", boiling, "Q", 1, kind), boiling + random.uniform(15, 45)
    return {"fluid": fluid, "inlet_pressure": p, "inlet_temperature": T, "mass_flow": spread(random, 0.02, 300)}
