"""Read the tables for one ending."""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import NEVER, boxes_kg
from ddp_core.flight.trip_summary import energy_kj
from ddp_core.kernels.jit import Floats, Records, inlined, record
from ddp_core.solver.bounds.completion.table import Table, row_of
from ddp_core.solver.model.instance import Instance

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


@inlined
def _state_of(table: Table, ending: Records) -> int:
    first, end = table.memories.firsts[ending.visit], table.memories.firsts[ending.visit + 1]
    return first + (ending.memory >> 1 & end - first - 1)


@inlined
def _entry(table: Table, room: int, state: int, left: float) -> float:
    units = min(int(left / table.unit), table.length - 1)
    return table.tick * table.rows[np.uint64(row_of(table, room, state) + units)]


@inlined
def _by_stretch(
    completions: Completions, ending: Records, room: int, left_s: float, shortest_s: float
) -> float:
    """The longer a beginning, the more it can earn, and the later the stretch that it pays for."""
    table, paid, least = completions.by_time, completions.clock.paid_by_stretch, NEVER
    stretch_s, state = completions.clock.longest_s / len(paid), _state_of(table, ending)
    longest = _entry(table, room, state, left_s)
    for stretch in range(min(int(shortest_s / stretch_s), len(paid) - 1), len(paid)):
        if longest + paid[stretch] >= least:
            break
        flown_s = min((stretch + 1) * stretch_s - ending.time_s + SLACK, left_s)
        least = min(least, _entry(table, room, state, flown_s) + paid[stretch])
    return least


@inlined
def least_trip_cost(
    instance: Instance, fleet: int, completions: Completions, ending: Records, below: float
) -> float:
    """No trip with this ending costs less. It is NEVER if none costs less than ``below``."""
    by_time, by_energy, batteries, step_kg, clock = completions
    longest_s, _, past_deadline_s, per_second, unpaid, stretches = clock
    group, summary = instance.fleet[fleet], ending.summary
    out_s = instance.out_s[fleet, ending.visit]
    left_s = min(longest_s - ending.time_s, summary.latest_s + past_deadline_s) + SLACK
    if len(stretches):
        left_s = min(left_s, group.endurance_s - summary.duration_s + SLACK)
    if left_s < out_s:
        return NEVER
    part = min(int((ending.time_s + out_s) / longest_s * len(unpaid)), len(unpaid) - 1)
    for_time = per_second * ending.time_s + unpaid[part]
    boxes, least = boxes_kg(instance.box_kg[fleet], summary.products), below - ending.cost
    free_kg = group.capacity_kg - summary.load_kg - max(0.0, boxes - group.container_kg) + SLACK
    found = NEVER
    for battery in batteries:
        if battery.mass_kg > free_kg:
            break
        left_kj = battery.usable_kj + SLACK - energy_kj(summary, battery.mass_kg + boxes)
        if left_kj < 0:
            continue
        room, cost = int((free_kg - battery.mass_kg) / step_kg), -NEVER
        if by_time.length:
            if len(stretches):
                cost = _by_stretch(completions, ending, room, left_s, ending.time_s + out_s)
            else:
                cost = _entry(by_time, room, _state_of(by_time, ending), left_s)
            if cost >= least:
                break
        # The table takes the drone to be as heavy as it can be with this much room.
        heaviest_kg = group.capacity_kg + group.container_kg - room * step_kg
        left_kj *= max(1.0, heaviest_kg / (battery.mass_kg + boxes + summary.load_kg))
        if left_kj < by_energy.length * by_energy.unit:
            by_the_energy = _entry(by_energy, room, _state_of(by_energy, ending), left_kj)
            cost = max(cost, by_the_energy + for_time)
        if cost + battery.charge < least:
            least = cost + battery.charge
            found = ending.cost + least
    return found
