"""A bound for scenarios that are too large for branch and price."""
