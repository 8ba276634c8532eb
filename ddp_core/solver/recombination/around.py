"""Pin the busiest drones' days, and pack the other visits around them."""

from collections import Counter

import numpy as np

from ddp_core.solver.auto.frequent import joined, seen_in
from ddp_core.solver.auto.state import PROOF_TOLERANCE, SolveState
from ddp_core.solver.model.instance import Instance, whole_fleet
from ddp_core.solver.model.routing import measure_route, visits_of
from ddp_core.solver.recombination.busy_days import BusyDays, likely_busy_days
from ddp_core.solver.recombination.likelihood import Likely, likely_trips
from ddp_core.solver.search.exchange.batteries import BatteryLimits
from ddp_core.solver.search.exchange.exchanger import dealt
from ddp_core.solver.search.exchange.run import Exchanges, exchanged
from ddp_core.solver.search.odds import drawn, log_uniform
from ddp_core.solver.search.tuning import Scales

_WEIGHING_TRIPS = 8000
_RUNS, _STEPS = 4, 150  # the latter over the visits squared
# Days with this much more entropy are tried e times as often, and each try costs them some.
_ENTROPY_SCALE, _ENTROPY_A_TRY = 3.0, 1.5
_HEATS, _MOST_THRIFT, _CUT = (0.8, 1.9), 1.5, 0.001
_MOST_HOPE = 0.01


def pack_around_busy_days(
    state: SolveState, scales: Scales, likely: Likely, rng: np.random.Generator
) -> None:
    """Post the better plans that it finds. Days are tried as often as they leave many ways."""
    instance = state.instance
    choices = likely_busy_days(instance, likely, rng)
    entropies = np.array(
        [-np.inf if state.halted else _entropy_given(instance, likely, each) for each in choices]
    )
    ends_s = np.array([each.last_delivery_s for each in choices])
    for _ in range(_RUNS):
        entropies[ends_s >= state.value - PROOF_TOLERANCE] = -np.inf
        if state.halted or not np.isfinite(entropies).any():
            break
        index = drawn(rng, np.exp((entropies - entropies.max()) / _ENTROPY_SCALE).tolist())
        entropies[index] -= _ENTROPY_A_TRY
        run = _run_around(state, choices[index], likely.sought.most_trips, rng)
        routing, seen = exchanged(instance, scales, run, rng, state.halt)
        state.offer(routing)
        state.frequent.add(seen, state.value)


def _entropy_given(instance: Instance, likely: Likely, busy: BusyDays) -> float:
    """Of the fractional plans that have these days."""
    rows = np.flatnonzero(~np.isin(likely.seen.stops, visits_of(busy.days)).any(axis=1))
    seen = joined([seen_in(busy.days), likely.seen.only(rows[:_WEIGHING_TRIPS])])
    given = likely_trips(instance, seen, likely.sought, likely)
    return given.entropy if given else -np.inf


def _run_around(
    state: SolveState, busy: BusyDays, trips: int, rng: np.random.Generator
) -> Exchanges:
    instance, visits = state.instance, visits_of(busy.days)
    pinned = [[measure_route(instance, *route[:2]) for route in day] for day in busy.days]
    fleets = Counter(whole_fleet(instance)) - Counter(day[0].fleet for day in pinned)
    start = dealt(instance, rng, list(fleets.elements()), trips - sum(map(len, pinned)), visits)
    steps = _STEPS * (instance.size - len(visits)) ** 2
    target_s = max(busy.last_delivery_s, state.value * (1 - _MOST_HOPE * rng.random()))
    heat, thrift = log_uniform(rng, _HEATS), rng.uniform(0, _MOST_THRIFT)
    return Exchanges(start, steps, heat, False, target_s, _CUT, thrift, BatteryLimits(), pinned)
