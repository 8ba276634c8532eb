"""The states of a table: a visit, and which of its nearest few a route remembers there."""

from typing import NamedTuple

import numpy as np

from ddp_core.kernels.jit import Ints
from ddp_core.solver.bounds.neighbourhoods import Neighbourhoods


class Memories(NamedTuple):
    firsts: Ints  # [visit]: its state that remembers none; one more entry ends the last visit's
    before: Ints  # [state, visit]: the state at that visit if it is made just before, or -1
    order: Ints  # [visit, rank]: the other visits, first those for which its memory is no matter
    indifferent: Ints  # [visit]: how many those are


NO_MEMORIES = Memories(*(np.zeros((0,) * axes, np.int32) for axes in (1, 2, 2, 1)))


def memories_of(near: Neighbourhoods, remembered: int) -> Memories:
    """With only the first few of each neighbourhood, so that every ng-route is allowed."""
    sites = len(near.bits)
    counts = 1 << np.minimum((near.bits > 0).sum(axis=0) - 1, remembered)
    counts[0] = 1
    firsts = np.append(0, counts.cumsum())
    visits = np.repeat(np.arange(sites), counts)
    held = 2 * (np.arange(firsts[-1]) - firsts[visits]) + 1
    carried = np.zeros((len(visits), sites), np.int32)
    for bit in range(remembered + 1):
        carried |= near.bits[near.neighbours[visits, bit]] * (held >> bit & 1)[:, None]
    before = firsts[:-1] + (carried >> 1 & counts - 1)
    before[near.bits.T[visits] & held[:, None] != 0] = -1
    matters = (before[firsts[:-1]] != before[firsts[1:] - 1]).astype(int)
    np.fill_diagonal(matters, 2)
    order = np.argsort(matters[:, 1:], axis=1, kind="stable") + 1
    parts = (firsts, before, order, (matters[:, 1:] == 0).sum(axis=1))
    return Memories(*(np.ascontiguousarray(part, np.int32) for part in parts))
