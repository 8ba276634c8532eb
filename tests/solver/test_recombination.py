"""Better plans from the trips that the search has seen."""

import math

import numpy as np
import pytest
from scipy import sparse

from ddp_core import Scenario, rio
from ddp_core.flight.legs import Legs
from ddp_core.orders import Order
from ddp_core.rule_sets import under_thesis_rules
from ddp_core.solver.auto import frequent
from ddp_core.solver.auto.frequent import FrequentTrips, seen_in, seen_once
from ddp_core.solver.auto.state import SolveState
from ddp_core.solver.model.problem import Problem
from ddp_core.solver.model.routing import Route, arrange, measure_route
from ddp_core.solver.recombination import variants as variants_module
from ddp_core.solver.recombination.entropy import Limits, _add_curvature, even_shares
from ddp_core.solver.recombination.frequent_trips import recombine_frequent
from ddp_core.solver.recombination.likelihood import Sought, likely_trips
from ddp_core.solver.recombination.variants import variants_of
from ddp_core.solver.search.tuning import Scales
from tests.sites import hospital, scenario_of
from tests.solver.drawn import searched, timed_cases
from tests.solver.packed import assert_as_measured, like, packed, stops_of


def lasts(*trips):
    """Each is its stops and its time to the last delivery."""
    return seen_once([(Route(0, stops, 0, math.inf, s, 2 * s, 1), True) for stops, s in trips])


def trips_of(*routings):
    return seen_in([day for routing in routings for day in routing.days])


def recombined(instance, incumbent, *seen):
    state, rng = SolveState(instance, math.inf), np.random.default_rng(0)
    state.offer(incumbent)
    for each in seen:
        state.frequent.add(each, math.inf)
    recombine_frequent(state, Scales(instance), rng)
    return state.incumbent


@pytest.fixture
def no_variants(monkeypatch):
    monkeypatch.setattr(variants_module, "variants_of", lambda *_: seen_once([]))


def test_a_frequent_trip_keeps_its_quickest_order_and_the_rarest_are_forgotten(monkeypatch):
    monkeypatch.setattr(frequent, "_MOST_TRIPS", 3)
    trips = FrequentTrips()
    trips.add(lasts(((2, 1), 50), *[((3,), 70)] * 2), math.inf)
    trips.add(lasts(((1, 2), 60), ((4,), 99)), cap_s=80)
    assert stops_of(seen := trips.below(math.inf)) == [(2, 1), (3,)]
    assert seen.trips["weight"] == pytest.approx([2, 2**0.5])
    trips.add(lasts(((3,), 65), ((5,), 1), *[((4, 5, 6), 9)] * 2), math.inf)
    assert stops_of(seen := trips.below(math.inf)) == [(3,), (2, 1), (4, 5, 6)]
    assert seen.work_s.tolist() == [65, 50, 9]
    assert stops_of(trips.below(65)) == [(2, 1), (4, 5, 6)]


@pytest.mark.parametrize(("most", "expected"), [(0.9, [0.25, 0.25, 0.5]), (0.2, [0.4, 0.4, 0.2])])
def test_shares_follow_their_priors_as_far_as_the_limits_allow(most, expected):
    entries = sparse.csr_array([[1.0, 0], [1, 0], [1, 1]])
    shares, *_ = even_shares(Limits(entries, np.array([1, most]), 1), np.array([1.0, 1, 2]))
    assert shares == pytest.approx(expected, abs=0.04)


def test_the_curvature_is_that_of_the_dense_matrix():
    rng = np.random.default_rng(0)
    dense, shares = rng.normal(size=(40, 6)) * (rng.random((40, 6)) < 0.5), rng.uniform(0.1, 1, 40)
    entries, half = sparse.csr_array(dense), np.zeros((6, 6))
    _add_curvature(entries.indptr, entries.indices, entries.data, shares, half)
    assert half + half.T == pytest.approx(dense.T * shares @ dense)


def test_limits_that_contradict_each_other_have_no_shares():
    limits = Limits(sparse.csr_array([[1.0, 1]]), np.array([1, 0.5]), 1)
    assert even_shares(limits, np.ones(1)) is None


