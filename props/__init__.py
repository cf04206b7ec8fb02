"""Fluids and their property functions. A CoolProp fluid needs only its name; gases are made here."""

import sys
from importlib import import_module

from .functions.moist import moist_air
from .functions.named import (
    conductivity,
    cp,
    cv,
    density,
    enthalpy,
    entropy,
    expansion_coefficient,
    fluid_constant,
    internal_energy,
    latent_heat,
    prandtl,
    pressure,
    quality,
    saturation_pressure,
    saturation_temperature,
    sound_speed,
    specific_volume,
    surface_tension,
    temperature,
    viscosity,
)
from .gases.combustion import (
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
from .gases.gas import Gas
from .gases.perfect_gas import PerfectGas
from .medium import shutdown  # noqa: F401  (it acts as Python ends)
from .mixture.mixture import Mixture

__all__ = [
    "Gas",
    "Mixture",
    "PerfectGas",
    "conductivity",
    "cp",
    "cv",
    "density",
    "dew_point",
    "dry_air",
    "enthalpy",
    "entropy",
    "expansion_coefficient",
    "flue_gas",
    "fluid_constant",
    "higher_heating_value",
    "humid_air",
    "internal_energy",
    "latent_heat",
    "lower_heating_value",
    "moist_air",
    "mole_fractions",
    "natural_gas",
    "prandtl",
    "pressure",
    "quality",
    "saturation_pressure",
    "saturation_temperature",
    "sound_speed",
    "specific_volume",
    "stoichiometric_air",
    "surface_tension",
    "temperature",
    "viscosity",
]

# Where files lay in a release. Programs import from there, and a pickled fluid names its class by it.
for _moved in """medium.base medium.boiling medium.extrapolated medium.spelling pure.fluid liquids.liquid gases.gas
        gases.perfect_gas gases.combustion functions.throttling""".split():  # noqa: SIM905
    _name = _moved.split(".")[1]
    globals()[_name] = sys.modules[f"{__name__}.{_name}"] = import_module(f".{_moved}", __name__)
