"""Bound all the ways to lengthen an ending at once. Few pass, and only those are worked out."""

from ddp_core.flight.energy import NEVER, boxes_kg
from ddp_core.flight.trip_summary import leg_kj
from ddp_core.kernels.jit import Floats, Ints, Records, inlined, wide
from ddp_core.solver.bounds.completion.lookup import (
    Completions,
    entry_of,
    free_kg_of,
    least_trip_cost,
    left_with,
    paid_evenly,
    state_of,
    table_kj,
    times_left_s,
)
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.trips import leg_between


@inlined
def _screen_with(
    instance: Instance,
    fleet: int,
    completions: Completions,
    ending: Records,
    battery: Records,
    bits: Ints,
    estimates: Floats,
) -> None:
    by_time, by_energy, _, step_kg, clock, _, most_kw = completions
    group, summary, here = instance.fleet[fleet], ending.summary, wide(ending.visit)
    boxes = boxes_kg(instance.box_kg[fleet], summary.products)
    free_kg = free_kg_of(group, boxes, summary) - battery.mass_kg
    left_kj, aboard_kg = left_with(battery, boxes, summary)
    left_s, flight_s = times_left_s(completions, ending)
    reads_time = by_time.length > 0 and not len(clock.paid_by_stretch)
    for visit in range(1, len(estimates)):
        leg, load_kg = leg_between(instance, fleet, visit, here), instance.sites[visit].load_kg
        spare_kj, out_s = left_kj - leg_kj(leg, aboard_kg), instance.out_s[fleet, visit]
        if (load_kg > free_kg) | (spare_kj < 0) | (flight_s - leg.time_s < out_s):
            continue
        room = int((free_kg - load_kg) / step_kg)
        state = state_of(by_energy, visit, wide(bits[visit]))
        spare_kj = table_kj(group, step_kg * room, aboard_kg + load_kg, spare_kj)
        spare_kj, cost = min(spare_kj, most_kw * (flight_s - leg.time_s)), -NEVER
        if spare_kj < by_energy.length * by_energy.unit:
            cost = entry_of(by_energy, room, state, spare_kj)
            cost += paid_evenly(clock, ending.time_s + leg.time_s, out_s)
        if reads_time:
            cost = max(cost, entry_of(by_time, room, state, left_s - leg.time_s))
        estimates[visit] = min(estimates[visit], cost + battery.charge)


@inlined
def screen(
    instance: Instance,
    fleet: int,
    completions: Completions,
    ending: Records,
    bits: Ints,
    ceiling: float,
    estimates: Floats,
) -> tuple[int, int]:
    """For each visit, the least that a trip costs before it, if the ending follows it.

    ``bits`` are those of the ending's visit. Returns the range of batteries that it may carry.
    """
    batteries, first, end = completions.batteries, len(completions.batteries), 0
    estimates[:] = NEVER
    for index in range(len(batteries)):
        one = batteries[index : index + 1]
        if least_trip_cost(instance, fleet, completions, one, ending, ceiling) < ceiling:
            _screen_with(instance, fleet, completions, ending, one[0], bits, estimates)
            first, end = min(first, index), index + 1
    return first, end
