"""Fluids and their property functions."""

from .catalogue import medium
from .gas import Gas

__all__ = ["Gas", "medium"]
