"""Dealing whole trips afresh among the drones."""

from itertools import product

import pytest

from benchmarks.cases import scattered
from ddp_core.flight.legs import Legs
from ddp_core.solver.model.problem import Problem
from ddp_core.solver.model.routing import arrange, measure_route
from ddp_core.solver.search.evening import evened
from tests.sites import hospital, scenario_of
from tests.solver.drawn import searched


def solo_trips(deliver_by_s=None):
    sites = [hospital(str(km), km, 0) for km in (1, 2, 3, 5, 6, 8, 9, 10)]
    sites[-2:] = [each | {"deliver_by_s": deliver_by_s} for each in sites[-2:]]
    scenario = scenario_of(*sites).replace(budget=None, horizon_s=None).with_fleet(count=2)
    instance = Problem(Legs(scenario)).instance
    return instance, [measure_route(instance, 0, (visit,)) for visit in range(1, 9)]


def every_dealing(instance, trips):
    for sides in product((0, 1), repeat=len(trips)):
        days = [[t for t, side in zip(trips, sides, strict=True) if side == own] for own in (0, 1)]
        if routing := arrange(instance, [day[::-1] for day in days]):
            yield routing


def test_two_drones_get_the_best_of_all_dealings():
    instance, trips = solo_trips()
    uneven = arrange(instance, [trips[:2], trips[2:]])
    best_s = min(each.value for each in every_dealing(instance, trips))
    assert evened(instance, uneven).value == pytest.approx(best_s) and best_s < uneven.value


def test_trips_with_deadlines_stay_on_their_drones():
    instance, trips = solo_trips(deliver_by_s=700)
    uneven = arrange(instance, [[trips[7]], [trips[6], *trips[:6]]])
    even = evened(instance, uneven)
    assert even.value < 0.7 * uneven.value
    assert {day[0] for day in even.days} == set(trips[6:])


def test_a_large_plan_keeps_its_trips_and_is_done_sooner():
    instance = Problem(Legs(scattered(200, 4))).instance
    trips = [route for day in searched(instance, 2000).incumbent.days for route in day]
    uneven = arrange(instance, [trips[drone::4] for drone in range(4)])
    even = evened(instance, uneven)
    assert sorted(route for day in even.days for route in day) == sorted(trips)
    assert even.value < uneven.value
    assert even.value <= searched(instance, 2000).value + 30
