import pytest

from tests.oracle import brute_force, random_scenario
from tests.sites import hospital, scenario_of

# Each is 500 s from the base and 700 s from the other.
PAIR = scenario_of(hospital("east", 5, 0), hospital("west", -5, 0))


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (500, 24_000)),
        ({"objective": "cost"}, (1200, 12_000)),
        ({"budget": 23_999}, (1200, 12_000)),
        ({"objective": "cost", "horizon_s": 1199}, (500, 24_000)),
        ({"fleet": [{"count": 1, "endurance_s": 1699}]}, (2400, 14_000)),
        ({"horizon_s": 499}, None),
    ],
)
def test_the_brute_force_agrees_with_sums_by_hand(changes, expected):
    assert brute_force(PAIR.replace(**changes)) == expected


def test_each_limit_of_the_random_scenarios_binds_in_some():
    scenarios = [random_scenario(seed, 4, conditions=True) for seed in range(40)]
    assert 4 <= sum(brute_force(scenario) is None for scenario in scenarios) <= 20
    for lifted in (
        lambda s: s.replace(budget=None),
        lambda s: s.replace(horizon_s=None),
        lambda s: s.replace(reserve=0),
        lambda s: s.with_fleet(endurance_s=None),
        lambda s: s.replace(hospitals=[h.replace(deliver_by_s=None) for h in s.hospitals]),
    ):
        assert any(brute_force(lifted(s)) != brute_force(s) for s in scenarios)
