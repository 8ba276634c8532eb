"""Trips that must all be flown, so that the only question is which drone flies which."""

import random
from itertools import product

import numpy as np
import pytest

from ddp_core.flight.legs import Legs
from ddp_core.solver.core.problem import Problem
from ddp_core.solver.exact.enumeration.paths import TRIP
from ddp_core.solver.exact.enumeration.set_partitioning import (
    PartitionLimits,
    new_partition,
    next_partition,
)
from ddp_core.solver.exact.enumeration.sharing import EXHAUSTED, FOUND, PAUSED, shared_days
from tests.sites import hospital, scenario_of

AMPLE = 10**8


def prepared(works_s, drones, finish_s, fleets=0, latest_s=np.inf):
    """The first trips are the drones' last."""
    count = len(works_s)
    sites = (hospital(str(n), 1, 0) for n in range(count))
    instance = Problem(Legs(scenario_of(*sites, fleet=[{}, {}]))).instance
    instance = instance._replace(has_deadlines=bool(np.isfinite(latest_s).any()))
    trips = np.zeros(count, TRIP)
    trips["members"], trips["last"] = 1 << np.arange(count), np.arange(count) < drones
    trips["work_s"], trips["load_kg"] = works_s, 1
    trips["fleet"], trips["latest_s"] = fleets, latest_s
    limits = PartitionLimits(1.0, float(finish_s), 1e18, count, drones, count - drones, 1.0)
    return instance, new_partition(instance, trips), limits


def ways(instance, partition, limits, effort):
    while (outcome := next_partition(instance, partition, limits, effort)) != EXHAUSTED:
        if outcome == FOUND:
            yield shared_days(partition.sharing)


def every_way(works_s, drones, finish_s, fleets):
    for owners in product(range(drones), repeat=len(works_s) - drones):
        days = [
            [drone, *(n for n, owner in enumerate(owners, drones) if owner == drone)]
            for drone in range(drones)
        ]
        own_kind = all(fleets[trip] == fleets[day[0]] for day in days for trip in day)
        if own_kind and all(sum(works_s[trip] for trip in day) <= finish_s for day in days):
            yield days


@pytest.mark.parametrize("has_windows", [False, True])
def test_it_finds_every_way_that_differs_however_often_it_pauses(has_windows):
    counts = []
    for seed in range(60):
        rng = random.Random(seed)
        drones = rng.randint(2, 3)
        works_s = [rng.choice([0, 2, 3, 3, 5, 7]) for _ in range(drones + rng.randint(0, 6))]
        fleets = [rng.random() < 0.3 and seed % 3 == 0 for _ in works_s]
        latest_s = [rng.choice([4, 9]) if has_windows else np.inf for _ in works_s]
        finish_s = max(7, -(-sum(works_s) // drones) + rng.choice([0, 0, 1, 4]))
        trips = list(zip(fleets, works_s, latest_s, strict=True))

        def told_apart(days, trips=trips):
            """By what each drone flies under windows, and otherwise by when it is done."""
            flown = [[trips[trip] for trip in day] for day in days]
            if has_windows:
                return tuple(sorted((day[0], *sorted(day[1:])) for day in flown))
            return tuple(sorted((day[0][0], sum(trip[1] for trip in day)) for day in flown))

        given = (works_s, drones, finish_s, fleets, latest_s)
        found = list(ways(*prepared(*given), AMPLE))
        assert found == list(ways(*prepared(*given), 2))
        assert set(map(told_apart, found)) == set(map(told_apart, every_way(*given[:4])))
        counts.append(len(found))
    assert counts.count(0) > 5
    assert max(counts) > 20


def test_a_packing_too_hard_to_settle_pauses_and_claims_nothing():
    # Every day is even and the finish is odd, so none fits, and no count of time shows that.
    works_s = [2 * n for n in random.Random(0).sample(range(10**4, 10**5), 48)]
    works_s[0] += (4 - sum(works_s)) % 8
    finish_s = sum(works_s) // 4
    assert finish_s % 2
    instance, partition, limits = prepared(works_s, 4, finish_s)
    for _ in range(5):
        assert next_partition(instance, partition, limits, 100_000) == PAUSED
        assert not partition.levels["unserved"][partition.depth[0]]


@pytest.mark.parametrize("latest_s", [np.inf, 1e6])
@pytest.mark.parametrize(
    ("works_s", "drones", "finish_s"),
    [([600] * 55, 9, 7 * 600 - 1), ([1000] * 4 + [700] * 21 + [500] * 20, 4, 7190)],
)
def test_like_trips_that_do_not_fit_are_ruled_out_with_little_effort(
    works_s, drones, finish_s, latest_s
):
    given = prepared(works_s, drones, finish_s, latest_s=latest_s)
    assert next_partition(*given, 3_000_000) == EXHAUSTED


@pytest.mark.parametrize("lowered", [{"finish_s": 1000.0}, {"cost": 0.0}])
def test_once_a_cap_falls_no_way_beyond_it_is_offered(lowered):
    instance, partition, limits = prepared(list(range(100, 140)), 4, 1e9)
    assert next_partition(instance, partition, limits, AMPLE) == FOUND
    assert next_partition(instance, partition, limits._replace(**lowered), 100_000) == EXHAUSTED
