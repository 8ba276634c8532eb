"""Legs over real ground: over or around, and at what height. docs/solver.md has the method."""
