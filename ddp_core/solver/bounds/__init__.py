"""Lower bounds: counting, q-routes, and column generation over trips."""
