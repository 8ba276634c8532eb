"""List every trip whose reduced cost is within a gap. Bit i of a set is visit i + 1.

Paths grow forwards and never repeat a visit. One is kept only while some label from the
pricing could still complete it within the gap.
"""

import math
from typing import NamedTuple

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.flight.trip_summary import AT_BASE, Leg, TripSummary, join
from ddp_core.kernels.jit import (
    Halt,
    Ints,
    Records,
    flag,
    inlined,
    kernel,
    lowest_bit,
    record,
    wide,
)
from ddp_core.solver.bounds.duals import Duals, battery_charge, role_cost
from ddp_core.solver.bounds.joining import EITHER_ROLE, Subproblem, cheapest_partner, least_for_time
from ddp_core.solver.bounds.labels import Labels, bucket_of
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.trips import fly_home, leg_between, store_summary

PATH = record(
    members="i8",
    cost="f8",  # of its visits and its cuts
    # Of its summary, what a path from the base needs when no trip waits.
    load_kg="f8",
    duration_s="f8",
    fixed_kj="f8",
    per_kg_kj="f8",
    latest_s="f8",
    products="i4",
    parent="i4",
    next_alike="i4",  # in the same hash chain
    visit="i2",
    dominated="i2",
)
TRIP = record(
    members="i8",
    reduced_cost="f8",
    work_s="f8",
    load_kg="f8",
    price="f8",
    latest_s="f8",
    listing="i4",
    path="i4",
    fleet="i2",
    last="i2",
)
CURSOR = record(paths="i8", extended="i8", trips="i8")


class Enumeration(NamedTuple):
    paths: Records  # path 0 is the take-off; the one past the last is the draft being tried
    chains: Ints
    trips: Records
    cursor: Records
    arrival: Records  # room for one label
    bits: Ints  # of the neighbourhoods
    gap: float
    cap_s: float
    halt: Halt


@inlined
def _summary(path: Records) -> TripSummary:
    return TripSummary(
        path.load_kg,
        path.duration_s,
        path.fixed_kj,
        path.per_kg_kj,
        0.0,
        0.0,
        path.latest_s,
        math.inf,
        wide(path.products),
    )


@inlined
def _as_good(one: Records, other: Records) -> bool:
    return (
        one.cost <= other.cost + 1e-9
        and one.duration_s <= other.duration_s + 1e-9
        and one.fixed_kj <= other.fixed_kj + 1e-9
        and one.per_kg_kj <= other.per_kg_kj + 1e-9
        and one.latest_s >= other.latest_s - 1e-9
    )


@inlined
def _keep_draft(listing: Enumeration) -> None:
    """Keep the draft unless a path through the same visits to the same end is as good."""
    cursor = listing.cursor[0]
    new = listing.paths[cursor.paths]
    chain = (new.members % len(listing.chains) * 67 + new.visit) % len(listing.chains)
    index = listing.chains[chain]
    while index:
        old = listing.paths[index]
        if old.members == new.members and old.visit == new.visit and not old.dominated:
            if _as_good(old, new):
                return
            old.dominated = _as_good(new, old)
        index = old.next_alike
    new.next_alike, new.dominated, listing.chains[chain] = listing.chains[chain], 0, cursor.paths
    cursor.paths += 1


@inlined
def _list_trip(
    instance: Instance, subproblem: Subproblem, duals: Duals, listing: Enumeration, index: int
) -> None:
    """List the path's trip in each role in which it is within the gap."""
    path, cursor, fleet = listing.paths[index], listing.cursor[0], subproblem.fleet
    whole, timing, price = fly_home(instance, fleet, _summary(path), wide(path.visit))
    battery = battery_charge(instance, duals, fleet, whole)[0]
    for last in range(2 if price < NEVER else 0):
        work_s = timing.delivered_s if last else timing.length_s
        cost = path.cost + battery + role_cost(duals, fleet, 0.0, timing, last)[0]
        wanted = (subproblem.last == last) | (subproblem.last == EITHER_ROLE)
        if wanted and cost <= listing.gap and work_s <= listing.cap_s:
            trip = listing.trips[cursor.trips]
            trip.members, trip.reduced_cost, trip.work_s = path.members, cost, work_s
            trip.load_kg, trip.price, trip.latest_s = path.load_kg, price, timing.latest_s
            trip.path, trip.fleet, trip.last = index, fleet, last
            cursor.trips += 1


@inlined
def _arrive(
    duals: Duals, subproblem: Subproblem, listing: Enumeration, path: Records, leg: Leg, visit: int
) -> Records:
    """The path and one more leg, as a label."""
    label, summary, left = listing.arrival[0], join(_summary(path), leg, AT_BASE), path.members
    store_summary(label.summary, summary)
    label.cost = path.cost + duals.legs[path.visit, visit] + subproblem.per_kj * summary.fixed_kj
    label.cost += subproblem.per_second * summary.duration_s
    label.time_s, label.visit = summary.duration_s, visit
    label.memory = 0
    while left:
        member, left = lowest_bit(left) + 1, left & (left - 1)
        label.memory |= listing.bits[member, visit]
    return label


@kernel
def extend_paths(
    instance: Instance,
    duals: Duals,
    subproblem: Subproblem,
    endings: Labels,
    listing: Enumeration,
    count: int,
) -> bool:
    """Extend the next ``count`` paths, and list their trips. False if halted or out of room."""
    cursor, size, fleet = listing.cursor[0], len(instance.sites) - 1, subproblem.fleet
    for index in range(cursor.extended, min(cursor.extended + count, cursor.paths)):
        is_full = cursor.paths + size >= len(listing.paths) or cursor.trips + 2 > len(listing.trips)
        if is_full or listing.halt[0]:
            return False
        old, cursor.extended = listing.paths[index], index + 1
        if old.dominated:
            continue
        if old.members:
            _list_trip(instance, subproblem, duals, listing, index)
        room_kg = instance.fleet[fleet].max_load_kg + TOLERANCE - old.load_kg
        so_far = old.cost + subproblem.per_kj * old.fixed_kj
        so_far += least_for_time(subproblem, old.duration_s, NEVER)
        for visit in range(1, size + 1):
            if instance.sites[visit].load_kg > room_kg or old.members >> (visit - 1) & 1:
                continue
            leg = leg_between(instance, fleet, wide(old.visit), visit)
            path = join(_summary(old), leg, instance.sites[visit])
            if path.duration_s > listing.cap_s or min(path.latest_s, path.aboard_s) < -TOLERANCE:
                continue
            least = so_far + endings.buckets[visit, bucket_of(endings, room_kg)].least
            least += duals.legs[old.visit, visit] + subproblem.per_second * path.duration_s
            if least >= listing.gap:
                continue
            label = _arrive(duals, subproblem, listing, old, leg, visit)
            if (
                cheapest_partner(
                    instance, duals, subproblem, endings, label, listing.gap, flag(True)
                )[1]
                >= 0
            ):
                new = listing.paths[cursor.paths]
                new.cost = old.cost + duals.legs[old.visit, visit] - duals.visits[visit]
                new.members, new.visit, new.parent = old.members | 1 << (visit - 1), visit, index
                new.load_kg, new.duration_s = path.load_kg, path.duration_s
                new.fixed_kj, new.per_kg_kj = path.fixed_kj, path.per_kg_kj
                new.latest_s, new.products = path.latest_s, path.products
                _keep_draft(listing)
    return True
