from ddp_core.charts.clock_ticks import clock_ticks
from ddp_core.charts.frontier import frontier_chart
from ddp_core.charts.shifts import MOST_BARS, shifts_chart
from ddp_core.charts.sweep import sweep_chart
from ddp_core.published import published_plan
from ddp_core.whatif.compare import Shift
from ddp_core.whatif.sweep import SweepPoint

PLAN = published_plan("C1").replace(lower_bound=2000.0)
POINTS = [SweepPoint(0, None, "too few"), SweepPoint(2, PLAN)]


def traces(measure):
    figure = sweep_chart(PLAN.scenario, "M", [0, 2, 4], POINTS, measure)
    return {trace.name: (trace.x, trace.y) for trace in figure.data if trace.name}


def test_a_sweep_shows_plans_values_without_one_and_the_bound_as_a_band():
    assert traces("time") == {
        "The best possible lies in here": ((2,), (2000,)),
        "Best plan found": ((0, 2), (None, PLAN.last_delivery_s)),
        "No plan": ((0,), (0,)),
    }


def test_a_bound_on_time_is_not_drawn_on_cost():
    assert traces("cost").keys() == {"Best plan found", "No plan"}
    assert traces("cost")["Best plan found"][1] == (None, PLAN.cost)


def test_the_budget_is_drawn_on_cost_only_when_it_is_near():
    def lines(budget):
        figure = sweep_chart(PLAN.scenario.replace(budget=budget), "M", [0, 2], POINTS, "cost")
        return [shape.y0 for shape in figure.layout.shapes]

    assert (lines(30_000), lines(100_000), lines(None)) == ([30_000], [], [])


def test_ticks_fall_on_round_times_of_day():
    ticks = clock_ticks("08:10", 3 * 3600)
    assert (ticks["tickvals"][:2], ticks["ticktext"][:2]) == ([1200, 3000], ["08:30", "09:00"])
    assert len(clock_ticks("08:00", 1e9)["tickvals"]) < 12


def test_the_frontier_singles_out_the_answer_and_keeps_the_deadline_in_view():
    plans = [PLAN, PLAN.replace(last_delivery_s=5000.0, cost=16_000.0)]
    figure = frontier_chart(plans, 9000, plans[1])
    other, chosen = figure.data[1].marker.size
    assert chosen > other
    assert figure.layout.xaxis.range[1] > figure.layout.shapes[0].x0 == 9000


def test_only_the_largest_shifts_are_drawn_and_names_stay_text():
    hospital = PLAN.scenario.hospitals[0].replace(short_name="<b>A")
    shifts = [Shift(hospital, 6000, 6000 + 60 * minutes) for minutes in range(-30, 11)]
    figure = shifts_chart(shifts)
    assert figure.data[0].x == tuple(range(-30, -30 + MOST_BARS))
    assert set(figure.layout.yaxis.ticktext) == {"&lt;b&gt;A"}
