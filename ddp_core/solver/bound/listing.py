"""List every trip whose reduced cost is within a gap. Bit i of a set is visit i + 1.

Paths grow forwards and never repeat a visit. One is kept only while some ending from the
pricing could still complete it within the gap.
"""

from typing import NamedTuple

from ddp_core.flight.energy import TOLERANCE
from ddp_core.solver.bound.labelling import Workspace
from ddp_core.solver.bound.master import Duals
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.jit import Ints, Records, kernel, record
from ddp_core.solver.trips import trip_price

PATH = record(
    members="i8",
    earned="f8",  # the duals of its visits
    time_s="f8",
    load_kg="f8",
    kg_seconds="f8",
    latest_start_s="f8",
    parent="i4",
    next_alike="i4",  # in the same hash chain
    visit="i4",
    beaten="i4",
)
TRIP = record(
    members="i8",
    reduced_cost="f8",
    work_s="f8",
    load_kg="f8",
    price="f8",
    latest_start_s="f8",
    path="i4",
    fleet="i2",
    last="i2",
)
CURSOR = record(paths="i8", extended="i8", trips="i8")


class Listing(NamedTuple):
    paths: Records  # path 0 is the take-off; the one past the last is the draft being tried
    chains: Ints
    trips: Records
    cursor: Records
    gap: float
    cap_s: float


@kernel
def _can_end(
    instance: Instance, fleet: int, duals: Duals, priced: Workspace, path: Records, gap: float
) -> bool:
    visit, demand_kg = path.visit, instance.sites[path.visit].demand_kg
    spare = gap + path.earned - duals.visits[visit] - duals.per_second[fleet] * path.time_s
    before_kg, seen = path.load_kg - demand_kg, 0
    for bit in range(1, priced.neighbours.shape[1]):
        seen |= (path.members >> (priced.neighbours[visit, bit] - 1) & 1) << bit
    room_kg = instance.fleet[fleet].max_load_kg + TOLERANCE - before_kg
    for bucket in range(min(int(room_kg * priced.per_kg) + 1, priced.counts.shape[1])):
        for rank in range(priced.counts[visit, bucket]):
            ending = priced.rivals[visit, bucket, rank]
            if ending.cost > spare:
                break
            if ending.memory & seen or ending.latest_s + TOLERANCE < path.time_s:
                continue
            kg_seconds = path.kg_seconds + (ending.load_kg - demand_kg) * path.time_s
            price = trip_price(
                instance,
                fleet,
                before_kg + ending.load_kg,
                path.time_s + ending.duration_s,
                kg_seconds + ending.kg_seconds,
            )
            if price < NEVER and ending.cost + duals.per_money * price <= spare:
                return True
    return False


@kernel
def _as_good(one: Records, other: Records) -> bool:
    quicker = one.time_s <= other.time_s + 1e-9 and one.kg_seconds <= other.kg_seconds + 1e-9
    return quicker and one.latest_start_s >= other.latest_start_s - 1e-9


@kernel
def _keep_draft(listing: Listing) -> None:
    """Keep the draft unless a path through the same visits to the same end is as good."""
    cursor = listing.cursor[0]
    new = listing.paths[cursor.paths]
    chain = (new.members * 67 + new.visit) % len(listing.chains)
    index = listing.chains[chain]
    while index:
        old = listing.paths[index]
        if old.members == new.members and old.visit == new.visit and not old.beaten:
            if _as_good(old, new):
                return
            old.beaten = _as_good(new, old)
        index = old.next_alike
    new.next_alike, new.beaten, listing.chains[chain] = listing.chains[chain], 0, cursor.paths
    cursor.paths += 1


@kernel
def _close(instance: Instance, fleet: int, duals: Duals, listing: Listing, index: int) -> None:
    path, cursor = listing.paths[index], listing.cursor[0]
    duration_s = path.time_s + instance.times[fleet, path.visit, 0]
    price = trip_price(instance, fleet, path.load_kg, duration_s, path.kg_seconds)
    for last in range(2 if price < NEVER else 0):
        work_s = path.time_s if last else duration_s + instance.fleet[fleet].turnaround_s
        cost = duals.per_trip[fleet, last] + duals.per_second[fleet] * work_s
        cost += duals.per_money * price - path.earned
        if cost <= listing.gap and work_s <= listing.cap_s:
            trip = listing.trips[cursor.trips]
            trip.members, trip.reduced_cost, trip.work_s = path.members, cost, work_s
            trip.load_kg, trip.price, trip.latest_start_s = path.load_kg, price, path.latest_start_s
            trip.path, trip.fleet, trip.last = index, fleet, last
            cursor.trips += 1


@kernel
def extend_paths(
    instance: Instance, fleet: int, duals: Duals, priced: Workspace, listing: Listing, count: int
) -> bool:
    """Extend the next ``count`` paths, and list their trips. False if there is no more room."""
    cursor, size = listing.cursor[0], len(instance.sites) - 1
    for index in range(cursor.extended, min(cursor.extended + count, cursor.paths)):
        if cursor.paths + size >= len(listing.paths) or cursor.trips + 2 > len(listing.trips):
            return False
        old, cursor.extended = listing.paths[index], index + 1
        if old.beaten:
            continue
        if old.members:
            _close(instance, fleet, duals, listing, index)
        for visit in range(1, size + 1):
            site, new = instance.sites[visit], listing.paths[cursor.paths]
            new.load_kg = old.load_kg + site.demand_kg
            too_heavy = new.load_kg > instance.fleet[fleet].max_load_kg + TOLERANCE
            if too_heavy or old.members >> (visit - 1) & 1:
                continue
            new.members, new.visit, new.parent = old.members | 1 << (visit - 1), visit, index
            new.time_s = old.time_s + instance.times[fleet, old.visit, visit]
            new.earned = old.earned + duals.visits[visit]
            new.kg_seconds = old.kg_seconds + site.demand_kg * new.time_s
            new.latest_start_s = old.latest_start_s
            if site.deadline_s < NEVER:
                new.latest_start_s = min(old.latest_start_s, site.deadline_s - new.time_s)
            in_time = new.time_s <= min(listing.cap_s, site.deadline_s + TOLERANCE)
            if in_time and _can_end(instance, fleet, duals, priced, new, listing.gap):
                _keep_draft(listing)
    return True
