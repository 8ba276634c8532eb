"""What a CBC worker is asked. The parent imports this to name a task, so mip loads only in one."""

import logging
from typing import TYPE_CHECKING

from ddp_core.solver.cbc.failure import CbcFailure
from ddp_core.solver.cbc.messages import Additions, Floats, Relaxation, Update
from ddp_core.worker import Channel

if TYPE_CHECKING:
    from ddp_core.solver.cbc.backend import LoadedProgram

_programs: dict[int, "LoadedProgram"] = {}


def load(_channel: Channel | None = None) -> None:
    """Load python-mip and CBC, or raise CbcFailure."""
    # python-mip would print its own account of a missing library.
    logging.getLogger("mip").setLevel(logging.CRITICAL)
    try:
        import ddp_core.solver.cbc.library  # noqa: F401
    except Exception as error:
        raise CbcFailure("cbc_missing", f"{type(error).__name__}: {error}") from None


def solve_relaxation(_channel: Channel, update: Update) -> Relaxation | None:
    return _updated(update).solve_relaxation()


def probe(_channel: Channel, update: Update, rows: list[Additions]) -> Floats:
    return _updated(update).probe(rows)


def free_all(_channel: Channel) -> None:
    _free(list(_programs))


def _updated(update: Update) -> "LoadedProgram":
    _free(update.freed)
    if update.program not in _programs:
        load()
        from ddp_core.solver.cbc.backend import LoadedProgram

        _programs[update.program] = LoadedProgram()
    _programs[update.program].add(update.additions)
    return _programs[update.program]


def _free(keys: list[int]) -> None:
    for key in keys:
        if program := _programs.pop(key, None):
            program.free()
