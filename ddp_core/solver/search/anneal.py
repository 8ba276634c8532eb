"""Annealing over string removals (Christiaens and Vanden Berghe 2020), and a final descent."""

import math

from ddp_core.flight.energy import NEVER
from ddp_core.kernels.jit import inlined, kernel, wide
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.rng import uniform
from ddp_core.solver.search.chain import Chain, keep_as_best, settle
from ddp_core.solver.search.lateness import late_drone
from ddp_core.solver.search.recreate import recreate
from ddp_core.solver.search.ruin import rearrange, ruin
from ddp_core.solver.search.score import Evaluation, Weights, evaluate, outranks
from ddp_core.solver.search.solution import Solution, refresh_stops
from ddp_core.solver.search.trading import restore_trip, trade_trips

_LONGEST_STRING = 8
_TRADE_ALONE_CHANCE = 0.15
_TRADE_WITH_RUIN_CHANCE = 0.1
_RESTORE_CHANCE = 0.3
_MEND_LATENESS_CHANCE = 0.6
# Stops and drones that tidying may look at, since it also runs once the time is up.
_TIDY_EFFORT = 10_000_000


@kernel
def anneal(
    instance: Instance, chain: Chain, weights: Weights, iterations: int
) -> tuple[Evaluation, Evaluation]:
    """Run at one temperature. Returns how the current and the best solution stand."""
    trial, rng = chain.trial, chain.scratch.rng
    current, best = (
        evaluate(instance, chain.current, weights),
        evaluate(instance, chain.best, weights),
    )
    for iteration in range(iterations):
        # The first builds a plan, which even a stopped solve should have.
        if iteration and chain.halt[0]:
            break
        kind = uniform(rng) if len(trial.drones) > 1 or instance.sequenced else 1.0
        left_out = trial.counts[0].waiting if iteration else 0
        mends = current.late_s > 1e-6 and uniform(rng) < _MEND_LATENESS_CHANCE
        late = late_drone(trial, rng) if mends else wide(-1)
        if kind >= _TRADE_ALONE_CHANCE:
            ruin(instance, trial, chain.scratch, late, wide(_LONGEST_STRING))
        if kind < _TRADE_ALONE_CHANCE + _TRADE_WITH_RUIN_CHANCE:
            trade_trips(instance, trial, rng, late)
        if weights.per_move > 0 and uniform(rng) < _RESTORE_CHANCE:
            restore_trip(instance, trial, rng)
        recreate(instance, trial, weights, chain.scratch, current.finish_s, left_out, math.inf)
        new = evaluate(instance, trial, weights)
        flyable = new.cost < NEVER
        if flyable and outranks(instance, new, best):
            best = new
            keep_as_best(chain)
        accepted = flyable and _accepts(weights, new, current, uniform(rng))
        current = new if accepted else current
        settle(chain, accepted)
    return current, best


@inlined
def _accepts(weights: Weights, new: Evaluation, current: Evaluation, chance: float) -> bool:
    if weights.strict and new.violation != current.violation:
        return new.violation < current.violation
    if new.omitted != current.omitted:
        return new.omitted < current.omitted
    return new.score <= current.score - weights.temperature * math.log(1.0 - chance)


@kernel
def tidy(instance: Instance, solution: Solution, weights: Weights) -> None:
    """Reorder stops within trips while the true ranking improves, on every drone alike."""
    evaluation = evaluate(instance, solution, weights)
    slot, effort = 0, _TIDY_EFFORT
    while slot < solution.counts[0].slots and effort > 0:
        improved = False
        for first in range(solution.trips[slot].stops):
            if effort <= 0:
                break
            for last in range(first + 1, min(first + 30, solution.trips[slot].stops)):
                for move in range(3):
                    rearrange(solution.stops[slot], first, last, move)
                    refresh_stops(instance, solution, slot)
                    new = evaluate(instance, solution, weights)
                    effort -= solution.trips[slot].stops + len(solution.drones)
                    if outranks(instance, new, evaluation):
                        evaluation, improved = new, True
                    else:
                        rearrange(solution.stops[slot], first, last, (3 - move) % 3)
        refresh_stops(instance, solution, slot)
        slot += not improved
