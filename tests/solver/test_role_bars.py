"""Branching on whether a drone's last trip serves a visit."""

import numpy as np
import pytest

from ddp_core.solver.bounds import master_rows
from ddp_core.solver.bounds.aiming import follow_the_clock
from ddp_core.solver.bounds.branching import by_roles
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.cuts import RoleBar
from ddp_core.solver.bounds.labeller import EVERY_LABEL
from ddp_core.solver.core.routing import measure_route
from ddp_core.solver.exact.enumeration.gap_closing import ENUMERATION
from tests.solver.any_duals import any_duals, pricer_of, real_trips
from tests.solver.drawn import DAY_SEEDS, drawn
from tests.solver.holding import (
    SLACK,
    assert_true_bound,
    columns_of,
    reduced_cost,
    settle,
    tree_of,
)

SEEDS = [*range(30), *DAY_SEEDS[::2]]
pytestmark = pytest.mark.usefixtures("no_plans_from_the_master")


def barred_node(cbc, seed):
    """On a timeline, with half the visits held to their role in the optimum; else None."""
    tree, _, best = tree_of(cbc, seed, headroom=1.02)
    settle(tree, root := tree.nodes[0], best)
    if best.omitted or not follow_the_clock(root):
        return None
    settle(tree, root, best)
    bars = [RoleBar(v, not c.last) for c in columns_of(tree, best) for v in c.route.stops]
    [node] = tree.nodes = [root.child(root.limits._replace(branches=tuple(bars[seed % 2 :: 2])))]
    settle(tree, node, best)
    return tree, root, node, best


@pytest.mark.parametrize("with_tables", [False, True])
def test_pricing_keeps_every_trip_that_is_allowed_and_finds_no_other(with_tables):
    found = 0
    for seed in SEEDS:
        (_, instance, best), rng = drawn(seed), np.random.default_rng(seed)
        pricer, cap_s = pricer_of(instance, with_tables), best.last_delivery_s + 1
        for column in real_trips(instance, best, rng, cap_s):
            stops, duals = list(column.route.stops), any_duals(instance, rng, cap_s, timed=True)
            duals.visits[stops] += 1000
            duals.barred[:, 1:] = rng.random((2, instance.size)) < 0.3
            duals.barred[int(column.last), stops] = False
            priced = pricer.price(duals, cap_s, EVERY_LABEL)
            assert priced.least_cost <= reduced_cost(instance, duals, column) + SLACK
            for each in [*priced.columns, *pricer.near(duals, cap_s, [column]).columns]:
                assert not duals.barred[int(each.last), list(each.route.stops)].any()
                found += 1
    assert found > 1000


def test_bars_raise_bounds_that_stay_true_and_leave_the_optimum_to_be_listed(cbc):
    raised = listed = 0
    for tree, root, node, best in filter(None, (barred_node(cbc, seed) for seed in SEEDS)):
        raised += node.bound > root.bound * (1 + 1e-4)
        state = tree.tools.state
        while ENUMERATION.supports(state.instance) and state.value > best.value + SLACK:
            before = node.bound, state.value
            list(tree.listing.close_a_part(node))
            assert_true_bound(node.bound, best)
            assert (node.bound, state.value) != before
            listed += state.value <= best.value + SLACK
    assert raised >= 3 and listed >= 5


def test_without_its_timeline_a_node_prices_as_if_it_had_no_bars(cbc):
    for tree, _, node, best in filter(None, (barred_node(cbc, seed) for seed in SEEDS[:12])):
        node.restart(None)
        settle(tree, node, best)
        assert not node.master.rows.duals(node.master.solve()[1]).barred.any()


def test_a_bar_that_spreads_to_the_other_role_is_caught(cbc, monkeypatch):
    duals_of = master_rows.MasterRows.duals

    def on_both(rows, prices):
        duals = duals_of(rows, prices)
        return duals._replace(barred=duals.barred | duals.barred[::-1])

    monkeypatch.setattr(master_rows.MasterRows, "duals", on_both)
    with pytest.raises(AssertionError, match="false bound"):
        for seed in SEEDS:
            barred_node(cbc, seed)


def test_the_heaviest_visit_that_is_served_in_both_roles_comes_first():
    instance = drawn(0)[1]
    sites = instance.sites.copy()
    sites["load_kg"][1:4] = 1, 2, 3
    both, last_only = (measure_route(instance, 0, stops) for stops in ((1, 2), (3,)))
    used = [(Column(both, False), 0.5), (Column(both, True), 0.5), (Column(last_only, True), 1.0)]
    assert by_roles(instance._replace(sites=sites), used, 5) == [
        (RoleBar(visit, last=True), RoleBar(visit, last=False)) for visit in (2, 1)
    ]
