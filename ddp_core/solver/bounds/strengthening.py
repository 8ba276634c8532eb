"""Ways to tighten a settled node without dividing it. Each returns whether it changed anything.

The tighter a node, the slower its pricing, so the work of its last full pricing steers them.
"""

import math

from ddp_core.solver.bounds.aiming import ease_the_timeline, follow_the_clock
from ddp_core.solver.bounds.branch_node import BranchNode
from ddp_core.solver.bounds.cuts import SubsetRow
from ddp_core.solver.bounds.duals import WORD
from ddp_core.solver.bounds.separation import capacity_cuts, subset_rows

_EASY_WORK = 40_000_000
_LOOPS_TO_FORBID = 0.3
_CUTS_A_ROUND = 30
_FIRMER = 2.5
_LITTLE_LEFT = 0.02
# Two rounds of subset rows must close this share of the gap.
_WORTH_CUTTING = 0.08


def add_robust_cuts(node: BranchNode) -> bool:
    """Capacity cuts leave the pricing as it is, and wider neighbourhoods nearly do."""
    if node.tools.pricer.neighbourhoods.forbid_loops(node.used) > _LOOPS_TO_FORBID:
        node.restart(node.timeline)
    instance = node.tools.state.instance
    cuts = [] if node.limits.omitted else capacity_cuts(instance, node.used, _CUTS_A_ROUND)
    return node.add_cuts(cuts) if cuts else not node.settled


def firm_up(node: BranchNode) -> bool:
    """Charge more for a trip too many, if the master pays for one."""
    limits, trips = node.limits, sum(share for _, share in node.used)
    if limits.firmness >= 1 or trips < limits.trips[1] + 1e-3:
        return False
    node.limits = limits._replace(firmness=min(1.0, _FIRMER * limits.firmness))
    node.restart(node.timeline)
    return True


def add_subset_rows(node: BranchNode) -> bool:
    state = node.tools.state
    gap = min(state.upper_bound, 2 * node.reach) - node.reach
    gained = node.reach - node.cut_from[-2] if len(node.cut_from) > 1 else math.inf
    room = 2 * WORD - sum(isinstance(cut, SubsetRow) for cut in node.cuts)
    is_easy = node.work < _EASY_WORK and not (node.gave_up or node.is_eased)
    if (
        gained <= _WORTH_CUTTING * abs(gap)
        or not is_easy
        or room < 5
        or not state.params.subset_rows
    ):
        return False
    node.cut_from = [*node.cut_from, node.reach]
    rows = subset_rows(node.used, state.instance.size, min(room, _CUTS_A_ROUND))
    return bool(rows) and node.add_cuts(rows)


def ease(node: BranchNode) -> bool:
    """Take back some of what slows the pricing, if it gave up."""
    if not node.gave_up:
        return node.surplus > 1 and node.insist()
    rows = [cut for cut in node.cuts if isinstance(cut, SubsetRow)]
    node.cuts = [cut for cut in node.cuts if cut not in rows[len(rows) // 2 :]]
    node.cut_from, node.gave_up, node.is_eased = [math.inf] * 2, False, True
    if node.timeline and not rows:
        return ease_the_timeline(node, node.timeline)
    if not rows and 0 < 1 - node.reach / node.tools.state.upper_bound < _LITTLE_LEFT:
        # A timeline would add little to this master, and slow its pricing further.
        node.settled = False
    elif rows or not follow_the_clock(node):
        node.restart(node.timeline)
    return True
