"""The annealing loop, and the descent that tidies its result."""

import math
from typing import NamedTuple

from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.jit import Ints, flag, kernel
from ddp_core.solver.search.chance import uniform
from ddp_core.solver.search.recreate import Kit, recreate
from ddp_core.solver.search.ruin import reverse_stops, ruin, trade_trips
from ddp_core.solver.search.score import Standing, Weights, assess, outranks
from ddp_core.solver.search.solution import Solution, copy_changes, refresh

_TRADE_ALONE_CHANCE = 0.15
_TRADE_WITH_RUIN_CHANCE = 0.1


class Chain(NamedTuple):
    """``trial`` equals ``current`` between iterations."""

    current: Solution
    trial: Solution
    best: Solution
    kit: Kit


@kernel
def anneal(
    instance: Instance, chain: Chain, weights: Weights, iterations: int
) -> tuple[Standing, Standing]:
    """Run at one temperature. Returns how the current and the best solution stand."""
    trial, dice = chain.trial, chain.kit.dice
    current, best = assess(instance, chain.current, weights), assess(instance, chain.best, weights)
    for _ in range(iterations):
        kind = uniform(dice) if len(trial.drones) > 1 else 1.0
        if kind >= _TRADE_ALONE_CHANCE:
            ruin(instance, trial, chain.kit.neighbours, dice)
        if kind < _TRADE_ALONE_CHANCE + _TRADE_WITH_RUIN_CHANCE:
            trade_trips(instance, trial, dice)
        recreate(instance, trial, weights, chain.kit, current.finish_s)
        new = assess(instance, trial, weights)
        flyable = new.cost < NEVER
        if flyable and outranks(instance, new, best):
            best = new
            _keep(trial, chain.best)
        allowed = current.score - weights.temperature * math.log(1.0 - uniform(dice))
        if flyable and new.score <= allowed:
            current = new
            copy_changes(trial, trial, chain.current, flag(False))
        else:
            copy_changes(trial, chain.current, trial, flag(False))
    return current, best


@kernel
def _keep(source: Solution, target: Solution) -> None:
    copy_changes(target, source, target, flag(True))


@kernel
def _rearrange(stops: Ints, first: int, last: int, move: int) -> None:
    """Reverse a stretch (0), or move its first stop to the end (1) or its last to the front (2)."""
    if move:
        reverse_stops(stops, first + (move == 1), last - (move == 2))
    reverse_stops(stops, first, last)


@kernel
def tidy(instance: Instance, solution: Solution, weights: Weights) -> None:
    """Reorder stops within trips while the true ranking improves, on every drone alike."""
    standing = assess(instance, solution, weights)
    slot = 0
    while slot < solution.counts[0].slots:
        improved = False
        for first in range(solution.trips[slot].stops):
            for last in range(first + 1, min(first + 30, solution.trips[slot].stops)):
                for move in range(3):
                    _rearrange(solution.stops[slot], first, last, move)
                    refresh(instance, solution, slot)
                    new = assess(instance, solution, weights)
                    if outranks(instance, new, standing):
                        standing, improved = new, True
                    else:
                        _rearrange(solution.stops[slot], first, last, (3 - move) % 3)
        refresh(instance, solution, slot)
        slot += not improved
