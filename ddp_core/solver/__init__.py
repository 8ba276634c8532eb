"""Solvers decide which drone flies which stops in what order, and prove how good that is."""
