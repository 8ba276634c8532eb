"""The solution that the search edits.

A drone holds a set of trips. Their order follows from the set: earliest due first, and last
the trip with the longest way home that is still on time there.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.jit import Ints, Records, kernel, record, wide
from ddp_core.solver.routing import Route, Stops
from ddp_core.solver.trips import measure_trip

TRIP = record(
    stops="i4",
    drone="i4",
    fleet="i4",
    changed="i4",
    load_kg="f8",
    duration_s="f8",
    kg_seconds="f8",
    home_s="f8",
    length_s="f8",  # with the turnaround
    due_s="f8",  # the latest take-off plus the length
    price="f8",
)
DRONE = record(
    fleet="i4",
    trips="i4",
    last_trip="i4",
    changed="i4",
    length_s="f8",
    home_s="f8",
    next_home_s="f8",  # the way home if another trip flew last
    finish_s="f8",
    late_s="f8",
    cost="f8",
    squared_loads="f8",
)
COUNTS = record(slots="i8", waiting="i8")


class Solution(NamedTuple):
    stops: Ints  # [trip, position]
    trips: Records  # slots; one with no stops is free
    drones: Records
    flown: Ints  # [drone, position]: its trips, earliest due first
    trip_of: Ints  # [visit]; -1 while it waits
    waiting: Ints
    counts: Records


def new_solution(
    instance: Instance, fleets: Sequence[int], days: Sequence[Sequence[Route]] = ()
) -> Solution:
    """A solution with a drone for each of ``fleets``. Visits that find no drone wait."""
    size = instance.size
    solution = Solution(
        stops=np.zeros((size + 1, instance.most_stops), np.int32),
        trips=np.zeros(size + 1, TRIP),
        drones=np.zeros(len(fleets), DRONE),
        flown=np.zeros((len(fleets), size + 1), np.int32),
        trip_of=np.full(size + 1, -1, np.int32),
        waiting=np.zeros(size, np.int32),
        counts=np.zeros(1, COUNTS),
    )
    solution.drones["fleet"] = fleets
    idle, slot = list(range(len(fleets))), 0
    for day in days:
        drone = next((d for d in idle if fleets[d] == day[0].fleet), None)
        if drone is None:
            continue
        idle.remove(drone)
        for route in day:
            solution.stops[slot, : len(route.stops)] = route.stops
            solution.trips["stops"][slot], solution.trips["drone"][slot] = len(route.stops), drone
            solution.trip_of[list(route.stops)] = slot
            slot += 1
    waiting = np.flatnonzero(solution.trip_of[1:] < 0) + 1
    solution.waiting[: len(waiting)] = waiting
    solution.counts[0] = (slot, len(waiting))
    refresh_all(instance, solution)
    return solution


def trips_of(solution: Solution) -> list[tuple[int, int, Stops]]:
    """Each trip as its drone, fleet entry and stops."""
    used = int(solution.counts["slots"][0])
    heads = solution.trips[["drone", "fleet", "stops"]][:used].tolist()
    rows = solution.stops[:used].tolist()
    return [(d, f, tuple(row[:n])) for (d, f, n), row in zip(heads, rows, strict=True) if n]


@kernel
def refresh_trip(instance: Instance, solution: Solution, slot: int) -> None:
    trip = solution.trips[slot]
    drone = solution.drones[trip.drone]
    trip.changed = drone.changed = 1
    trip.fleet = drone.fleet
    trip.load_kg, trip.duration_s, trip.kg_seconds, trip.home_s, latest_s, trip.price = (
        measure_trip(instance, wide(trip.fleet), solution.stops[slot, : trip.stops])
    )
    trip.length_s = trip.duration_s + instance.fleet[trip.fleet].turnaround_s
    trip.due_s = latest_s + trip.length_s if latest_s < NEVER else NEVER


@kernel
def enlist_trip(solution: Solution, slot: int, index: int) -> None:
    """Give a trip to a drone. Both need a refresh afterwards."""
    drone = solution.drones[index]
    solution.trips[slot].drone = index
    solution.flown[index, drone.trips] = slot
    drone.trips += 1


@kernel
def refresh_drone(instance: Instance, solution: Solution, index: int) -> None:
    """Drop the trips that are empty or have moved away, then total the rest."""
    drone, flown, trips = solution.drones[index], solution.flown[index], solution.trips
    count = 0
    for listed in range(drone.trips):
        slot = flown[listed]
        if trips[slot].stops == 0 or trips[slot].drone != index:
            continue
        position = count
        while position and trips[flown[position - 1]].due_s > trips[slot].due_s:
            flown[position] = flown[position - 1]
            position -= 1
        flown[position] = slot
        count += 1
    length_s = late_s = cost = squared_loads = home_s = next_home_s = 0.0
    for position in range(count):
        trip = trips[flown[position]]
        length_s += trip.length_s
        late_s += max(0.0, length_s - trip.due_s)
        cost += trip.price
        squared_loads += trip.load_kg**2
    drone.last_trip, drone.squared_loads = -1, squared_loads
    for position in range(count):
        trip = trips[flown[position]]
        if length_s <= trip.due_s + 1e-9 or position == count - 1:
            if trip.home_s >= home_s:
                next_home_s, home_s, drone.last_trip = home_s, trip.home_s, flown[position]
            else:
                next_home_s = max(next_home_s, trip.home_s)
    entry = instance.fleet[drone.fleet]
    drone.trips, drone.changed, drone.length_s, drone.late_s = count, 1, length_s, late_s
    drone.home_s, drone.next_home_s = home_s, next_home_s
    drone.finish_s = length_s - entry.turnaround_s - home_s if count else 0.0
    drone.cost = cost + entry.price if count else 0.0


@kernel
def refresh(instance: Instance, solution: Solution, slot: int) -> None:
    refresh_trip(instance, solution, slot)
    refresh_drone(instance, solution, wide(solution.trips[slot].drone))


@kernel
def refresh_all(instance: Instance, solution: Solution) -> None:
    for slot in range(solution.counts[0].slots):
        enlist_trip(solution, slot, wide(solution.trips[slot].drone))
        refresh(instance, solution, slot)


@kernel
def copy_changes(edited: Solution, source: Solution, target: Solution, everything: bool) -> None:
    """Copy what has changed in ``edited``, which is the source to keep it, the target to undo."""
    for slot in range(max(source.counts[0].slots, target.counts[0].slots)):
        if everything or edited.trips[slot].changed:
            edited.trips[slot].changed = 0
            target.trips[slot] = source.trips[slot]
            for position in range(source.trips[slot].stops):
                visit = target.stops[slot, position] = source.stops[slot, position]
                target.trip_of[visit] = slot
    for index in range(len(source.drones)):
        if everything or edited.drones[index].changed:
            edited.drones[index].changed = 0
            target.drones[index] = source.drones[index]
            for position in range(source.drones[index].trips):
                target.flown[index, position] = source.flown[index, position]
    target.counts[0] = source.counts[0]
    for position in range(source.counts[0].waiting):
        visit = target.waiting[position] = source.waiting[position]
        target.trip_of[visit] = -1
