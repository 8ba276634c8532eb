"""Method ``auto``: the search on every core, with the proofs beside it."""

import logging
import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from itertools import islice, takewhile

from ddp_core.solver.bounds.counting import COUNTING
from ddp_core.solver.bounds.q_routes.generation import Q_ROUTES
from ddp_core.solver.cbc import Cbc, CbcFailure
from ddp_core.solver.core.objective import WAIT
from ddp_core.solver.core.routing import Days, arrange
from ddp_core.solver.core.state import SolveState
from ddp_core.solver.exact.branch_and_price import BRANCH_AND_PRICE
from ddp_core.solver.exact.enumeration.gap_closing import ENUMERATION
from ddp_core.solver.exact.subsets.prover import SUBSETS
from ddp_core.solver.search.searcher import Searcher, tidied
from ddp_core.solver.search.tuning import Scales

STAGES = (COUNTING, SUBSETS, Q_ROUTES, BRANCH_AND_PRICE, ENUMERATION)

_log = logging.getLogger(__name__)
_POLL_S = 0.02
# However short the time, a first run is waited for this much longer.
_GRACE_S = 0.25
_POLISH_SHARE = 0.03
# In a day under way, the first tie-break is the one that crews feel.
_REVISION_POLISH_SHARE = 0.25
_POLISH_ITERATIONS_A_VISIT = 500
# Without a plan by then, the rest of the time is better spent on finding out why.
_GIVE_UP_SHARE = 0.75
_RUNS_BEFORE_PROOF = 3
_PROOF_SHARE_ON_ONE_CORE = 0.4
_ITERATIONS_A_PROOF_STEP = 200
# Steps beyond about this many take longer, so each needs more iterations.
_QUICK_PROOF_STEPS = 150
_ITERATIONS_A_SLOW_PROOF_STEP = 4000
_SLOW_PROOF_SHARE = 0.6
_WIDE = 0.975
# A proof is in sight up to 44 visits in 10 s, and 76 in 30 s.
_VISITS_A_ROOT_SECOND = 14
_MOST_VISITS_IN_SIGHT = 100
# Up to so many visits, branch and price has its better bound about as soon.
_Q_ROUTES_ABOVE_VISITS = 70
_Q_ROUTES_SHARE = 0.4


