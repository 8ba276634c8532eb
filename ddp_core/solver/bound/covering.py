"""Try every way to serve all visits with listed trips, and to share those trips among drones.

The search keeps its stack in arrays, so that it can pause and go on.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import TOLERANCE
from ddp_core.solver.bound.master import Case
from ddp_core.solver.instance import Instance
from ddp_core.solver.jit import Ints, Records, kernel, record, wide

PAUSED, FOUND, EXHAUSTED = range(3)

LEVEL = record(
    unserved="i8",
    pivot="i8",  # the visit that this level's trip must serve, as a set
    spent="f8",  # reduced cost of the trips above
    unserved_kg="f8",
    drones="i4",
    options="i4",
    tried="i4",
    trip="i4",
    flown_by="i4",  # the level of the last trip of its drone
    finish_s="f8",  # of the drone whose last trip it is
)


class Cover(NamedTuple):
    trips: Records  # by rising reduced cost
    levels: Records
    options: Ints  # [level, rank]: trips that still fit
    depth: Ints
    choices: Ints  # [visit - 1]: how many options serve it
    max_load_kg: float


class Limits(NamedTuple):
    gap: float
    finish_s: float
    cost: float
    trips: int
    drones: int


def new_cover(instance: Instance, trips: Records) -> Cover:
    size = instance.size
    levels, options = np.zeros(size + 1, LEVEL), np.zeros((size + 1, len(trips)), np.int32)
    options[0] = np.arange(len(trips))
    pivot = min(range(size), key=lambda bit: np.count_nonzero(trips["members"] >> bit & 1))
    levels[["unserved", "pivot", "options"]][0] = ((1 << size) - 1, 1 << pivot, len(trips))
    levels["unserved_kg"][0] = instance.sites["demand_kg"].sum()
    heaviest_kg = float(trips["load_kg"].max(initial=0)) + TOLERANCE
    return Cover(
        trips, levels, options, np.zeros(1, np.int32), np.zeros(size, np.int32), heaviest_kg
    )


def limits_of(case: Case, gap: float) -> Limits:
    return Limits(
        gap, case.cap_s + TOLERANCE, case.cost_cap + TOLERANCE, case.trips[1], case.drones[1]
    )


@kernel
def _narrow(cover: Cover, limits: Limits, depth: int) -> int:
    """Keep the options of the level above that still fit. Returns how many were looked at."""
    level, above = cover.levels[depth], cover.levels[depth - 1]
    least_kg = level.unserved_kg - (limits.trips - depth - 1) * cover.max_load_kg - TOLERANCE
    level.options = level.tried = looked = servable = 0
    while looked < above.options and depth < limits.trips:
        index = cover.options[depth - 1, looked]
        trip, looked = cover.trips[index], looked + 1
        if level.spent + trip.reduced_cost > limits.gap:
            break
        fits = trip.members & ~level.unserved == 0 and trip.load_kg >= least_kg
        if fits and level.drones + trip.last <= limits.drones:
            cover.options[depth, level.options] = index
            level.options += 1
            servable |= trip.members
    if servable != level.unserved:
        level.options = 0
    return looked


@kernel
def _choose_pivot(cover: Cover, depth: int) -> None:
    level, choices = cover.levels[depth], cover.choices
    for bit in range(len(choices)):
        choices[bit] = 0
    for rank in range(level.options):
        members = cover.trips[cover.options[depth, rank]].members
        for bit in range(len(choices)):
            choices[bit] += members >> bit & 1
    fewest = level.options + 1
    for bit in range(len(choices)):
        if 0 < choices[bit] < fewest:
            fewest, level.pivot = choices[bit], 1 << bit


@kernel
def _affordable(instance: Instance, cover: Cover, limits: Limits, depth: int) -> bool:
    """Also readies the trips for sharing."""
    cost = 0.0
    for index in range(depth):
        level = cover.levels[index]
        trip = cover.trips[level.trip]
        cost += trip.price + trip.last * instance.fleet[trip.fleet].price
        level.flown_by, level.finish_s = -1, trip.work_s
    return cost <= limits.cost


@kernel
def _next_sharing(cover: Cover, limits: Limits, depth: int) -> bool:
    """Move on to the next way to fly each trip before some last trip, within the finish."""
    levels = cover.levels
    index = 0 if levels[0].flown_by < 0 else depth - 1
    while 0 <= index < depth:
        level = levels[index]
        trip = cover.trips[level.trip]
        if level.flown_by >= 0 and not trip.last:
            levels[level.flown_by].finish_s -= trip.work_s
        drone, level.flown_by = level.flown_by, -1
        while level.flown_by < 0 and (drone := drone + 1) < depth:
            closing = cover.trips[levels[drone].trip]
            if trip.last:
                level.flown_by = drone if drone == index else -1
            elif (
                closing.last
                and closing.fleet == trip.fleet
                and levels[drone].finish_s + trip.work_s <= limits.finish_s
            ):
                level.flown_by = drone
                levels[drone].finish_s += trip.work_s
        index += 1 if level.flown_by >= 0 else -1
    return index == depth


@kernel
def search_covers(instance: Instance, cover: Cover, limits: Limits, effort: int) -> int:
    """Go on until a plan is FOUND, the effort is spent or every way is EXHAUSTED."""
    while effort > 0:
        depth = wide(cover.depth[0])
        if depth < 0:
            return EXHAUSTED
        level, effort = cover.levels[depth], effort - 1
        if not level.unserved and _next_sharing(cover, limits, depth):
            return FOUND
        if not level.unserved or level.tried == level.options:
            cover.depth[0] -= 1
            continue
        level.trip = cover.options[depth, level.tried]
        level.tried += 1
        trip, below = cover.trips[level.trip], cover.levels[depth + 1]
        if not trip.members & level.pivot:
            continue
        below.unserved, below.drones = level.unserved ^ trip.members, level.drones + trip.last
        below.spent = level.spent + trip.reduced_cost
        below.unserved_kg = level.unserved_kg - trip.load_kg
        if below.unserved:
            effort -= _narrow(cover, limits, depth + 1)
            _choose_pivot(cover, depth + 1)
            cover.depth[0] += 1
        elif _affordable(instance, cover, limits, depth + 1):
            cover.depth[0] += 1
    return PAUSED
