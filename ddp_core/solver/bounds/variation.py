"""Find cheap trips near those that the master has, by annealing each one alone.

It proves nothing, but it minds every limit at no extra cost, where labels become many.
"""

import math
from typing import NamedTuple

from ddp_core.flight.day import timing_of
from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.flight.trip_summary import AT_BASE, join
from ddp_core.kernels.jit import Floats, Ints, inlined, kernel, wide
from ddp_core.solver.bounds.duals import Duals, battery_charge, role_cost
from ddp_core.solver.bounds.joining import EITHER_ROLE, Subproblem, least_for_time, with_hover
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.rng import Rng, below, uniform
from ddp_core.solver.core.stop_rows import cheapest_place, copy_without, insert, reverse_stops
from ddp_core.solver.core.trips import leg_between

_REVERSAL_CHANCE, _RELOCATION_CHANCE = 0.06, 0.1


class Variation(NamedTuple):
    """A trip is a row of the base, its stops, and the base."""

    trips: Ints  # each is replaced by the cheapest found near it
    costs: Floats  # and its reduced cost
    spare: Ints  # two rows: the current trip, and the one being tried
    nearest: Ints  # [site, rank]
    bits: Ints  # of the neighbourhoods
    rng: Rng
    temperature: float
    steps: int  # for each trip


@inlined
def _insert(times: Floats, trip: Ints, count: int, visit: int, last: bool, rng: Rng) -> None:
    """Where the detour is least, but now and then passing over the best place."""
    barred = 1 + below(rng, 3 * count + 3)
    insert(trip, count, visit, cheapest_place(times, trip, count, visit, wide(last), barred)[1])


@inlined
def _sort_stops(instance: Instance, trip: Ints, count: int) -> None:
    """Put the visits of each stop in the order that pricing keeps to."""
    orders = instance.orders
    for start in range(2, count + 1):
        position = start
        while (
            trip[position - 1] > trip[position]
            and orders[trip[position - 1]].hospital == orders[trip[position]].hospital
        ):
            trip[position - 1], trip[position] = trip[position], trip[position - 1]
            position -= 1


@inlined
def _is_ng_route(bits: Ints, trip: Ints, count: int) -> bool:
    for first in range(1, count):
        for later in range(first + 1, count + 1):
            if trip[later] == trip[first]:
                return False
            if not bits[trip[first], trip[later]]:
                break
    return True


@inlined
def _reduced_cost(
    instance: Instance, duals: Duals, subproblem: Subproblem, trip: Ints, count: int, ceiling: float
) -> float:
    """Or NEVER, if that is above the ceiling."""
    fleet, after = subproblem.fleet, 0
    group, summary, cost = instance.fleet[fleet], AT_BASE, 0.0
    for position in range(count, -1, -1):
        visit = wide(trip[position])
        leg, site = leg_between(instance, fleet, visit, after), instance.sites[visit]
        if site.earliest_s + leg.time_s > summary.latest_s + TOLERANCE:
            return NEVER
        summary = with_hover(instance, fleet, join(site, leg, summary))[0]
        cost += duals.legs[visit, after] - duals.visits[visit]
        after = visit
    home_s = leg_between(instance, fleet, wide(trip[count]), 0).time_s
    timing, least = timing_of(summary, home_s, group.turnaround_s), NEVER
    if timing.latest_s + TOLERANCE < max(summary.ready_s, group.ready_s):
        return NEVER
    for last in range(2):
        work_s = timing.delivered_s if last else timing.length_s
        if (
            subproblem.last == last or subproblem.last == EITHER_ROLE
        ) and work_s <= subproblem.cap_s:
            paid = duals.per_trip[fleet, last] + subproblem.per_second * work_s
            if cost + paid + least_for_time(subproblem, work_s, timing.latest_s) < ceiling:
                battery = battery_charge(instance, duals, fleet, summary)[0]
                if battery < NEVER:
                    paid = role_cost(duals, fleet, group.ready_s, timing, last)[0]
                    least = min(least, cost + battery + paid)
    return least


@inlined
def _change(
    instance: Instance, subproblem: Subproblem, variation: Variation, count: int, load_kg: float
) -> int:
    """Write a neighbour of the first spare row into the second. Returns its stops, or 0."""
    trip, trial, rng, sites = variation.spare[0], variation.spare[1], variation.rng, instance.sites
    times, kind = instance.times[instance.fleet[subproblem.fleet].entry], uniform(rng)
    first, last = 1 + below(rng, count), subproblem.last == 1
    if kind < _REVERSAL_CHANCE:
        copy_without(trip, trial, 0, 0)
        other = 1 + below(rng, count)
        whole = kind < _REVERSAL_CHANCE / 4
        reverse_stops(
            trial, 1 if whole else min(first, other), count if whole else max(first, other)
        )
        _sort_stops(instance, trial, count)
        return count
    if kind < _REVERSAL_CHANCE + _RELOCATION_CHANCE:
        left = copy_without(trip, trial, first, first + 1)
        _insert(times, trial, left, wide(trip[first]), last, rng)
        return count
    until = min(first + (below(rng, 7) + 2) // 3 + (uniform(rng) < 0.1), count + 1)
    for position in range(first, until):
        load_kg -= sites[trip[position]].load_kg
    room_kg = instance.fleet[subproblem.fleet].max_load_kg + TOLERANCE - load_kg
    left, near = -1, wide(trip[below(rng, count + 1)])
    for _ in range((below(rng, 8) + 2) // 3):
        ranks = len(variation.nearest[near])
        visit = wide(variation.nearest[near, int(ranks * uniform(rng) ** 2)])
        if sites[visit].load_kg <= room_kg:
            left = copy_without(trip, trial, first, until) if left < 0 else left
            if left + 3 <= len(trial):
                _insert(times, trial, left, visit, last, rng)
                left, room_kg, near = left + 1, room_kg - sites[visit].load_kg, visit
    return left if left >= 0 else copy_without(trip, trial, first, until) * (until > first)


@kernel
def vary_trips(
    instance: Instance, duals: Duals, subproblem: Subproblem, variation: Variation
) -> None:
    """Anneal each trip in turn, and leave the cheapest that was seen in its place."""
    trip, trial, rng = variation.spare[0], variation.spare[1], variation.rng
    for index, best in enumerate(variation.trips):
        count = size = copy_without(best, trial, 0, 0)
        _sort_stops(instance, trial, count)
        cost, load_kg, variation.costs[index] = NEVER, 0.0, NEVER
        for step in range(variation.steps):
            size = _change(instance, subproblem, variation, count, load_kg) if step else size
            if not (size and _is_ng_route(variation.bits, trial, size)):
                if step:
                    continue
                break
            temperature = variation.temperature * (1.1 - step / variation.steps)
            ceiling = cost - temperature * math.log(1.0 - uniform(rng))
            new = _reduced_cost(instance, duals, subproblem, trial, size, ceiling)
            if new < ceiling or not step:
                cost, count, load_kg = new, copy_without(trial, trip, 0, 0), 0.0
                for position in range(1, count + 1):
                    load_kg += instance.sites[trip[position]].load_kg
                if cost < variation.costs[index]:
                    variation.costs[index] = cost
                    copy_without(trip, best, 0, 0)
