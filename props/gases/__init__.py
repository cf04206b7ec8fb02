"""Ideal gases: mixtures of species with their water, their combustion, and the perfect gas."""
