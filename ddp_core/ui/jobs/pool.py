"""Solver processes as the dashboard sees them. One is kept warm, because imports cost seconds."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from ddp_core.ui.jobs.protocol import Reply, Request, Task, send


class Worker:
    """One process. ``replies`` ends with None when it does."""

    def __init__(self, prepare: Task) -> None:
        # Not multiprocessing, whose spawn would run the page's script again.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "ddp_core.ui.jobs.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            process_group=0 if hasattr(os, "killpg") else None,
        )
        self.replies: queue.SimpleQueue[Reply | None] = queue.SimpleQueue()
        self.prepared = threading.Event()
        self.alive = True
        self.send(Request(prepare, (), "en"))
        threading.Thread(target=self._read, daemon=True).start()

    def send(self, message: object) -> None:
        assert self._process.stdin
        with suppress(OSError):  # A dead process is reported through ``replies``.
            send(self._process.stdin, message)

    def kill(self) -> None:
        """End the process and any that it started."""
        if not self.alive:
            return
        self.alive = False
        with suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(self._process.pid, signal.SIGKILL)
            else:
                self._process.kill()

    def _read(self) -> None:
        assert self._process.stdout
        try:
            with suppress(EOFError, pickle.UnpicklingError):
                # If preparing failed, the first task meets the same fault and reports it.
                pickle.load(self._process.stdout)
                self.prepared.set()
                while True:
                    self.replies.put(pickle.load(self._process.stdout))
        finally:
            self.kill()
            self._process.wait()
            self.replies.put(None)
            self.prepared.set()


class Pool:
    """Gives each job a process of its own. ``prepare`` is every new process's first task."""

    def __init__(self, prepare: Task) -> None:
        self._prepare = prepare
        self._lock = threading.Lock()
        self._spare: Worker | None = None
        self._busy = 0

    def warm_up(self) -> None:
        with self._lock:
            # Starting a spare beside a running solve would take a core from it.
            if not self._busy and not (self._spare and self._spare.alive):
                self._spare = Worker(self._prepare)

    def is_warm(self) -> bool:
        spare = self._spare
        return spare is not None and spare.alive and spare.prepared.is_set()

    def take(self) -> Worker:
        with self._lock:
            spare, self._spare = self._spare, None
            worker = spare if spare and spare.alive else Worker(self._prepare)
            self._busy += 1
            return worker

    def give_back(self, worker: Worker) -> None:
        with self._lock:
            self._busy -= 1
            if self._spare and self._spare.alive:
                worker.kill()
            else:
                self._spare = worker
        self.warm_up()

    def close(self) -> None:
        with self._lock:
            if self._spare:
                self._spare.kill()
