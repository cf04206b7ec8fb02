"""Flowsheets, the makings of a unit, results and errors."""

from ..base.errors import ConvergenceError, CyclewrightError, SpecificationError
from ..base.quantities import Value, show
from ..solver.model.expression import Expression
from .flowsheet import Flowsheet
from .model.curve import Curve, CurveLike
from .model.declarations import inlet_port, on_request, outlet_port, state, variable
from .model.maths import exact_max, positive_part, smooth_max, smooth_min, with_trickle
from .model.rates import rate
from .model.sizing import PhaseAt, PressureAt, ShareAt, SizingDuty, TemperatureAt
from .model.stream import Port
from .model.unit import Count, Default, Equations, FallbackGuess, Law, Unit
from .model.wear import factor
from .results.result import Result
from .transient.scenario import Event, SimulationError

__all__ = [
    "ConvergenceError",
    "Count",
    "Curve",
    "CurveLike",
    "CyclewrightError",
    "Default",
    "Equations",
    "Event",
    "Expression",
    "FallbackGuess",
    "Flowsheet",
    "Law",
    "PhaseAt",
    "Port",
    "PressureAt",
    "Result",
    "ShareAt",
    "SimulationError",
    "SizingDuty",
    "SpecificationError",
    "TemperatureAt",
    "Unit",
    "Value",
    "exact_max",
    "factor",
    "inlet_port",
    "on_request",
    "outlet_port",
    "positive_part",
    "rate",
    "show",
    "smooth_max",
    "smooth_min",
    "state",
    "variable",
    "with_trickle",
]
