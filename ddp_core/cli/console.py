"""The terminal: results go to stdout, all else to stderr, and Ctrl-C ends a solve gently."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from ddp_core.i18n import _
from ddp_core.solver import warmup

DONE, NO_VALID_PLAN, BAD_INPUT = 0, 1, 2
# As a shell reports a command ended by SIGPIPE.
BROKEN_PIPE = 141


def say(text: str) -> None:
    print(_printable(text, sys.stdout.encoding))


def tell(text: str) -> None:
    """Write to stderr, above the progress bar if there is one."""
    tqdm.write(_printable(text, sys.stderr.encoding), file=sys.stderr)


class _Told(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(self.format(record))


@contextmanager
def showing_log() -> Iterator[None]:
    """Write the planner's log records, from INFO up, to stderr."""
    logger, handler = logging.getLogger("ddp_core"), _Told()
    handler.setFormatter(logging.Formatter("%(asctime)s.%(msecs)03d %(message)s", "%H:%M:%S"))
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def progress_bar(total: float | None, layout: str, status: str = "") -> tqdm:
    # A log gets a redraw every few seconds, not ten a second.
    interval_s = 0.1 if sys.stderr.isatty() else 5
    return tqdm(
        desc=status,
        total=total,
        bar_format=layout,
        file=sys.stderr,
        leave=False,
        mininterval=interval_s,
        miniters=0,
        dynamic_ncols=True,
    )


def compile_solver() -> None:
    if not warmup.kernels_ready():
        tell(_("Compiling the solver. This happens once and takes a minute or two…"))
    warmup.compile_kernels()


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """An event that the first Ctrl-C sets. A second one quits as usual."""
    stop = threading.Event()

    def request_stop(*_signal: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


def _printable(text: str, encoding: str | None) -> str:
    """Names come from files, and must neither drive the terminal nor fail to encode."""
    shown = "".join(char if char.isprintable() or char == "\n" else " " for char in text)
    return shown.encode(encoding or "utf-8", "replace").decode(encoding or "utf-8")
