"""Studies of days whose plans may leave orders out."""

import csv
import io

import pytest

from ddp_core.charts.sweep import sweep_chart
from ddp_core.whatif import series
from ddp_core.whatif.frontier import answer, cheapest_by, explore, frontier
from ddp_core.whatif.series import Effort
from ddp_core.whatif.settings import SETTINGS
from ddp_core.whatif.sweep import sweep
from ddp_core.whatif.tables import sweep_csv
from tests.sites import hospital, plan_of, scenario_of, site

# A leg from the base takes 500 s to W and 700 s to E, and no drone serves both in time.
DAY = scenario_of(
    site("W", -5, 0),
    site("E", 10, 0),
    orders=[
        {"id": "w", "hospital": "W", "kg": 1, "priority": "emergency", "deliver_by_s": 800},
        {"id": "e", "hospital": "E", "kg": 1, "priority": "urgent", "deliver_by_s": 800},
    ],
    allow_unserved=True,
)
EFFORT = Effort(iterations=200)


@pytest.fixture(scope="module")
def points():
    return list(sweep(DAY, "count", [1, 2, 3], iterations=200))


def test_a_point_says_what_it_leaves_out(points):
    one, two, _three = csv.DictReader(io.StringIO(sweep_csv("count", points).decode()))
    assert (one["last_delivery_s"], two["last_delivery_s"]) == ("500.0", "700.0")
    assert (one["unserved"], one["unserved_emergency"], one["unserved_urgent"]) == ("1", "0", "1")
    assert one["reason"] == "Left out: 1 urgent order."
    assert (two["unserved"], two["reason"]) == ("0", "")


@pytest.mark.parametrize("measure", ["time", "cost"])
def test_it_is_drawn_off_the_curve_and_above_it(points, measure):
    traces = {t.name: t for t in sweep_chart(DAY, "M", [1, 2, 3], points, measure).data}
    curve, lesser = traces["Best plan found"], traces["Orders left out (height not to scale)"]
    assert (curve.y[0], lesser.x, lesser.text) == (None, (1,), ("1",))
    assert lesser.y[0] > max(curve.y[1:])
    assert "No plan" not in traces
    assert all(trace.x == (2, 3) for trace in traces.values() if trace.fill)


def test_a_curve_on_which_every_plan_leaves_something_out_says_so(points):
    names = [trace.name for trace in sweep_chart(DAY, "M", [1], points[:1], "cost").data]
    assert names == ["Best plan found, without 1 urgent order"]


def test_a_point_that_leaves_out_everything_has_reasons_and_no_figures():
    (point,) = sweep(DAY, "max_battery_kg", [1], iterations=200)
    (row,) = csv.DictReader(io.StringIO(sweep_csv("max_battery_kg", [point]).decode()))
    assert (row["last_delivery_s"], row["cost"], row["unserved"]) == ("", "", "2")
    assert point.reasons[0] == "Left out: 1 emergency, 1 urgent order."
    assert len(point.reasons) > 1


def test_an_early_plan_that_leaves_out_more_than_its_neighbour_is_solved_again(monkeypatch):
    def unlucky_solve(scenario, *, start, **_options):
        if start or scenario.fleet[0].count == 2:
            return plan_of(scenario, [[0]], [[1]])
        return plan_of(scenario, [[0]]).replace(lower_bound=500.0)

    monkeypatch.setattr(series, "solve", unlucky_solve)
    points = sweep(DAY, "count", [2, 3], workers=2)
    assert [point.plan.left_out for point in points] == [(0, 0, 0)] * 2


def test_demand_scales_orders_and_passes_over_a_hospital_without_one():
    mixed = DAY.replace(hospitals=[*DAY.hospitals, hospital("N", 0, 1, 2)])
    scaled = SETTINGS["demand_pct"].apply(mixed, 150)
    assert [order.kg for order in scaled.all_orders()] == [3, 1.5, 1.5]


def test_no_plan_is_on_the_frontier_for_leaving_orders_out(points):
    plans = [points[0].plan, *explore(DAY, 600, EFFORT)]
    assert [(plan.last_delivery_s, plan.cost) for plan in frontier(plans)] == [(700, 24_000)]
    assert cheapest_by(plans, 600) is None
    # The bound holds only for plans that bring the emergency no later.
    assert answer(plans, 600).startswith("No fleet was found that finishes by 08:10")
    assert answer(plans, 600).endswith("Only plans that serve every order are counted.")


def test_the_cheapest_fleet_says_what_it_leaves_out():
    plans = list(explore(DAY.with_fleet(count=1), 600, EFFORT))
    assert "is 1 drone: it costs R$ 12,000" in answer(plans, 600)
    assert "Left out: 1 urgent order." in answer(plans, 600)


def test_what_no_drone_reaches_does_not_narrow_the_cheapest_fleet():
    near, far = hospital("near", 5, 0), hospital("far", 900, 0)
    plans = list(explore(scenario_of(near, far, allow_unserved="unreachable"), 600, EFFORT))
    text = answer(plans, 600)
    assert text.startswith("The cheapest fleet that finishes by 08:10 is 1 drone")
    assert text.endswith("Left out: 1 routine order.")
