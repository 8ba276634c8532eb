"""Readers and writers for everything that planners bring or take away."""
