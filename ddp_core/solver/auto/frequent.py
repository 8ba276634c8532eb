"""How often runs of exchanges have passed through each trip."""

import heapq
import threading
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

_MOST_TRIPS = 20_000  # of each count
# Later runs aim at better plans, so each weighs this much more.
_RECENCY = 1.03


class Sighting(NamedTuple):
    """A set of visits, in the quickest order seen."""

    weight: float
    work_s: float
    fleet: int
    last: bool
    stops: tuple[int, ...]


class FrequentTrips:
    """Those of runs with different counts of trips are kept apart."""

    def __init__(self) -> None:
        self.runs = 0
        self._seen: dict[int, dict[int, Sighting]] = defaultdict(dict)
        self._lock = threading.Lock()

    def add(self, count: int, sightings: Iterable[tuple[int, Sighting]]) -> None:
        """Those of one run, each under a key for its visits, fleet entry and role."""
        with self._lock:
            seen, weight = self._seen[count], _RECENCY ** min(self.runs, 10_000)
            for key, new in sightings:
                old = seen.get(key)
                quicker = old if old and old.work_s <= new.work_s else new
                seen[key] = Sighting(weight * new.weight + (old.weight if old else 0), *quicker[1:])
            if len(seen) > _MOST_TRIPS:
                kept = heapq.nlargest(_MOST_TRIPS // 2, seen.items(), key=lambda item: item[1])
                self._seen[count] = dict(kept)
            self.runs += 1

    def most_seen(self, count: int, cap_s: float, how_many: int) -> list[Sighting]:
        """The heaviest first, of those whose work is below the cap."""
        with self._lock:
            quick = [each for each in self._seen[count].values() if each.work_s < cap_s]
        return sorted(quick, reverse=True)[:how_many]
