"""A fixed number of trips that serve every visit, and may break any limit at a charge.

Rows 0 and 1 of the trips and of the drones are drafts: the step that is being tried.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.day import TripTiming
from ddp_core.kernels.jit import Floats, Ints, Records, fields_of, inlined, record
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Stops

# Each drone's fleet entry and trips.
Flights = list[tuple[int, list[Stops]]]

DRAFTS = 2
TRIP = record(
    row="i4",  # of the trip that a draft would replace
    stops="i4",
    drone="i4",
    last="i4",
    load_kg="f8",
    battery_kg="f8",
    price="f8",
    overload_kg="f8",  # that the drone cannot lift
    lacking_kg="f8",  # of battery, for its energy
    aloft_s="f8",  # beyond the endurance and the time aboard
    per_overload_kg="f8",
    per_lacking_kg="f8",
    charge="f8",
    **fields_of(TripTiming),
)
DRONE = record(
    row="i4",
    fleet="i4",
    entry="i4",
    trips="i4",
    busy_s="f8",
    waiting_s="f8",
    finish_s="f8",
    late_s="f8",
    per_overtime_s="f8",
    per_late_s="f8",
    charge="f8",
)
# What heavier and dearer batteries may still take from the whole plan.
SPARE = record(kg="f8", money="f8")


class Packing(NamedTuple):
    stops: Ints  # [trip, position]: the base, its visits, and the base
    trips: Records
    drones: Records
    flown: Ints  # [drone, place]: its trips in order
    trip_of: Ints  # [visit]
    position_of: Ints  # [visit]
    loads_kg: Floats  # [trip, position]: up to and with that visit
    times_s: Floats  # [trip, position]: since take-off
    spare: Records


def new_packing(instance: Instance, days: Flights) -> Packing:
    """Its trips and drones are yet to be measured and charged."""
    trips = [(drone, stops) for drone, (_, day) in enumerate(days, DRAFTS) for stops in day]
    rows, longest = DRAFTS + len(trips), max(instance.most_stops(), *(len(s) for _, s in trips))
    packing = Packing(
        np.zeros((rows, longest + 3), np.int32),
        np.zeros(rows, TRIP),
        np.zeros(DRAFTS + len(days), DRONE),
        np.zeros((DRAFTS + len(days), len(trips) + 1), np.int32),
        np.zeros(instance.size + 1, np.int32),
        np.zeros(instance.size + 1, np.int32),
        np.zeros((rows, longest + 3)),
        np.zeros((rows, longest + 3)),
        np.zeros(1, SPARE),
    )
    drones, fleets = packing.drones, [fleet for fleet, _ in days]
    drones["row"], packing.trips["row"] = range(len(drones)), range(rows)
    drones["fleet"][DRAFTS:], drones["entry"][DRAFTS:] = fleets, instance.fleet["entry"][fleets]
    for row, (drone, stops) in enumerate(trips, DRAFTS):
        packing.stops[row, 1 : len(stops) + 1] = stops
        packing.trips[["stops", "drone"]][row] = len(stops), drone
        packing.flown[drone, drones["trips"][drone]] = row
        drones["trips"][drone] += 1
    return packing


def days_in(packing: Packing) -> Flights:
    sizes, rows = packing.trips["stops"].tolist(), packing.stops.tolist()
    drones = packing.drones[["row", "fleet", "trips"]][DRAFTS:].tolist()
    return [
        (fleet, [tuple(rows[row][1 : sizes[row] + 1]) for row in packing.flown[drone, :trips]])
        for drone, fleet, trips in drones
    ]


@inlined
def copy_trip(source: Packing, row: int, target: Packing, to_row: int) -> None:
    target.trips[to_row] = source.trips[row]
    for position in range(1, source.trips[row].stops + 2):
        target.stops[to_row, position] = source.stops[row, position]


@inlined
def copy_drone(source: Packing, row: int, target: Packing, to_row: int) -> None:
    target.drones[to_row] = source.drones[row]
    for place in range(source.drones[row].trips):
        target.flown[to_row, place] = source.flown[row, place]
