"""Duals that no master made, and real trips to price under them."""

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.solver.bounds import pricing
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.duals import TimePrices, no_duals
from ddp_core.solver.core.routing import fly_day, measure_route

STEPS = 24


def pricer_of(instance, with_tables):
    pricer = pricing.Pricer(instance, np.zeros(1, np.int32))
    pricer._guide_for = lambda _duals: pricer._guided if with_tables else None
    return pricer


def any_duals(instance, rng, cap_s, timed):
    """Time is free, or has a price that rises in fits and starts, and then there is overtime."""
    groups, duals = len(instance.fleet), no_duals(instance)
    duals = duals._replace(
        visits=np.append(0.0, rng.exponential(100, instance.size)),
        per_second=rng.choice([0.0, 100.0], groups) / cap_s,
        per_money=rng.choice([0.0, 0.01]),
        per_trip=rng.uniform(-50, 150, (groups, 2)),
    )
    if not timed:
        return duals
    points = np.arange(STEPS + 3)
    rises = rng.exponential(30, (groups, len(points))) * (rng.random(len(points)) < 0.5)
    starts = (rises * (points > rng.integers(STEPS))).cumsum(axis=1)
    overtime = np.tile(60.0 * (points - rng.integers(STEPS // 2, STEPS + 1)).clip(0), (groups, 1))
    times = TimePrices(cap_s / STEPS, cap_s, np.stack([starts, overtime], axis=1))
    return duals._replace(times=times)


def real_trips(instance, best, rng, cap_s):
    """The optimum's, and some that have taken on stops until no other fits."""
    for day in best.days:
        for route, flown in zip(day, fly_day(instance, day), strict=True):
            yield Column(route, route is day[-1], flown.take_off_s)
    for _ in range(4):
        fleet, last, column = int(rng.integers(len(instance.fleet))), rng.random() < 0.6, None
        for visit in (1 + rng.permutation(instance.size)).tolist():
            route = measure_route(instance, fleet, (*(column.route.stops if column else ()), visit))
            first_s = max(route.earliest_s, instance.fleet["ready_s"][fleet])
            final_s = min(route.latest_s, cap_s - Column(route, last).work_s)
            if route.price < NEVER and first_s <= final_s:
                column = Column(route, last, rng.uniform(first_s, final_s))
        yield from filter(None, [column])
