"""The visits that an ng-route remembers. They grow where the master flies a route with a loop."""

from collections.abc import Iterator

import numpy as np

from ddp_core.solver.bounds.columns import Used
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.routing import Stops

_FIRST = 6
_MOST = 16


class Neighbourhoods:
    """After Roberti and Mingozzi (2014)."""

    def __init__(self, instance: Instance) -> None:
        apart = instance.times.min(axis=0)
        apart = apart + apart.T
        apart[:, 0] = np.inf
        np.fill_diagonal(apart, -1.0)
        nearest = np.argsort(apart, axis=1, kind="stable")[:, : min(_FIRST, instance.size)]
        self.neighbours = np.zeros((len(apart), _MOST), np.int32)  # [visit, bit]
        self.bits = np.zeros(apart.shape, np.int32)  # [other, visit]
        self._sets: list[set[int]] = [set() for _ in apart]
        for visit, others in enumerate(nearest.tolist()):
            for other in others:
                self._remember(visit, other)

    def _remember(self, visit: int, other: int) -> None:
        if other not in (known := self._sets[visit]):
            self.neighbours[visit, len(known)], self.bits[other, visit] = other, 1 << len(known)
            known.add(other)

    def allow(self, stops: Stops) -> bool:
        loops = _loops(stops) if len(set(stops)) < len(stops) else ()
        return not any(all(visit in self._sets[s] for s in between) for visit, between in loops)

    def forbid_loops(self, used: Used) -> float:
        """Returns the share of the trips that are no longer allowed."""
        for column, _ in sorted(used, key=lambda each: -each[1]):
            for visit, between in sorted(_loops(column.route.stops), key=lambda loop: len(loop[1])):
                has_room = all(len(self._sets[stop] - {visit}) < _MOST for stop in between)
                if has_room and self.allow(column.route.stops):
                    for stop in between:
                        self._remember(stop, visit)
        return sum(share for column, share in used if not self.allow(column.route.stops))


def _loops(stops: Stops) -> Iterator[tuple[int, Stops]]:
    """Each repeated visit, with the stops since it was last made."""
    seen: dict[int, int] = {}
    for position, stop in enumerate(stops):
        if stop in seen:
            yield stop, stops[seen[stop] + 1 : position]
        seen[stop] = position
