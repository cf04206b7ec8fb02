"""Square systems: warm, by continuation, or cold."""
