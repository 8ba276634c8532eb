"""One core's runs of exchanges: what each starts from, aims at and may carry."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ddp_core.solver.auto.state import SolveState
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Days, Routing, Stops
from ddp_core.solver.search.exchange.batteries import BatteryLimits, least_heaviest_kg, limits_near
from ddp_core.solver.search.exchange.packing import Flights
from ddp_core.solver.search.exchange.run import Exchanges, exchanged
from ddp_core.solver.search.odds import drawn, log_uniform, odds_of, one_of_the_first
from ddp_core.solver.search.tuning import Scales

_WARM_CHANCE = 0.3
_PATIENCE = 0.03
_TARGETS = (0.998, 1.006)  # times the best plan's last delivery
_HOPE_CHANCE, _MOST_HOPE = 0.4, 0.05
_MOST_THRIFT = 1.5
_HEATS = (0.8, 1.9)


class Exchanger:
    def __init__(self, state: SolveState, scales: Scales, random: np.random.Generator) -> None:
        self._state, self._scales, self._random = state, scales, random
        # By count of trips and limits.
        self._tries: Counter[tuple[int, BatteryLimits]] = Counter()
        self._values: dict[tuple[int, BatteryLimits], float] = {}

    def packed(self, best: Routing, trips: int, fleets: list[int], cut: float, steps: int) -> Days:
        """A plan of so many trips for these drones, if a run finds one."""
        state, random, instance = self._state, self._random, self._state.instance
        parents: Sequence[Days] = [each.routing.days for each in state.elite.of(trips)]
        is_warm = bool(parents) and random.random() < _WARM_CHANCE
        if is_warm:
            parent = one_of_the_first(random, parents)
            start = [(day[0].fleet, [route.stops for route in day]) for day in parent]
        else:
            start = dealt(instance, random, fleets, trips)
        limits, thrift = self._limits(best, trips), random.uniform(0, _MOST_THRIFT)
        heat = log_uniform(random, _HEATS)
        run = Exchanges(start, steps, heat, is_warm, self._target_s(best), cut, thrift, limits)
        routing, seen = exchanged(instance, self._scales, run, random, state.halt)
        state.frequent.add(seen, state.value, runs=1)
        self._tries[trips, limits] += 1
        if routing is None:
            return ()
        known = self._values.get((trips, limits), routing.value)
        self._values[trips, limits] = min(known, routing.value)
        return routing.days

    def _target_s(self, best: Routing) -> float:
        """A much better plan is found more often by aiming at it than by small gains."""
        gap = min(1 - self._state.lower_bound / max(best.value, 1e-9), _MOST_HOPE)
        hope = (self._random.random() < _HOPE_CHANCE) * gap * self._random.random()
        return best.value * (self._random.uniform(*_TARGETS) - hope)

    def _limits(self, best: Routing, trips: int) -> BatteryLimits:
        choices = limits_near(self._state.instance, best, self._needed_kg)
        odds = [
            odds_of(
                self._values.get((trips, each)), best.value, self._tries[trips, each], _PATIENCE
            )
            for each in choices
        ]
        return choices[drawn(self._random, odds)]

    @cached_property
    def _needed_kg(self) -> float:
        return least_heaviest_kg(self._state.instance)


def dealt(
    instance: Instance, rng: np.random.Generator, fleets: list[int], count: int, pinned: Stops = ()
) -> Flights:
    """The visits that are not pinned, in so many trips of about equal load. Each drone has one."""
    loads_kg, trips = instance.sites["load_kg"], [list[int]() for _ in range(count)]
    carried_kg = np.zeros(count)
    visits = 1 + np.argsort(-loads_kg[1:] * rng.uniform(0.5, 1, instance.size))
    for visit in visits[~np.isin(visits, pinned)].tolist():
        lightest = min(range(count), key=lambda trip: (carried_kg[trip], len(trips[trip])))
        trips[lightest].append(visit)
        carried_kg[lightest] += loads_kg[visit]
    flying = rng.permutation(fleets).tolist()[:count]
    return [
        (fleet, [tuple(stops) for stops in trips[drone :: len(flying)]])
        for drone, fleet in enumerate(flying)
    ]
