"""Method ``auto``: the search on every core, with the trip model and the proofs beside it."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from itertools import islice

from ddp_core.solver.board import Board
from ddp_core.solver.bound.cases import raise_bound
from ddp_core.solver.bound.counting import Counting
from ddp_core.solver.day_model import recombine_days
from ddp_core.solver.exact.prover import MAX_VISITS, prove_by_subsets
from ddp_core.solver.search.searcher import Days, Searcher, tidied
from ddp_core.solver.search.tuning import Scales
from ddp_core.solver.trip_model import recombine

_POLL_S = 0.02
_POLISH_SHARE = 0.03
_POLISH_ITERATIONS_A_VISIT = 500
# Without a plan by then, the rest of the time is better spent on finding out why.
_GIVE_UP_SHARE = 0.75
_RUNS_BEFORE_PROOF = 3
_PROOF_SHARE_ON_ONE_CORE = 0.4
_ITERATIONS_A_PROOF_STEP = 200
# Shares of the time. The last is when the pools are richest.
_RECOMBINE_AT = (0.2, 0.45, 0.65, 0.85)
_MANY_DRONES = 4
_MAX_TRIP_MODEL_VISITS = 200
_MAX_BOUND_VISITS = 200


class Auto:
    """One solve. Its result is on the board."""

    def __init__(self, board: Board, seed: int, start: Days = ()) -> None:
        self._board, self._seed, self._start = board, seed, start
        self._scales, self._counting = Scales(board.instance), Counting(board.instance)
        self._ties_settled = False
        if start:
            board.offer(tidied(board.instance, start))
        board.raise_bound(self._counting.value_bound())

    def run_counted(self, iterations: int, poll: Callable[[], bool]) -> None:
        """Take the same steps in the same order on every machine. ``poll`` says when to stop."""
        self._supervise([lambda: self._counted(iterations)], poll)
        self._polish(math.inf, min(iterations // 5, self._polish_iterations), poll)

    def run_timed(self, threads: int, poll: Callable[[], bool]) -> None:
        board = self._board
        seconds = board.seconds_left
        polish_s = min(_POLISH_SHARE * seconds, 1.0)
        board.shorten(polish_s)

        def should_stop() -> bool:
            fruitless = board.best is None and board.seconds_left < (1 - _GIVE_UP_SHARE) * seconds
            # However short the time, the first run is waited for.
            spent = board.runs and (board.seconds_left <= 0 or fruitless)
            return poll() or bool(spent)

        share = 1.0 if threads > 1 else _PROOF_SHARE_ON_ONE_CORE
        workers = [lambda: self._search_and_prove(share, seconds)]
        workers += [
            lambda index=index: _exhaust(self._searcher(index).search())
            for index in range(1, threads)
        ]
        self._supervise(workers, should_stop)
        self._polish(max(board.seconds_left, 0) + polish_s, self._polish_iterations, poll)

    @property
    def _polish_iterations(self) -> int:
        return _POLISH_ITERATIONS_A_VISIT * self._board.instance.size

    def _searcher(self, index: int) -> Searcher:
        return Searcher(self._board, self._scales, (self._seed, index), self._start)

    def _supervise(
        self, workers: list[Callable[[], None]], should_stop: Callable[[], bool]
    ) -> None:
        board = self._board
        # The subset programme goes on to the tie-breaks, and stops the board itself.
        ends_on_proof = board.timed and board.instance.size > MAX_VISITS
        pool = ThreadPoolExecutor(len(workers), thread_name_prefix="ddp-solver")
        running = [pool.submit(worker) for worker in workers]
        try:
            while wait(running, _POLL_S, FIRST_EXCEPTION).not_done:
                failed = any(future.done() and future.exception() for future in running)
                if failed or should_stop() or board.halted or (ends_on_proof and board.proven):
                    break
        finally:
            board.stop()
            pool.shutdown(wait=False)
        # CBC cannot be interrupted; a worker inside it is left to end by itself.
        for future in wait(running, 0.25).done:
            future.result()

    def _counted(self, iterations: int) -> None:
        board = self._board
        runs = self._searcher(0).search(iterations)
        next(runs, None)
        if self._solved_by_subsets():
            return
        _exhaust(runs)
        _exhaust(islice(self._proof_steps(math.inf), iterations // _ITERATIONS_A_PROOF_STEP))
        if not board.halted and not board.proven:
            self._recombine()

    def _search_and_prove(self, share: float, seconds: float) -> None:
        """Give up to ``share`` of this core to the trip model and the bound; search otherwise."""
        board, began = self._board, time.monotonic()
        steps, spent_s = self._proof_steps(seconds * share), 0.0
        marks = _RECOMBINE_AT if share == 1 else _RECOMBINE_AT[1::2]
        due = [began + mark * seconds for mark in marks]
        for run, _ in enumerate(self._searcher(0).search(), start=1):
            if run == 1 and self._solved_by_subsets():
                board.stop()
            while run >= _RUNS_BEFORE_PROOF and not board.halted:
                now = time.monotonic()
                if due and now > due[0]:
                    due = [moment for moment in due if moment > now]
                    self._recombine()
                elif spent_s > self._proof_share(share) * (now - began) or next(steps, True):
                    break
                spent_s += time.monotonic() - now

    def _proof_share(self, share: float) -> float:
        """The bound of a lumpy scenario is weak, so a lone core is better spent searching."""
        return share / 4 if share < 1 and self._board.lumpy else share

    def _solved_by_subsets(self) -> bool:
        board = self._board
        self._ties_settled = board.instance.size <= MAX_VISITS and prove_by_subsets(board)
        return self._ties_settled

    def _proof_steps(self, seconds: float) -> Iterator[None]:
        size = self._board.instance.size
        # Column generation gives nothing until it nearly converges, in about this long.
        if size <= _MAX_BOUND_VISITS and seconds > size**3 / 100_000:
            yield from raise_bound(self._board, self._counting)

    def _recombine(self) -> None:
        board, best = self._board, self._board.best
        seconds = min(board.seconds_left - 0.2, 1.0) if board.timed else math.inf
        if best and seconds > 0.1 and board.instance.size <= _MAX_TRIP_MODEL_VISITS:
            by_days = len(best.days) >= _MANY_DRONES and not board.instance.by_cost
            (recombine_days if by_days else recombine)(board, seconds)

    def _polish(self, seconds: float, iterations: int, poll: Callable[[], bool]) -> None:
        board = self._board
        if board.best and not self._ties_settled and not poll():
            final = Board(board.instance, seconds)
            final.offer(board.best)
            Searcher(final, self._scales, (self._seed,)).polish(iterations)
            board.offer(final.best)


def _exhaust(steps: Iterator[None]) -> None:
    for _ in steps:
        pass
