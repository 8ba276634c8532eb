"""The best plans that runs have ended with, kept unlike each other."""

import threading
from itertools import pairwise
from typing import NamedTuple

from ddp_core.solver.model.routing import Routing

# Above this, there is no time for many runs, so no plan is kept.
MANY_VISITS = 150
_MOST_PLANS = 8
# Plans are alike unless this share of their legs differs.
_LEAST_DIFFERENCE = 0.15


class Member(NamedTuple):
    routing: Routing
    legs: frozenset[frozenset[int]]


class Elite:
    """Those of each number of trips are kept apart: a tighter packing takes longer to get good."""

    def __init__(self) -> None:
        self._members: dict[int, list[Member]] = {}
        self._lock = threading.Lock()

    def of(self, trips: int) -> list[Member]:
        """The best first."""
        return self._members.get(trips, [])

    def add(self, routing: Routing) -> None:
        """One that serves all replaces the plans that are like it, unless one of them is better."""
        trips = [route.stops for day in routing.days for route in day]
        if routing.omitted or sum(map(len, trips)) > MANY_VISITS:
            return
        legs = frozenset(frozenset(leg) for stops in trips for leg in pairwise((0, *stops, 0)))
        with self._lock:
            members, fewest = self.of(len(trips)), _LEAST_DIFFERENCE * len(legs)
            alike = [each for each in members if len(legs - each.legs) <= fewest]
            if all(routing.rank < each.routing.rank for each in alike):
                kept = [each for each in members if each not in alike]
                kept.append(Member(routing, legs))
                kept.sort(key=lambda each: each.routing.rank)
                self._members[len(trips)] = kept[:_MOST_PLANS]
