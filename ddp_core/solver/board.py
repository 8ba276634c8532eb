"""What the workers of one solve share: the best routing, the bound, good parts and the clock."""

import math
import threading
import time

import numpy as np

from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.pool import Day, Pool
from ddp_core.solver.routing import Route, Routing, Stops

# A plan within this much of its bound is proven: a millisecond, or a tenth of a cent.
PROOF_TOLERANCE = 1e-3


class Board:
    def __init__(self, instance: Instance, seconds: float) -> None:
        self.instance = instance
        self.best: Routing | None = None
        self.lower_bound = 0.0
        self.runs = 0
        # While there is no plan: how far the nearest attempt is from one, and its trips.
        self.closest: tuple[float, list[list[Route]]] = (math.inf, [])
        self.trips: Pool[tuple[int, Stops]] = Pool()  # fleet entry and stops
        self.days: Pool[Day] = Pool()
        self.halt = np.zeros(1, np.int32)
        self._deadline = time.monotonic() + seconds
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

    @property
    def lumpy(self) -> bool:
        """Drones fly under two trips each, so their days are hard to even out."""
        return self.best is not None and self.best.trips_a_drone < 2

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
