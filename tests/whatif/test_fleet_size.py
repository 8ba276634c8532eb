from itertools import pairwise

from ddp_core import sweep
from tests.sites import hospital, scenario_of, site

TWO_BASES = scenario_of(
    hospital("a", 5, 0),
    bases=[site("main", 0, 0), site("west", -9, 0)],
    fleet=[{"base": "main", "count": 4}, {"base": "west", "count": 2}],
)


def test_the_fleet_size_counts_every_base_and_is_shared_as_today():
    too_few, *points = sweep(TWO_BASES, "fleet_size", range(1, 10), iterations=50)
    assert too_few.status == "invalid" and "from 2 to 100" in too_few.reasons[0]
    counts = {p.value: [entry.count for entry in p.plan.scenario.fleet] for p in points}
    assert [sum(each) for each in counts.values()] == list(counts) == list(range(2, 10))
    assert (counts[6], counts[9]) == ([4, 2], [6, 3])
    assert all(a[0] <= b[0] and a[1] <= b[1] for a, b in pairwise(counts.values()))
