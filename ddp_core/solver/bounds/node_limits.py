"""The plans that a node of the branching tree holds, and the bound that prices give for them."""

from typing import NamedTuple

from ddp_core.solver.bounds.cuts import Cutset

# A cap above this is no cap: as a coefficient it would only spoil the arithmetic.
LARGEST_CAP = 1e11
_ROUNDING, _LEAST_PRICE = 1e-6, 1e-12


class NodeLimits(NamedTuple):
    """The plans within these caps whose numbers of trips and of drones lie in these ranges."""

    trips: tuple[int, int]
    drones: tuple[int, int]
    cap_s: float
    cost_cap: float
    omitted: float = 0.0  # the most that they leave out
    branches: tuple[Cutset, ...] = ()
    firmness: float = 1.0  # a trip too many costs its master this share of the usual penalty


class CountPrices(NamedTuple):
    """What a plan weighs beyond its trips' reduced costs, for counts other than the master's."""

    fewest_trips: int
    per_extra_trip: float
    most_drones: int
    per_idle_drone: float

    def narrowed(self, limits: NodeLimits, gap: float) -> NodeLimits:
        """To the counts of the plans within the gap."""
        extra, idle = (
            int((max(gap, 0.0) + _ROUNDING) / max(price, _LEAST_PRICE))
            for price in (self.per_extra_trip, self.per_idle_drone)
        )
        return limits._replace(
            trips=(limits.trips[0], min(limits.trips[1], self.fewest_trips + extra)),
            drones=(max(limits.drones[0], self.most_drones - idle), limits.drones[1]),
        )


def lagrangian_bound(base: float, limits: NodeLimits, least_cost: float) -> float:
    """``least_cost`` is the least reduced cost of any trip, or 0 if that is less."""
    # Shaved by more than the rounding error of the sums behind it.
    return base + limits.trips[1] * (least_cost - 2e-7) - 1e-9 * abs(base) - 1e-6
