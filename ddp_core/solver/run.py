"""One call of ``solve``, from the prepared problem to the checked plan."""

import math
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from ddp_core.flight.schedule import build_plan
from ddp_core.plan import Finding, Plan
from ddp_core.solver.arc import ArcResult, solve_arc_model
from ddp_core.solver.auto import Auto
from ddp_core.solver.board import Board
from ddp_core.solver.cores import usable_cores
from ddp_core.solver.instance import Instance
from ddp_core.solver.problem import Problem
from ddp_core.solver.progress import Progress
from ddp_core.solver.relaxing import blame_limits
from ddp_core.solver.routing import Routing
from ddp_core.solver.search.searcher import Days
from ddp_core.solver.verdict import approved, no_plan, rounded_down

_REPORT_EVERY_S = 0.25
_BLAME_SHARE = 0.1
_BLAME_SECONDS = (0.2, 2.0)


@dataclass
class Run:
    problem: Problem
    began: float
    seconds: float
    seed: int
    iterations: int | None
    threads: int | None
    on_progress: Callable[[Progress], None] | None
    stop: threading.Event
    _next_report: float = 0.0
    _reported: Progress = field(default=Progress(0.0, None, 0.0))

    def auto(self, start: Plan | None) -> Plan:
        days = self.problem.days_of(start) if start else []
        board = self._plan(self.problem.instance, self._seconds_left, days, reporting=True)
        return self._checked(board) or self._explained(board.lower_bound, board.proven, True)

    def milp(self, start: Plan | None) -> Plan:
        def on_poll(result: ArcResult) -> None:
            self._report(lambda: self._checked_arcs(result), result.lower_bound)

        problem = self.problem
        result = solve_arc_model(
            problem.legs,
            problem.visits,
            seconds=self._seconds_left,
            start=start,
            stop=self.stop,
            on_poll=on_poll,
        )
        return self._checked_arcs(result) or self._explained(
            result.lower_bound, result.proven, False
        )

    @property
    def _seconds_left(self) -> float:
        return self.began + self.seconds - time.monotonic()

    def _plan(self, instance: Instance, seconds: float, start: Days, reporting: bool) -> Board:
        board = Board(instance, seconds if self.iterations is None else math.inf)

        def poll() -> bool:
            if reporting:
                first = board.best is not None and self._reported.plan is None
                self._report(lambda: self._checked(board), board.lower_bound, at_once=first)
            return self.stop.is_set()

        auto = Auto(board, self.seed, start)
        if self.iterations is None:
            auto.run_timed(self.threads or usable_cores(), poll)
        else:
            auto.run_counted(self.iterations, poll)
        return board

    def _checked(self, board: Board) -> Plan | None:
        # Read before the routing, which other threads may improve meanwhile.
        lower_bound, proven = board.lower_bound, board.proven
        return board.best and approved(self.problem.plan_of(board.best), lower_bound, proven)

    def _checked_arcs(self, result: ArcResult) -> Plan | None:
        if result.itineraries is None:
            return None
        plan = build_plan(self.problem.legs, result.itineraries)
        return approved(plan, result.lower_bound, result.proven)

    def _report(self, plan: Callable[[], Plan | None], bound: float, at_once: bool = False) -> None:
        now, worked = time.monotonic(), time.thread_time()
        if self.on_progress and (at_once or now >= self._next_report):
            best = plan()
            bound = best.lower_bound or 0.0 if best else rounded_down(bound) * (bound < 1e12)
            self._reported = Progress(now - self.began, best, bound)
            self.on_progress(self._reported)
            # Checking a large plan takes a while; it may use a twentieth of the time.
            self._next_report = now + max(_REPORT_EVERY_S, 20 * (time.thread_time() - worked))

    def _explained(self, lower_bound: float, proven: bool, may_search: bool) -> Plan:
        """Say why there is no plan. Only the method that searches may answer with a plan."""
        scenario, causes = self.problem.scenario, [Finding(kind="none_found")]
        if not self.stop.is_set() and (proven or may_search):
            shortest_s, longest_s = _BLAME_SECONDS
            seconds = min(max(_BLAME_SHARE * self.seconds, shortest_s), longest_s)
            blamed = blame_limits(
                self.problem, lambda lifted: self._plan(lifted, seconds, (), False)
            )
            if isinstance(blamed, Routing):
                # A plan in hand outweighs any claim that there is none.
                return approved(self.problem.plan_of(blamed), 0.0 if proven else lower_bound, False)
            causes = blamed or causes
        visits = Counter(visit.hospital for visit in self.problem.visits)
        if split := tuple(scenario.hospitals[i].id for i, count in visits.items() if count > 1):
            causes.append(Finding(kind="split", hospitals=split))
        return no_plan(scenario, causes, None if proven else lower_bound)
