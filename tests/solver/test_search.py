"""The parts of the search that work on plans which are not yet valid."""

import pytest

from ddp_core.flight.energy import NEVER
from ddp_core.flight.legs import Legs
from ddp_core.solver.core.problem import Problem
from ddp_core.solver.core.routing import measure_route
from ddp_core.solver.search.searcher import routing_of
from ddp_core.solver.search.solution import new_solution
from tests.sites import hospital, scenario_of


def one_trip(loads_kg, leeway_kg, sizing="tiers"):
    """With a free drone and no budget, only the battery rule stands against it."""
    hospitals = (hospital(str(n), 1, n / 10, kg) for n, kg in enumerate(loads_kg))
    scenario = scenario_of(*hospitals).replace(budget=None, horizon_s=None, battery_sizing=sizing)
    instance = Problem(Legs(scenario.with_fleet(price=0))).instance
    days = [[measure_route(instance, 0, tuple(range(1, instance.size + 1)))]]
    return instance, new_solution(instance, [0], days, leeway_kg)


def test_an_overload_is_what_the_drone_cannot_lift_and_is_no_plan():
    instance, full = one_trip((7, 7), 2.0)
    assert full.drones["overload_kg"] == 0 and routing_of(instance, full)
    instance, over = one_trip((7, 8.5), 2.0)
    assert over.drones["overload_kg"] == pytest.approx(1.5)
    assert routing_of(instance, over) is None


def test_an_overload_counts_the_battery_that_is_lacking():
    _, solution = one_trip((0.5,) * 12 + (8,), 4.0)
    assert 0 < solution.drones["overload_kg"] < 4


def test_a_trip_beyond_the_leeway_has_no_battery():
    _, within = one_trip((8, 9.5), 2.0, "continuous")
    _, beyond = one_trip((8, 9.5), 0.1, "continuous")
    assert within.trips["price"][0] < NEVER <= beyond.trips["price"][0]
