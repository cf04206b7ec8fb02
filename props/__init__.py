"""Fluids and their property functions."""

from .catalogue import medium
from .gas import Gas
from .perfect_gas import PerfectGas

__all__ = ["Gas", "PerfectGas", "medium"]
