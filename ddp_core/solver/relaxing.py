"""Find out which limit leaves no plan, by lifting the limits and planning again."""

from collections.abc import Callable, Iterator
from typing import Any

from ddp_core.plan import Finding
from ddp_core.solver.board import Board
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.problem import Problem
from ddp_core.solver.reach import can_fly
from ddp_core.solver.routing import Routing, arrange


def blame_limits(problem: Problem, attempt: Callable[[Instance], Board]) -> list[Finding] | Routing:
    """The reasons; or, should a try meet every limit after all, its routing."""
    instance = problem.instance

    def lifting(**changes: Any) -> Board:
        return attempt(instance._replace(**changes))

    free = lifting(horizon_s=NEVER, budget=NEVER, by_cost=False)
    if free.best is None:
        return list(_missed_deadlines(problem, free)) or [Finding(kind="none_found")]
    too_late = free.best.last_delivery_s > instance.horizon_s
    cheapest = lifting(
        horizon_s=NEVER if too_late else instance.horizon_s, budget=NEVER, by_cost=True
    )
    tries = [board.best for board in (free, cheapest) if board.best]
    for routing in tries:
        if valid := arrange(instance, routing.days):
            return valid
    findings = []
    if too_late:
        figures = {"needed_s": free.best.last_delivery_s}
        findings.append(Finding(kind="horizon_too_tight", figures=figures))
    if (cost := min(routing.cost for routing in tries)) > instance.budget:
        findings.append(Finding(kind="budget_too_tight", figures={"needed": cost}))
    return findings


def _missed_deadlines(problem: Problem, board: Board) -> Iterator[Finding]:
    """The hospitals that compete for the drones, with their times in the closest attempt."""
    instance = problem.instance
    served_s: dict[int, float] = {}
    earliest_s: dict[int, float] = {}
    for day in board.closest[1]:
        take_off_s = 0.0
        for route in sorted(day, key=lambda route: route.latest_start_s + route.length_s):
            clock_s, here = take_off_s, 0
            for stop in route.stops:
                clock_s, here = clock_s + float(instance.times[route.fleet, here, stop]), stop
                hospital = problem.visits[stop - 1].hospital
                served_s[hospital] = max(clock_s, served_s.get(hospital, 0.0))
                earliest_s[hospital] = _earliest_s(problem, stop)
            take_off_s += route.length_s
    hospitals = problem.scenario.hospitals
    due_s = {index: by for index in served_s if (by := hospitals[index].deliver_by_s) is not None}
    missed_s = [served_s[index] for index in due_s if served_s[index] > due_s[index] + 1e-6]
    for index in sorted(due_s, key=lambda index: due_s[index] - served_s[index]):
        if missed_s and due_s[index] <= max(missed_s):
            figures = {"earliest_s": earliest_s[index], "served_s": served_s[index]}
            yield Finding(
                kind="deadline_conflict", hospitals=(hospitals[index].id,), figures=figures
            )


def _earliest_s(problem: Problem, stop: int) -> float:
    scenario, instance = problem.scenario, problem.instance
    ways = zip(scenario.fleet, instance.out_s[:, stop], instance.back_s[:, stop], strict=True)
    kg = problem.visits[stop - 1].kg
    return float(
        min(out_s for entry, out_s, back_s in ways if can_fly(scenario, entry, out_s, back_s, kg))
    )
