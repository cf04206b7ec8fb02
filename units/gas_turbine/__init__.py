"""The blocks of a gas turbine that runs from standstill to shutdown. Its design point sizes them."""

from .chamber import CombustionChamber, FuelSupply
from .compressor import MapCompressor
from .duct import LossDuct
from .loads import Brake, ElectricLoad
from .map_files import read_map
from .metal import Metal, TipClearance
from .plenum import Plenum
from .rotor import Alternator, Rotor, Starter
from .turbine import CooledTurbine

__all__ = [
    "Alternator",
    "Brake",
    "CombustionChamber",
    "CooledTurbine",
    "ElectricLoad",
    "FuelSupply",
    "LossDuct",
    "MapCompressor",
    "Metal",
    "Plenum",
    "Rotor",
    "Starter",
    "TipClearance",
    "read_map",
]
