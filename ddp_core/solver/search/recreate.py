"""Put each waiting visit where it raises the score least."""

from typing import NamedTuple

import numpy as np

from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.jit import Floats, Ints, kernel, wide
from ddp_core.solver.search.chance import Dice, below, uniform
from ddp_core.solver.search.score import Weights
from ddp_core.solver.search.solution import Solution, enlist_trip, refresh
from ddp_core.solver.trips import trip_price

# Now and then the best place is passed over, or a trip is opened that greed would not open.
_BLINK_CHANCE = 0.02
_NEW_TRIP_CHANCE = 0.03
# Among many trips, a visit tries those of its nearest neighbours and a few others.
_FEW_TRIPS = 24
_NEAREST_TRIED = 30
_OTHERS_TRIED = 5


class Kit(NamedTuple):
    """What one search keeps beside its solutions."""

    neighbours: Ints  # [visit - 1]: itself, then the nearest first
    dice: Dice
    keys: Floats
    nearby: Ints  # slots of the trips that a visit may join


def new_kit(neighbours: Ints, dice: Dice) -> Kit:
    nearby = np.zeros(_FEW_TRIPS + _NEAREST_TRIED + _OTHERS_TRIED, np.int32)
    return Kit(neighbours, dice, np.zeros(len(neighbours)), nearby)


class _Room(NamedTuple):
    """What can still be used without penalty."""

    finish_s: float
    money: float
    per_later_s: float  # the charge for passing ``finish_s``


class _Place(NamedTuple):
    rise: float
    drone: int
    slot: int  # -1 opens a trip
    position: int


@kernel
def _sort_waiting(instance: Instance, solution: Solution, dice: Dice, keys: Floats) -> None:
    """Order at random, or heaviest, farthest, nearest or most urgent first."""
    rule = below(dice, 14 if instance.has_deadlines else 11)
    waiting = solution.waiting
    for index in range(solution.counts[0].waiting):
        visit, key = waiting[index], uniform(dice)
        if rule >= 11:
            key += instance.sites[visit].deadline_s
        elif rule == 10:
            key += instance.out_s[0, visit]
        elif rule >= 8:
            key -= instance.out_s[0, visit]
        elif rule >= 4:
            key -= 100 * instance.sites[visit].demand_kg
        position = index
        while position and keys[position - 1] > key:
            keys[position], waiting[position] = keys[position - 1], waiting[position - 1]
            position -= 1
        keys[position], waiting[position] = key, visit


@kernel
def _time_rise(
    instance: Instance, weights: Weights, room: _Room, before_s: float, after_s: float
) -> float:
    beyond_latest = room.per_later_s * max(0.0, after_s - room.finish_s)
    beyond_horizon_s = max(after_s, instance.horizon_s) - max(before_s, instance.horizon_s)
    return after_s - before_s + beyond_latest + weights.per_late_s * beyond_horizon_s


@kernel
def _money_rise(extra: float, room: _Room, weights: Weights) -> float:
    return weights.per_money * extra + weights.per_overspend * max(0.0, extra - room.money)


@kernel
def _lateness_rise(
    solution: Solution, drone: int, replaced: int, length_s: float, due_s: float
) -> float:
    """How much later a drone runs with a trip of this length and due time for ``replaced``."""
    clock_s = late_s = 0.0
    pending = due_s < NEVER
    for position in range(solution.drones[drone].trips):
        slot = solution.flown[drone, position]
        trip = solution.trips[slot]
        if trip.due_s >= NEVER:
            break
        if slot == replaced:
            continue
        if pending and due_s < trip.due_s:
            clock_s, pending = clock_s + length_s, False
            late_s += max(0.0, clock_s - due_s)
        clock_s += trip.length_s
        late_s += max(0.0, clock_s - trip.due_s)
    if pending:
        late_s += max(0.0, clock_s + length_s - due_s)
    return max(0.0, late_s - solution.drones[drone].late_s)


@kernel
def _latest_start(
    instance: Instance, solution: Solution, slot: int, visit: int, position: int
) -> float:
    """The latest take-off of a trip with the visit inserted."""
    trip = solution.trips[slot]
    latest_s, elapsed_s, here = NEVER, 0.0, 0
    for index in range(trip.stops + 1):
        stop = visit if index == position else solution.stops[slot, index - (index > position)]
        elapsed_s += instance.times[trip.fleet, here, stop]
        if instance.sites[stop].deadline_s < NEVER:
            latest_s = min(latest_s, instance.sites[stop].deadline_s - elapsed_s)
        here = stop
    return latest_s


@kernel
def _best_new_trip(
    instance: Instance, solution: Solution, weights: Weights, room: _Room, visit: int
) -> _Place:
    site = instance.sites[visit]
    best = _Place(np.inf, -1, -1, 0)
    fleet, price, out_s, back_s = -1, NEVER, 0.0, 0.0
    for index in range(len(solution.drones)):
        drone = solution.drones[index]
        if drone.fleet != fleet:
            fleet = wide(drone.fleet)
            out_s, back_s = instance.times[fleet, 0, visit], instance.times[fleet, visit, 0]
            price = trip_price(
                instance, fleet, site.demand_kg, out_s + back_s, site.demand_kg * out_s
            )
        if price >= NEVER:
            continue
        entry = instance.fleet[fleet]
        finish_s = drone.length_s + out_s + back_s - max(drone.home_s, back_s)
        rise = _time_rise(instance, weights, room, drone.finish_s, finish_s)
        rise += _money_rise(price + (0.0 if drone.trips else entry.price), room, weights)
        # Among equals, the drone with the least to do.
        rise += 1e-6 * drone.finish_s
        if site.deadline_s < NEVER and rise < best.rise:
            turn_s = back_s + entry.turnaround_s
            late_s = _lateness_rise(
                solution, index, wide(-1), out_s + turn_s, site.deadline_s + turn_s
            )
            rise += weights.per_late_s * late_s
        if rise < best.rise:
            best = _Place(rise, index, -1, 0)
    return best


