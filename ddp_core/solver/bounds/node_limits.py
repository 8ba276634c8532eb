"""The plans that a node of the branching tree holds, and the bound that prices give for them."""

from typing import NamedTuple

from ddp_core.solver.bounds.cuts import Branch

# A cap above this is no cap: as a coefficient it would only spoil the arithmetic.
LARGEST_CAP = 1e11


class NodeLimits(NamedTuple):
    """The plans within these caps whose numbers of trips and of drones lie in these ranges."""

    trips: tuple[int, int]
    drones: tuple[int, int]
    cap_s: float
    cost_cap: float
    omitted: float = 0.0  # the most that they leave out
    branches: tuple[Branch, ...] = ()
    firmness: float = 1.0  # a trip too many costs its master this share of the usual penalty


def lagrangian_bound(base: float, limits: NodeLimits, least_cost: float) -> float:
    """``least_cost`` is the least reduced cost of any trip, or 0 if that is less."""
    # Shaved by more than the rounding error of the sums behind it.
    return base + limits.trips[1] * (least_cost - 2e-7) - 1e-9 * abs(base) - 1e-6
