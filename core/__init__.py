"""Flowsheets, the makings of a unit, results and errors."""

from ..solver.errors import ConvergenceError, CyclewrightError, SpecificationError
from .declarations import inlet_port, outlet_port, state, variable
from .flowsheet import Flowsheet
from .rates import rate
from .result import Result
from .scenario import Event, SimulationError
from .unit import Default, Equations, Law, Unit

__all__ = [
    "ConvergenceError",
    "CyclewrightError",
    "Default",
    "Equations",
    "Event",
    "Flowsheet",
    "Law",
    "Result",
    "SimulationError",
    "SpecificationError",
    "Unit",
    "inlet_port",
    "outlet_port",
    "rate",
    "state",
    "variable",
]
