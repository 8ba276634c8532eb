"""Recombine the trips that the search passes through."""

import numpy as np

from ddp_core.solver.auto.stage import Stage
from ddp_core.solver.auto.state import PROOF_TOLERANCE, SolveState
from ddp_core.solver.model.rules import FLIGHT_RULES, Rule, Scope
from ddp_core.solver.recombination.around import pack_around_busy_days
from ddp_core.solver.recombination.busy_days import has_busy_days
from ddp_core.solver.recombination.combining import MOST_VISITS, combine_likely
from ddp_core.solver.recombination.likelihood import Sought, likely_trips
from ddp_core.solver.recombination.variants import with_variants
from ddp_core.solver.search.tuning import Scales

# Shares see little of how trips make up days, so there the search's own choices count for more.
_PRIOR_POWER, _PRIOR_POWERS_FOR_DAYS, _DAYS_FROM_TRIPS_A_DRONE = 0.3, (0.6, 1.2), 1.15
_TRIP_MORE_CHANCE = 0.2


def recombine_frequent(state: SolveState, scales: Scales, rng: np.random.Generator) -> None:
    """Post the better plans that it finds, of as many trips as the incumbent's or one more."""
    if (best := state.incumbent) is None:
        return
    instance = state.instance
    has_days = best.trips_a_drone > _DAYS_FROM_TRIPS_A_DRONE
    prior_power = rng.uniform(*_PRIOR_POWERS_FOR_DAYS) if has_days else _PRIOR_POWER
    combined, likely = best.trips + (rng.random() < _TRIP_MORE_CHANCE), None
    for trips in (best.trips, best.trips + 1):
        pins = has_busy_days(instance, trips)
        if state.halted or not (pins or trips == combined):
            continue
        cap_s = state.caps[0] - PROOF_TOLERANCE
        sought = Sought(cap_s, trips, prior_power)
        if likely := likely_trips(instance, state.frequent.below(cap_s), sought, likely):
            likely = with_variants(instance, likely)
        if likely and pins:
            pack_around_busy_days(state, scales, likely, rng)
        if likely and trips == combined:
            combine_likely(state, likely, rng)


FREQUENT_TRIPS = Stage(
    "frequent trips",
    Scope(FLIGHT_RULES | Rule.PRODUCTS | Rule.WAITS | Rule.UNSERVED | Rule.UNDER_WAY, MOST_VISITS),
    recombine_frequent,
)
