import pytest

from ddp_core import InputError, rio
from ddp_core.checker import check
from ddp_core.published import published_plan, published_result, published_results

NAMES = [f"C{number}" for number in range(1, 15)]


@pytest.mark.parametrize("name", NAMES)
def test_a_published_plan_replays_within_half_a_second_a_stop_at_its_exact_cost(name):
    plan, printed = published_plan(name), published_result(name)
    rows = [row for row in rio.read_table("published_plans.csv") if row["scenario"] == name]
    expected = sorted((int(row["drone"]), float(row["time_s"]), row["site"]) for row in rows)
    replayed = [
        arrival
        for trip in plan.trips
        for arrival in (
            *((trip.drone, stop.time_s, stop.hospital) for stop in trip.stops),
            (trip.drone, trip.return_s, "0"),
        )
    ]
    assert replayed == [(drone, pytest.approx(s, abs=0.5), site) for drone, s, site in expected]
    assert plan.cost == printed.cost
    assert plan.last_delivery_s == pytest.approx(printed.last_delivery_s, abs=0.5)
    assert check(plan) == []


def test_29_of_the_61_published_trips_last_over_an_hour():
    trips = [trip for name in published_results() for trip in published_plan(name).trips]
    assert (sum(trip.duration_s > 3600 for trip in trips), len(trips)) == (29, 61)


def test_the_whole_city_has_no_published_plan():
    with pytest.raises(InputError, match="'thesis-city' has no published plan"):
        published_plan("thesis-city")
