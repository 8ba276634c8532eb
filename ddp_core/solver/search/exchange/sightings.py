"""The flyable trips that a run passes through. Good plans are mostly made of the frequent ones."""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import TOLERANCE
from ddp_core.kernels.jit import Ints, Records, inlined
from ddp_core.solver.auto.frequent import SIGHTED, Seen
from ddp_core.solver.search.exchange.packing import DRAFTS, Packing

SIGHTED_EVERY = 1000  # steps


class Sightings(NamedTuple):
    trips: Records
    stops: Ints  # [trip, position]
    filled: Ints

    @property
    def seen(self) -> Seen:
        return Seen(self.trips[: self.filled[0]], self.stops[: self.filled[0]])


def new_sightings(packing: Packing, steps: int) -> Sightings:
    rows = steps // SIGHTED_EVERY * len(packing.trips)
    stops = np.zeros((rows, packing.stops.shape[1]), np.int32)
    return Sightings(np.zeros(rows, SIGHTED), stops, np.zeros(1, np.int32))


@inlined
def note_sound_trips(packing: Packing, sightings: Sightings) -> None:
    for row in range(DRAFTS, len(packing.trips)):
        trip, index = packing.trips[row], sightings.filled[0]
        if max(trip.overload_kg, trip.lacking_kg, trip.aloft_s) < TOLERANCE / 10:
            noted = sightings.trips[index]
            noted.fleet, noted.last = packing.drones[trip.drone].fleet, trip.last
            noted.earliest_s, noted.latest_s = trip.earliest_s, trip.latest_s
            noted.delivered_s, noted.length_s = trip.delivered_s, trip.length_s
            noted.price, noted.weight = trip.price, 1.0
            for position in range(trip.stops):
                sightings.stops[index, position] = packing.stops[row, position + 1]
            sightings.filled[0] += 1
