"""Read the tables for one ending."""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import NEVER, boxes_kg
from ddp_core.flight.trip_summary import TripSummary, energy_kj
from ddp_core.kernels.jit import Floats, Records, inlined, record, wide
from ddp_core.solver.bounds.completion.table import Table, row_of
from ddp_core.solver.core.instance import Instance

# It stands for the batteries of this mass or more, and this energy or less.
BATTERY = record(mass_kg="f8", usable_kj="f8", charge="f8")
SLACK = 1e-5  # more than any limit's tolerance


class Clock(NamedTuple):
    longest_s: float  # of a trip's work
    flight_s: float  # the part of that in the air
    past_deadline_s: float  # the time left at a visit is at most its deadline and this
    per_second: float  # of the timeline's prices, what the table by energy charges
    unpaid: Floats  # [work, in equal parts of the longest]: the least that the rest comes to
    # The least that a trip pays the timeline, by equal stretches of its work. If there are any, the
    # table by time leaves that out, and counts the time since take-off.
    paid_by_stretch: Floats


class Completions(NamedTuple):
    by_time: Table
    by_energy: Table
    batteries: Records  # lightest first; none if there are no tables
    step_kg: float
    clock: Clock
    from_s: float  # no trip takes off earlier
    most_kw: float  # no leg in the table by energy draws more


@inlined
def state_of(table: Table, visit: int, memory: int) -> int:
    first, end = table.memories.firsts[visit], table.memories.firsts[visit + 1]
    return first + (memory >> 1 & end - first - 1)


@inlined
def entry_of(table: Table, room: int, state: int, left: float) -> float:
    units = min(int(left / table.unit), table.length - 1)
    return table.tick * table.rows[np.uint64(row_of(table, room, state) + units)]


@inlined
def free_kg_of(group: Records, boxes: float, ending: TripSummary) -> float:
    """For the battery and the beginning's load."""
    return group.capacity_kg - ending.load_kg - max(0.0, boxes - group.container_kg) + SLACK


@inlined
def times_left_s(completions: Completions, ending: Records) -> tuple[float, float]:
    """For a beginning: of the trip's work, and the part of that before the ending's deadlines."""
    clock, latest_s = completions.clock, ending.summary.latest_s
    left_s = min(clock.longest_s - ending.time_s, latest_s + clock.past_deadline_s) + SLACK
    return left_s, min(left_s, latest_s - completions.from_s + SLACK)


@inlined
def left_with(battery: Records, boxes: float, ending: TripSummary) -> tuple[float, float]:
    """The energy for a beginning, and the least mass that it carries."""
    carried_kg = battery.mass_kg + boxes
    return battery.usable_kj + SLACK - energy_kj(ending, carried_kg), carried_kg + ending.load_kg


@inlined
def table_kj(group: Records, room_kg: float, aboard_kg: float, left_kj: float) -> float:
    """The table takes the drone to be as heavy as it can be with this much room."""
    return left_kj * max(1.0, (group.capacity_kg + group.container_kg - room_kg) / aboard_kg)


@inlined
def paid_evenly(clock: Clock, ending_s: float, out_s: float) -> float:
    """The least that a trip pays for time, beyond what the table by energy charges."""
    part = int((ending_s + out_s) / clock.longest_s * len(clock.unpaid))
    return clock.per_second * ending_s + clock.unpaid[min(part, len(clock.unpaid) - 1)]


@inlined
def _by_stretch(
    completions: Completions, room: int, state: int, ending_s: float, out_s: float, left_s: float
) -> float:
    """The longer a beginning, the more it can earn, and the later the stretch that it pays for."""
    table, paid, least = completions.by_time, completions.clock.paid_by_stretch, NEVER
    stretch_s = completions.clock.longest_s / len(paid)
    longest = entry_of(table, room, state, left_s)
    for stretch in range(min(int((ending_s + out_s) / stretch_s), len(paid) - 1), len(paid)):
        if longest + paid[stretch] >= least:
            break
        flown_s = min((stretch + 1) * stretch_s - ending_s + SLACK, left_s)
        least = min(least, entry_of(table, room, state, flown_s) + paid[stretch])
    return least


@inlined
def least_trip_cost(
    instance: Instance,
    fleet: int,
    completions: Completions,
    batteries: Records,
    ending: Records,
    below: float,
) -> float:
    """No trip with this ending and one of these batteries costs less.

    It is NEVER if none costs less than ``below``.
    """
    by_time, by_energy, _, step_kg, clock, _, most_kw = completions
    group, summary, by_stretch = instance.fleet[fleet], ending.summary, len(clock.paid_by_stretch)
    out_s = instance.out_s[fleet, ending.visit]
    left_s, flight_s = times_left_s(completions, ending)
    if by_stretch:
        left_s = min(left_s, group.endurance_s - summary.duration_s + SLACK)
    # However much energy a beginning has, it can spend only so much in its time.
    flight_s = min(left_s, flight_s)
    if flight_s < out_s:
        return NEVER
    for_time = paid_evenly(clock, ending.time_s, out_s)
    boxes, least = boxes_kg(instance.box_kg[fleet], summary.products), below - ending.cost
    free_kg, found = free_kg_of(group, boxes, summary), NEVER
    state = state_of(by_energy, wide(ending.visit), wide(ending.memory))
    for battery in batteries:
        if battery.mass_kg > free_kg:
            break
        left_kj, aboard_kg = left_with(battery, boxes, summary)
        if left_kj < 0:
            continue
        room, cost = int((free_kg - battery.mass_kg) / step_kg), -NEVER
        table_left_kj = min(table_kj(group, room * step_kg, aboard_kg, left_kj), most_kw * flight_s)
        if table_left_kj < by_energy.length * by_energy.unit:
            cost = entry_of(by_energy, room, state, table_left_kj) + for_time
        if cost + battery.charge >= least:
            continue
        # However much time it has, it can fly only so long on its energy.
        aloft_s = min(left_s, left_kj / max(group.alpha * aboard_kg + group.beta_kw, 1 / NEVER))
        if by_stretch:
            cost = max(cost, _by_stretch(completions, room, state, ending.time_s, out_s, aloft_s))
        elif by_time.length:
            cost = max(cost, entry_of(by_time, room, state, left_s))
        if cost + battery.charge < least:
            least = cost + battery.charge
            found = ending.cost + least
    return found
