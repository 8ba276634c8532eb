"""How often the search has passed through each trip, as a drone's last and as an earlier one."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddp_core.flight.day import TripTiming
from ddp_core.kernels.jit import Floats, Ints, Records, fields_of, record
from ddp_core.solver.model.routing import Days, Route, stop_table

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

    def route(self, row: int) -> Route:
        """Its battery may be dearer than it needs."""
        fleet, _, *figures, _ = self.trips[row].tolist()
        return Route(fleet, tuple(filter(None, self.stops[row].tolist())), *figures)


def seen_once(routes: Sequence[tuple[Route, bool]]) -> Seen:
    """Each comes with whether it is a last trip."""
    stops = stop_table([route for route, _ in routes])[:, 1:-1].copy()
    trips = [(route.fleet, last, *route[2:], 1.0) for route, last in routes]
    return Seen(np.array(trips, SIGHTED), stops)


def seen_in(days: Days) -> Seen:
    return seen_once([(route, route is day[-1]) for day in days for route in day])


def visit_keys(visits: int) -> NDArray[np.int64]:
    """By site. Their sum tells sets of visits apart."""
    return np.append(0, np.random.default_rng(0).integers(2**52, size=visits))


def joined(parts: Sequence[Seen]) -> Seen:
    longest = max(part.stops.shape[1] for part in parts)
    padded = [np.pad(stops, ((0, 0), (0, longest - stops.shape[1]))) for _, stops in parts]
    return Seen(np.concatenate([part.trips for part in parts]), np.concatenate(padded))


def merged(parts: Sequence[Seen], cap_s: float) -> Seen:
    """Those whose work is below the cap. Each set of visits is kept in its quickest order."""
    seen = joined(parts)
    keys = visit_keys(seen.stops.max(initial=0))[seen.stops].sum(axis=1)
    keys += 2 * seen.trips["fleet"] + seen.trips["last"]
    work_s = seen.work_s
    rows = np.argsort(work_s, kind="stable")[: np.count_nonzero(work_s < cap_s)]
    _, firsts, groups = np.unique(keys[rows], return_index=True, return_inverse=True)
    distinct = seen.only(rows[firsts])
    distinct.trips["weight"] = np.bincount(groups, seen.trips["weight"][rows])
    return distinct


class FrequentTrips:
    def __init__(self) -> None:
        self.runs = 0  # of exchanges
        self._seen, self._unmerged = seen_once([]), list[Seen]()
        self._lock = threading.Lock()

    def add(self, seen: Seen, cap_s: float, runs: int = 0) -> None:
        """A trip that several runs saw should outweigh one that a single run was stuck with."""
        distinct = merged([seen], cap_s)
        distinct.trips["weight"] **= 0.5
        with self._lock:
            self._unmerged.append(distinct)
            self.runs += runs
        if sum(len(each.trips) for each in self._unmerged) > _MOST_TRIPS:
            self.below(cap_s)

    def below(self, cap_s: float) -> Seen:
        """The heaviest of those whose work is below the cap. The others are forgotten."""
        with self._lock:
            seen, self._unmerged = merged([self._seen, *self._unmerged], cap_s), []
            self._seen = seen.only(np.argsort(-seen.trips["weight"], kind="stable")[:_MOST_TRIPS])
            return self._seen
