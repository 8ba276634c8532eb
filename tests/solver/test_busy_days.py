"""Plans made around the days of the drones that fly a trip more than the others."""

import math

import numpy as np
import pytest

from benchmarks.family import member
from ddp_core.flight.legs import Legs
from ddp_core.solver.auto.frequent import merged, seen_in
from ddp_core.solver.auto.state import SolveState
from ddp_core.solver.model.problem import Problem
from ddp_core.solver.model.routing import fly_day, visits_of
from ddp_core.solver.recombination import around
from ddp_core.solver.recombination.busy_days import has_busy_days, likely_busy_days
from ddp_core.solver.recombination.likelihood import Sought, likely_trips
from ddp_core.solver.recombination.variants import with_variants
from ddp_core.solver.search.tuning import Scales
from tests.solver.drawn import timed_cases
from tests.solver.packed import like, packed


def with_busy_days():
    """Each case's likely trips, for a plan a little later than its optimum."""
    for instance, best in timed_cases():
        for trips in (best.trips, best.trips + 1):
            cap_s = 1.1 * best.value
            seen = merged([seen_in(best.days), like(instance, best, 20_000)[1]], cap_s)
            likely = likely_trips(instance, seen, Sought(cap_s, trips, 0.5))
            if likely and has_busy_days(instance, trips):
                yield instance, best, likely


@pytest.fixture(scope="module")
def stuck():
    """Runs of exchanges end about 0.7% late here. The best known plan has two days of two trips."""
    instance = Problem(Legs(member(4024))).instance
    state = SolveState(instance, math.inf)
    for seed in range(6):
        found, seen = packed(instance, [0] * 6, 7 + seed % 2, 3463.0, 300_000, seed)
        state.offer(found)
        state.frequent.add(seen, math.inf)
    cap_s = state.value - 0.001
    likely = likely_trips(instance, state.frequent.below(cap_s), Sought(cap_s, 8, 0.8))
    return state.incumbent, instance, with_variants(instance, likely)


@pytest.mark.parametrize(("trips", "expected"), [(3, 0), (4, 0), (5, 1), (8, 0), (11, 1), (13, 0)])
def test_four_drones_have_busy_days_if_some_fly_a_second_or_a_third_trip(tight, trips, expected):
    assert has_busy_days(tight, trips) == expected


def test_busy_days_share_no_visit_and_are_flown_in_time_under_every_rule():
    lengths, with_waits = set(), 0
    for instance, _, likely in with_busy_days():
        each, busy = divmod(likely.sought.most_trips, instance.fleet["drones"].sum())
        for days, last_delivery_s in likely_busy_days(instance, likely, np.random.default_rng(0)):
            ends = [fly_day(instance, day)[-1] for day in days]
            assert [len(day) for day in days] == [each + 1] * busy
            assert all(len({route.fleet for route in day}) == 1 for day in days)
            assert len(set(visits_of(days))) == len(visits_of(days))
            assert max(end.late_s for end in ends) < 1e-6
            assert max(end.finish_s for end in ends) == pytest.approx(last_delivery_s)
            assert last_delivery_s <= likely.sought.cap_s + 1e-6
            lengths, with_waits = lengths | {each + 1}, with_waits + instance.sequenced
    assert lengths == {2, 3} and with_waits


def test_runs_around_busy_days_give_plans_under_every_rule():
    planned = 0
    for instance, best, likely in with_busy_days():
        state = SolveState(instance, math.inf)
        around.pack_around_busy_days(state, Scales(instance), likely, np.random.default_rng(0))
        assert state.value >= best.value - 1e-6
        planned += bool(state.incumbent and state.incumbent.days)
    assert planned >= 3


def test_they_find_the_plan_that_exchanges_miss(stuck):
    best, instance, likely = stuck
    state, rng = SolveState(instance, math.inf), np.random.default_rng(0)
    state.offer(best)
    for _ in range(6):
        around.pack_around_busy_days(state, Scales(instance), likely, rng)
    assert best.value > 3455 and state.value == pytest.approx(3436.2, abs=0.1)


def test_a_halted_solve_starts_no_run(stuck):
    best, instance, likely = stuck
    state = SolveState(instance, math.inf)
    state.offer(best)
    state.stop()
    around.pack_around_busy_days(state, Scales(instance), likely, np.random.default_rng(0))
    assert not len(state.frequent.below(math.inf).trips)
