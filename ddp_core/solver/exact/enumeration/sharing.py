"""Share one choice of trips among drones: each is flown before some drone's last trip.

This is bin packing, so the ways can be countless. The search counts its effort, and can pause.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import TOLERANCE
from ddp_core.kernels.jit import Records, inlined, record, wide

PAUSED, FOUND, EXHAUSTED = range(3)

_EARLIER = record(
    work_s="f8",
    latest_s="f8",
    found_s="f8",  # its drone's finish without it
    trip="i4",
    fleet="i4",
    drone="i4",  # -1 until it has one
)
_DRONE = record(finish_s="f8", alone_s="f8", trip="i4", fleet="i4")  # with its last trip
_TALLY = record(earlier="i8", drones="i8", turn="i8")


class Sharing(NamedTuple):
    earlier: Records  # the trips that another follows, longest first
    drones: Records
    tally: Records  # ``turn`` is the earlier trip to move next


def new_sharing(most_trips: int) -> Sharing:
    return Sharing(
        np.zeros(most_trips, _EARLIER), np.zeros(most_trips, _DRONE), np.zeros(1, _TALLY)
    )


def shared_days(sharing: Sharing) -> list[list[int]]:
    """Each drone's trips, once a way is FOUND."""
    tally = sharing.tally[0]
    days = [[trip] for trip in sharing.drones["trip"][: tally["drones"]].tolist()]
    for trip, drone in sharing.earlier[["trip", "drone"]][: tally["earlier"]].tolist():
        days[drone].append(trip)
    return days


@inlined
def clear(sharing: Sharing) -> None:
    tally = sharing.tally[0]
    tally.earlier = tally.drones = tally.turn = 0


@inlined
def add_trip(sharing: Sharing, index: int, trip: Records, is_last: bool) -> None:
    tally, earlier = sharing.tally[0], sharing.earlier
    if is_last:
        drone = sharing.drones[tally.drones]
        drone.finish_s = drone.alone_s = trip.work_s
        drone.trip, drone.fleet, tally.drones = index, trip.fleet, tally.drones + 1
        return
    place, tally.earlier = tally.earlier, tally.earlier + 1
    while place and earlier[place - 1].work_s < trip.work_s:
        earlier[place] = earlier[place - 1]
        place -= 1
    new = earlier[place]
    new.work_s, new.latest_s = trip.work_s, trip.latest_s
    new.trip, new.fleet, new.drone = index, trip.fleet, -1


@inlined
def _has_room(sharing: Sharing, finish_s: float) -> bool:
    """For the trips from this turn on, by their time and by their number."""
    tally, needed_s, room_s, places = sharing.tally[0], 0.0, 0.0, 0.0
    for turn in range(tally.turn, tally.earlier):
        needed_s += sharing.earlier[turn].work_s
    shortest_s = max(sharing.earlier[tally.earlier - 1].work_s, TOLERANCE)
    for drone in sharing.drones[: tally.drones]:
        # The finish may have fallen since the drone was given its trips.
        if drone.finish_s > max(finish_s, drone.alone_s):
            return False
        left_s = finish_s + TOLERANCE - drone.finish_s
        if left_s >= shortest_s:
            room_s, places = room_s + left_s, places + np.floor(left_s / shortest_s)
    by_number = places >= tally.earlier - tally.turn or shortest_s <= TOLERANCE
    return by_number and room_s + TOLERANCE >= needed_s


@inlined
def _first_drone(sharing: Sharing) -> int:
    """Like trips take their drones in rising order."""
    turn = sharing.tally[0].turn
    trip, before = sharing.earlier[turn], sharing.earlier[max(turn - 1, 0)]
    same_times = trip.work_s == before.work_s and trip.latest_s == before.latest_s
    return wide(before.drone if turn and same_times and trip.fleet == before.fleet else 0)


@inlined
def _is_symmetric(sharing: Sharing, index: int) -> bool:
    """Whether a drone before it is of its kind and just as busy."""
    drone, found = sharing.drones[index], False
    for other in sharing.drones[:index]:
        found |= other.finish_s == drone.finish_s and other.fleet == drone.fleet
    return found


@inlined
def next_sharing(
    sharing: Sharing, finish_s: float, has_windows: bool, effort: int
) -> tuple[int, int]:
    """Move on to the next way within the finish. Returns the outcome and the effort left.

    Of ways that differ only by swapping like trips or like drones, the first is tried. Under
    windows, drones that are as busy as each other may still differ in what they can take on.
    """
    tally = sharing.tally[0]
    while tally.turn >= 0:
        if tally.turn == tally.earlier:
            tally.turn -= 1
            return FOUND, effort
        if effort <= 0:
            return PAUSED, effort
        effort -= tally.earlier + tally.drones
        trip, first = sharing.earlier[tally.turn], _first_drone(sharing)
        if trip.drone >= 0:
            sharing.drones[trip.drone].finish_s, first = trip.found_s, trip.drone + 1
        trip.drone = -1
        for index in range(first, tally.drones * _has_room(sharing, finish_s)):
            drone = sharing.drones[index]
            fits = drone.fleet == trip.fleet and drone.finish_s + trip.work_s <= finish_s
            if fits and (has_windows or not _is_symmetric(sharing, index)):
                trip.drone, trip.found_s = index, drone.finish_s
                drone.finish_s += trip.work_s
                break
        tally.turn += 1 if trip.drone >= 0 else -1
    return EXHAUSTED, effort
