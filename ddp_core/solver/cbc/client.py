"""Linear programs as the solver builds them. A worker holds and solves their copies."""

import itertools
import logging
import math
import weakref
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any

from ddp_core.cores import usable_cores
from ddp_core.solver.cbc import tasks
from ddp_core.solver.cbc.failure import CbcFailure
from ddp_core.solver.cbc.messages import Additions, Floats, Relaxation, Sense, Update
from ddp_core.worker import Stopped, Task, TaskFailed, WarmWorkers, WorkerDied

# An interrupted LP ends within this time, which saves its worker for the next solve.
_GRACE_S = 0.05

_log = logging.getLogger(__name__)
_keys = itertools.count()
# Studies run one solve on each core.
workers = WarmWorkers(tasks.load, spares=usable_cores())


class Cbc:
    """One solve's CBC, for one thread at a time. Once it has failed, every call fails."""

    def __init__(self) -> None:
        self._workers = workers
        self._worker = workers.take()
        self._freed: deque[int] = deque()
        self._failure: CbcFailure | None = None
        self._interrupted = self._used = self._closed = False

    def program(self) -> "Program":
        return Program(self)

    def interrupt(self) -> None:
        """From any thread: a call in progress, and any later one, returns None promptly."""
        self._interrupted = True

    def close(self) -> None:
        """Free the programs and give the worker back. No call may be in progress."""
        if self._closed:
            return
        self._interrupted = self._closed = True
        if self._used and self._worker.alive:
            try:
                self._worker.call(tasks.free_all)
            except (WorkerDied, TaskFailed, CbcFailure):
                self._worker.kill()
        self._workers.give_back(self._worker)

    def _call(self, task: Task, program: int, additions: Additions, *args: Any) -> Any:
        if self._interrupted:
            return None
        if self._failure:
            raise self._failure
        freed = [self._freed.popleft() for _each in range(len(self._freed))]
        self._used = self._used or self._worker.prepared.is_set()
        try:
            answer = self._worker.call(
                task,
                Update(program, additions, freed),
                *args,
                should_stop=lambda: self._interrupted,
                grace_s=_GRACE_S,
            )
        except Stopped:
            return None
        except CbcFailure as failure:
            self._failure = failure
        except (WorkerDied, TaskFailed) as error:
            self._worker.kill()
            self._failure = CbcFailure("cbc_crashed", str(error))
        else:
            self._used = True
            return None if self._interrupted else answer
        _log.info("CBC failed: %s", self._failure)
        raise self._failure


class Program:
    """Minimises over columns that are at least 0. Additions are sent with the next solve."""

    def __init__(self, cbc: Cbc) -> None:
        self._cbc, self._key = cbc, next(_keys)
        self._additions = Additions()
        self._rows = self._columns = 0
        # The collector may run on any thread, so it only leaves word for the next call.
        weakref.finalize(self, cbc._freed.append, self._key)

    def add_row(self, sense: Sense, rhs: float, entries: Mapping[int, float] | None = None) -> int:
        """``entries`` are by column. Returns the row's index."""
        end = self._additions.add_entries(entries, self._columns)
        self._additions.heads.append((sense, float(rhs), end))
        self._rows += 1
        return self._rows - 1

    def add_column(
        self, cost: float = 0.0, entries: Mapping[int, float] | None = None, upper: float = math.inf
    ) -> int:
        """``entries`` are by row. Returns the column's index."""
        end = self._additions.add_entries(entries, self._rows)
        self._additions.heads.append((float(cost), float(upper), end))
        self._columns += 1
        return self._columns - 1

    def add_columns(self, costs: Floats, entries: Floats) -> range:
        """``entries`` are by column and row. Returns the columns' indices."""
        ends = self._additions.add_table(entries, self._rows)
        heads = zip(costs.tolist(), ends, strict=True)
        self._additions.heads += [(cost, math.inf, end) for cost, end in heads]
        self._columns += len(costs)
        return range(self._columns - len(costs), self._columns)

    def probe(self, rows: Sequence[tuple[Sense, float, Mapping[int, float]]]) -> Floats | None:
        """The relaxation's value with each of these rows alone: infinite if it is not solved."""
        trials = [Additions() for _row in rows]
        for trial, (sense, rhs, entries) in zip(trials, rows, strict=True):
            trial.heads.append((sense, float(rhs), trial.add_entries(entries, self._columns)))
        return self._call(tasks.probe, trials)

    def solve_relaxation(self) -> Relaxation | None:
        """From the last basis. None unless it was solved to optimality."""
        return self._call(tasks.solve_relaxation)

    def _call(self, task: Task, *args: Any) -> Any:
        additions, self._additions = self._additions, Additions()
        return self._cbc._call(task, self._key, additions, *args)
