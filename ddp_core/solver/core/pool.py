"""The trips that a master starts from, each under the value of the best solution it was in."""

import math
import threading
from collections.abc import Iterable

from ddp_core.solver.core.routing import Stops

MOST_VISITS_OF_A_MASTER = 200
_MOST_TRIPS = 20_000
Trip = tuple[int, Stops]  # its fleet entry first


class TripPool:
    def __init__(self) -> None:
        self._values: dict[Trip, float] = {}
        self._lock = threading.Lock()

    def add(self, trips: Iterable[Trip], value: float) -> None:
        with self._lock:
            for trip in trips:
                if value < self._values.get(trip, math.inf):
                    self._values[trip] = value
            if len(self._values) > _MOST_TRIPS:
                ranked = sorted(self._values.items(), key=lambda item: item[1])
                self._values = dict(ranked[: _MOST_TRIPS // 2])

    def best(self, count: int) -> list[Trip]:
        with self._lock:
            return sorted(self._values, key=self._values.__getitem__)[:count]
