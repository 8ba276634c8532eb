"""The solver process: runs one task at a time, and ends when the dashboard does."""

import os
import pickle
import queue
import signal
import threading
import traceback
from typing import IO

from ddp_core.i18n import _, set_language
from ddp_core.ui.jobs.protocol import STOP, Channel, Reply, Request, send
from ddp_core.validation import InputError

_NICENESS = 10
Inbox = queue.SimpleQueue[tuple[Request, threading.Event]]


def main() -> None:
    # The search takes every core; the dashboard and the browser come first.
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    # CBC prints to the process's stdout, so the pipes move to descriptors of their own.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    inbox: Inbox = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    sending = threading.Lock()

    def reply(message: Reply) -> None:
        with sending:
            try:
                send(replies, message)
            except BrokenPipeError:
                _exit()

    while True:
        request, stop = inbox.get()
        set_language(request.language)
        try:
            channel = Channel(lambda event: reply(Reply("event", event)), stop)
            reply(Reply("result", request.task(channel, *request.args)))
        except InputError as error:
            reply(Reply("error", str(error)))
        except Exception as error:
            traceback.print_exc()
            message = _("The solver failed ({cause}). The server's log has the details.")
            reply(Reply("error", message.format(cause=type(error).__name__)))


def _listen(requests: IO[bytes], inbox: Inbox) -> None:
    stop = threading.Event()
    try:
        while True:
            message = pickle.load(requests)
            if message == STOP:
                stop.set()
            else:
                stop = threading.Event()
                inbox.put((message, stop))
    except EOFError:
        pass  # The system closes the pipe however the dashboard ends, a kill included.
    except Exception:
        traceback.print_exc()
    _exit()


def _exit() -> None:
    """End at once, in the middle of any task, with every process that a task started."""
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    main()
