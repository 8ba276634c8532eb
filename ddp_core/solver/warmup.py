"""Compile the kernels, or load them from disk. Importing this loads no solver."""

import os
import threading
from contextlib import suppress
from functools import cache

from ddp_core.kernels.cache.folder import READY, cache_dir, is_ready
from ddp_core.worker import Channel, Stopped, TaskFailed, Worker, WorkerDied

_POLL_S = 0.02
_compiling = threading.Lock()


def kernels_ready() -> bool:
    return is_ready(cache_dir())


def compile_kernels(stop: threading.Event | None = None) -> bool:
    """Compile every kernel, or load it from disk. Later calls return at once.

    Returns False if ``stop`` was set while there was still some to compile.
    """
    stop = stop or threading.Event()
    while not _compiling.acquire(timeout=_POLL_S):
        if stop.is_set() and not kernels_ready():
            return False
    try:
        if not kernels_ready() and os.access(cache_dir(), os.W_OK):
            _fill_the_cache(stop)
        _compile_once()
    except Stopped:
        return False
    finally:
        _compiling.release()
    return True


def _fill_the_cache(stop: threading.Event) -> None:
    """The compiler cannot be interrupted, but its process can be ended. Finished kernels stay."""
    worker = Worker()
    try:
        # This process then compiles what is missing, and so meets and reports any real fault.
        with suppress(WorkerDied, TaskFailed):
            worker.call(_compile_there, should_stop=stop.is_set)
    finally:
        worker.kill()


def _compile_there(_channel: Channel) -> None:
    _compile_once()


@cache
def _compile_once() -> None:
    from ddp_core.solver.precompile import run_every_kernel

    run_every_kernel()
    # Without a writable cache folder the planner still works; it compiles on each start.
    with suppress(OSError):
        (cache_dir() / READY).touch()
