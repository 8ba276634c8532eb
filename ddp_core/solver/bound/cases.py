"""Raise the bound case by case, always working on the case that holds it down."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from ddp_core.solver.board import PROOF_TOLERANCE, Board
from ddp_core.solver.bound.branch import Branch
from ddp_core.solver.bound.closing import MAX_VISITS, Closing
from ddp_core.solver.bound.counting import Counting
from ddp_core.solver.bound.master import Case, pooled_columns
from ddp_core.solver.bound.pricing import Pricer
from ddp_core.solver.instance import NEVER, Instance

_SEED_TRIPS = 500
_FIRST_GAP = 0.004
_QUICKLY_LISTED = 30_000


def raise_bound(board: Board, counting: Counting) -> Iterator[None]:
    """Yields after each small step; ends when the plan is proven or nothing more can be done."""
    instance, (cap_s, cost_cap) = board.instance, board.caps
    trips = (counting.fewest_trips, counting.most_trips(cap_s, cost_cap))
    drones = (counting.fewest_drones(cap_s), counting.most_drones(cost_cap))
    root = Case(trips, drones, cap_s, cost_cap)
    branches = [Branch(board, root, board.lower_bound, pooled_columns(board, _SEED_TRIPS))]
    pricer, step = Pricer(instance, board.halt), value_step(instance)
    penalty = 2 * (board.ceiling if board.ceiling < NEVER else 10 * board.lower_bound) + 1
    while not board.halted:
        lowest = min(branches, key=lambda branch: branch.bound)
        board.raise_bound(_rounded_up(lowest.bound, step))
        if board.proven:
            return
        if parts := lowest.split():
            branches.remove(lowest)
            branches += parts
        elif not lowest.settled:
            yield from lowest.generate(pricer, penalty)
            _share_trips(board, lowest)
        elif not (yield from _close_further(board, lowest, pricer, penalty, step)):
            return
        yield


def _share_trips(board: Board, branch: Branch) -> None:
    """The trip model can use what the pricing found, except the routes that repeat a visit."""
    routes = (column.route for column in branch.promising(_SEED_TRIPS))
    flyable = ((r.fleet, r.stops) for r in routes if len(set(r.stops)) == len(r.stops))
    board.trips.add(flyable, board.value)


def _close_further(
    board: Board, branch: Branch, pricer: Pricer, penalty: float, step: float
) -> Generator[None, None, bool]:
    """The trips to list grow steeply with the gap, so it is closed a part at a time."""
    # Past the ceiling, where there is no plan yet: that proves that there is none.
    ceiling = board.ceiling + 2 * PROOF_TOLERANCE + step
    if board.instance.size > MAX_VISITS or branch.proof is None or ceiling >= NEVER:
        return False
    base = branch.proof.base
    growth = min(max((_QUICKLY_LISTED / (branch.listed + 1)) ** 0.25, 1.35), 4.0)
    gap = max(growth * (branch.bound - base), _FIRST_GAP * ceiling, step)
    closing = Closing(board, branch, min(base + gap, ceiling), max(step, PROOF_TOLERANCE) / 2)
    return (yield from closing.run(pricer, penalty))


def value_step(instance: Instance) -> float:
    """Every plan's value is a multiple of this; 0 if there is no such step."""
    if not instance.by_cost or instance.continuous:
        return 0.0
    cents = np.concatenate([instance.fleet["price"], instance.tiers["price"].ravel()]) * 100
    whole = np.abs(cents - cents.round()).max() < 1e-7
    return float(np.gcd.reduce(cents.round().astype(np.int64))) / 100 if whole else 0.0


def _rounded_up(bound: float, step: float) -> float:
    return math.ceil((bound - PROOF_TOLERANCE) / step) * step if step else bound
