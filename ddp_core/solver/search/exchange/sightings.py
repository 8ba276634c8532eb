"""The flyable trips that a run passes through. Good plans are mostly made of the frequent ones."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import TOLERANCE
from ddp_core.kernels.jit import Ints, Records, inlined, record
from ddp_core.solver.auto.frequent import Sighting
from ddp_core.solver.search.exchange.packing import DRAFTS, Packing

SIGHTED_EVERY = 1000  # steps
_SIGHTED = record(key="i8", work_s="f8", fleet="i4", last="i4")


class Sightings(NamedTuple):
    trips: Records
    stops: Ints  # [trip, position]
    filled: Ints
    keys: Records  # [visit]: random numbers, whose sum tells sets of visits apart


def new_sightings(packing: Packing, steps: int) -> Sightings:
    rows, sites = steps // SIGHTED_EVERY * len(packing.trips), len(packing.trip_of)
    keys = 4 * np.random.default_rng(0).integers(2**52, size=sites)
    stops = np.zeros((rows, packing.stops.shape[1]), np.int32)
    return Sightings(np.zeros(rows, _SIGHTED), stops, np.zeros(1, np.int32), keys)


@inlined
def note_sound_trips(packing: Packing, sightings: Sightings) -> None:
    for row in range(DRAFTS, len(packing.trips)):
        trip, index = packing.trips[row], sightings.filled[0]
        if max(trip.overload_kg, trip.lacking_kg, trip.aloft_s) < TOLERANCE / 10:
            noted = sightings.trips[index]
            noted.fleet, noted.last = packing.drones[trip.drone].fleet, trip.last
            noted.work_s = trip.delivered_s if trip.last else trip.length_s
            noted.key = trip.last + noted.fleet * sightings.keys[0]
            for position in range(trip.stops):
                visit = sightings.stops[index, position] = packing.stops[row, position + 1]
                noted.key += sightings.keys[visit]
            sightings.filled[0] += 1


def tallied(sightings: Sightings, cap_s: float) -> Iterator[tuple[int, Sighting]]:
    """By key, in the quickest order seen, those whose work is below the cap.

    A trip that several runs saw should outweigh one that a single run was stuck with.
    """
    trips = sightings.trips[: sightings.filled[0]]
    rows = np.flatnonzero(trips["work_s"] < cap_s)
    rows = rows[np.argsort(trips["work_s"][rows], kind="stable")]
    _, firsts, counts = np.unique(trips["key"][rows], return_index=True, return_counts=True)
    found = zip(
        trips[rows[firsts]].tolist(),
        sightings.stops[rows[firsts]].tolist(),
        counts.tolist(),
        strict=True,
    )
    for (key, work_s, fleet, last), stops, count in found:
        yield key, Sighting(count**0.5, work_s, fleet, bool(last), tuple(filter(None, stops)))
