"""How a drone flies: leg times and paths, energy and battery choice."""
