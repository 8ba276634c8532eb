"""PyVRP: reload depots give several trips, and a shrinking time window gives the makespan."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import FirstFeasible, MaxRuntime, MultipleCriteria

from benchmarks.peers.problem import Problem, Routes

# The share of the time after which an attempt at a tighter window starts afresh.
_ATTEMPT_SHARE = 0.25


def route(problem: Problem, seconds: float, seed: int, offer: Callable[[Routes], None]) -> None:
    deadline = time.monotonic() + seconds
    window, best, failures = problem.horizon_ticks, None, 0
    while (left_s := deadline - time.monotonic()) > 0:
        data = _data(problem, window)
        attempt = MaxRuntime(min(left_s, seconds * _ATTEMPT_SHARE))
        result = pyvrp.solve(
            data,
            MultipleCriteria([FirstFeasible(), attempt]),
            seed=seed + failures,
            collect_stats=False,
            initial_solution=best and _moved(best, data),
        )
        if not result.is_feasible():
            failures += 1
            continue
        best = result.best
        offer([_trips(each) for each in best.routes()])
        window = max(each.end_time() for each in best.routes()) - 1


def _data(problem: Problem, window: int) -> pyvrp.ProblemData:
    """Routes end at a last, free location, because the flight home does not count."""
    sites = len(problem.leg_ticks)
    ticks: np.ndarray[Any, Any] = np.pad(problem.leg_ticks, (0, 1))
    ticks[1:sites, 0] += problem.turnaround_ticks
    np.fill_diagonal(ticks, 0)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in range(sites + 1)],
        clients=[
            pyvrp.Client(site, delivery=[grams], tw_late=window)
            for site, grams in enumerate(problem.demands_g, start=1)
        ],
        depots=[pyvrp.Depot(0), pyvrp.Depot(sites)],
        vehicle_types=[
            pyvrp.VehicleType(
                problem.drones, [problem.load_cap_g], end_depot=1, reload_depots=[0], start_late=0
            )
        ],
        distance_matrices=[ticks],
        duration_matrices=[ticks],
    )


def _moved(solution: pyvrp.Solution, data: pyvrp.ProblemData) -> pyvrp.Solution:
    """The same routes, judged by the new window."""
    routes = [
        pyvrp.Route(data, [pyvrp.Activity(step.type, step.idx) for step in list(each)[1:-1]], 0)
        for each in solution.routes()
    ]
    return pyvrp.Solution(data, routes)


def _trips(flown: pyvrp.Route) -> list[list[int]]:
    trips: dict[int, list[int]] = {}
    for step in flown:
        if step.is_client():
            trips.setdefault(step.trip, []).append(step.idx)
    return list(trips.values())
