"""The steps of a packing. Each writes drafts, and says whether they are worth charging in full."""

from typing import NamedTuple

import numpy as np

from ddp_core.kernels.jit import Floats, Ints, Records, inlined, wide
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.stop_rows import cheapest_place, insert
from ddp_core.solver.search.exchange.charging import Terms
from ddp_core.solver.search.exchange.packing import DRAFTS, Packing, copy_drone, copy_trip
from ddp_core.solver.search.rng import Rng, below, uniform
from ddp_core.solver.search.ruin import rearrange
from ddp_core.solver.search.solution import earliest_finish_s

_LONGEST_GIVEN, _LONGEST_TAKEN = 2.9, 5  # visits; most strings given have one
_NEAREST_TRIED, _TRIES = 32, 2
_MISMATCH = 0.06  # of a full load, either way
_SWAP_CHANCE = 0.7


class Piece(NamedTuple):
    """The visits of a trip from position ``first`` until ``end``."""

    row: int
    first: int
    end: int
    load_kg: float


@inlined
def _piece(packing: Packing, row: int, first: int, end: int) -> Piece:
    return Piece(row, first, end, packing.loads_kg[row, end - 1] - packing.loads_kg[row, first - 1])


@inlined
def _string_around(packing: Packing, visit: int, rng: Rng) -> Piece:
    row, position = wide(packing.trip_of[visit]), wide(packing.position_of[visit])
    size = 1 + int(_LONGEST_GIVEN * uniform(rng) ** 2)
    first = max(1, position - below(rng, size))
    return _piece(packing, row, first, min(first + size, packing.trips[row].stops + 1))


@inlined
def _string_weighing(packing: Packing, visit: int, load_kg: float, rng: Rng) -> Piece:
    """From the visit on, one way or the other, for as long as that brings it nearer this load."""
    row, position = wide(packing.trip_of[visit]), wide(packing.position_of[visit])
    loads, stops = packing.loads_kg[row], wide(packing.trips[row].stops)
    backwards, size = uniform(rng) < 0.5, 0
    way, edge = 1 - 2 * backwards, position - 1 + backwards
    room = position if backwards else stops + 1 - position
    # A fixed count of turns, without a branch to guess wrong.
    for turn in range(_LONGEST_TAKEN):
        at = edge + way * min(turn, room - 1)
        halfway_kg = way * ((loads[np.uint64(at)] + loads[np.uint64(at + way)]) / 2 - loads[edge])
        size += (halfway_kg < load_kg) & (turn < room)
    first = position - backwards * (size - 1)
    return _piece(packing, row, first, first + size)


@inlined
def _overload_rise(instance: Instance, packing: Packing, out: Piece, into: Piece) -> float:
    """At least, with the lightest battery."""
    trip = packing.trips[out.row]
    most_kg = instance.fleet[packing.drones[trip.drone].fleet].max_load_kg
    overload_kg = max(0.0, trip.load_kg - out.load_kg + into.load_kg - most_kg)
    return trip.per_overload_kg * overload_kg - trip.charge


@inlined
def _without_s(times: Floats, packing: Packing, out: Piece) -> float:
    """How much later the trip's work ends without the piece: 0 or less."""
    stops, times_s = packing.stops[out.row], packing.times_s[out.row]
    before, after = np.uint32(stops[out.first - 1]), np.uint32(stops[out.end])
    bridge_s = times[before, after] * ((after > 0) | (packing.trips[out.row].last == 0))
    return bridge_s - (times_s[out.end] - times_s[out.first - 1])


@inlined
def _day_rise(drone: Records, terms: Terms, later_s: float) -> float:
    """At least, since all lateness may end."""
    finish_s = earliest_finish_s(drone, later_s)
    return later_s + drone.per_overtime_s * max(0.0, finish_s - terms.target_s) - drone.charge


@inlined
def _days_rise(one: Records, one_s: float, other: Records, other_s: float, terms: Terms) -> float:
    same = one.row == other.row
    return _day_rise(one, terms, one_s + same * other_s) + (not same) * _day_rise(
        other, terms, other_s
    )


@inlined
def _draft(times: Floats, packing: Packing, draft: int, out: Piece, into: Piece) -> float:
    """Put each visit of one piece where it adds least time to the other's trip. Returns the sum."""
    source, stops, trip = packing.stops[out.row], packing.stops[draft], packing.trips[out.row]
    removed, added_s = out.end - out.first, 0.0
    size = trip.stops - removed
    for position in range(1, size + 2):
        stops[position] = source[position + removed * (position >= out.first)]
    for taken in range(into.first, into.end):
        visit = wide(packing.stops[into.row, taken])
        extra_s, place = cheapest_place(times, stops, size, visit, wide(trip.last))
        insert(stops, size, visit, place)
        size, added_s = size + 1, added_s + extra_s
    return added_s


