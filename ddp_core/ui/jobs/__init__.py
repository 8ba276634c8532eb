"""Run long tasks in warm solver processes, so that pages stay live. Streamlit is not needed."""

from typing import Any

from ddp_core.solver.warmup import kernels_ready
from ddp_core.ui.jobs.job import Job, Listener
from ddp_core.ui.jobs.pool import Pool
from ddp_core.ui.jobs.protocol import Channel, Task
from ddp_core.ui.jobs.tasks import load_solver

__all__ = ["Channel", "Job", "is_compiling", "start", "warm_up"]

_POOL = Pool(load_solver)


def warm_up() -> None:
    """See that a solver process is there, or is getting ready. Returns at once."""
    _POOL.warm_up()


def is_compiling() -> bool:
    """Kernels that cannot be kept on disk are still ready once a process has them."""
    return not (kernels_ready() or _POOL.is_warm())


def start(task: Task, *args: Any, listener: Listener | None = None) -> Job:
    """Run ``task(channel, *args)``, a function that can be imported, in the present language."""
    return Job(_POOL, task, *args, listener=listener)
