"""The bound for large scenarios, unclamped, against the subset optimum and real trips."""

import math
import random
from functools import cache
from itertools import chain, permutations

import numpy as np
import pytest

from benchmarks.cases import scattered
from ddp_core import check, solve
from ddp_core.flight.energy import NEVER
from ddp_core.flight.legs import Legs
from ddp_core.solver.bounds.counting import Counting
from ddp_core.solver.bounds.q_routes import generation
from ddp_core.solver.bounds.q_routes.generation import Q_ROUTES, last_delivery_bounds
from ddp_core.solver.bounds.q_routes.levels import best_step_kg, levels_of, steps_in
from ddp_core.solver.bounds.q_routes.walks import Prices, QRoutes
from ddp_core.solver.core.problem import Problem
from ddp_core.solver.core.routing import measure_route
from ddp_core.solver.core.state import SolveState
from tests.solver.drawn import DAY_SEEDS, drawn, subset_optimum

SEEDS = [*range(30), *DAY_SEEDS]


@pytest.fixture(autouse=True)
def few_rounds(monkeypatch):
    monkeypatch.setattr(generation, "_MOST_ROUNDS", 25)


@cache
def heavy(seed):
    """Many short trips for one drone, as in a large scenario, so that the bound is close."""
    rng, scenario = random.Random(seed), scattered(12, 1, seed)
    loads_kg = [(3.5, 4, 7), (0.1, 4.3, 4.6, 6.9)][seed % 2]
    scenario = scenario.replace(
        hospitals=[each.replace(demand_kg=rng.choice(loads_kg)) for each in scenario.hospitals],
        battery_sizing=rng.choice(["tiers", "continuous"]),
    ).with_fleet(stop_s=rng.choice([60, 600]))
    instance = Problem(Legs(scenario)).instance
    return scenario, instance, subset_optimum(instance)


def shares_of_the_optimum():
    for _, instance, best in chain(map(heavy, range(8)), map(drawn, SEEDS)):
        if Q_ROUTES.supports(instance) and not instance.by_cost and best.value:
            state = SolveState(instance, math.inf)
            state.offer(best)
            yield max(last_delivery_bounds(state), default=0.0) / best.value


def test_the_bound_never_passes_the_optimum_and_comes_near_it():
    shares = list(shares_of_the_optimum())
    assert len(shares) >= 15
    assert 0.95 < max(shares) <= 1


def test_a_planted_error_is_caught(monkeypatch):
    between = generation._times_between
    monkeypatch.setattr(generation, "_times_between", lambda *given: 1.1 * between(*given))
    assert any(share > 1 for share in shares_of_the_optimum())


@pytest.mark.parametrize("seed", range(0, 26, 2))
def test_no_real_trip_costs_less_than_the_q_routes_through_its_visits(seed):
    """At any prices, with a battery's spare energy priced at nothing."""
    _, instance, _ = drawn(seed)
    rng, loads_kg = np.random.default_rng(seed), instance.sites["load_kg"]
    group = instance.fleet[fleet := int(rng.integers(len(instance.fleet)))]
    step_kg = loads_kg[1:].min() * rng.choice([1.0, 0.77])
    times = instance.times[group["entry"]] + np.diag(np.full(len(loads_kg), np.inf))
    levels = levels_of(instance, fleet, step_kg)
    q_routes = QRoutes(times, steps_in(loads_kg, step_kg), levels, group["turnaround_s"])
    flown = [
        route
        for count in (1, 2, 3)
        for stops in permutations(range(1, len(loads_kg)), count)
        if (route := measure_route(instance, fleet, stops)).price < NEVER
    ]
    assert flown
    for per_kj in (0.0, 0.3, 30.0):
        prices = Prices(rng.uniform(0, 1500, len(loads_kg)), rng.uniform(0, 2000), per_kj)
        least = q_routes.price(prices, 1)[0]
        for route in flown:
            cost = min(route.length_s, route.delivered_s + prices.per_last)
            stops = np.array(route.stops)
            assert cost - prices.visits[stops].sum() >= least[stops - 1].max()


def test_the_step_is_the_largest_that_loses_nothing():
    assert best_step_kg(np.array([1.0, 1.5, 4.0]), 14.0) == pytest.approx(0.5)


@pytest.mark.parametrize(
    "fleet", [{"capacity_kg": None}, {"capacity_kg": None, "max_battery_kg": None}, {"stop_s": 0}]
)
@pytest.mark.parametrize("sizing", ["tiers", "continuous"])
def test_drones_without_limits_get_a_true_bound_or_none(fleet, sizing):
    scenario = scattered(8, 2).with_fleet(**fleet).replace(battery_sizing=sizing)
    state = SolveState(Problem(Legs(scenario)).instance, math.inf)
    assert max(last_delivery_bounds(state), default=0.0) <= solve(scenario, iterations=2000).value


def test_a_large_solve_has_half_the_gap_that_counting_gives():
    scenario = scattered(210, 5)
    plan = solve(scenario, iterations=100_000)
    counted = Counting(Problem(Legs(scenario)).instance).value_bound()
    assert not check(plan)
    assert 0 < plan.gap < 0.6 * (1 - counted / plan.value)