class Auto:
    """One solve. Its result is in the state."""

    def __init__(self, state: SolveState, seed: int, start: Days = ()) -> None:
        self._state, self._seed, self._start = state, seed, start
        instance = state.instance
        self._scales = Scales(instance)
        self._cbc: Cbc | None = None
        self._in_subsets = state.params.subsets and SUBSETS.supports(instance)
        for stage in STAGES:
            stage.log_scope(instance)
        if start:
            state.offer(arrange(instance, start))
            state.offer(tidied(instance, start))
        self._counted_for = -1.0
        self._count()

    def run_counted(self, iterations: int, poll: Callable[[], bool]) -> None:
        """Take the same steps in the same order on every machine. ``poll`` says when to stop."""
        self._supervise([lambda: self._counted(iterations)], poll)
        self._polish(math.inf, min(iterations // 5, self._polish_iterations), poll)

    def run_timed(self, threads: int, poll: Callable[[], bool]) -> None:
        state = self._state
        seconds = state.seconds_left
        polish_s = min(
            (_REVISION_POLISH_SHARE if len(state.instance.former) else _POLISH_SHARE) * seconds, 1.0
        )
        state.shorten(polish_s)

        def should_stop() -> bool:
            late = state.seconds_left < (1 - _GIVE_UP_SHARE) * seconds
            spent = state.runs and (state.seconds_left <= 0 or (late and not state.incumbent))
            spent = spent or state.seconds_left < -_GRACE_S
            # The subset programme goes on to the tie-breaks.
            return poll() or bool(spent) or (state.proven and not self._in_subsets)

        share = 1.0 if threads > 1 else _PROOF_SHARE_ON_ONE_CORE
        workers = [lambda: self._search_and_prove(share, seconds)]
        workers += [
            lambda index=index: _exhaust(self._search(index)) for index in range(1, threads)
        ]
        self._supervise(workers, should_stop)
        self._polish(max(state.seconds_left, 0) + polish_s, self._polish_iterations, poll)

    @property
    def _polish_iterations(self) -> int:
        return _POLISH_ITERATIONS_A_VISIT * self._state.instance.size

    def _count(self) -> None:
        """The fewer orders a plan may leave out, the higher this bound."""
        state = self._state
        if state.omitted != self._counted_for and COUNTING.supports(state.instance):
            self._counted_for = state.omitted
            COUNTING.run(state)

    def _search(self, index: int, iterations: float = math.inf) -> Iterator[None]:
        """Yields after each run."""
        searcher = Searcher(self._state, self._scales, (self._seed, index), self._start)
        return searcher.search(iterations)

    def _supervise(
        self, workers: list[Callable[[], None]], should_stop: Callable[[], bool]
    ) -> None:
        state = self._state
        if (
            state.params.branch_and_price
            and not self._in_subsets
            and BRANCH_AND_PRICE.supports(state.instance)
        ):
            # Its process starts while the first searches run.
            self._cbc = Cbc()
        threads = ThreadPoolExecutor(len(workers), thread_name_prefix="ddp-solver")
        running = [threads.submit(worker) for worker in workers]
        try:
            while wait(running, _POLL_S, FIRST_EXCEPTION).not_done:
                failed = any(future.done() and future.exception() for future in running)
                if failed or should_stop() or state.halted:
                    break
        finally:
            state.stop()
            if self._cbc:
                self._cbc.interrupt()
            threads.shutdown()
            if self._cbc:
                self._cbc.close()
        for future in running:
            future.result()
        self._count()
        _log.info("search: %d runs, %s", state.runs, self._figures())

    def _figures(self) -> str:
        return f"incumbent {self._state.value:.1f}, lower bound {self._state.lower_bound:.1f}"

    def _counted(self, iterations: int) -> None:
        runs = self._search(0, iterations)
        next(runs, None)
        if self._solved_by_subsets():
            return
        _exhaust(runs)
        self._count()
        slow_steps = iterations // _ITERATIONS_A_SLOW_PROOF_STEP
        _exhaust(islice(self._q_route_rounds(math.inf), slow_steps))
        steps = min(iterations // _ITERATIONS_A_PROOF_STEP, _QUICK_PROOF_STEPS + slow_steps)
        _exhaust(islice(self._proof_steps(math.inf), steps))

    def _search_and_prove(self, share: float, seconds: float) -> None:
        """Give up to ``share`` of this core to the bound; search otherwise."""
        state, began = self._state, time.monotonic()
        steps, spent_s = self._proof_steps(seconds * share), 0.0
        for run, _ in enumerate(self._search(0), start=1):
            if run == 1 and self._solved_by_subsets():
                state.stop()
            self._count()
            if run == 1:
                _exhaust(self._q_route_rounds(_Q_ROUTES_SHARE * share * seconds))
            while run >= _RUNS_BEFORE_PROOF and not state.halted:
                now = time.monotonic()
                if spent_s > self._proof_share(share, seconds) * (now - began) or next(steps, True):
                    break
                spent_s += time.monotonic() - now

    def _proof_share(self, share: float, seconds: float) -> float:
        """Less where the bound would rise slowly, and the search is far from done."""
        state, size = self._state, self._state.instance.size
        if share < 1:
            return share / 4 if state.few_trips_a_drone else share
        is_far = size > min(_VISITS_A_ROOT_SECOND * math.sqrt(seconds), _MOST_VISITS_IN_SIGHT)
        # A wide gap often hides a plan that only the bound's short lists find.
        is_wide = size <= _MOST_VISITS_IN_SIGHT and state.lower_bound < _WIDE * state.value
        return _SLOW_PROOF_SHARE if state.relaxation_settled and is_far and not is_wide else share

    def _solved_by_subsets(self) -> bool:
        solved = self._in_subsets and SUBSETS.run(self._state)
        if self._in_subsets:
            _log.info("%s: %s, %s", SUBSETS.name, "done" if solved else "gave up", self._figures())
        self._in_subsets = False
        return solved

    def _q_route_rounds(self, seconds: float) -> Iterator[None]:
        state, size, deadline = self._state, self._state.instance.size, time.monotonic() + seconds
        # The rounds give nothing until they nearly settle, in about this long.
        affordable = seconds > len(state.instance.fleet) * size**2 / 400_000
        if (
            size > _Q_ROUTES_ABOVE_VISITS
            and affordable
            and state.params.q_routes
            and Q_ROUTES.supports(state.instance)
        ):
            yield from takewhile(
                lambda _: not state.halted and time.monotonic() < deadline, Q_ROUTES.run(state)
            )
            _log.info("%s: %s", Q_ROUTES.name, self._figures())

    def _proof_steps(self, seconds: float) -> Iterator[None]:
        state = self._state
        # Column generation gives nothing until it nearly converges, in about this long.
        affordable = seconds > state.instance.size**3 / 100_000
        if not (
            affordable
            and state.params.branch_and_price
            and BRANCH_AND_PRICE.supports(state.instance)
        ):
            return
        self._cbc = self._cbc or Cbc()
        try:
            yield from BRANCH_AND_PRICE.run(state, self._cbc)
        except CbcFailure as failure:
            # The search goes on without it.
            _log.info("CBC failed: %s", failure.kind)
            state.cbc_failure = failure.kind

    def _polish(self, seconds: float, iterations: int, poll: Callable[[], bool]) -> None:
        state = self._state
        if state.incumbent and not (
            state.ties_proven or state.instance.objective == WAIT or poll()
        ):
            final = SolveState(state.instance, seconds, state.params)
            final.offer(state.incumbent)
            searcher = Searcher(final, self._scales, (self._seed,), self._start)
            with ThreadPoolExecutor(1, thread_name_prefix="ddp-solver") as thread:
                polishing = thread.submit(searcher.polish, iterations)
                try:
                    while wait([polishing], _POLL_S).not_done:
                        if poll() or final.seconds_left < -_GRACE_S:
                            break
                finally:
                    final.stop()
            polishing.result()
            state.offer(final.incumbent, "tie-breaks")


def _exhaust(steps: Iterator[None]) -> None:
    for _ in steps:
        pass
