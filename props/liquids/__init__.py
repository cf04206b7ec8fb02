"""Liquids that do not boil."""
