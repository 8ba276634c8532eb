"""Trips that differ from likely ones by a visit more, a visit fewer, or one for another.

A better plan often lacks only one or two such trips, which the search never passed through.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Floats, Ints, Records, inlined, kernel, wide
from ddp_core.solver.auto.frequent import SIGHTED, Seen, merged
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.stop_rows import cheapest_place, copy_without, detour_s, insert
from ddp_core.solver.model.trips import summarise
from ddp_core.solver.recombination.likelihood import Likely, likely_trips

_VARIED_TRIPS, _MOST_VARIANTS, _KEPT_TRIPS = 600, 20_000, 12_000
# A variant must be as likely as the trip of this rank, and have this share.
_RIVALS, _LEAST_SHARE = 3000, 1e-4


class Leeway(NamedTuple):
    """The logarithm of a variant's share follows from its trip's."""

    worth: Floats  # [site]
    per_work_s: Floats  # [trip]
    most_loss: Floats  # [trip]
    most_later_s: Floats  # [trip]


def with_variants(instance: Instance, likely: Likely) -> Likely | None:
    """The shares again, once variants have taken the place of the least likely trips."""
    parts = [likely.seen.only(np.s_[:_KEPT_TRIPS]), variants_of(instance, likely)]
    return likely_trips(instance, merged(parts, likely.sought.cap_s), likely.sought, likely)


def variants_of(instance: Instance, likely: Likely) -> Seen:
    """Those of the likeliest trips that can be flown within the cap, and would be likely too."""
    first, least = np.s_[:_VARIED_TRIPS], max(likely.shares[:_RIVALS][-1], _LEAST_SHARE)
    seen, most_loss = likely.seen.only(first), np.log(likely.unseen_shares[first] / least)
    leeway = Leeway(likely.worth, likely.per_work_s, most_loss, likely.sought.cap_s - seen.work_s)
    stops = np.zeros((_MOST_VARIANTS, seen.sizes.max() + 1), np.int32)
    found = Seen(np.zeros(len(stops), SIGHTED), stops)
    rows = Seen(seen.trips, np.pad(seen.stops, ((0, 0), (1, 1))))
    spare = np.zeros((2, stops.shape[1] + 2), np.int32)
    return found.only(np.s_[: _vary(instance, rows, leeway, found, spare)])


@inlined
def _note(instance: Instance, found: Seen, index: int, like: Records, row: Ints, size: int) -> bool:
    """Note the row's trip, in the role of ``like``. Returns whether it can be flown."""
    trip, stops = found.trips[index], found.stops[index]
    for position in range(len(stops)):
        stops[position] = row[position + 1] * (position < size)
    trip.fleet, trip.last = like.fleet, like.last
    _, timing, trip.price = summarise(instance, wide(trip.fleet), stops[:size])
    trip.earliest_s, trip.latest_s, trip.delivered_s, trip.length_s = timing
    return trip.price < NEVER and trip.earliest_s <= trip.latest_s + TOLERANCE


@kernel
def _vary(instance: Instance, seen: Seen, leeway: Leeway, found: Seen, spare: Ints) -> int:
    """The base comes before and after the stops of those seen. Returns how many it found."""
    filled, sites, rest, varied = 0, instance.sites, spare[0], spare[1]
    for index in range(len(seen.trips)):
        trip, row, size = seen.trips[index], seen.stops[index], 0
        group, last = instance.fleet[trip.fleet], wide(trip.last)
        times, room_kg = instance.times[group.entry], group.max_load_kg + TOLERANCE
        while row[size + 1]:
            room_kg, size = room_kg - sites[row[size + 1]].load_kg, size + 1
        # Site 0 stands for no visit, whether dropped or added.
        for gap in range(1, size + 2):
            left, dropped, saved_s = copy_without(row, rest, gap, gap + 1), wide(row[gap]), 0.0
            if dropped:
                saved_s = detour_s(times, wide(row[gap - 1]), dropped, wide(row[gap + 1]), last)
            for added in range(dropped == 0 or size == 1, len(sites)):
                is_heavy = sites[added].load_kg > room_kg + sites[dropped].load_kg
                if is_heavy or added in row[1 : size + 1]:
                    continue
                extra_s, place = cheapest_place(times, rest, left, added, last)
                later_s, place = (extra_s - saved_s, place) if added else (-saved_s, left + 1)
                loss = (
                    leeway.worth[dropped] - leeway.worth[added] + leeway.per_work_s[index] * later_s
                )
                if loss <= leeway.most_loss[index] and later_s <= leeway.most_later_s[index]:
                    insert(varied, copy_without(rest, varied, gap, gap), added, place)
                    filled += _note(instance, found, filled, trip, varied, left + (added > 0))
                    if filled == len(found.trips):
                        return filled
    return filled
