"""Hold each stage of the bound to a known optimum, and plant errors that must then show."""

import math
from itertools import pairwise

import numpy as np
import pytest

from ddp_core.solver.bounds.aiming import follow_the_clock
from ddp_core.solver.bounds.branch_node import BranchNode
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.strengthening import add_robust_cuts
from ddp_core.solver.core.instance import one_drone_suffices
from ddp_core.solver.core.routing import fly_day
from ddp_core.solver.core.state import SolveState
from ddp_core.solver.exact.branch_and_price import Tree
from tests.solver.drawn import drawn

SLACK = 1e-4


def tree_of(cbc, seed, headroom):
    """The objective is capped a little above the optimum, as an incumbent would cap it."""
    _, instance, best = drawn(seed)
    cap = "budget" if instance.by_cost else "horizon_s"
    limit = min(getattr(instance, cap), best.value * headroom + 0.01)
    state = SolveState(instance._replace(**{cap: limit}), math.inf)
    if instance.may_omit:
        # An incumbent that says only how much a plan may leave out.
        last_s, cost = state.instance.horizon_s, state.instance.budget
        figures = {"value": limit, "last_delivery_s": last_s, "cost": cost}
        state.incumbent = best._replace(days=(), rank=(best.omitted, math.inf), **figures)
    return Tree(state, cbc), state, best


def columns_of(tree, best):
    """Where one drone suffices, the master has no last trips."""
    instance = tree.tools.state.instance
    return [
        Column(route, route is day[-1] and not one_drone_suffices(instance), flown.take_off_s)
        for day in best.days
        for route, flown in zip(day, fly_day(instance, day), strict=True)
    ]


def counts_of(tree, best):
    columns = columns_of(tree, best)
    return len(columns), sum(column.last for column in columns)


def count_in(branch, route):
    legs = pairwise((0, *route.stops))
    return sum(start not in branch.visits and end in branch.visits for start, end in legs)


def meets(branch, best):
    count = sum(count_in(branch, route) for day in best.days for route in day)
    return count <= branch.limit if branch.sense == "<=" else count >= branch.limit


def has_counts(tree, limits, best):
    ranges = zip(counts_of(tree, best), limits[:2], strict=True)
    return all(low <= n <= high for n, (low, high) in ranges)


def holds(tree, node, best):
    meets_all = all(meets(branch, best) for branch in node.limits.branches)
    return meets_all and has_counts(tree, node.limits, best)


def reduced_cost(instance, duals, column):
    """Stated here again, for a trip at its own take-off."""
    route, last, take_off_s = column
    fleet = route.fleet
    cost = duals.per_trip[fleet, int(last)] + duals.per_second[fleet] * column.work_s
    cost += duals.per_money * route.price
    for start, end in pairwise((0, *route.stops)):
        cost += duals.legs[start, end] - duals.visits[end]
    if duals.times.step_s:
        starts, ends = duals.times.prices[fleet, [0, int(last)]]
        times_s = duals.times.step_s * np.arange(len(starts))
        cost += np.interp(take_off_s + column.work_s, times_s, ends)
        cost -= np.interp(take_off_s, times_s, starts)
    return cost


def assert_true_bound(bound, best):
    assert bound <= best.value + SLACK, "false bound"


def assert_true_of(tree, node, best):
    assert_true_bound(node.bound, best)
    if proof := node.proof:
        instance = tree.tools.state.instance
        costs = [reduced_cost(instance, proof.duals, column) for column in columns_of(tree, best)]
        assert min(costs) >= -SLACK, "false bound"
        left = proof.gap_to(best.value) + SLACK - sum(costs)
        assert left >= 0, "false bound"
        narrowed = proof.counts.narrowed(node.limits, left)
        assert has_counts(tree, narrowed, best), "false counts"


def settle(tree, node, best):
    while not node.settled or node.insist():
        list(tree.generate_columns(node))
        assert_true_of(tree, node, best)


def node_of(tree, best):
    [node] = [node for node in tree.nodes if holds(tree, node, best)]
    return node


def hold_column_generation(cbc, seed):
    tree, _, best = tree_of(cbc, seed, headroom=1.2)
    settle(tree, root := node_of(tree, best), best)
    assert root.proof
    return root.bound / best.value if best.value else 1.0


def hold_branching(cbc, seed):
    tree, _, best = tree_of(cbc, seed, headroom=1.02)
    while True:
        settle(tree, node := node_of(tree, best), best)
        assert_true_bound(tree.bound, best)
        if not tree.branch_on_counts(node):
            return len(tree.nodes)


def hold_strengthening(cbc, seed):
    """Each step in turn, in the node of the optimum. Returns those that raised its bound."""
    tree, _, best = tree_of(cbc, seed, headroom=1.02)
    steps = [add_robust_cuts, follow_the_clock, tree.branch_on_entries, tree.branch_on_counts]
    raised = set()
    settle(tree, node_of(tree, best), best)
    for step in (steps * 3)[seed % len(steps) :]:
        before = (node := node_of(tree, best)).bound
        if step(node):
            settle(tree, node := node_of(tree, best), best)
            raised |= {step.__name__} if node.bound > before * (1 + 1e-5) else set()
    return raised


def hold_enumeration(cbc, seed):
    """In the node of the optimum's counts, it must find the optimum before a bound passes it."""
    tree, state, best = tree_of(cbc, seed, headroom=1.02)
    trips, drones = counts_of(tree, best)
    limits = tree.nodes[0].limits._replace(trips=(trips, trips), drones=(drones, drones))
    [node] = tree.nodes = [BranchNode(tree.tools, limits, 0.0, [])]
    settle(tree, node, best)
    for step in (add_robust_cuts, follow_the_clock)[: seed % 3]:
        step(node)
        settle(tree, node, best)
    while state.value > best.value + SLACK or tree.bound < best.value - 1e-3:
        before = node.bound, state.value
        for _step in tree.listing.close_a_part(node):
            assert_true_bound(node.bound, best)
        assert_true_bound(node.bound, best)
        assert (node.bound, state.value) != before
    assert state.value == pytest.approx(best.value, abs=1e-3)


def overstates_some_legs(instance):
    times = instance.times.copy()
    times[:, 1::3, 2::3] *= 1.5
    return instance._replace(times=times.clip(max=instance.times.max(axis=1, keepdims=True)))


def overstates_energy(instance):
    fleet = instance.fleet.copy()
    fleet["alpha"] *= 1.1
    return instance._replace(fleet=fleet)


def overstates_loads(instance):
    sites = instance.sites.copy()
    sites["load_kg"] *= 1.15
    return instance._replace(sites=sites)


def overstates_urgency(instance):
    sites = instance.sites.copy()
    sites["latest_s"] *= 0.8
    return instance._replace(sites=sites)
