"""One store of Pareto labels for every stage of the subset programme.

A *table* gives each subset a run of the store: labels ``table[s]`` up to ``table[s + 1]``.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.solver.jit import Halt, Ints, Records, kernel, record

# Less is better in all four figures. ``parent`` and ``item`` lead back to the stops.
LABEL = record(time_s="f8", cost="f8", urgency="f8", extra="f8", parent="i4", item="i4")
_TIE = 1e-10


class Store(NamedTuple):
    labels: Records  # label 0 is the empty start of everything
    used: Ints
    halt: Halt


def new_store(capacity: int, halt: Halt) -> Store:
    return Store(np.zeros(capacity, LABEL), np.ones(1, np.int32), halt)


@kernel
def must_give_up(store: Store) -> bool:
    return store.halt[0] != 0 or store.used[0] >= len(store.labels)


@kernel
def push(
    store: Store, first: int, figures: tuple[float, float, float, float], parent: int, item: int
) -> None:
    """Add a label to the run that starts at ``first``, unless one there is as good."""
    time_s, cost, urgency, extra = figures
    labels, end = store.labels, store.used[0]
    if end >= len(labels):
        return
    for index in range(first, end):
        old = labels[index]
        quicker = old.time_s <= time_s + _TIE and old.cost <= cost + _TIE
        if quicker and old.urgency <= urgency + _TIE and old.extra <= extra + _TIE:
            return
    for index in range(end - 1, first - 1, -1):
        old = labels[index]
        if (
            time_s <= old.time_s
            and cost <= old.cost
            and urgency <= old.urgency
            and extra <= old.extra
        ):
            end -= 1
            labels[index] = labels[end]
    new = labels[end]
    new.time_s, new.cost, new.urgency, new.extra = figures
    new.parent, new.item = parent, item
    store.used[0] = end + 1
