"""Flowsheets, the makings of a unit, results and errors."""

from ..base.errors import ConvergenceError, CyclewrightError, SpecificationError
from ..base.quantities import show
from .flowsheet import Flowsheet
from .model.curve import Curve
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
    "CyclewrightError",
    "Default",
    "Equations",
    "Event",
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
