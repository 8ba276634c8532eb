"""Questions that take more than one plan: sweeps, cost against time, comparisons."""
