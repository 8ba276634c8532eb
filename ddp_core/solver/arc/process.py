"""Run the arc model in a process of its own, since nothing else can interrupt CBC."""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO

from ddp_core.flight.legs import Legs
from ddp_core.flight.schedule import Visit
from ddp_core.plan import Plan
from ddp_core.solver.arc.plans import itineraries_of, planned_routes, valid_plan
from ddp_core.solver.arc.result import ArcResult
from ddp_core.solver.arc.scope import refusal
from ddp_core.validation import InputError

# CBC overshoots its time limit, and its last plan is lost if it is killed first.
_GRACE_S = 2.0
_POLL_S = 0.25
_WORKER = "import sys; sys.path.append(sys.argv[1]); from {module} import serve; serve()"


def solve_arc_model(
    legs: Legs,
    visits: Sequence[Visit],
    *,
    seconds: float,
    start: Plan | None = None,
    stop: threading.Event | None = None,
    on_poll: Callable[[ArcResult], None] | None = None,
) -> ArcResult:
    """``on_poll`` gets the result so far, on this thread, about four times a second."""
    if reason := refusal(legs.scenario):
        raise InputError(reason)
    deadline = time.monotonic() + seconds + _GRACE_S
    package_home = str(Path(__file__).parents[3])
    command = [sys.executable, "-P", "-c", _WORKER.format(module=__name__), package_home]
    results: queue.SimpleQueue[ArcResult | None] = queue.SimpleQueue()
    # The worker may be stopped before it has built the model, and the start must not be lost.
    given = itineraries_of(visits, planned_routes(legs, visits, start)) if start else []
    latest = ArcResult(given if valid_plan(legs, given) else None)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as worker:
        request = (legs.scenario, list(visits), time.time() + seconds, start)
        relay = threading.Thread(target=_relay, args=(worker, request, results), daemon=True)
        relay.start()
        try:
            while time.monotonic() < deadline and not (stop and stop.is_set()):
                with contextlib.suppress(queue.Empty):
                    if (result := results.get(timeout=_POLL_S)) is None:
                        break
                    latest = result
                if on_poll:
                    on_poll(latest)
        finally:
            worker.kill()
            relay.join()
    while not results.empty():
        latest = results.get() or latest
    return latest


def _relay(
    worker: subprocess.Popen[bytes], request: object, results: queue.SimpleQueue[ArcResult | None]
) -> None:
    """Send the request and pass on each result. If CBC crashes, what it had found stands."""
    assert worker.stdin and worker.stdout
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        _send(request, worker.stdin)
        while True:
            results.put(pickle.load(worker.stdout))
    with contextlib.suppress(OSError):
        worker.stdin.close()
    results.put(None)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def serve() -> None:
    """The worker's side. It ends as soon as its parent does."""
    from ddp_core.solver.arc.passes import Passes

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # CBC prints to stdout whatever its log level.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    scenario, visits, due, start = pickle.load(sys.stdin.buffer)

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    passes = Passes(Legs(scenario), visits, lambda result: _send(result, pipe))
    passes.run(due - time.time(), start)