@inlined
def _open(packing: Packing, row: int, other: int) -> None:
    """Make the drafts these trips and their drones, but for the trips' stops."""
    trips = packing.trips
    trips[0], trips[1] = trips[row], trips[other]
    copy_drone(packing, wide(trips[0].drone), packing, wide(0))
    copy_drone(packing, wide(trips[1].drone), packing, wide(1))


@inlined
def _exchange(
    instance: Instance, packing: Packing, terms: Terms, given: Piece, taken: Piece, most: float
) -> bool:
    """Cheap tests come first: few exchanges could raise the score by ``most`` or less."""
    giver, taker = packing.trips[given.row], packing.trips[taken.row]
    one, other = packing.drones[giver.drone], packing.drones[taker.drone]
    most -= _overload_rise(instance, packing, given, taken)
    most -= _overload_rise(instance, packing, taken, given)
    gives, takes = given.end - given.first, taken.end - taken.first
    sizes = (giver.stops - gives + takes, taker.stops - takes + gives)
    times, other_times = instance.times[one.entry], instance.times[other.entry]
    giver_s, taker_s = _without_s(times, packing, given), _without_s(other_times, packing, taken)
    to_giver_s = takes * instance.fleet[one.fleet].stop_s
    to_taker_s = gives * instance.fleet[other.fleet].stop_s
    rise = _days_rise(one, giver_s + to_giver_s, other, taker_s + to_taker_s, terms)
    if (rise > most) | (sizes[0] == 0) | (max(sizes) + 2 > packing.stops.shape[1]):
        return False
    taker_s += _draft(other_times, packing, wide(1), taken, given)
    if _days_rise(one, giver_s + to_giver_s, other, taker_s, terms) > most:
        return False
    giver_s += _draft(times, packing, wide(0), given, taken)
    if _days_rise(one, giver_s, other, taker_s, terms) > most:
        return False
    _open(packing, given.row, taken.row)
    packing.trips[0].stops, packing.trips[1].stops = sizes
    return True


@inlined
def exchange_strings(
    instance: Instance, packing: Packing, terms: Terms, neighbours: Ints, rng: Rng, most: float
) -> bool:
    """A string around some visit, for the first that may do of a few on trips nearby."""
    near = neighbours[below(rng, len(neighbours))]
    given = _string_around(packing, wide(near[0]), rng)
    for _ in range(_TRIES):
        other = wide(near[below(rng, min(len(near), _NEAREST_TRIED))])
        if packing.trip_of[other] != given.row:
            load_kg = given.load_kg + _MISMATCH * terms.full_kg * (2 * uniform(rng) - 1)
            taken = _string_weighing(packing, other, load_kg, rng)
            if _exchange(instance, packing, terms, given, taken, most):
                return True
    return False


@inlined
def reorder_stops(packing: Packing, neighbours: Ints, rng: Rng) -> bool:
    """Reverse a trip or a stretch of it, or move one end of the stretch to the other."""
    row = wide(packing.trip_of[neighbours[below(rng, len(neighbours)), 0]])
    size, kind = wide(packing.trips[row].stops), below(rng, 5)
    one, other = 1 + below(rng, size), 1 + below(rng, size)
    first, last = (1, size) if kind == 4 else (min(one, other), max(one, other))
    if first == last:
        return False
    _open(packing, row, row)
    copy_trip(packing, row, packing, wide(0))
    rearrange(packing.stops[0], first, last, (2 - kind) * (kind < 2))
    return True


@inlined
def _place_of(packing: Packing, drone: int, row: int) -> int:
    place = 0
    while packing.flown[drone, place] != row:
        place += 1
    return place


@inlined
def trade_places(packing: Packing, rng: Rng) -> bool:
    """Two trips swap their places in the days, or one goes next to the other."""
    trips, drones, flown = packing.trips, packing.drones, packing.flown
    row, other = DRAFTS + below(rng, len(trips) - DRAFTS), DRAFTS + below(rng, len(trips) - DRAFTS)
    if row == other:
        return False
    _open(packing, row, other)
    copy_trip(packing, row, packing, wide(0))
    copy_trip(packing, other, packing, wide(1))
    taker = wide(trips[0].drone != trips[1].drone)
    place, trips[0].drone = _place_of(packing, wide(0), row), trips[1].drone
    if drones[0].trips == 1 or uniform(rng) < _SWAP_CHANCE:
        flown[taker, _place_of(packing, taker, other)] = row
        flown[0, place], trips[1].drone = other, drones[0].row
        return True
    drones[0].trips -= 1
    for later in range(place, drones[0].trips):
        flown[0, later] = flown[0, later + 1]
    place = _place_of(packing, taker, other) + below(rng, wide(2))
    for later in range(drones[taker].trips, place, -1):
        flown[taker, later] = flown[taker, later - 1]
    flown[taker, place] = row
    drones[taker].trips += 1
    return True
