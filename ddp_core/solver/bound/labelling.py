"""Find the trips of least reduced cost, by labelling ng-routes backwards from the base.

An ng-route may repeat a visit only after leaving its neighbourhood, so every real trip is one.
Going backwards, the load aboard is known on every leg, so energy needs no guess about the rest.
"""

from typing import NamedTuple

from ddp_core.flight.energy import TOLERANCE
from ddp_core.solver.bound.master import Duals
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.jit import Floats, Halt, Ints, Records, kernel, record, wide
from ddp_core.solver.trips import trip_price

# The end of a trip: from the delivery at ``visit`` back to the base.
ENDING = record(
    cost="f8",
    load_kg="f8",
    duration_s="f8",
    kg_seconds="f8",
    latest_s="f8",
    closed_cost="f8",  # of the trip that starts with this visit
    memory="i4",  # bits over the visit's neighbourhood
    visit="i4",
    parent="i4",  # -1 ends a trip that another follows, -2 a drone's last
    beaten="i4",
)
# What dominance reads of an ending, kept together and cheapest first.
RIVAL = record(
    cost="f8",
    load_kg="f8",
    duration_s="f8",
    kg_seconds="f8",
    latest_s="f8",
    memory="i4",
    ending="i4",
)
TALLY = record(endings="i8", complete="i8")


class Workspace(NamedTuple):
    endings: Records  # the one past the last is the draft being tried
    rivals: Records  # [visit, load bucket, rank]
    counts: Ints  # [visit, load bucket]
    neighbours: Ints  # [visit, bit]; bit 0 is the visit itself
    bits: Ints  # [visit, other]: the other's bit in this neighbourhood, or 0
    tally: Records
    halt: Halt
    longest_s: Floats  # [visit]: longer legs to it are not tried
    per_kg: float  # load buckets


class _Yardstick(NamedTuple):
    """Energy is linear in the empty power, so winning at both extremes wins on every battery."""

    least_kw: float
    most_kw: float
    alpha: float
    by_duration: bool


@kernel
def _yardstick(instance: Instance, fleet: int, ending: Records) -> _Yardstick:
    """Spans the batteries that could still fly this ending; empty if none could."""
    entry, out_s = instance.fleet[fleet], instance.out_s[fleet, ending.visit]
    duration_s, kg_seconds = ending.duration_s + out_s, ending.kg_seconds + ending.load_kg * out_s
    least_kw, most_kw = NEVER, 0.0
    if instance.continuous:
        if trip_price(instance, fleet, ending.load_kg, duration_s, kg_seconds) < NEVER:
            heaviest_kg = min(entry.max_battery_kg, entry.capacity_kg - ending.load_kg) + TOLERANCE
            least_kw, most_kw = entry.bare_kw, entry.bare_kw + entry.alpha * heaviest_kg
    elif duration_s <= entry.endurance_s + TOLERANCE:
        for index in range(entry.tier_count):
            tier = instance.tiers[fleet, index]
            energy_kj = tier.empty_kw * duration_s + entry.alpha * kg_seconds
            if max(ending.load_kg - tier.max_load_kg, energy_kj - tier.usable_kj) <= TOLERANCE:
                least_kw, most_kw = min(least_kw, tier.empty_kw), max(most_kw, tier.empty_kw)
    return _Yardstick(least_kw, most_kw, entry.alpha, entry.endurance_s < NEVER / 100)


@kernel
def _beats(one: Records, other: Records, yardstick: _Yardstick) -> bool:
    """Whether ``one``, known to be no dearer, can be completed in every way the other can."""
    longer_s = one.duration_s - other.duration_s
    cargo_kj = yardstick.alpha * (one.kg_seconds - other.kg_seconds)
    return (
        (one.memory & ~other.memory == 0)
        & (yardstick.least_kw * longer_s + cargo_kj <= 1e-9)
        & (yardstick.most_kw * longer_s + cargo_kj <= 1e-9)
        & (one.load_kg <= other.load_kg + 1e-9)
        & (one.latest_s >= other.latest_s - 1e-9)
        & (longer_s <= 1e-9 or not yardstick.by_duration)
    )


