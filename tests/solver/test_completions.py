"""Pricing by completion bounds: against real trips, and against labelling that has no tables."""

import math

import numpy as np
import pytest

from ddp_core.flight.energy import NEVER
from ddp_core.solver.bounds import guided, pricing
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.completion import clock, roles, tables
from ddp_core.solver.bounds.duals import TimePrices, no_duals
from ddp_core.solver.bounds.labeller import EVERY_LABEL
from ddp_core.solver.model.routing import fly_day, measure_route
from tests.solver.drawn import DAY_SEEDS, drawn
from tests.solver.test_proofs import SLACK, overstates_energy, overstates_loads, reduced_cost

SEEDS = [*range(30), *DAY_SEEDS]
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


def hold_against_real_trips(seed, with_tables=True):
    """Each in turn is made about the cheapest, so that a bound which cuts it off shows."""
    (_, instance, best), rng = drawn(seed), np.random.default_rng(seed)
    pricer, cap_s = pricer_of(instance, with_tables), best.last_delivery_s + rng.choice([1e-6, 500])
    for turn, column in enumerate(real_trips(instance, best, rng, cap_s)):
        duals = any_duals(instance, rng, cap_s, timed=turn % 3 > 0)
        earned = np.full(instance.size + 1, -1000.0)
        earned[list(column.route.stops)] = 1000.0
        duals = duals._replace(visits=np.append(0.0, (duals.visits + earned)[1:]))
        least = pricer.price(duals, cap_s, EVERY_LABEL).least_cost
        assert least <= reduced_cost(instance, duals, column) + SLACK, "false bound"


def hold_against_plain_labelling(seed):
    """Returns how many tries had tables and a trip to find."""
    (_, instance, best), rng = drawn(seed), np.random.default_rng(seed)
    pricers, tries = [pricer_of(instance, each) for each in (True, False)], 0
    for timed in (False, True, True) * pricers[0].has_tables:
        cap_s = best.last_delivery_s * rng.uniform(0.7, 1.3)
        duals = any_duals(instance, rng, cap_s, timed)
        # Without a timeline, only plain labelling minds the cap.
        cap_s = cap_s if timed else math.inf
        found, least = (each.price(duals, cap_s, EVERY_LABEL).least_cost for each in pricers)
        assert found >= least - SLACK
        # The tables rule out some trips that hover.
        assert found <= least + SLACK or instance.sites["earliest_s"].any(), "false bound"
        tries += least < 0
    return tries


@pytest.fixture(autouse=True)
def no_beam_to_lean_on(monkeypatch):
    monkeypatch.setattr(guided, "_BEAM", 1)


@pytest.mark.parametrize("grain", [(32, 0), (64, 2), (256, 5)])
def test_tables_lose_no_trip_that_plain_labelling_finds(grain, monkeypatch):
    monkeypatch.setattr(tables, "GRAINS", (grain,))
    assert sum(map(hold_against_plain_labelling, SEEDS[grain[1] % 2 :: 2])) > 30


def test_tables_lose_no_real_trip():
    for seed in SEEDS:
        hold_against_real_trips(seed)


def test_without_a_timeline_the_tables_see_the_endurance_and_lose_no_trip():
    binding = 0
    for seed in SEEDS[:30]:
        (_, loose, best), rng = drawn(seed), np.random.default_rng(seed)
        if not pricer_of(loose, True).has_tables:
            continue
        fleet = loose.fleet.copy()
        longest_s = max(route.delivered_s for day in best.days for route in day)
        fleet["endurance_s"] = np.minimum(fleet["endurance_s"], longest_s)
        instance, duals = loose._replace(fleet=fleet), any_duals(loose, rng, longest_s, False)
        found, least, unlimited = (
            pricer_of(*each).price(duals, math.inf, EVERY_LABEL).least_cost
            for each in ((instance, True), (instance, False), (loose, True))
        )
        assert found == pytest.approx(least, abs=SLACK)
        binding += unlimited < least - SLACK and least < 0
    assert binding >= 8


def test_each_part_of_the_day_keeps_every_visit_that_its_trips_can_make(monkeypatch):
    monkeypatch.setattr(roles, "_PART_SHARE", 0.01)
    barred = from_take_off = 0
    for seed in SEEDS:
        (_, instance, best), rng = drawn(seed), np.random.default_rng(seed)
        duals = any_duals(instance, rng, cap_s := best.last_delivery_s + 1, timed=True)
        for route, last, take_off_s in real_trips(instance, best, rng, cap_s):
            parts = list(roles.roles_of(instance, duals, route.fleet, int(last)))
            own = [seen for role, seen in parts if role.from_s <= take_off_s <= role.until_s]
            assert own and all((seen.visits[list(route.stops)] > 0).all() for seen in own)
            barred += any((seen.visits < 0).any() for _, seen in parts)
            timers = (clock.clock_of(instance, duals, role, cap_s) for role, _ in parts)
            from_take_off += any(len(each.paid_by_stretch) for each in timers)
        hold_against_real_trips(seed)
    assert min(barred, from_take_off) > 50


def test_labels_that_hover_lose_no_real_trip():
    for seed in DAY_SEEDS:
        hold_against_real_trips(seed, with_tables=False)


def test_a_table_whose_entries_run_out_of_range_is_filled_again(monkeypatch):
    monkeypatch.setattr(tables, "_TICKS_A_TRIP", 30_000)
    assert sum(map(hold_against_plain_labelling, SEEDS[:10])) > 10


def test_pricing_that_gives_up_still_bounds_every_trip(monkeypatch):
    monkeypatch.setattr(tables, "GRAINS", ((32, 0),))
    gave_up = 0
    for seed in SEEDS[:30]:
        instance, cap_s = drawn(seed)[1], drawn(seed)[2].last_delivery_s
        duals = any_duals(instance, np.random.default_rng(seed), cap_s, timed=True)
        least = pricer_of(instance, False).price(duals, cap_s, EVERY_LABEL).least_cost
        with monkeypatch.context() as patch:
            patch.setattr(pricing, "_MOST_WORK", 600)
            hurried = pricer_of(instance, True).price(duals, cap_s, EVERY_LABEL)
        if hurried.least_cost is not None:
            assert hurried.least_cost <= least + SLACK
            gave_up += hurried.gave_up
    assert gave_up >= 5


def overstates_urgency(instance):
    sites = instance.sites.copy()
    sites["latest_s"] *= 0.8
    return instance._replace(sites=sites)


@pytest.mark.parametrize("error", [overstates_energy, overstates_loads, overstates_urgency])
def test_a_planted_error_in_the_tables_is_caught(error, monkeypatch):
    monkeypatch.setattr(tables, "GRAINS", ((512, 5),))
    monkeypatch.setattr(pricing, "Tables", lambda real, *rest: tables.Tables(error(real), *rest))
    with pytest.raises(AssertionError, match="false bound"):
        for seed in SEEDS:
            hold_against_plain_labelling(seed)
