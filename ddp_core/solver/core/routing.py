"""Who flies which trips, put in the best order and ranked by the objective."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ddp_core.flight.day import DaySoFar, fly_next, start_day
from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Floats, Ints
from ddp_core.solver.core.instance import EMERGENCY, Instance
from ddp_core.solver.core.objective import WAIT
from ddp_core.solver.core.trips import count_moved, measure_trip

Stops = tuple[int, ...]


class Route(NamedTuple):
    """One trip of one group of drones, with the fields of its ``TripTiming``."""

    fleet: int
    stops: Stops
    earliest_s: float
    latest_s: float
    delivered_s: float
    length_s: float
    price: float


Days = Sequence[Sequence[Route]]


class Routing(NamedTuple):
    """Each flying drone's trips in order. It meets every rule; a lower ``rank`` is better."""

    rank: tuple[float, ...]
    days: tuple[tuple[Route, ...], ...]
    value: float  # of the objective
    last_delivery_s: float
    cost: float  # without the flown trips
    omitted: float  # the weight of the orders that it leaves out
    moved: int  # orders whose drone or time is not the former plan's
    wait_s: float = 0.0  # the sum of the emergencies' times, if that is the objective

    @property
    def trips(self) -> int:
        return sum(map(len, self.days))

    @property
    def trips_a_drone(self) -> float:
        return self.trips / max(len(self.days), 1)


def measure_route(instance: Instance, fleet: int, stops: Stops) -> Route:
    return Route(fleet, stops, *measure_trip(instance, fleet, np.array(stops, np.int32)))


def fly_day(instance: Instance, day: Sequence[Route]) -> list[DaySoFar]:
    """The drone's day after each of its trips."""
    start = start_day(float(instance.fleet["ready_s"][day[0].fleet]))
    return list(accumulate(day, fly_next, initial=start))[1:]


def stop_table(routes: Sequence[Route]) -> Ints:
    """A row for each: the base, its stops, and the base from there on."""
    sizes = np.array([len(route.stops) for route in routes], int)
    table = np.zeros((len(routes), sizes.max(initial=0) + 2), np.int32)
    table[:, 1:][np.arange(table.shape[1] - 1) < sizes[:, None]] = [
        s for r in routes for s in r.stops
    ]
    return table


def least_busy(days: Iterable[list[Route]]) -> list[Route]:
    return min(days, key=lambda day: sum(route.length_s for route in day))


def arrange(instance: Instance, days: Iterable[Sequence[Route]]) -> Routing | None:
    """Order each drone's trips for the earliest finish, then the earliest returns.

    A sequenced instance keeps the order given. None if the trips cannot make a valid plan.
    """
    flown = [day for day in days if day]
    routes = [route for day in flown for route in day]
    omitted = _omitted(instance, [stop for route in routes for stop in route.stops])
    if omitted is None:
        return None
    drones = np.bincount([day[0].fleet for day in flown], minlength=len(instance.fleet))
    if (drones > instance.fleet["drones"]).any():
        return None
    cost = float(drones @ instance.fleet["price"]) + sum(route.price for route in routes)
    finish_s = max([instance.floor_s, *(_earliest_finish(instance, day) for day in flown)])
    if cost >= NEVER or not (
        _within(cost, instance.budget) and _within(finish_s, instance.horizon_s)
    ):
        return None
    ordered = [
        tuple(day) if instance.sequenced else _shortest_first(instance, day, finish_s)
        for day in flown
    ]
    if not all(ordered):
        return None
    returns_s = sum(_sum_of_returns(instance, day) for day in ordered)
    first, second = (cost, finish_s) if instance.by_cost else (finish_s, cost)
    moved = sum(_moved(instance, day) for day in ordered) if len(instance.former) else 0
    wait_s = 0.0
    if instance.objective == WAIT:
        times_s, orders = delivery_times_s(instance, ordered) % NEVER, instance.orders
        wait_s = float(orders["hurry"] @ times_s)
        omitted += instance.per_overdue * int((times_s > orders["due_s"] + TOLERANCE).sum())
        if wait_s > instance.most_wait_s + TOLERANCE:
            return None
    value = round(first, 6)
    rank = (omitted, round(wait_s, 6), value, moved, round(second, 6), round(returns_s, 6))
    return Routing(rank, tuple(sorted(ordered)), value, finish_s, cost, omitted, moved, wait_s)


def delivery_times_s(instance: Instance, days: Days) -> Floats:
    """By site, or NEVER. Each part of an emergency has the time of its last."""
    times_s, orders = np.full(instance.size + 1, NEVER), instance.orders
    for day in days:
        for route, flown in zip(day, fly_day(instance, day), strict=True):
            legs = instance.times[instance.fleet["entry"][route.fleet]]
            stops = list(route.stops)
            times_s[stops] = flown.take_off_s + legs[[0, *stops[:-1]], stops].cumsum()
    parts = np.flatnonzero((orders["hurry"] > 0) & (orders["level"] == EMERGENCY))
    while (times_s[orders["next_part"][parts]] > times_s[parts]).any():
        times_s[parts] = np.maximum(times_s[parts], times_s[orders["next_part"][parts]])
    return times_s


def _omitted(instance: Instance, served: list[int]) -> float | None:
    """None if a visit is made twice, an order is served in part, or none may be left out."""
    times = np.bincount(np.array(served, int), minlength=instance.size + 1)
    left_out = instance.orders[1:][times[1:] == 0]
    whole = not times[left_out["next_part"]].any()
    if times.max() > 1 or not whole or (len(left_out) and not instance.may_omit):
        return None
    return float(left_out["omission"] @ left_out["leads"])


def _moved(instance: Instance, day: Sequence[Route]) -> int:
    return sum(
        count_moved(instance, route.fleet, np.array(route.stops, np.int32), flown.take_off_s)
        for route, flown in zip(day, fly_day(instance, day), strict=True)
    )


def _within(value: float, limit: float) -> bool:
    return value < NEVER and value <= limit + TOLERANCE


def _earliest_finish(instance: Instance, day: Sequence[Route]) -> float:
    """A drone that never waits is done at the same time in any order, so only the last counts."""
    last = fly_day(instance, day)[-1]
    lasts = (fly_next(start_day(last.ready_s - route.length_s), route) for route in day)
    endings = [last] if instance.sequenced else lasts
    return min((end.finish_s for end in endings if end.late_s <= TOLERANCE), default=NEVER)


def _shortest_first(instance: Instance, day: Sequence[Route], finish_s: float) -> tuple[Route, ...]:
    """Smith's (1956) rule: from the end, fly the longest trip that is still on time there."""
    left = sorted(day, key=lambda route: (-route.length_s, route.stops))
    end_s = fly_day(instance, day)[-1].ready_s
    backwards = []
    while left:
        for route in left:
            flown = fly_next(start_day(end_s - route.length_s), route)
            if flown.late_s <= TOLERANCE and _within(flown.finish_s, finish_s):
                break
        else:
            return ()
        left.remove(route)
        backwards.append(route)
        end_s = flown.take_off_s
    return tuple(reversed(backwards))


def _sum_of_returns(instance: Instance, day: Sequence[Route]) -> float:
    turnaround_s = float(instance.fleet["turnaround_s"][day[0].fleet])
    return sum(so_far.ready_s - turnaround_s for so_far in fly_day(instance, day))