def test_a_favourite_that_fits_no_plan_is_less_likely_than_rare_trips_that_do():
    sites = (hospital(str(index), index + 1, 0) for index in range(4))
    instance = Problem(Legs(scenario_of(*sites).with_fleet(count=2))).instance
    seen = lasts(((2, 3), 90), ((1, 2), 90), ((3, 4), 90), ((1,), 90), ((4,), 90))
    seen.trips["weight"][0] = 1000
    likely = likely_trips(instance, seen, Sought(100, 2, 0.3))
    assert set(stops_of(likely.seen)[:2]) == {(1, 2), (3, 4)} and likely.shares[2] < 0.1
    assert likely_trips(instance, seen, Sought(80, 2, 0.3)) is None


def test_variants_can_be_flown_and_differ_from_a_likely_trip_by_one_visit():
    changes = set()
    for instance, best in timed_cases():
        cap_s, seen = 1.2 * best.value, trips_of(best)
        if likely := likely_trips(instance, seen, Sought(cap_s, best.trips, 1.0)):
            variants = variants_of(instance, likely._replace(shares=1e-3 * likely.shares))
            assert_as_measured(instance, variants)
            assert (variants.work_s <= cap_s + 1e-6).all()
            for stops in map(set, stops_of(variants)):
                near = {(len(stops - each), len(each - stops)) for each in map(set, stops_of(seen))}
                own = near & {(1, 0), (0, 1), (1, 1)}
                assert own
                changes |= own
    assert len(changes) == 3


def test_the_optimums_trips_are_put_together_under_every_rule(no_variants):
    tried = reached = 0
    for instance, best in timed_cases():
        poor = searched(instance, 1).incumbent
        if poor and not poor.omitted and poor.value > best.value + 1:
            found = recombined(instance, poor, trips_of(best, poor), like(instance, best, 5000)[1])
            assert found.value >= best.value - 1e-6
            tried, reached = tried + 1, reached + (found.value <= best.value + 1e-6)
    assert tried >= 10 and reached >= tried - 2


def test_visits_beyond_one_set_are_each_served_once(no_variants):
    hospitals = [each.replace(demand_kg=None) for each in rio.hospitals()[:45]]
    orders = [Order(id=f"{h.id}{part}", hospital=h.id, kg=0.7) for h in hospitals for part in "ab"]
    scenario = under_thesis_rules(
        Scenario(hospitals=hospitals, orders=orders, budget=None, horizon_s=None)
    )
    instance = Problem(Legs(scenario.with_fleet(count=5))).instance
    good, poor = (searched(instance, iterations).incumbent for iterations in (20_000, 5))
    assert instance.size == 90 and poor.value > good.value
    # Without one hospital's second order, these would make a quicker plan still.
    short = [
        (measure_route(instance, 0, tuple(s for s in route.stops if s != gone)), route is day[-1])
        for day in good.days
        for route in day
        for gone in route.stops
    ]
    assert recombined(instance, poor, trips_of(good), seen_once(short)).value <= good.value


@pytest.mark.parametrize("room", [3, 100], ids=["in a full pool", "with room"])
def test_a_variant_completes_a_plan_that_the_trips_seen_lack(monkeypatch, room):
    monkeypatch.setattr(frequent, "_MOST_TRIPS", room)
    sites = [hospital("a", 5, 0), hospital("b", 6, 0), hospital("c", 0, 5), hospital("d", 0, 6)]
    instance = Problem(Legs(scenario_of(*sites).with_fleet(count=2))).instance
    trip = {stops: measure_route(instance, 0, stops) for stops in [(1, 2), (3, 4), (3, 2), (1, 4)]}
    worst = arrange(instance, [[measure_route(instance, 0, s)] for s in [(2, 4, 1), (3,)]])
    seen = seen_once([(trip[stops], True) for stops in [(1, 2), (3, 2), (1, 4)]])
    assert recombined(instance, worst, seen).value == pytest.approx(trip[3, 4].delivered_s)


def test_frequent_trips_alone_give_a_better_plan_than_the_incumbent(tight):
    runs = [packed(tight, [0] * 4, 9, 7200.0, 200_000, seed) for seed in range(8)]
    worst = max(found for found, _ in runs if found)
    assert recombined(tight, worst) is worst
    better = recombined(tight, worst, *(seen for _, seen in runs))
    assert better.value < worst.value and better.trips == 9
