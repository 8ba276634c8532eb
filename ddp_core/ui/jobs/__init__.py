"""Run long tasks in warm workers, so that pages stay live."""

from typing import Any

from ddp_core.i18n import _
from ddp_core.solver.standby import solver_workers
from ddp_core.solver.warmup import kernels_ready
from ddp_core.ui.jobs.job import Job, Listener
from ddp_core.worker import Task

__all__ = ["Job", "getting_ready", "is_compiling", "start", "warm_up"]


def warm_up() -> None:
    """See that a solver process is there, or is getting ready. Returns at once."""
    solver_workers.warm_up()


def is_compiling() -> bool:
    """Kernels that cannot be kept on disk are still ready once a process has them."""
    return not (kernels_ready() or solver_workers.is_warm())


def getting_ready() -> str:
    first = _("Getting ready. The first time, this takes a minute or two.")
    return first if is_compiling() else _("Getting ready…")


def start(task: Task, *args: Any, listener: Listener) -> Job:
    """Run ``task(channel, *args)``, a function that can be imported, in the present language."""
    return Job(solver_workers, task, *args, listener=listener)
