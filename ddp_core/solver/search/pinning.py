"""Start a run from a few trips that it may not change. What is left is far easier to pack.

The master knows which far and heavy visits can share a trip, and the search which near ones.
"""

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Days, Route, Shares, least_busy, measure_route

_HEAVY_CHANCE = 0.4
_NOISE = 0.15
_FAR_BIAS = 2.0


def kept_from_plan(
    instance: Instance, rng: np.random.Generator, days: Days, count: int, before_s: float
) -> Days:
    """So many of its trips, far ones more likely, that could be part of a plan done sooner."""
    routes = [route for day in days for route in day if route.delivered_s < before_s]
    far_s = np.array([instance.out_s[route.fleet, list(route.stops)].max() for route in routes])
    keys = _FAR_BIAS * np.log1p(far_s) + rng.gumbel(size=len(routes))
    kept = {routes[index] for index in np.argsort(-keys)[:count].tolist()}
    return [own for day in days if (own := [route for route in day if route in kept])]


def drawn_from_master(
    instance: Instance, rng: np.random.Generator, trips: Shares, count: int, fleets: list[int]
) -> Days:
    """So many trips that share no visit, drawn by their shares for the hardest visits first.

    ``fleets`` has the fleet entry of each drone that may fly them.
    """
    trips = [each for each in trips if each[0].fleet in fleets]
    hardness = instance.out_s.min(axis=0)
    hardness = hardness / max(hardness.max(), 1.0)
    if rng.random() < _HEAVY_CHANCE:
        hardness = hardness + instance.sites["load_kg"] / instance.fleet["max_load_kg"].max()
    hardness = hardness * np.exp(_NOISE * rng.normal(size=len(hardness)))
    drawn: Shares = []
    for visit in np.argsort(-hardness).tolist():
        if len(drawn) < count and (options := [each for each in trips if visit in each[0].stops]):
            shares = np.array([share for _, _, share in options])
            drawn.append(options[rng.choice(len(options), p=shares / shares.sum())])
            served = set(drawn[-1][0].stops)
            trips = [each for each in trips if served.isdisjoint(each[0].stops)]
    return _shared_out(instance, drawn, fleets)


def _shared_out(instance: Instance, drawn: Shares, fleets: list[int]) -> Days:
    """Each trip goes before those of the drone that has least to do, last trips first."""
    days: list[list[Route]] = [[] for _ in fleets]
    for route, _, _ in sorted(drawn, key=lambda each: (not each[1], -each[0].length_s)):
        # A column may carry a dearer battery than it needs.
        if (route := measure_route(instance, *route[:2])).price < NEVER:
            own = (day for day, fleet in zip(days, fleets, strict=True) if fleet == route.fleet)
            least_busy(own).insert(0, route)
    return [day for day in days if day]
