"""A proof's prices rule out counts of trips and drones, and lists that failed are not repeated.

``assert_true_of`` holds the counts to the optimum's wherever a bound is tested.
"""

from itertools import pairwise

import pytest

from ddp_core.flight.energy import NEVER
from ddp_core.solver.bounds.aiming import follow_the_clock
from ddp_core.solver.bounds.branch_node import BranchNode
from ddp_core.solver.bounds.master_rows import MasterRows
from ddp_core.solver.bounds.node_limits import CountPrices, NodeLimits
from ddp_core.solver.exact.enumeration import listing
from tests.solver.holding import SLACK, counts_of, hold_column_generation, node_of, settle, tree_of

SEEDS = range(30)
pytestmark = pytest.mark.usefixtures("no_plans_from_the_master")


@pytest.mark.parametrize(
    ("gap", "trips", "drones"),
    [(-1, (5, 5), (4, 4)), (9, (5, 5), (2, 4)), (10, (5, 6), (2, 4)), (99, (5, 9), (1, 4))],
)
def test_a_gap_pays_for_so_many_extra_trips_and_idle_drones(gap, trips, drones):
    limits = NodeLimits((5, 9), (1, 4), NEVER, NEVER)
    assert CountPrices(5, 10.0, 4, 4.0).narrowed(limits, gap)[:2] == (trips, drones)
    assert CountPrices(5, 0.0, 4, 0.0).narrowed(limits, gap) == limits


def test_enumeration_finds_the_optimum_within_the_counts_that_are_left(cbc):
    fewer_trips = more_drones = 0
    for seed in SEEDS:
        tree, state, best = tree_of(cbc, seed, headroom=1.01)
        trips = counts_of(tree, best)[0]
        limits = tree.nodes[0].limits._replace(trips=(trips, trips + 3))
        [node] = tree.nodes = [BranchNode(tree.tools, limits, 0.0, [])]
        settle(tree, node, best)
        narrowed = node.proof.counts.narrowed(limits, node.proof.gap_to(state.upper_bound))
        fewer_trips += narrowed.trips != limits.trips
        more_drones += narrowed.drones != limits.drones
        while narrowed != limits and state.value > best.value + SLACK:
            assert node.bound <= best.value + SLACK
            before = node.bound, state.value
            list(tree.listing.close_a_part(node))
            assert (node.bound, state.value) != before
    assert fewer_trips >= 5 and more_drones >= 2


@pytest.mark.parametrize("price", ["per_extra_trip", "per_idle_drone"])
def test_a_planted_error_in_either_price_is_caught(cbc, monkeypatch, price):
    true = MasterRows.count_prices
    monkeypatch.setattr(
        MasterRows, "count_prices", lambda *given: true(*given)._replace(**{price: 1e4})
    )
    with pytest.raises(AssertionError, match="false counts"):
        for seed in SEEDS:
            hold_column_generation(cbc, seed)


def test_a_probe_whose_trips_were_too_many_is_not_listed_again(cbc, monkeypatch):
    gaps, refused = [], 0

    def too_many(probe, target, *_rest):
        gaps.append(probe.proof.gap_to(target))
        yield
        return False

    monkeypatch.setattr(listing, "ENUMERATION", listing.ENUMERATION._replace(run=too_many))
    for seed in SEEDS:
        tree, _, best = tree_of(cbc, seed, headroom=1.03)
        settle(tree, node := node_of(tree, best), best)
        if follow_the_clock(node) and node.tests_feasibility:
            settle(tree, node, best)
            gaps.clear()
            for _again in range(2):
                # As if the node's own gap had narrowed.
                tree.listing._listable = 1.0
                list(tree.listing.try_to_close(node))
            assert gaps and all(later < 0.9 * first for first, later in pairwise(gaps))
            assert node.bound <= best.value + SLACK
            refused += len(gaps) == 1
    assert refused >= 3
