"""The type of what stands in an equation."""

from typing import TypeAlias

from pyomo.core.expr.numvalue import NumericValue

# A variable, a parameter, a number in SI, or any arithmetic of these.
Expression: TypeAlias = NumericValue | float
