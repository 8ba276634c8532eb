import threading

import psutil
import pytest

import ddp_core
from benchmarks.cases import everything_on, scattered
from benchmarks.report import best_known_s
from ddp_core import InputError, check, rio, solve
from ddp_core.solver.cbc import Program, client, tasks
from ddp_core.solver.verdict import BrokenPlan, approved
from ddp_core.worker import WarmWorkers
from tests.oracle import brute_force, random_scenario
from tests.sites import hospital, plan_of, scenario_of

LEAST_COST = dict.fromkeys(("C1", "C3", "C5"), 16_000) | dict.fromkeys(
    ("C2", "C6", "C7", "C8", "C9"), 14_000
)


@pytest.mark.parametrize("name", LEAST_COST)
def test_the_small_published_scenarios_are_proven_for_both_objectives(name):
    quickest = solve(rio.scenario(name), iterations=2000)
    cheapest = solve(rio.scenario(name).replace(objective="cost"), iterations=2000)
    assert (quickest.status, cheapest.status) == ("optimal", "optimal")
    assert quickest.last_delivery_s == pytest.approx(best_known_s()[name])
    assert cheapest.cost == LEAST_COST[name]


def test_a_scenario_too_large_for_subsets_is_proven_by_listing_trips():
    plan = solve(rio.scenario("C12"), iterations=100_000)
    assert (plan.status, plan.last_delivery_s) == ("optimal", pytest.approx(best_known_s()["C12"]))


def test_a_counted_solve_of_the_city_holds_the_headline():
    plan, best_s = solve(rio.scenario("city"), iterations=300_000), best_known_s()["city"]
    assert 0.975 * best_s < plan.lower_bound <= best_s
    assert plan.last_delivery_s < 1.003 * best_s


def test_the_thesis_city_gets_a_good_plan_and_a_true_bound():
    plan = solve(rio.scenario("thesis-city"), iterations=300_000)
    assert plan.status == "feasible"
    assert 0.97 * best_known_s()["thesis-city"] < plan.lower_bound <= best_known_s()["thesis-city"]
    # The best plan packs everything into nine trips. The best of ten trips is 0.9% later.
    assert plan.last_delivery_s < 1.014 * best_known_s()["thesis-city"]


@pytest.mark.parametrize("conditions", [False, True])
@pytest.mark.parametrize("seed", range(42))
def test_small_scenarios_match_brute_force_ties_included(seed, conditions):
    scenario = random_scenario(seed, 8 if seed < 2 else 1 + seed % 6, conditions)
    plan, optimum = solve(scenario, iterations=1000, seed=seed), brute_force(scenario)
    if optimum is None:
        assert plan.status == "infeasible"
        assert plan.reasons
    else:
        assert plan.status == "optimal"
        assert (plan.last_delivery_s, plan.cost) == pytest.approx(optimum, abs=1e-3)


@pytest.mark.parametrize(
    "scenario", [everything_on(), scattered(250, 8)], ids=["conditions", "250"]
)
def test_a_seed_and_an_iteration_budget_reproduce_a_plan(scenario):
    first, again, other = (solve(scenario, iterations=3000, seed=seed) for seed in (1, 1, 2))
    assert first.trips
    assert first == again
    assert first.trips != other.trips


def test_a_solve_never_returns_worse_than_its_start():
    good = solve(rio.scenario("thesis-city"), iterations=3000)
    stopped = threading.Event()
    stopped.set()
    plan = solve(good.scenario.with_fleet(count=3), start=good, stop=stopped)
    assert plan.last_delivery_s <= good.last_delivery_s + 1e-6


def test_stopping_keeps_the_best_plan_so_far():
    stop, seen = threading.Event(), []

    def stop_at_the_first_plan(progress):
        if progress.plan:
            seen.append(progress.plan)
            stop.set()

    plan = solve(
        rio.scenario("thesis-city"), seconds=600, stop=stop, on_progress=stop_at_the_first_plan
    )
    assert check(seen[0]) == check(plan) == []
    assert plan.last_delivery_s <= seen[0].last_delivery_s


def test_a_heavy_demand_is_split_into_whole_bags_and_the_plan_says_so():
    plan = solve(scenario_of(hospital("big", 5, 0, demand_kg=30.5)), iterations=1000)
    assert sorted(stop.kg for trip in plan.trips for stop in trip.stops) == [10, 10, 10.5]
    assert "holds for this split" in plan.notes[0]


def test_a_plan_that_breaks_a_rule_never_leaves_the_solver():
    scenario = scenario_of(hospital("served", 5, 0), hospital("forgotten", 0, 5))
    with pytest.raises(BrokenPlan, match="forgotten"):
        approved(plan_of(scenario, [[0]]), None, [], 0.0, proven=False)


@pytest.mark.parametrize("option", [{"seconds": 0}, {"method": "exact"}, {"iterations": 0}])
def test_a_bad_option_is_refused_by_name(option):
    with pytest.raises(InputError, match=next(iter(option))):
        solve(rio.scenario("C1"), **option)


def test_a_plan_records_what_made_it():
    made_by = solve(rio.scenario("C2"), iterations=100, seed=7).made_by
    assert (made_by.version, made_by.method, made_by.seed) == (ddp_core.__version__, "auto", 7)


def test_a_crash_of_cbc_is_reported_and_the_plan_is_kept(monkeypatch):
    solve_relaxation = Program.solve_relaxation

    def crash(program):
        psutil.Process(program._cbc._worker.pid).kill()
        return solve_relaxation(program)

    monkeypatch.setattr(Program, "solve_relaxation", crash)
    plan = solve(rio.scenario("C10"), iterations=5000)
    assert (plan.status, check(plan)) == ("feasible", [])
    assert any("CBC solver crashed" in note for note in plan.notes)


def test_planning_works_without_cbc_and_says_what_is_missing(monkeypatch, tmp_path):
    (tmp_path / "mip.py").write_text("raise ImportError('no wheel')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(client, "workers", WarmWorkers(tasks.load, spares=0))
    plan = solve(rio.scenario("C10"), iterations=5000)
    assert (plan.status, check(plan)) == ("feasible", [])
    assert any("python-mip" in note for note in plan.notes)
