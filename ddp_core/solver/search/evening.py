"""Even out long days by dealing their trips afresh, between two drones at a time.

Annealing trades one trip for one. Among many trips, some larger trade evens two days far better.
"""

from collections.abc import Sequence

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.kernels.jit import Floats
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Route, Routing, arrange

_FEWEST_TRIPS_A_DRONE = 3
_MOST_DEALT = 12  # trips at once
_DEALS_A_DRONE = 4
_LEAST_GAIN_S = 0.01


def evened(instance: Instance, routing: Routing) -> Routing:
    """The same trips, on drones that are done sooner if that can be found."""
    if instance.by_cost or instance.sequenced or routing.trips_a_drone < _FEWEST_TRIPS_A_DRONE:
        return routing
    days, fleets = [list(day) for day in routing.days], [day[0].fleet for day in routing.days]
    for _ in range(_DEALS_A_DRONE * len(days)):
        *others, latest = sorted(range(len(days)), key=lambda drone: _days_s(days[drone], [])[0])
        deals = ((o, _dealt(days[latest], days[o])) for o in others if fleets[o] == fleets[latest])
        if not (found := next(((other, deal) for other, deal in deals if deal), None)):
            break
        days[latest], days[found[0]] = found[1]
    return min(routing, arrange(instance, days) or routing)


def _dealt(one: list[Route], other: list[Route]) -> tuple[list[Route], list[Route]] | None:
    """Every way is tried for the shortest trips without a deadline. None if no way is sooner."""
    free = (route for route in (*one, *other) if route.latest_s >= NEVER)
    dealt = sorted(free, key=lambda route: route.length_s)[:_MOST_DEALT]
    own, others = ([route for route in day if route not in dealt] for day in (one, other))
    # Backwards, each subset's place is that of the rest.
    later_s = np.maximum(_days_s(own, dealt), _days_s(others, dealt)[::-1])
    best, now = int(later_s.argmin()), sum((route in one) << at for at, route in enumerate(dealt))
    if later_s[best] > later_s[now] - _LEAST_GAIN_S:
        return None
    for at, route in enumerate(dealt):
        (own if best >> at & 1 else others).append(route)
    return own, others


def _days_s(kept: Sequence[Route], dealt: Sequence[Route]) -> Floats:
    """Until the last delivery, with each subset of those dealt. The longest way home is spared."""
    lengths_s = np.array([sum(route.length_s for route in kept)], float)
    spared_s = np.array([max((r.length_s - r.delivered_s for r in kept), default=0.0)])
    for route in dealt:
        lengths_s = np.append(lengths_s, lengths_s + route.length_s)
        spared_s = np.append(spared_s, np.maximum(spared_s, route.length_s - route.delivered_s))
    return lengths_s - spared_s
