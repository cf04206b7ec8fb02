"""Fluids and their property functions. A CoolProp fluid needs only its name; gases are made here."""

from .combustion import (
    dew_point,
    dry_air,
    flue_gas,
    higher_heating_value,
    humid_air,
    lower_heating_value,
    mole_fractions,
    natural_gas,
    stoichiometric_air,
)
from .gas import Gas
from .perfect_gas import PerfectGas

__all__ = [
    "Gas",
    "PerfectGas",
    "dew_point",
    "dry_air",
    "flue_gas",
    "higher_heating_value",
    "humid_air",
    "lower_heating_value",
    "mole_fractions",
    "natural_gas",
    "stoichiometric_air",
]
