"""Runs that start from a few trips which they may not change."""

import math
from collections import Counter

import numpy as np
import pytest

from ddp_core import rio
from ddp_core.flight.legs import Legs
from ddp_core.solver.auto.state import MasterTrips, SolveState
from ddp_core.solver.model.problem import Problem
from ddp_core.solver.model.routing import measure_route
from ddp_core.solver.search.pinning import drawn_from_master, kept_from_plan
from ddp_core.solver.search.runs import Run, Runs, whole_fleet
from ddp_core.solver.search.searcher import Searcher
from ddp_core.solver.search.tuning import Aim, Scales
from tests.solver.drawn import searched


@pytest.fixture(scope="module")
def city():
    instance = Problem(Legs(rio.scenario("thesis-city").with_fleet(count=4))).instance
    return instance, searched(instance, 20_000).incumbent


def routes_of(days):
    return [route for day in days for route in day]


@pytest.mark.parametrize("squeezes", [False, True])
def test_pinned_trips_stay_whole_while_the_rest_is_planned_afresh(city, squeezes):
    instance, best = city
    days = kept_from_plan(instance, np.random.default_rng(0), best.days, 4, math.inf)
    pinned = tuple(stop for route in routes_of(days) for stop in route.stops)
    aim, kept = Aim(target_s=squeezes * 1.3 * best.value, cut=0.001), []
    for visits in (pinned, ()):
        state = SolveState(instance, math.inf)
        run = Run(days, whole_fleet(instance), aim, 10_000, visits)
        Searcher(state, Scales(instance), (0,))._carry_out(instance, run, math.inf, False)
        flown = {frozenset(route.stops) for route in routes_of(state.incumbent.days)}
        kept.append(sum(frozenset(route.stops) in flown for route in routes_of(days)))
    assert kept[0] == 4 > kept[1]


def test_a_trip_that_alone_takes_too_long_is_not_kept(city):
    instance, best = city
    times_s = sorted(route.delivered_s for route in routes_of(best.days))
    days = kept_from_plan(instance, np.random.default_rng(0), best.days, 99, times_s[3])
    assert sorted(route.delivered_s for route in routes_of(days)) == times_s[:3]


def test_trips_are_drawn_by_their_shares_and_share_no_visit(city):
    instance, rng = city[0], np.random.default_rng(0)
    often, seldom, other = (measure_route(instance, 0, s) for s in ((1, 2), (2, 1), (3,)))
    shares, drawn = [(often, True, 0.8), (seldom, False, 0.2), (other, True, 1.0)], Counter()
    for _ in range(300):
        [routes] = drawn_from_master(instance, rng, shares, 3, fleets=[0])
        assert sorted(stop for route in routes for stop in route.stops) == [1, 2, 3]
        drawn.update(routes)
    assert 3 * drawn[seldom] < drawn[often] < 6 * drawn[seldom]


def test_runs_take_up_the_masters_trips_and_its_count(city, monkeypatch):
    for name in ("_EXCHANGE_SHARE", "_KEPT_CHANCE"):
        monkeypatch.setattr(f"ddp_core.solver.search.runs.{name}", 0.0)
    instance, best = city
    state, lone = SolveState(instance, math.inf), measure_route(instance, 0, (5,))
    state.offer(best)
    state.master_trips = MasterTrips([(lone, True, 1.0)], 17)
    runs = Runs(state, Scales(instance), np.random.default_rng(0), ())
    led = [run for run in (runs.next(1000, False) for _ in range(40)) if run.pinned]
    assert len(led) >= 10
    assert {(run.pinned, run.aim.most_trips) for run in led} == {((5,), 17)}
