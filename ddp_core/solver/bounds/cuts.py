"""Rows that the master gains as it goes, and each trip's count in them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ddp_core.kernels.jit import Flags, Floats
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.cbc.messages import Sense
from ddp_core.solver.core.routing import stop_table


class Cutset(NamedTuple):
    """A limit on how often trips enter a set of visits: a capacity cut, or a branch."""

    visits: frozenset[int]
    sense: Sense
    limit: int
    once: bool = False  # a trip that comes back does not count again


class SubsetRow(NamedTuple):
    """At most one trip serves two of three visits (Jepsen, Petersen, Spoorendonk, Pisinger 2008).

    Pricing does not see it, so only a master over listed trips may have one.
    """

    visits: frozenset[int]

    @property
    def sense(self) -> Sense:
        return "<="

    @property
    def limit(self) -> int:
        return 1


Cut = Cutset | SubsetRow


def flags_of(sets: Iterable[frozenset[int]], size: int) -> Flags:
    """By site and set."""
    sets = list(sets)
    flags = np.zeros((size + 1, len(sets)), bool)
    for index, visits in enumerate(sets):
        flags[list(visits), index] = True
    return flags


class CutTable:
    def __init__(self, cuts: Sequence[Cut], size: int) -> None:
        self.is_cutset = np.array([isinstance(cut, Cutset) for cut in cuts], bool)
        cutsets = [cut for cut in cuts if isinstance(cut, Cutset)]
        rows = [cut for cut in cuts if isinstance(cut, SubsetRow)]
        self.inside = flags_of((cut.visits for cut in cutsets), size)
        self.members = flags_of((row.visits for row in rows), size)
        self._most_entries = np.array([1 if cut.once else size for cut in cutsets], int)

    def counts(self, columns: Sequence[Column]) -> Floats:
        """By column and cut."""
        stops = stop_table([column.route for column in columns])
        counts, inside = np.zeros((len(stops), len(self.is_cutset))), self.inside[stops]
        entries = (inside[:, 1:] & ~inside[:, :-1]).sum(axis=1)
        counts[:, self.is_cutset] = np.minimum(entries, self._most_entries)
        counts[:, ~self.is_cutset] = self.members[stops].sum(axis=1) // 2
        return counts
