"""The solutions of one run: where it stands, the step that it tries, and the best that it saw."""

from typing import NamedTuple

from ddp_core.kernels.jit import Halt, flag, inlined
from ddp_core.solver.search.insertion import Scratch
from ddp_core.solver.search.solution import Solution, copy_changes


class Chain(NamedTuple):
    """``trial`` equals ``current`` between iterations."""

    current: Solution
    trial: Solution
    best: Solution
    scratch: Scratch
    halt: Halt


def new_chain(start: Solution, scratch: Scratch, halt: Halt) -> Chain:
    start.trips["changed"] = start.drones["changed"] = 0
    trial, best = (Solution(*(array.copy() for array in start)) for _ in range(2))
    return Chain(start, trial, best, scratch, halt)


@inlined
def settle(chain: Chain, accepted: bool) -> None:
    """Take the step that was tried, or undo it."""
    if accepted:
        copy_changes(chain.trial, chain.trial, chain.current, flag(False))
    else:
        copy_changes(chain.trial, chain.current, chain.trial, flag(False))


@inlined
def keep_as_best(chain: Chain) -> None:
    copy_changes(chain.best, chain.trial, chain.best, flag(True))
