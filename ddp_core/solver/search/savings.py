"""Trips by the savings method (Clarke and Wright 1964): a start that a short search can finish."""

import numpy as np

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Ints
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.routing import Route, measure_route

_NEAREST = 60


def savings_trips(instance: Instance, neighbours: Ints) -> list[Route]:
    """For the first group of drones. Two trips are joined end to end while that is cheaper."""
    times = instance.times[instance.fleet["entry"][0]]
    ends = neighbours[:, 1:_NEAREST]
    starts = np.broadcast_to(neighbours[:, :1], ends.shape)
    saved_s = times[starts, 0] + times[0, ends] - times[starts, ends]
    order = np.argsort(-saved_s, axis=None, kind="stable")
    trips = {visit: measure_route(instance, 0, (visit,)) for visit in range(1, instance.size + 1)}
    loads_kg = instance.sites["load_kg"].tolist()
    most_kg = float(instance.fleet["max_load_kg"][0]) + TOLERANCE
    # Only the visits at either end of a trip stay in ``trips``.
    for one, other in zip(starts.flat[order].tolist(), ends.flat[order].tolist(), strict=True):
        first, second, kg = trips.get(one), trips.get(other), loads_kg[one] + loads_kg[other]
        if first is None or second is None or first is second or kg > most_kg:
            continue
        stops = first.stops[:: 1 if first.stops[-1] == one else -1]
        stops += second.stops[:: 1 if second.stops[0] == other else -1]
        both_ways = (measure_route(instance, 0, each) for each in (stops, stops[::-1]))
        joined = min(both_ways, key=lambda route: route.price)
        if joined.price < min(first.price + second.price, NEVER):
            del trips[one], trips[other]
            for end in (stops[0], stops[-1]):
                trips[end], loads_kg[end] = joined, kg
    return [route for route in dict.fromkeys(trips.values()) if route.price < NEVER]
