"""Lower bounds that are true whenever the solve is cut short."""
