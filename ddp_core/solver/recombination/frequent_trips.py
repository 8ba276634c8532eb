"""Recombine the trips that exchanges pass through most often, the most frequent ways first."""

import numpy as np

from ddp_core.kernels.jit import Records
from ddp_core.solver.auto.frequent import Sighting
from ddp_core.solver.auto.stage import Stage
from ddp_core.solver.auto.state import PROOF_TOLERANCE, SolveState
from ddp_core.solver.bounds.node_limits import NodeLimits
from ddp_core.solver.enumeration.gap_closing import ENUMERATION
from ddp_core.solver.enumeration.paths import TRIP
from ddp_core.solver.enumeration.route_list import members_of
from ddp_core.solver.enumeration.set_partitioning import (
    EXHAUSTED,
    FOUND,
    limits_of,
    new_partition,
    next_partition,
    routing_in,
)
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Route, measure_route

_POOL_TRIPS = 1200
_STEPS, _EFFORT_A_STEP = 25, 1_000_000
# The mean rarity that a plan's trips may have: at first, and then in turn. The rarest has 1.
_FIRST_RARITY, _WIDENING = 0.25, 1.15


def recombine_frequent(state: SolveState) -> None:
    """Post the better plans that it finds with as many trips as the incumbent has."""
    instance, best = state.instance, state.incumbent
    if best is None or not (seen := state.frequent.most_seen(best.trips, best.value, _POOL_TRIPS)):
        return
    routes = [measure_route(instance, each.fleet, each.stops) for each in seen]
    trips, steps, rarity = _listed(instance, seen, routes), float(_STEPS), _FIRST_RARITY
    counts = (best.trips, best.trips), (1, int(instance.fleet["drones"].sum()))
    partition = new_partition(instance, trips)
    while steps > 0 and not state.halted:
        limits = NodeLimits(*counts, state.value - PROOF_TOLERANCE, instance.budget)
        within = limits_of(limits, rarity * best.trips, pace=1 / best.trips)
        outcome = next_partition(instance, partition, within, _EFFORT_A_STEP)
        steps -= 0.05 if outcome == FOUND else 0.5 if outcome == EXHAUSTED else 1
        if outcome == FOUND:
            state.offer(routing_in(instance, partition, routes.__getitem__))
        elif outcome == EXHAUSTED:
            if rarity > 1:
                return
            partition, rarity = new_partition(instance, trips), rarity * _WIDENING


FREQUENT_TRIPS = Stage("frequent trips", ENUMERATION.scope, recombine_frequent)


def _listed(instance: Instance, seen: list[Sighting], routes: list[Route]) -> Records:
    """Their rarity stands in for the reduced cost."""
    trips, loads_kg = np.zeros(len(seen), TRIP), instance.sites["load_kg"].tolist()
    weights, trips["work_s"], trips["fleet"], trips["last"], _ = zip(*seen, strict=True)
    rarities = np.log(weights[0] / np.array(weights))
    trips["reduced_cost"] = rarities / max(rarities[-1], 1.0)
    trips["members"] = [members_of(route.stops) for route in routes]
    trips["load_kg"] = [sum(loads_kg[stop] for stop in route.stops) for route in routes]
    trips["price"] = [route.price for route in routes]
    return trips
