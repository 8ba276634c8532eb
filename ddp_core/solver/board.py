"""What the workers of one solve share: the best routing, the bound, good trips and the clock."""

import math
import threading
import time
from collections.abc import Iterable

import numpy as np

from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.routing import Route, Routing, Stops

# A plan within this much of its bound is proven: a millisecond, or a tenth of a cent.
PROOF_TOLERANCE = 1e-3
_MAX_POOL = 20_000


class Board:
    def __init__(self, instance: Instance, seconds: float) -> None:
        self.instance = instance
        self.best: Routing | None = None
        self.lower_bound = 0.0
        self.runs = 0
        # While there is no plan: how far the nearest attempt is from one, and its trips.
        self.closest: tuple[float, list[list[Route]]] = (math.inf, [])
        self.halt = np.zeros(1, np.int32)
        self._deadline = time.monotonic() + seconds
        self._pool: dict[tuple[int, Stops], float] = {}
        self._lock = threading.Lock()

    @property
    def seconds_left(self) -> float:
        """Infinite when an iteration budget replaces the clock."""
        return self._deadline - time.monotonic()

    def shorten(self, seconds: float) -> None:
        self._deadline -= seconds

    @property
    def timed(self) -> bool:
        return math.isfinite(self._deadline)

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    def stop(self) -> None:
        self.halt[0] = 1

    @property
    def value(self) -> float:
        best = self.best
        return best.rank[0] if best else math.inf

    @property
    def proven(self) -> bool:
        """The best routing is optimal or, if there is none, none exists."""
        return self.lower_bound >= (self.value - PROOF_TOLERANCE if self.best else NEVER)

    @property
    def caps(self) -> tuple[float, float]:
        """The last delivery and the cost that a plan at least as good as the best stays within."""
        instance, best = self.instance, self.best
        if best is None:
            return instance.horizon_s, instance.budget
        if instance.by_cost:
            return instance.horizon_s, best.cost
        return best.last_delivery_s, instance.budget

    @property
    def ceiling(self) -> float:
        """The cap on the objective itself."""
        return self.caps[self.instance.by_cost]

    def offer(self, routing: Routing | None) -> None:
        with self._lock:
            if routing and (self.best is None or routing.rank < self.best.rank):
                self.best = routing

    def end_run(self, flaw: float, days: list[list[Route]]) -> None:
        with self._lock:
            self.runs += 1
            if flaw < self.closest[0]:
                self.closest = flaw, days

    def raise_bound(self, bound: float) -> None:
        """Record that no plan within the present ``caps`` has a value below ``bound``."""
        with self._lock:
            ceiling = self.instance.budget if self.instance.by_cost else self.instance.horizon_s
            if bound > ceiling + PROOF_TOLERANCE:
                bound = NEVER
            self.lower_bound = max(self.lower_bound, min(bound, self.value))

    def remember(self, trips: Iterable[tuple[int, Stops]], value: float) -> None:
        """Pool trips under the value of the best solution that each was seen in."""
        with self._lock:
            for trip in trips:
                if value < self._pool.get(trip, math.inf):
                    self._pool[trip] = value
            if len(self._pool) > _MAX_POOL:
                kept = sorted(self._pool.items(), key=lambda item: item[1])[: _MAX_POOL // 2]
                self._pool = dict(kept)

    def good_trips(self, count: int) -> list[tuple[int, Stops]]:
        with self._lock:
            return sorted(self._pool, key=self._pool.__getitem__)[:count]
