"""The heat recovery steam generator, and the blocks of an axial steam turbine."""

from .blade_table import read_blades
from .cone import Cone
from .control_stage import ControlStage
from .extraction import Diaphragm, Extraction
from .hrsg import HRSG
from .seals import Labyrinth
from .stage import ReactionStage
from .turbine import ReactionTurbine

__all__ = [
    "HRSG",
    "Cone",
    "ControlStage",
    "Diaphragm",
    "Extraction",
    "Labyrinth",
    "ReactionStage",
    "ReactionTurbine",
    "read_blades",
]
