from itertools import pairwise

import pytest

from ddp_core import rio
from ddp_core.checker import check
from ddp_core.whatif.frontier import answer, cheapest_by, explore, fleet_in_words, frontier
from ddp_core.whatif.series import Effort
from ddp_core.whatif.tables import frontier_csv
from tests.oracle import brute_force

C3 = rio.scenario("C3")
SCENARIO = C3.replace(hospitals=C3.hospitals[:5]).with_fleet(count=3)
EFFORT = Effort(iterations=2000)
DEADLINE_S = 2400.0


@pytest.fixture(scope="module")
def plans():
    return list(explore(SCENARIO, DEADLINE_S, EFFORT))


def test_the_frontier_runs_from_the_earliest_plan_to_the_cheapest(plans):
    figures = [(plan.last_delivery_s, plan.cost) for plan in frontier(plans)]
    assert figures[0] == pytest.approx(brute_force(SCENARIO))
    assert figures[-1] == pytest.approx(brute_force(SCENARIO.replace(objective="cost")))
    assert len(figures) > 2
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(figures))
    assert not any(map(check, plans))
    assert len(frontier_csv(frontier(plans)).splitlines()) == len(figures) + 1


def test_the_answer_is_the_true_cheapest_fleet_by_the_deadline(plans):
    _finish_s, cost = brute_force(SCENARIO.replace(objective="cost", horizon_s=DEADLINE_S))
    best = cheapest_by(plans, DEADLINE_S)
    assert best.cost == cost
    assert answer(plans, DEADLINE_S).startswith(
        f"The cheapest fleet that finishes by 08:40 is {len(best.drones)} drones: "
        f"it costs R$ {cost:,.0f}"
    )


def test_without_a_proof_it_is_only_the_cheapest_found(plans):
    unproven = [plan.model_copy(update={"lower_bound": 0.0}) for plan in plans]
    assert answer(unproven, DEADLINE_S).startswith("The cheapest fleet found that")
    assert answer(unproven, 60).startswith("No fleet was found that finishes by 08:01")


def test_a_proof_for_an_earlier_time_says_nothing_of_a_later_one(plans):
    earlier = [p for p in plans if p.scenario.horizon_s <= DEADLINE_S]
    assert answer(earlier, DEADLINE_S + 60).startswith("The cheapest fleet found that")


def test_a_time_below_the_bound_cannot_be_met(plans):
    assert answer(plans, 60).startswith("No fleet within these limits can finish by 08:01")


def test_a_scenario_with_no_plan_gives_its_reason():
    plans = list(explore(SCENARIO.replace(budget=100), DEADLINE_S, EFFORT))
    assert frontier(plans) == []
    assert "budget" in answer(plans, DEADLINE_S)


def test_a_mixed_fleet_is_named_by_type_and_base():
    mixed = SCENARIO.replace(fleet=[{"name": "A", "count": 1}, {"name": "B", "count": 2}])
    earliest = next(explore(mixed.with_fleet(endurance_s=None), DEADLINE_S, EFFORT))
    assert fleet_in_words(earliest) == "3 drones (1 × A, Hemorio; 2 × B, Hemorio)"
