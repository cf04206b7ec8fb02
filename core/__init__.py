"""Flowsheets, the makings of a unit, results and errors."""

from ..solver.errors import ConvergenceError, CyclewrightError, SpecificationError
from .declarations import inlet_port, outlet_port, state, variable
from .flowsheet import Flowsheet
from .result import Result
from .unit import Equations, Unit

__all__ = [
    "ConvergenceError",
    "CyclewrightError",
    "Equations",
    "Flowsheet",
    "Result",
    "SpecificationError",
    "Unit",
    "inlet_port",
    "outlet_port",
    "state",
    "variable",
]
