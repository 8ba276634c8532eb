"""Under waits, a long rise of the bound is first proven at duals half way there."""

import pytest

from ddp_core.solver.bounds import branch_node
from ddp_core.solver.bounds.aiming import ease_the_timeline, follow_the_clock
from ddp_core.solver.bounds.branch_node import BranchNode
from tests.solver.drawn import DAY_SEEDS, drawn
from tests.solver.holding import assert_true_of, settle, tree_of

pytestmark = pytest.mark.usefixtures("no_plans_from_the_master")


def half_way_rises(cbc, monkeypatch, error=lambda priced: priced):
    """Every way counts as long. Only the proofs made half way get the error."""
    monkeypatch.setattr(branch_node, "_LONG_WAY", 1e-4)
    prove, take, rises = BranchNode._proves_half_way, BranchNode._take, []

    def checked(node, prices):
        before = node.bound
        with monkeypatch.context() as patch:
            patch.setattr(BranchNode, "_take", lambda own, p, *rest: take(own, error(p), *rest))
            is_proven = prove(node, prices)
        assert_true_of(tree, node, best)
        rises.append(node.bound > before)
        return is_proven

    monkeypatch.setattr(BranchNode, "_proves_half_way", checked)
    for seed in (seed for seed in DAY_SEEDS if drawn(seed)[1].sequenced):
        tree, _, best = tree_of(cbc, seed, headroom=1.1)
        settle(tree, root := tree.nodes[0], best)
        if follow_the_clock(root):
            if root.is_keen:
                ease_the_timeline(root, root.timeline)
            settle(tree, root, best)
    return sum(rises)


def test_proofs_made_half_way_raise_bounds_that_stay_true(cbc, monkeypatch):
    assert half_way_rises(cbc, monkeypatch) >= 3


def test_an_overstated_least_cost_half_way_is_caught(cbc, monkeypatch):
    with pytest.raises(AssertionError, match="false bound"):
        half_way_rises(cbc, monkeypatch, lambda priced: priced._replace(least_cost=1e4))
