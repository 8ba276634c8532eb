"""Lower bounds: counting at any size, and branch and price over trips."""