@kernel
def _list_nearby(solution: Solution, kit: Kit, visit: int) -> int:
    slots, count = solution.counts[0].slots, 0
    if slots <= _FEW_TRIPS:
        for slot in range(slots):
            kit.nearby[slot] = slot
        return slots
    for neighbour in kit.neighbours[visit - 1, :_NEAREST_TRIED]:
        slot, place = solution.trip_of[neighbour], 0
        while place < count and kit.nearby[place] != slot:
            place += 1
        if place == count and slot >= 0:
            kit.nearby[count] = slot
            count += 1
    for place in range(count, count + _OTHERS_TRIED):
        kit.nearby[place] = below(kit.dice, slots)
    return count + _OTHERS_TRIED


@kernel
def _best_insertion(
    instance: Instance,
    solution: Solution,
    weights: Weights,
    room: _Room,
    kit: Kit,
    visit: int,
    best: _Place,
) -> _Place:
    site = instance.sites[visit]
    for listed in range(_list_nearby(solution, kit, visit)):
        slot = wide(kit.nearby[listed])
        trip = solution.trips[slot]
        fleet, load_kg = wide(trip.fleet), trip.load_kg + site.demand_kg
        if trip.stops == 0 or load_kg > instance.fleet[fleet].max_load_kg + 1e-7:
            continue
        drone, times = solution.drones[trip.drone], instance.times[fleet]
        other_home_s = drone.next_home_s if drone.last_trip == slot else drone.home_s
        here, elapsed_s, aboard_kg = 0, 0.0, trip.load_kg
        for position in range(trip.stops + 1):
            after = solution.stops[slot, position] if position < trip.stops else 0
            leg_s, to_s, from_s = times[here, after], times[here, visit], times[visit, after]
            extra_s, home_s = to_s + from_s - leg_s, drone.home_s
            if after == 0 and (drone.last_trip == slot or trip.due_s >= NEVER):
                home_s = max(other_home_s, from_s)
            later_s = extra_s + drone.home_s - home_s
            rise = _time_rise(instance, weights, room, drone.finish_s, drone.finish_s + later_s)
            if rise < best.rise:
                kg_seconds = trip.kg_seconds + site.demand_kg * (elapsed_s + to_s)
                kg_seconds += aboard_kg * extra_s
                price = trip_price(instance, fleet, load_kg, trip.duration_s + extra_s, kg_seconds)
                rise += _money_rise(price - trip.price, room, weights)
                if price < NEVER and rise < best.rise:
                    if min(trip.due_s, site.deadline_s) < NEVER:
                        length_s = trip.length_s + extra_s
                        due_s = _latest_start(instance, solution, slot, visit, position) + length_s
                        late_s = _lateness_rise(solution, wide(trip.drone), slot, length_s, due_s)
                        rise += weights.per_late_s * late_s
                    if rise < best.rise and uniform(kit.dice) > _BLINK_CHANCE:
                        best = _Place(rise, wide(trip.drone), slot, position)
            here, elapsed_s = after, elapsed_s + leg_s
            aboard_kg -= instance.sites[after].demand_kg
    return best


@kernel
def _insert(instance: Instance, solution: Solution, visit: int, place: _Place) -> None:
    slot, counts = place.slot, solution.counts[0]
    if slot < 0:
        slot = 0
        while solution.trips[slot].stops:
            slot += 1
        counts.slots = max(counts.slots, slot + 1)
        enlist_trip(solution, slot, place.drone)
    trip, stops = solution.trips[slot], solution.stops[slot]
    for position in range(trip.stops, place.position, -1):
        stops[position] = stops[position - 1]
    stops[place.position] = visit
    trip.stops += 1
    solution.trip_of[visit] = slot
    refresh(instance, solution, slot)


@kernel
def recreate(
    instance: Instance,
    solution: Solution,
    weights: Weights,
    kit: Kit,
    finish_s: float,
) -> None:
    """Drones may work until ``finish_s`` at no extra charge. A visit that fits nowhere waits."""
    _sort_waiting(instance, solution, kit.dice, kit.keys)
    counts = solution.counts[0]
    count, counts.waiting = counts.waiting, 0
    per_later_s = weights.balance * len(solution.drones)
    opens_trip = uniform(kit.dice) < _NEW_TRIP_CHANCE
    for index in range(count):
        visit, cost = wide(solution.waiting[index]), 0.0
        for drone in solution.drones:
            finish_s, cost = max(finish_s, drone.finish_s), cost + drone.cost
        room = _Room(finish_s, max(0.0, instance.budget - cost), per_later_s)
        place = _best_new_trip(instance, solution, weights, room, visit)
        if index or not opens_trip or place.drone < 0:
            place = _best_insertion(instance, solution, weights, room, kit, visit, place)
        if place.drone >= 0:
            _insert(instance, solution, visit, place)
        else:
            solution.waiting[counts.waiting] = visit
            counts.waiting += 1
