"""Each stage of method auto alone, against brute force.

On scenarios this small the subset programme would answer first and hide the others' faults.
"""

import math
from functools import cache

import pytest

from ddp_core import rio, solve
from ddp_core.flight.legs import Legs
from ddp_core.solver.bounds.counting import Counting
from ddp_core.solver.core.problem import Problem
from ddp_core.solver.core.state import SolveState
from ddp_core.solver.diagnosis.obstacles import obstacles
from ddp_core.solver.exact.branch_and_price import raise_bound
from ddp_core.solver.exact.enumeration import combiner
from ddp_core.solver.exact.subsets import prover
from ddp_core.solver.exact.subsets.prover import prove_by_subsets
from tests.oracle import brute_force, random_scenario
from tests.solver.drawn import searched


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


@pytest.mark.parametrize("seed", range(80))
def test_the_search_alone_reaches_the_optimum(seed):
    instance, optimum = drawn(seed)
    assert searched(instance, 10_000).value == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize("iterations", [0, 3])
@pytest.mark.parametrize("seed", range(80))
def test_branch_and_price_ends_in_a_proof_of_the_optimum(cbc, seed, iterations, monkeypatch):
    monkeypatch.setattr(combiner, "_FEW_TRIPS", 0)
    instance, optimum = drawn(seed)
    state, counting = searched(instance, iterations), Counting(instance)
    assert counting.value_bound() <= optimum + 1e-6
    list(raise_bound(state, cbc))
    assert state.proven
    assert state.value == pytest.approx(optimum, abs=1e-3)


def test_a_stopped_subset_programme_claims_nothing():
    state = SolveState(Problem(Legs(rio.scenario("C1"))).instance, math.inf)
    state.stop()
    assert not prove_by_subsets(state)
    assert (state.lower_bound, state.proven) == (0, False)


def test_a_tie_break_that_gave_up_is_not_called_proven(monkeypatch):
    assert solve(rio.scenario("C2"), iterations=1000).findings == ()
    best = prover._Programme.best

    def out_of_room(programme, cap_s, cost_cap, per_return_s):
        if per_return_s:
            raise prover._GaveUp
        return best(programme, cap_s, cost_cap, per_return_s)

    monkeypatch.setattr(prover._Programme, "best", out_of_room)
    plan = solve(rio.scenario("C2"), iterations=1000)
    assert plan.status == "optimal"
    assert any("tie-breaks are not proven" in note for note in plan.notes)
