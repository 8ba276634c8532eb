"""Trips that differ from likely ones by a visit more, a visit fewer, or one for another.

A better plan often lacks only one or two such trips, which the search never passed through.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Floats, Ints, inlined, kernel, wide
from ddp_core.solver.auto.frequent import SIGHTED, Seen
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.trips import summarise
from ddp_core.solver.recombination.likelihood import Likely

_VARIED_TRIPS, _MOST_VARIANTS = 600, 20_000
# A variant must be as likely as the trip of this rank, and have this share.
_RIVALS, _LEAST_SHARE = 3000, 1e-4


class Leeway(NamedTuple):
    """The logarithm of a variant's share follows from its trip's."""

    worth: Floats  # [site]
    per_work_s: Floats  # [trip]
    most_loss: Floats  # [trip]
    most_later_s: Floats  # [trip]


def variants_of(instance: Instance, likely: Likely, cap_s: float) -> Seen:
    """Those of the likeliest trips that can be flown within the cap, and would be likely too."""
    first, least = np.s_[:_VARIED_TRIPS], max(likely.shares[:_RIVALS][-1], _LEAST_SHARE)
    seen, most_loss = likely.seen.only(first), np.log(likely.unseen_shares[first] / least)
    leeway = Leeway(likely.worth, likely.per_work_s, most_loss, cap_s - seen.work_s)
    stops = np.zeros((_MOST_VARIANTS, seen.sizes.max() + 1), np.int32)
    found = Seen(np.zeros(len(stops), SIGHTED), stops)
    return found.only(np.s_[: _vary(instance, seen, leeway, found, stops[0].copy())])


@inlined
def _detour_s(times: Floats, before: int, visit: int, after: int, last: int) -> float:
    onwards_s = times[visit, after] - times[before, after]
    return times[before, visit] + onwards_s * (after > 0 or not last)


@inlined
def _cheapest_place(times: Floats, rest: Ints, visit: int, last: int) -> tuple[float, int]:
    """``rest`` ends with the base. Site 0 stands for no visit."""
    if visit == 0:
        return 0.0, len(rest) - 1
    least_s, best, before = np.inf, 0, 0
    for place in range(len(rest)):
        detour_s = _detour_s(times, before, visit, wide(rest[place]), last)
        best, least_s = place if detour_s < least_s else best, min(detour_s, least_s)
        before = wide(rest[place])
    return least_s, best


@inlined
def _note(instance: Instance, found: Seen, row: int, rest: Ints, visit: int, place: int) -> bool:
    """Fill in the row with the visit at this place. Returns whether that can be flown."""
    trip, stops = found.trips[row], found.stops[row]
    for position in range(len(stops)):
        kept = min(position - (position > place), len(rest) - 1)
        stops[position] = visit if position == place else rest[kept]
    _, timing, trip.price = summarise(instance, wide(trip.fleet), stops[: len(rest) - (visit == 0)])
    trip.earliest_s, trip.latest_s, trip.delivered_s, trip.length_s = timing
    return trip.price < NEVER and trip.earliest_s <= trip.latest_s + TOLERANCE


@inlined
def _copy_without(stops: Ints, gap: int, rest: Ints) -> None:
    """All but the one at ``gap``, if there is one, and then the base."""
    kept = 0
    for position in range(len(stops)):
        rest[kept] = stops[position]
        kept += position != gap
    rest[kept] = 0


@kernel
def _vary(instance: Instance, seen: Seen, leeway: Leeway, found: Seen, scratch: Ints) -> int:
    """Returns how many rows it filled."""
    filled, sites = 0, instance.sites
    for row in range(len(seen.trips)):
        trip, stops, size = seen.trips[row], seen.stops[row], 0
        group, last = instance.fleet[trip.fleet], wide(trip.last)
        times, room_kg = instance.times[group.entry], group.max_load_kg + TOLERANCE
        while size < len(stops) and stops[size]:
            room_kg, size = room_kg - sites[stops[size]].load_kg, size + 1
        for gap in range(size + 1):
            rest, dropped, saved_s = scratch[: size + (gap == size)], 0, 0.0
            _copy_without(stops[:size], gap, rest)
            if gap < size:
                dropped = wide(stops[gap])
                saved_s = _detour_s(times, wide(rest[gap - 1]), dropped, wide(rest[gap]), last)
            # Adding site 0 only drops, which must change the trip and leave it a stop.
            for added in range(dropped == 0 or size == 1, len(sites)):
                is_heavy = sites[added].load_kg > room_kg + sites[dropped].load_kg
                if is_heavy or added in stops[:size]:
                    continue
                detour_s, place = _cheapest_place(times, rest, added, last)
                loss = leeway.worth[dropped] - leeway.worth[added]
                loss += leeway.per_work_s[row] * (detour_s - saved_s)
                if loss <= leeway.most_loss[row] and detour_s - saved_s <= leeway.most_later_s[row]:
                    found.trips[filled] = trip
                    filled += _note(instance, found, filled, rest, added, place)
                    if filled == len(found.trips):
                        return filled
    return filled
