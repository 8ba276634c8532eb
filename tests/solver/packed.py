"""Single runs of exchanges, and the trips that they see."""

import numpy as np
import pytest

from ddp_core.flight.energy import NEVER
from ddp_core.solver.model.routing import measure_route, visits_of
from ddp_core.solver.search.exchange.batteries import BatteryLimits
from ddp_core.solver.search.exchange.exchanger import dealt
from ddp_core.solver.search.exchange.run import Exchanges, exchanged
from ddp_core.solver.search.tuning import Scales

FREE = BatteryLimits()


def packed(instance, fleets, trips, target_s, steps, seed=0, limits=FREE, halted=False, pinned=()):
    rng = np.random.default_rng(seed)
    start = dealt(instance, rng, fleets, trips, visits_of(pinned))
    run = Exchanges(start, steps, 1.0, False, target_s, 0.001, 0.5, limits, pinned)
    return exchanged(instance, Scales(instance), run, rng, np.array([halted], np.int32))


def like(instance, best, steps, seed=0):
    fleets = [day[0].fleet for day in best.days]
    return packed(instance, fleets, best.trips, best.value, steps, seed)


def stops_of(seen):
    return [tuple(filter(None, row)) for row in seen.stops.tolist()]


def assert_as_measured(instance, seen):
    timings = seen.trips[["earliest_s", "latest_s", "delivered_s", "length_s"]].tolist()
    for trip, timing, stops in zip(seen.trips, timings, stops_of(seen), strict=True):
        route = measure_route(instance, int(trip["fleet"]), stops)
        assert len(set(stops)) == len(stops) > 0
        assert route.price <= trip["price"] + 1e-6 < NEVER
        assert timing == pytest.approx(route[2:6])
