"""Put each waiting visit back where it raises the score least."""

import math

from ddp_core.kernels.jit import Floats, compiled, inlined, wide
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.objective import WAIT
from ddp_core.solver.core.rng import Rng, below, uniform
from ddp_core.solver.search.insertion import Place, Scratch, Slack, best_insertion, best_new_trip
from ddp_core.solver.search.score import Weights
from ddp_core.solver.search.solution import (
    Solution,
    enlist_trip,
    free_slot,
    refresh,
    refresh_stops,
    withdraw,
)

# Now and then a trip is opened that greed would not open.
_NEW_TRIP_CHANCE = 0.03
_RETRIED = 4


@inlined
def _pass_over(instance: Instance, solution: Solution, rng: Rng, left_out: int) -> int:
    """Of the visits left out before, only a few are tried again. The others move to the front."""
    waiting, passed, salt = solution.waiting, 0, uniform(rng)
    for index in range(min(left_out, solution.counts[0].waiting)):
        order = instance.orders[waiting[index]]
        # One draw for all the visits to a hospital.
        draw = (salt + salt * order.hospital * 997.0) % 1.0
        if draw * left_out > _RETRIED * min(order.omission, 4.0):
            waiting[passed], waiting[index] = waiting[index], waiting[passed]
            passed += 1
    return passed


@inlined
def _sort_waiting(
    instance: Instance, solution: Solution, rng: Rng, keys: Floats, start: int
) -> None:
    """At random, or heaviest, farthest, nearest or most urgent first, within each priority."""
    rule = below(rng, 14 if instance.has_deadlines else 11)
    if instance.has_deadlines and solution.counts[0].slots == 0:
        rule = 11  # the first solution is built around its deadlines
    waiting, by_priority = (
        solution.waiting,
        (instance.may_omit or instance.objective == WAIT) and uniform(rng) < 0.7,
    )
    for index in range(start, solution.counts[0].waiting):
        visit, key = waiting[index], uniform(rng)
        if rule >= 11:
            key += min(instance.sites[visit].latest_s, 1e8)
        elif rule == 10:
            key += min(instance.out_s[0, visit], 1e8)
        elif rule >= 8:
            key -= min(instance.out_s[0, visit], 1e8)
        elif rule >= 4:
            key -= 100 * instance.sites[visit].load_kg
        if by_priority:
            key -= 1e9 * math.log2(instance.orders[visit].omission)
        position = index
        while position > start and keys[position - 1] > key:
            keys[position], waiting[position] = keys[position - 1], waiting[position - 1]
            position -= 1
        keys[position], waiting[position] = key, visit


@inlined
def _insert(instance: Instance, solution: Solution, visit: int, place: Place) -> None:
    slot, at = place.slot, place.position
    if slot < 0:
        slot, at = free_slot(solution), 0
        enlist_trip(solution, slot, place.drone, place.position)
    trip, stops = solution.trips[slot], solution.stops[slot]
    for position in range(trip.stops, at, -1):
        stops[position] = stops[position - 1]
    stops[at] = visit
    trip.stops += 1
    solution.trip_of[visit] = slot
    if place.slot < 0:
        refresh(instance, solution, slot)
    else:
        refresh_stops(instance, solution, slot)


@compiled
def recreate(
    instance: Instance,
    solution: Solution,
    weights: Weights,
    scratch: Scratch,
    finish_s: float,
    left_out: int,
    spare: float,
) -> bool:
    """Drones may work until ``finish_s`` at no extra charge. A visit that fits nowhere waits.

    Returns False, with the solution half done, once the score has risen by more than ``spare``.
    """
    start = _pass_over(instance, solution, scratch.rng, left_out)
    _sort_waiting(instance, solution, scratch.rng, scratch.keys, start)
    counts = solution.counts[0]
    count, counts.waiting = counts.waiting, start
    per_later_s = weights.per_overtime_s or weights.balance * len(solution.drones)
    opens_trip = uniform(scratch.rng) < _NEW_TRIP_CHANCE
    for index in range(start, count):
        visit, cost, wait_s = wide(solution.waiting[index]), 0.0, 0.0
        for drone in solution.drones:
            finish_s, cost = max(finish_s, drone.finish_s), cost + drone.cost
            wait_s += drone.wait_s
        money, wait_s = max(0.0, instance.budget - cost), max(0.0, instance.most_wait_s - wait_s)
        slack = Slack(weights.target_s or finish_s, money, per_later_s, wait_s)
        place = Place(min(scratch.prizes[visit], spare), -1, -1, 0)
        if index > start or not opens_trip:
            place = best_insertion(instance, solution, weights, slack, scratch, visit, place)
        place = best_new_trip(instance, solution, weights, slack, visit, place)
        if place.drone >= 0:
            _insert(instance, solution, visit, place)
        elif spare < scratch.prizes[visit]:
            return False
        else:
            solution.waiting[counts.waiting] = visit
            counts.waiting += 1
        spare -= place.rise if spare < math.inf else 0.0
    index = 0
    while instance.may_omit and index < counts.waiting:
        # An order is served whole or not at all.
        withdraw(instance, solution, wide(instance.orders[solution.waiting[index]].next_part))
        index += 1
    return True