@kernel
def _admit(space: Workspace, bucket: int, yardstick: _Yardstick, widest: _Yardstick) -> bool:
    """Keep the draft unless a rival beats it. A full bucket loses its dearest ending."""
    tally = space.tally[0]
    new = space.endings[tally.endings]
    rivals, counts, width = space.rivals[new.visit], space.counts[new.visit], space.rivals.shape[2]
    if counts[bucket] == width and rivals[bucket, width - 1].cost < new.cost and not tally.complete:
        return False
    for lighter in range(bucket, -1, -1):
        for rank in range(counts[lighter]):
            if rivals[lighter, rank].cost > new.cost + 1e-9:
                break
            if _beats(rivals[lighter, rank], new, yardstick):
                return False
    row, count, place = rivals[bucket], 0, 0
    for rank in range(counts[bucket]):
        if row[rank].cost < new.cost:
            place += 1
        elif _beats(new, row[rank], widest):
            space.endings[row[rank].ending].beaten = 1
            continue
        row[count] = row[rank]
        count += 1
    if count == width:
        tally.complete = 0
        if place == width:
            return False
        count -= 1
        space.endings[row[count].ending].beaten = 1
    for rank in range(count, place, -1):
        row[rank] = row[rank - 1]
    kept = row[place]
    kept.cost, kept.load_kg, kept.duration_s = new.cost, new.load_kg, new.duration_s
    kept.kg_seconds, kept.latest_s, kept.memory = new.kg_seconds, new.latest_s, new.memory
    kept.ending, counts[bucket] = tally.endings, count + 1
    return True


@kernel
def _try_draft(
    instance: Instance,
    fleet: int,
    duals: Duals,
    space: Workspace,
    widest: _Yardstick,
) -> None:
    tally = space.tally[0]
    new = space.endings[tally.endings]
    if new.latest_s + TOLERANCE < instance.out_s[fleet, new.visit]:
        return
    yardstick = _yardstick(instance, fleet, new)
    bucket = min(int(new.load_kg * space.per_kg), space.counts.shape[1] - 1)
    if yardstick.least_kw >= NEVER or not _admit(space, bucket, yardstick, widest):
        return
    out_s = instance.times[fleet, 0, new.visit]
    kg_seconds = new.kg_seconds + new.load_kg * out_s
    price = trip_price(instance, fleet, new.load_kg, new.duration_s + out_s, kg_seconds)
    new.closed_cost, new.beaten = NEVER, 0
    if price < NEVER and out_s <= new.latest_s + TOLERANCE:
        new.closed_cost = new.cost + duals.per_second[fleet] * out_s + duals.per_money * price
    tally.endings += 1


@kernel
def label_endings(
    instance: Instance, fleet: int, duals: Duals, cap_s: float, space: Workspace
) -> None:
    """Fill the workspace. Only if its tally says complete is the least cost found the least."""
    size, times, tally = len(instance.sites) - 1, instance.times[fleet], space.tally[0]
    entry, per_second = instance.fleet[fleet], duals.per_second[fleet]
    heaviest_kg = min(entry.max_battery_kg, entry.capacity_kg) + TOLERANCE
    widest = _Yardstick(
        entry.bare_kw,
        entry.bare_kw + entry.alpha * heaviest_kg,
        entry.alpha,
        entry.endurance_s < NEVER / 100,
    )
    tally.endings, tally.complete = 0, 1
    for visit in range(1, size + 1):
        new, site = space.endings[tally.endings], instance.sites[visit]
        followed = duals.per_trip[fleet, 0] + per_second * (times[visit, 0] + entry.turnaround_s)
        new.cost = min(followed, duals.per_trip[fleet, 1]) - duals.visits[visit]
        new.parent = -1 if followed < duals.per_trip[fleet, 1] else -2
        new.load_kg, new.duration_s, new.kg_seconds = site.demand_kg, times[visit, 0], 0.0
        new.latest_s, new.memory, new.visit = min(site.deadline_s, cap_s), 1, visit
        _try_draft(instance, fleet, duals, space, widest)
    index = -1
    while (index := index + 1) < tally.endings:
        if space.halt[0] or tally.endings + size >= len(space.endings):
            tally.complete = 0
            return
        old = space.endings[index]
        if old.beaten:
            continue
        for visit in range(1, size + 1):
            site, leg_s = instance.sites[visit], times[visit, old.visit]
            load_kg = old.load_kg + site.demand_kg
            if load_kg > entry.max_load_kg + TOLERANCE or space.bits[old.visit, visit] & old.memory:
                continue
            if leg_s > space.longest_s[old.visit]:
                tally.complete = 0
                continue
            new, memory = space.endings[tally.endings], wide(1)
            for bit in range(space.neighbours.shape[1]):
                memory |= space.bits[visit, space.neighbours[old.visit, bit]] * (
                    old.memory >> bit & 1
                )
            new.cost = old.cost + per_second * leg_s - duals.visits[visit]
            new.load_kg, new.duration_s = load_kg, old.duration_s + leg_s
            new.kg_seconds = old.kg_seconds + old.load_kg * leg_s
            new.latest_s = min(
                site.deadline_s, old.latest_s - leg_s if old.latest_s < NEVER else NEVER
            )
            new.memory, new.visit, new.parent = memory, visit, index
            _try_draft(instance, fleet, duals, space, widest)
