"""Pricing by varying given trips."""

from itertools import product

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.labeller import EVERY_LABEL
from tests.solver.any_duals import any_duals, pricer_of, real_trips
from tests.solver.drawn import DAY_SEEDS, drawn
from tests.solver.holding import SLACK, reduced_cost


def varied(seed, timed):
    """The trips after a few rounds, each from the last one's, and what they were priced under."""
    (_, instance, best), rng = drawn(seed), np.random.default_rng(seed)
    cap_s = 1.2 * best.last_delivery_s
    duals, pricer = any_duals(instance, rng, cap_s, timed), pricer_of(instance, False)
    routes = [column.route for column in real_trips(instance, best, rng, cap_s)]
    fleets, found = range(len(instance.fleet)), []
    starts = [
        Column(route._replace(fleet=fleet), last)
        for route, fleet, last in product(routes, fleets, (False, True))
    ]
    for _ in range(4):
        found = pricer.near(duals, cap_s, (starts + found[:20]) * 5).columns
        found.sort(key=lambda column: reduced_cost(instance, duals, column))
    return instance, duals, pricer, cap_s, found


def test_it_finds_only_trips_that_labelling_could_and_some_nearly_as_cheap():
    """It seldom finds the routes that repeat visits, which are often labelling's cheapest."""
    shares = []
    for seed in range(30):
        instance, duals, pricer, cap_s, found = varied(seed, timed=True)
        least = pricer.price(duals, cap_s, EVERY_LABEL).least_cost
        costs = [reduced_cost(instance, duals, column) for column in found]
        assert all(least - SLACK <= cost < SLACK for cost in costs)
        shares.append(min(costs) / least)
    assert min(shares) > 0.5 and np.median(shares) > 0.9


def test_on_days_of_orders_its_trips_have_a_battery_and_keep_to_the_neighbourhoods():
    count = 0
    for seed in DAY_SEEDS:
        _, _, pricer, _, found = varied(seed, timed=seed % 2)
        for route, _, _ in found:
            assert route.price < NEVER and pricer.neighbourhoods.allow(route.stops)
        count += len(found)
    assert count > 500
