"""Each stage of method auto alone, against brute force.

On scenarios this small the subset programme would answer first and hide the others' faults.
"""

import math
from functools import cache

import pytest

from ddp_core import rio
from ddp_core.flight.legs import Legs
from ddp_core.solver.board import Board
from ddp_core.solver.bound import closing
from ddp_core.solver.bound.cases import raise_bound
from ddp_core.solver.bound.counting import Counting
from ddp_core.solver.day_model import recombine_days
from ddp_core.solver.diagnosis import obstacles
from ddp_core.solver.exact.prover import prove_by_subsets
from ddp_core.solver.pool import Day
from ddp_core.solver.problem import Problem
from ddp_core.solver.routing import arrange, measure_route
from ddp_core.solver.search.searcher import Searcher
from ddp_core.solver.search.tuning import Scales
from ddp_core.solver.trip_model import recombine
from tests.oracle import brute_force, random_scenario
from tests.sites import hospital, scenario_of


@cache
def drawn(seed):
    """An instance that no single hospital rules out, and its optimum: infinite if it has none."""
    scenario = random_scenario(seed, 3 + seed % 4, conditions=seed % 3 > 0)
    # A far horizon gives the proof something to close when it starts without a plan.
    scenario = scenario.replace(horizon_s=scenario.horizon_s or 1e5, budget=scenario.budget or 1e6)
    optimum = brute_force(scenario)
    if obstacles(scenario):
        assert optimum is None
        return drawn(seed + 1000)
    value = optimum[scenario.objective == "cost"] if optimum else math.inf
    return Problem(Legs(scenario)).instance, value


def searched(instance, iterations):
    board = Board(instance, math.inf)
    list(Searcher(board, Scales(instance), (0,)).search(iterations))
    return board


@pytest.mark.parametrize("seed", range(80))
def test_the_search_alone_reaches_the_optimum(seed):
    instance, optimum = drawn(seed)
    assert searched(instance, 10_000).value == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize("iterations", [0, 3])
@pytest.mark.parametrize("seed", range(80))
def test_the_bound_is_true_wherever_it_is_cut_short_and_ends_in_a_proof(
    seed, iterations, monkeypatch
):
    monkeypatch.setattr(closing, "_FEW_TRIPS", 0)
    instance, optimum = drawn(seed)
    board, counting = searched(instance, iterations), Counting(instance)
    assert counting.value_bound() <= optimum + 1e-6
    for _step in raise_bound(board, counting):
        assert board.lower_bound <= optimum + 1e-6
    assert board.proven
    assert board.value == pytest.approx(optimum, abs=1e-3)


def test_a_stopped_subset_programme_claims_nothing():
    board = Board(Problem(Legs(rio.scenario("C1"))).instance, math.inf)
    board.stop()
    assert not prove_by_subsets(board)
    assert (board.lower_bound, board.proven) == (0, False)


def test_the_trip_model_makes_a_better_plan_out_of_pooled_trips():
    instance = Problem(Legs(rio.scenario("C10"))).instance
    good = searched(instance, 30_000).best
    poor = searched(instance, 20).best
    assert poor.last_delivery_s > 1.01 * good.last_delivery_s
    board = Board(instance, math.inf)
    board.offer(poor)
    board.trips.add(((r.fleet, r.stops) for day in good.days for r in day), good.last_delivery_s)
    recombine(board, math.inf)
    assert board.value <= good.last_delivery_s + 1e-6


def test_the_day_model_covers_every_visit_once_with_pooled_days():
    sites = (hospital(str(index), 5 * (index + 1), 0) for index in range(3))
    instance = Problem(Legs(scenario_of(*sites))).instance
    board = Board(instance, math.inf)
    board.offer(arrange(instance, [[measure_route(instance, 0, (1, 2, 3))]]))
    assert board.value == pytest.approx(1500)
    board.days.add([Day(0, ((1, 2),), 1000, 12_000), Day(0, ((2, 3),), 1200, 12_000)], 2000)
    recombine_days(board, math.inf)
    assert sorted(day[0].stops for day in board.best.days) == [(1, 2), (3,)]
    assert board.value == pytest.approx(1000)
