"""The search that packs a fixed number of trips."""

import math

import numpy as np
import pytest

from ddp_core.flight.energy import NEVER
from ddp_core.solver.model.routing import measure_route, visits_of
from ddp_core.solver.search.exchange import run as exchange_run
from ddp_core.solver.search.exchange.batteries import BatteryLimits, least_heaviest_kg, limits_near
from ddp_core.solver.search.odds import odds_of
from tests.solver.drawn import searched, timed_cases
from tests.solver.packed import FREE, assert_as_measured, like, packed


def batteries_kg(routing):
    """The thesis's tiers cost 500 a kilogram."""
    return [route.price / 500 for day in routing.days for route in day]


def test_it_reaches_the_optimum_of_small_days_under_every_rule():
    cases, reached = timed_cases(), 0
    for instance, best in cases:
        found = [like(instance, best, 40_000, seed)[0] for seed in range(3)]
        values = [each.value for each in found if each]
        assert min(values, default=math.inf) >= best.value - 1e-6
        reached += min(values, default=math.inf) <= best.value + 1e-6
    assert len(cases) >= 15 and reached >= len(cases) - 2


def test_what_a_run_takes_for_a_plan_is_one_and_ends_when_it_thinks(monkeypatch):
    walk_on, claimed, plans = exchange_run.walk_on, [], 0

    def noting(*given):
        claimed.append(walk_on(*given))
        return claimed[-1]

    monkeypatch.setattr(exchange_run, "walk_on", noting)
    for instance, best in timed_cases():
        found = like(instance, best, 3000)[0]
        if claimed[-1] <= instance.horizon_s and claimed[-1] < NEVER:
            assert found.trips == best.trips
            assert found.value <= max(claimed[-1], instance.floor_s) + 1e-6
            plans += 1
    assert plans >= 15


def test_a_run_packs_the_rest_around_a_pinned_day_under_every_rule():
    cases, reached = [case for case in timed_cases() if len(case[1].days) > 1], 0
    for instance, best in cases:
        pinned, *others = sorted(best.days, key=lambda day: len(visits_of([day])))
        fleets, trips = [day[0].fleet for day in others], sum(map(len, others))
        found, seen = packed(instance, fleets, trips, best.value, 40_000, pinned=[pinned])
        assert not np.isin(seen.stops, visits_of([pinned])).any()
        if found:
            assert set(pinned) in map(set, found.days) and found.value >= best.value - 1e-6
            reached += found.value <= best.value + 1e-6
    assert len(cases) >= 10 and reached >= len(cases) - 2


def test_a_pinned_day_takes_its_share_of_the_budget(tight):
    pinned = [[measure_route(tight, 0, (1,))]]
    free = packed(tight, [0] * 3, 11, 9000.0, 200_000, pinned=pinned)[0]
    held = tight._replace(budget=free.cost - 500)
    assert packed(held, [0] * 3, 11, 9000.0, 200_000, pinned=pinned)[0].cost < free.cost


def test_it_packs_the_city_into_nine_trips(tight):
    found = [packed(tight, [0] * 4, 9, 7200.0, 600_000, seed)[0] for seed in range(4)]
    assert min(each.value for each in found if each) < 7253
    assert all(sum(batteries_kg(each)) <= 9 * 4 + 1.5 for each in found if each)


@pytest.mark.parametrize("limits", [BatteryLimits(heaviest_kg=5), BatteryLimits(extra_kg=2)])
def test_batteries_keep_to_the_runs_limits(tight, limits):
    free, held = (
        batteries_kg(packed(tight, [0] * 4, 11, 7000.0, 200_000, limits=each)[0])
        for each in (FREE, limits)
    )
    assert max(held) <= limits.heaviest_kg and sum(held) - 11 * 4 <= limits.extra_kg
    assert max(free) > limits.heaviest_kg or sum(free) - 11 * 4 > limits.extra_kg


def test_limits_go_a_tier_below_the_best_plan_but_not_below_what_a_visit_needs(tight):
    best = searched(tight, 1000).incumbent
    heaviest_kg, extra_kg = max(flown_kg := batteries_kg(best)), sum(flown_kg) - 4 * best.trips
    own = [FREE, BatteryLimits(heaviest_kg, extra_kg)]
    lighter = [BatteryLimits(heaviest_kg=heaviest_kg - 1), BatteryLimits(extra_kg=extra_kg - 1)]
    assert limits_near(tight, best, least_heaviest_kg(tight)) == own + lighter
    assert limits_near(tight, best, needed_kg=4 + extra_kg) == own


def test_a_halted_run_stops_at_once(tight):
    seen = packed(tight, [0] * 4, 10, 7500.0, 2_000_000, halted=True)[1]
    assert 0 < len(seen.trips) <= 20 * 10


def test_the_trips_that_a_run_saw_can_be_flown_as_noted():
    seen = [(instance, like(instance, best, 20_000)[1]) for instance, best in timed_cases()]
    for instance, each in seen:
        assert_as_measured(instance, each)
    assert sum(len(each.trips) for _, each in seen) > 100


def test_a_choice_fades_with_each_try_unless_its_plan_is_the_best():
    for value in (None, 103.0):
        assert odds_of(value, 100.0, 0, 0.03) > odds_of(value, 100.0, 5, 0.03) > 0
    assert odds_of(103.0, 100.0, 0, 0.03) == pytest.approx(0.5)
    assert odds_of(100.0, 100.0, 50, 0.03) == 1
