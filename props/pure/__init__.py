"""A pure fluid: its equation of state, its states and its saturation lines."""
