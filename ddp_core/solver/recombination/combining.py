"""Search the likely trips for whole plans, the likeliest ways first."""

import math

import numpy as np

from ddp_core.kernels.jit import Floats, Ints
from ddp_core.solver.auto.frequent import Seen
from ddp_core.solver.auto.state import PROOF_TOLERANCE, SolveState
from ddp_core.solver.bounds.node_limits import NodeLimits
from ddp_core.solver.enumeration.paths import TRIP
from ddp_core.solver.enumeration.set_partitioning import (
    SET_SIZE,
    Sets,
    limits_of,
    new_partition,
    next_partition,
    routing_in,
)
from ddp_core.solver.enumeration.sharing import EXHAUSTED, FOUND
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Route, measure_route
from ddp_core.solver.recombination.likelihood import Likely, room_s
from ddp_core.solver.search.odds import log_uniform

MOST_VISITS = 2 * SET_SIZE
_LISTED_TRIPS = (1400, 2800)
_BY_SHARE_ALONE = 0.2  # of those
_STEPS, _EFFORT_A_STEP = 30, 1_000_000
# The mean rarity that a plan's trips may have: at first, and then in turn. The rarest has 1.
_FIRST_RARITY, _WIDENING = 0.25, 1.1
# A trip of many stops has many rivals, so less is asked of its share.
_LISTING_BONUS_A_STOP, _RARITY_POWER_OF_STOPS = 0.5, 0.7
_NEARLY_WHOLE = 0.3  # of a trip


def combine_likely(state: SolveState, likely: Likely, rng: np.random.Generator) -> None:
    """Post the better plans that it finds."""
    listed = _worth_listing(likely, int(log_uniform(rng, _LISTED_TRIPS)))
    rarities = _rarities(state.instance, likely.seen.only(listed), likely.shares[listed])
    order = np.argsort(rarities, kind="stable")
    count = min(math.ceil(likely.shares.sum() - _NEARLY_WHOLE), likely.sought.most_trips)
    _combine(state, likely.seen.only(listed[order]), rarities[order], max(count, 1))


def _worth_listing(likely: Likely, count: int) -> Ints:
    """The very likeliest, and those that are likely for their number of stops."""
    merits = np.log(likely.shares) + _LISTING_BONUS_A_STOP * likely.seen.sizes
    merits[: int(_BY_SHARE_ALONE * count)] = np.inf
    return np.argsort(-merits, kind="stable")[:count].astype(np.int32)


def _rarities(instance: Instance, seen: Seen, shares: Floats) -> Floats:
    """From 0 to 1: how far each falls short of the likeliest trip for one of its visits."""
    likeliest = np.zeros(instance.size + 1)
    np.maximum.at(likeliest, seen.stops, shares[:, None])
    likeliest[0] = np.inf
    rarities = np.log(likeliest[seen.stops].min(axis=1) / shares)
    rarities /= seen.sizes**_RARITY_POWER_OF_STOPS
    return rarities / max(rarities.max(), 0.1)


def _combine(state: SolveState, seen: Seen, rarities: Floats, count: int) -> None:
    """Enumeration's search for up to so many trips, with rarity in place of reduced cost."""
    instance, cap_s, trips = state.instance, state.caps[0], np.zeros(len(rarities), TRIP)
    (trips["members"], others), trips["reduced_cost"] = _sets(instance, seen.stops), rarities
    copied = ["fleet", "last", "price", "latest_s"]
    trips[copied] = seen.trips[copied]
    trips["load_kg"] = instance.sites["load_kg"][seen.stops].sum(axis=1)
    # A last trip that must leave early is as good as one that takes that much longer.
    trips["work_s"] = np.where(trips["last"], cap_s - room_s(instance, seen, cap_s), seen.work_s)

    def route(index: int) -> Route:
        return measure_route(instance, *seen.route(index)[:2])

    counts = (count, count), (1, int(instance.fleet["drones"].sum()))
    partition, steps, rarity = new_partition(instance, trips, others), float(_STEPS), _FIRST_RARITY
    while steps > 0 and not state.halted:
        limits = NodeLimits(*counts, state.value - PROOF_TOLERANCE, instance.budget)
        within = limits_of(limits, rarity * count, pace=1 / count)
        outcome = next_partition(instance, partition, within, _EFFORT_A_STEP)
        steps -= 0.05 if outcome == FOUND else 0.5 if outcome == EXHAUSTED else 1
        if outcome == FOUND:
            state.offer(routing_in(instance, partition, route))
        elif outcome == EXHAUSTED:
            if rarity > 1:
                return
            partition, rarity = new_partition(instance, trips, others), rarity * _WIDENING


def _sets(instance: Instance, stops: Ints) -> Sets:
    """Two for each trip. Only the first narrows the search, so each hospital has a visit there."""
    hospitals, bits = instance.orders["hospital"][1:], np.zeros((instance.size + 1, 2), np.int64)
    is_repeat = np.ones(instance.size, bool)
    is_repeat[np.unique(hospitals, return_index=True)[1]] = False
    ranked = 1 + np.lexsort((-instance.sites["load_kg"][1:], is_repeat))
    word, bit = np.divmod(np.arange(instance.size), SET_SIZE)
    bits[ranked, word] = 1 << bit
    return bits[stops].sum(axis=1).T.copy()
