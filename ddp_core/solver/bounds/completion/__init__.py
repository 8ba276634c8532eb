"""Completion bounds: the least that the rest of a trip can cost, read from dense tables."""
