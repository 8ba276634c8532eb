"""Who flies which trips, put in the best order and ranked by the objective."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import TOLERANCE
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.trips import measure_trip

Stops = tuple[int, ...]


class Route(NamedTuple):
    """One trip of one fleet entry. ``length_s`` includes the turnaround after it."""

    fleet: int
    stops: Stops
    length_s: float
    delivered_s: float
    latest_start_s: float
    price: float


class Routing(NamedTuple):
    """Each flying drone's trips in order. It meets every rule; a lower ``rank`` is better."""

    rank: tuple[float, float, float]
    days: tuple[tuple[Route, ...], ...]
    last_delivery_s: float
    cost: float

    @property
    def trips_a_drone(self) -> float:
        return sum(map(len, self.days)) / len(self.days)


def measure_route(instance: Instance, fleet: int, stops: Stops) -> Route:
    _, duration_s, _, home_s, latest_start_s, price = measure_trip(
        instance, fleet, np.array(stops, np.int32)
    )
    length_s = duration_s + float(instance.fleet["turnaround_s"][fleet])
    return Route(fleet, stops, length_s, duration_s - home_s, latest_start_s, price)


def arrange(instance: Instance, days: Iterable[Sequence[Route]]) -> Routing | None:
    """Order each drone's trips for the earliest finish, then the earliest returns.

    Returns None if the trips cannot make a valid plan.
    """
    flown = [day for day in days if day]
    routes = [route for day in flown for route in day]
    served = sorted(stop for route in routes for stop in route.stops)
    if served != list(range(1, instance.size + 1)):
        return None
    drones = np.bincount([day[0].fleet for day in flown], minlength=len(instance.fleet))
    if (drones > instance.fleet["drones"]).any():
        return None
    cost = float(drones @ instance.fleet["price"]) + sum(route.price for route in routes)
    finish_s = max(_earliest_finish(day) for day in flown)
    if not (_within(cost, instance.budget) and _within(finish_s, instance.horizon_s)):
        return None
    ordered = [_shortest_first(day, finish_s) for day in flown]
    if not all(ordered):
        return None
    returns_s = sum(_sum_of_returns(instance, day) for day in ordered)
    first, second = (cost, finish_s) if instance.by_cost else (finish_s, cost)
    rank = (round(first, 6), round(second, 6), round(returns_s, 6))
    return Routing(rank, tuple(sorted(ordered)), finish_s, cost)


def _within(value: float, limit: float) -> bool:
    return value < NEVER and value <= limit + TOLERANCE


def _earliest_finish(day: Sequence[Route]) -> float:
    total_s = sum(route.length_s for route in day)
    starts = ((total_s - route.length_s, route) for route in day)
    return min(
        (s + route.delivered_s for s, route in starts if _within(s, route.latest_start_s)),
        default=NEVER,
    )


def _shortest_first(day: Sequence[Route], finish_s: float) -> tuple[Route, ...]:
    """Smith's rule: from the end, fly the longest trip that is still on time there."""
    left = sorted(day, key=lambda route: (-route.length_s, route.stops))
    end_s = sum(route.length_s for route in day)
    backwards = []
    while left:
        for route in left:
            latest_s = min(route.latest_start_s, finish_s - route.delivered_s)
            if _within(end_s - route.length_s, latest_s):
                break
        else:
            return ()
        left.remove(route)
        backwards.append(route)
        end_s -= route.length_s
    return tuple(reversed(backwards))


def _sum_of_returns(instance: Instance, day: Sequence[Route]) -> float:
    turnaround_s = float(instance.fleet["turnaround_s"][day[0].fleet])
    return sum(route.length_s * (len(day) - i) - turnaround_s for i, route in enumerate(day))
