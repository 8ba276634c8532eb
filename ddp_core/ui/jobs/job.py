"""One task in a solver process, followed from the page."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from ddp_core.i18n import _, language, set_language
from ddp_core.ui.jobs.pool import Pool, Worker
from ddp_core.ui.jobs.protocol import STOP, Request, Task

Listener = Callable[[Any], None]
# CBC cannot be interrupted. A task that has not ended this long after Stop is killed.
GRACE_S = 2.0
_POLL_S = 0.05


class Job:
    """Once it is no longer ``running`` it has a ``result``, an ``error``, or, if stopped, neither.

    Events go to ``listener``, on another thread, or else wait for ``take_events``.
    """

    def __init__(
        self, pool: Pool, task: Task, *args: Any, listener: Listener | None = None
    ) -> None:
        self.result: Any = None
        self.error: str | None = None
        self._events: deque[Any] = deque()
        self._listener = listener or self._events.append
        self._began_at: float | None = None
        self._stopped_at: float | None = None
        self._done = threading.Event()
        request = Request(task, args, language())
        threading.Thread(target=self._run, args=(pool, pool.take(), request), daemon=True).start()

    @property
    def running(self) -> bool:
        return not self._done.is_set()

    @property
    def waiting(self) -> bool:
        """Whether the process is still loading, or compiling its kernels."""
        return self.running and self._began_at is None

    @property
    def stopped(self) -> bool:
        return self._stopped_at is not None

    @property
    def elapsed_s(self) -> float:
        return 0.0 if self._began_at is None else time.monotonic() - self._began_at

    def stop(self) -> None:
        self._stopped_at = self._stopped_at or time.monotonic()

    def wait(self, timeout_s: float | None = None) -> bool:
        """Whether the job ended within the time."""
        return self._done.wait(timeout_s)

    def take_events(self) -> list[Any]:
        """The events since the last call, oldest first."""
        return [self._events.popleft() for _each in range(len(self._events))]

    def _run(self, pool: Pool, worker: Worker, request: Request) -> None:
        set_language(request.language)
        try:
            # Stopped while waiting, the process is left to finish compiling for the next job.
            while not self.stopped and not worker.prepared.wait(_POLL_S):
                pass
            if not self.stopped:
                self._began_at = time.monotonic()
                worker.send(request)
                self._follow(worker)
        except Exception as error:
            worker.kill()
            message = _("The solver failed ({cause}). The server's log has the details.")
            self.error = message.format(cause=type(error).__name__)
            raise
        finally:
            try:
                pool.give_back(worker)
            finally:
                self._done.set()

    def _follow(self, worker: Worker) -> None:
        told_to_stop = False
        while True:
            if self._stopped_at is not None:
                if not told_to_stop:
                    worker.send(STOP)
                    told_to_stop = True
                if time.monotonic() > self._stopped_at + GRACE_S:
                    worker.kill()
            try:
                reply = worker.replies.get(timeout=_POLL_S)
            except queue.Empty:
                continue
            if reply is None:
                if not self.stopped:
                    self.error = _(
                        "The solver process ended unexpectedly, perhaps for lack of memory. "
                        "A new one has taken its place; try again."
                    )
                return
            if reply.kind == "event":
                self._listener(reply.content)
                continue
            if reply.kind == "result":
                self.result = reply.content
            else:
                self.error = reply.content
            return
