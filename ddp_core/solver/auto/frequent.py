"""How often the search has passed through each trip, as a drone's last and as an earlier one."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddp_core.flight.day import TripTiming
from ddp_core.kernels.jit import Floats, Ints, Records, fields_of, record
from ddp_core.solver.model.routing import Route

_MOST_TRIPS = 20_000
SIGHTED = record(fleet="i4", last="i4", **fields_of(TripTiming), price="f8", weight="f8")


class Seen(NamedTuple):
    trips: Records
    stops: Ints  # [trip, position], which zeros pad

    @property
    def work_s(self) -> Floats:
        return np.where(self.trips["last"], self.trips["delivered_s"], self.trips["length_s"])

    @property
    def sizes(self) -> Ints:
        return np.count_nonzero(self.stops, axis=1)

    def only(self, rows: np.ndarray | slice) -> "Seen":
        return Seen(self.trips[rows], self.stops[rows])


def seen_once(routes: Sequence[tuple[Route, bool]]) -> Seen:
    """Each comes with whether it is a last trip."""
    longest = max((len(route.stops) for route, _ in routes), default=0)
    stops = np.zeros((len(routes), longest), np.int32)
    for row, (route, _) in zip(stops, routes, strict=True):
        row[: len(route.stops)] = route.stops
    trips = [(route.fleet, last, *route[2:], 1.0) for route, last in routes]
    return Seen(np.array(trips, SIGHTED), stops)


class FrequentTrips:
    """Each set of visits is kept in the quickest order seen."""

    def __init__(self, visits: int) -> None:
        self.runs = 0  # of exchanges
        # Their sum tells sets of visits apart.
        self._keys = np.append(0, np.random.default_rng(0).integers(2**52, size=visits))
        self._seen, self._unmerged = seen_once([]), list[Seen]()
        self._lock = threading.Lock()

    def add(self, seen: Seen, cap_s: float) -> None:
        """A trip that several runs saw should outweigh one that a single run was stuck with."""
        merged = self._merged([seen], cap_s)
        merged.trips["weight"] **= 0.5
        with self._lock:
            self._unmerged.append(merged)
        if sum(len(each.trips) for each in self._unmerged) > _MOST_TRIPS:
            self.below(cap_s)

    def include(self, seen: Seen) -> None:
        """Without counting them as seen."""
        seen.trips["weight"] = 0
        with self._lock:
            self._unmerged.append(seen)

    def below(self, cap_s: float) -> Seen:
        """The heaviest of those whose work is below the cap. The others are forgotten."""
        with self._lock:
            seen, self._unmerged = self._merged([self._seen, *self._unmerged], cap_s), []
            self._seen = seen.only(np.argsort(-seen.trips["weight"], kind="stable")[:_MOST_TRIPS])
            return self._seen

    def _merged(self, parts: list[Seen], cap_s: float) -> Seen:
        longest = max(part.stops.shape[1] for part in parts)
        padded = [np.pad(stops, ((0, 0), (0, longest - stops.shape[1]))) for _, stops in parts]
        seen = Seen(np.concatenate([part.trips for part in parts]), np.concatenate(padded))
        keys = self._keys[seen.stops].sum(axis=1) + 2 * seen.trips["fleet"] + seen.trips["last"]
        work_s = seen.work_s
        rows = np.argsort(work_s, kind="stable")[: np.count_nonzero(work_s < cap_s)]
        _, firsts, groups = np.unique(keys[rows], return_index=True, return_inverse=True)
        merged = seen.only(rows[firsts])
        merged.trips["weight"] = np.bincount(groups, seen.trips["weight"][rows])
        return merged
