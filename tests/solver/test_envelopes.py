"""Joins that pass over labels by their envelopes list the same trips."""

import pytest

from ddp_core.solver.bounds import labeller
from ddp_core.solver.bounds.aiming import follow_the_clock
from ddp_core.solver.bounds.envelopes import draw_envelopes
from ddp_core.solver.exact.enumeration.route_list import RouteList
from tests.solver.holding import node_of, settle, tree_of

pytestmark = pytest.mark.usefixtures("no_plans_from_the_master")


def listed(monkeypatch, node, **scales):
    """The trips within the node's gap. An envelope scaled to 0 passes over no label."""

    def draw_scaled(side):
        draw_envelopes(side)
        for figure, scale in scales.items():
            side.envelopes[figure][: side.tally["keys"][0] // labeller.LANES] *= scale

    state, routes = node.tools.state, RouteList(node.tools.state.instance)
    with monkeypatch.context() as patch:
        patch.setattr(labeller, "draw_envelopes", draw_scaled)
        gap = node.proof.gap_to(state.upper_bound)
        list(routes.fill(node.tools.pricer, node.proof.duals, gap, node.limits.cap_s, 500_000))
    return set(routes.trips[["members", "fleet", "last"]].tolist())


def test_envelopes_lose_no_trip_and_a_planted_error_does(cbc, monkeypatch):
    by_energy = by_time = 0
    for seed in range(16):
        tree, _, best = tree_of(cbc, seed, headroom=1.05)
        settle(tree, node := node_of(tree, best), best)
        follow_the_clock(node)
        settle(tree, node, best)
        every = listed(monkeypatch, node, fixed_kj=0, per_kg_kj=0, time_s=0)
        assert every and listed(monkeypatch, node) == every
        by_energy += listed(monkeypatch, node, fixed_kj=2, per_kg_kj=2) < every
        by_time += listed(monkeypatch, node, time_s=2) < every
    assert min(by_energy, by_time) >= 3
