"""Tasks for a solver process, which imports them by name."""

import os
import subprocess
import sys
import threading

from ddp_core.i18n import _
from ddp_core.validation import InputError


def nothing(_channel):
    pass


def count_to(channel, last):
    print("CBC writes to stdout like this", flush=True)
    for count in range(1, last + 1):
        channel.emit(count)
    return os.getpid()


def until_stopped(channel):
    channel.emit(os.getpid())
    channel.stop.wait()
    return "best so far"


def deaf_with_a_child(channel):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"])
    channel.emit((os.getpid(), child.pid))
    threading.Event().wait()


def refuse(_channel):
    raise InputError(_("No plan was found"))


def crash(_channel):
    raise ZeroDivisionError("internal detail")
