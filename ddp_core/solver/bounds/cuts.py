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

    A trip forgets its count where it leaves ``memory`` (Pecin, Pessoa, Poggi and Uchoa 2017).
    """

    visits: frozenset[int]
    memory: frozenset[int]

    @property
    def sense(self) -> Sense:
        return "<="

    @property
    def limit(self) -> int:
        return 1


class BatteryCount(NamedTuple):
    """A branch on batteries: each counts once for each of these prices that it reaches."""

    prices: tuple[float, ...]
    sense: Sense
    limit: int

    def counts(self, prices: Floats) -> Floats:
        return np.searchsorted(self.prices, prices, side="right").astype(float)


class RoleBar(NamedTuple):
    """A branch: no last trip serves the visit, or none that another follows.

    Only on a timeline are the roles priced apart, so a master without one leaves it out.
    """

    visit: int
    last: bool

    @property
    def sense(self) -> Sense:
        return "<="

    @property
    def limit(self) -> int:
        return 0


Branch = Cutset | BatteryCount | RoleBar
Cut = Branch | SubsetRow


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
        self.is_subset_row = np.array([isinstance(cut, SubsetRow) for cut in cuts], bool)
        self.batteries = {i: cut for i, cut in enumerate(cuts) if isinstance(cut, BatteryCount)}
        self.bars = {i: cut for i, cut in enumerate(cuts) if isinstance(cut, RoleBar)}
        cutsets = [cut for cut in cuts if isinstance(cut, Cutset)]
        rows = [cut for cut in cuts if isinstance(cut, SubsetRow)]
        self.inside = flags_of((cut.visits for cut in cutsets), size)
        self.members = flags_of((row.visits for row in rows), size)
        self.memories = flags_of((row.memory for row in rows), size)
        self._most_entries = np.array([1 if cut.once else size for cut in cutsets], int)

    def counts(self, columns: Sequence[Column]) -> Floats:
        """By column and cut."""
        routes = [column.route for column in columns]
        stops, prices = stop_table(routes), np.array([route.price for route in routes])
        counts, inside = np.zeros((len(stops), len(self.is_cutset))), self.inside[stops]
        entries = (inside[:, 1:] & ~inside[:, :-1]).sum(axis=1)
        counts[:, self.is_cutset] = np.minimum(entries, self._most_entries)
        odd = np.zeros((len(stops), self.members.shape[1]), bool)
        pairs = np.zeros(odd.shape, np.int16)
        for visits in stops.T[1:-1] if odd.size else ():
            members = self.members[visits]
            pairs += odd & members
            odd = (odd ^ members) & self.memories[visits]
        counts[:, self.is_subset_row] = pairs
        for index, cut in self.batteries.items():
            counts[:, index] = cut.counts(prices)
        lasts = np.array([column.last for column in columns], bool)
        for index, bar in self.bars.items():
            counts[:, index] = (stops == bar.visit).sum(axis=1) * (lasts == bar.last)
        return counts
