"""Recombine whole days of single drones that the search has seen: set covering on CBC.

With many drones the trip model is slow, because it must tell alike drones apart. Here any set
of days that all finish before the best plan, and serve every visit, is a better plan.
"""

import math
from collections.abc import Iterable, Iterator

import mip

from ddp_core.solver.board import PROOF_TOLERANCE, Board
from ddp_core.solver.cbc import new_model, optimize
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.pool import Day
from ddp_core.solver.routing import Route, measure_route
from ddp_core.solver.search.searcher import tidied

_POOL_DAYS = 2500
_MAX_NODES = 100
# A day this much earlier weighs a third as much, so the least sum has an early latest finish.
_SOFTNESS = 0.005


def recombine_days(board: Board, seconds: float) -> None:
    instance, (cap_s, budget) = board.instance, board.caps
    days = board.days.best(_POOL_DAYS, lambda day: day.finish_s < cap_s - PROOF_TOLERANCE)
    model = new_model()
    flown = {
        day: model.add_var(
            var_type=mip.BINARY, obj=math.exp((day.finish_s / cap_s - 1) / _SOFTNESS)
        )
        for day in days
    }
    serving: list[list[mip.Var]] = [[] for _ in range(instance.size)]
    for day, chosen in flown.items():
        for stop in (stop for stops in day.trips for stop in stops):
            serving[stop - 1].append(chosen)
    if not all(serving):
        return
    for choices in serving:
        model.add_constr(mip.xsum(choices) >= 1)
    for fleet in {day.fleet for day in days}:
        flying = mip.xsum(chosen for day, chosen in flown.items() if day.fleet == fleet)
        model.add_constr(flying <= int(instance.fleet["drones"][fleet]))
    if budget < NEVER:
        model.add_constr(mip.xsum(day.cost * chosen for day, chosen in flown.items()) <= budget)
    model.cuts = 0
    status = optimize(model, seconds, max_nodes=_MAX_NODES)
    if status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        picked = (day for day, chosen in flown.items() if (chosen.x or 0) > 0.5)
        board.offer(tidied(instance, list(_without_repeats(instance, picked))))


def _without_repeats(instance: Instance, days: Iterable[Day]) -> Iterator[list[Route]]:
    """A visit that several days serve stays with the one that finishes first."""
    served: set[int] = set()
    for day in sorted(days, key=lambda day: day.finish_s):
        trips = [tuple(stop for stop in stops if stop not in served) for stops in day.trips]
        served.update(*trips)
        yield [measure_route(instance, day.fleet, stops) for stops in trips if stops]
