"""Pyomo model in, numbers out. Knows no thermodynamics, and has no public names."""

__all__: list[str] = []
