"""Press a plan under a target that falls each time it is met.

Annealing stalls where one far trip sets the last delivery, because every small step away is worse.
Here a visit may wait at a price, its prize, which rises for as long as it does. The far visits
thus come to outbid the near ones.
"""

import math
from typing import NamedTuple

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Floats, inlined, kernel, wide
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.rng import uniform
from ddp_core.solver.search.chain import Chain, keep_as_best, settle
from ddp_core.solver.search.charges import adapted
from ddp_core.solver.search.lateness import late_drone
from ddp_core.solver.search.recreate import recreate
from ddp_core.solver.search.ruin import ruin
from ddp_core.solver.search.score import Evaluation, Weights, evaluate, outranks
from ddp_core.solver.search.solution import Solution
from ddp_core.solver.search.trading import trade_trips

_ROUND = 20  # iterations, after which the charges move
_LONGEST_STRING = 3
_TRADE_CHANCE = 0.06
_MEND_LATENESS_CHANCE = 0.3
_PACE = 0.12
_LATE_PART, _OVERTIME_PART, _OVERLOADED_PART = 0.45, 0.6, 0.4
_OVERTIME_RANGE, _PENALTY_RANGE = (1.0, 3000.0), (0.1, 1e7)


class Pressure(NamedTuple):
    cut: float  # the target is this share under the run's best plan
    prize_rise: float  # for each iteration that a visit waits


@inlined
def _prizes_forgone(solution: Solution, prizes: Floats) -> float:
    total = 0.0
    for visit in solution.waiting[: solution.counts[0].waiting]:
        total += prizes[visit]
    return total


@inlined
def _pressed(old: Weights, cut: float, current: Evaluation, best: Evaluation) -> Weights:
    is_plan = not (best.violation or best.omitted)
    target_s = min(old.target_s, (1 - cut) * best.finish_s) if is_plan else old.target_s
    overtime_s = current.finish_s - target_s
    return Weights(
        old.temperature,
        old.balance,
        old.softness_s,
        target_s,
        adapted(old.per_overtime_s, overtime_s, _PACE, _OVERTIME_PART, _OVERTIME_RANGE),
        old.per_money,
        old.per_flown_s,
        old.per_battery_money,
        old.per_squared_load,
        adapted(old.per_late_s, current.late_s, _PACE, _LATE_PART, _PENALTY_RANGE),
        adapted(old.per_overspend, current.overspend, _PACE, _LATE_PART, _PENALTY_RANGE),
        adapted(old.per_overload_kg, current.overload_kg, _PACE, _OVERLOADED_PART, _PENALTY_RANGE),
        old.per_move,
        old.per_wait_s,
        old.per_overdue,
        old.strict,
    )


@kernel
def search_under_target(
    instance: Instance, chain: Chain, weights: Weights, pressure: Pressure, iterations: int
) -> tuple[Evaluation, Evaluation, Weights]:
    """Returns how the current and the best solution stand, and the weights to go on with."""
    trial, scratch, rng = chain.trial, chain.scratch, chain.scratch.rng
    current, best = evaluate(instance, trial, weights), evaluate(instance, chain.best, weights)
    for iteration in range(iterations):
        if iteration and chain.halt[0]:
            break
        if iteration % _ROUND == 0:
            weights = _pressed(weights, pressure.cut, current, best)
            current = evaluate(instance, trial, weights)
        most = current.score + _prizes_forgone(trial, scratch.prizes)
        most -= weights.temperature * math.log(1.0 - uniform(rng))
        mends = current.late_s > TOLERANCE and uniform(rng) < _MEND_LATENESS_CHANCE
        late = late_drone(trial, rng) if mends else wide(-1)
        ruin(instance, trial, scratch, late, wide(_LONGEST_STRING))
        if uniform(rng) < _TRADE_CHANCE:
            trade_trips(instance, trial, rng, late)
        spare, accepted = most - evaluate(instance, trial, weights).score, False
        if recreate(instance, trial, weights, scratch, 0.0, wide(0), spare):
            new = evaluate(instance, trial, weights)
            if new.cost < NEVER and outranks(instance, new, best):
                best = new
                keep_as_best(chain)
            accepted = (
                new.cost < NEVER and new.score + _prizes_forgone(trial, scratch.prizes) <= most
            )
            current = new if accepted else current
        settle(chain, accepted)
        for visit in trial.waiting[: trial.counts[0].waiting]:
            scratch.prizes[visit] += pressure.prize_rise
    return current, best, weights
