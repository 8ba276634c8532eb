"""Find the trips of least reduced cost, by labelling ng-routes from both ends.

An ng-route (Baldacci, Mingozzi and Roberti 2011) may repeat a visit only after leaving its
neighbourhood, so every real trip is one. Labels grow backwards until they pass half the load, and
forwards for the rest (Righini and Salani 2006).
"""

from typing import NamedTuple

from ddp_core.flight.energy import NEVER, TOLERANCE, boxes_kg
from ddp_core.flight.trip_summary import AT_BASE, NO_LEG, TripSummary, join
from ddp_core.kernels.jit import (
    Floats,
    Halt,
    Ints,
    Records,
    flag,
    inlined,
    kernel,
    lowest_bit,
    wide,
)
from ddp_core.solver.bounds.completion.lookup import Completions, least_trip_cost
from ddp_core.solver.bounds.completion.screening import screen
from ddp_core.solver.bounds.duals import Duals, battery_charge
from ddp_core.solver.bounds.joining import (
    EITHER_ROLE,
    Subproblem,
    cheapest_partner,
    least_for_time,
    rest_of_cost,
    with_hover,
)
from ddp_core.solver.bounds.labels import (
    Draft,
    Labels,
    admit,
    bucket_of,
    discard,
    is_beaten,
    is_dominated,
)
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.trips import (
    leg_between,
    level_leg,
    store_summary,
)


class Guide(NamedTuple):
    """With completion bounds, only the endings of trips that may cost under a ceiling are kept."""

    completions: Completions
    ceiling: float
    estimates: Floats  # [visit, load, rank]: the least bounds so far. If any, no others are kept
    screened: Floats  # [visit]: for the label being extended


class Network(NamedTuple):
    """Where labels of one direction may go."""

    successors: Ints  # [visit, rank]
    costs: Floats  # [visit, successor]: of the leg between them, without its energy
    neighbours: Ints  # [visit, bit]; bit 0 is the visit itself
    bits: Ints  # [other, visit]: the other's bit in the visit's neighbourhood, or 0
    half_kg: float
    guide: Guide
    worth_reporting: float  # a share of the best gain through the same visit
    most_work: int
    halt: Halt
    least_costs: Floats  # [visit]: of the trips joined there so far


@inlined
def _shortest_trip(
    instance: Instance,
    subproblem: Subproblem,
    forwards: bool,
    stretch: TripSummary,
    visit: int,
    kg: float,
) -> TripSummary:
    """No trip with this stretch needs less. Going forwards, at least ``kg`` is still aboard."""
    fleet, site = subproblem.fleet, instance.sites[visit]
    if not forwards:
        return join(AT_BASE, level_leg(instance, fleet, instance.out_s[fleet, visit]), stretch)
    more_kg = max(0.0, kg - site.load_kg)
    way_back = level_leg(instance, fleet, instance.back_s[fleet, visit])
    after_s = (way_back.time_s + instance.fleet[fleet].turnaround_s) * (subproblem.last == 0)
    rest = TripSummary(
        more_kg, 0.0, 0.0, 0.0, 0.0, 0.0, subproblem.cap_s - after_s, AT_BASE.aboard_s, 0
    )
    return join(join(stretch, NO_LEG, join(site, NO_LEG, rest)), way_back, AT_BASE)


@inlined
def _ceiling_for(guide: Guide, side: Labels, visit: int, load_kg: float) -> float:
    return (
        guide.estimates[visit, bucket_of(side, load_kg), -1]
        if guide.estimates.size
        else guide.ceiling
    )


@inlined
def _is_ruled_out(
    instance: Instance, duals: Duals, network: Network, side: Labels, old: Records, visit: int
) -> bool:
    """Whether the label remembers the visit, or screening found it too dear."""
    if network.bits[visit, old.visit] & (old.memory | 1):
        return True
    if not len(network.guide.screened):
        return False
    cost = old.cost + network.costs[old.visit, visit] - duals.visits[visit]
    load_kg = old.summary.load_kg + instance.sites[visit].load_kg
    return cost + network.guide.screened[visit] >= _ceiling_for(network.guide, side, visit, load_kg)


@inlined
def _try_draft(
    instance: Instance,
    duals: Duals,
    subproblem: Subproblem,
    network: Network,
    side: Labels,
    ahead: Labels,
    new: Draft,
    batteries: Records,
) -> None:
    """Keep a draft that some trip could fly, unless it is too dear for any that is left."""
    group, load_kg = instance.fleet[subproblem.fleet], new.summary.load_kg
    if load_kg > network.half_kg and not side.forwards:
        load = bucket_of(ahead, group.max_load_kg + TOLERANCE - load_kg)
        shortest_s = new.time_s + instance.out_s[subproblem.fleet, new.visit]
        rest = new.price + least_for_time(subproblem, shortest_s, new.summary.latest_s)
        if new.cost + ahead.buckets[new.visit, load].least + rest >= 0:
            return
    guide, estimate = network.guide, 0.0
    if len(guide.completions.batteries):
        below = _ceiling_for(guide, side, new.visit, load_kg)
        estimate = least_trip_cost(
            instance, subproblem.fleet, guide.completions, batteries, new, below
        )
        if estimate >= below:
            return
    if is_beaten(side, new):
        return
    least = _shortest_trip(
        instance, subproblem, side.forwards, new.summary, new.visit, network.half_kg
    )
    price, _, carried_kg = battery_charge(instance, duals, subproblem.fleet, least)
    if price >= NEVER or least.latest_s + TOLERANCE < max(least.ready_s, group.ready_s):
        side.tally[0].complete &= side.strict
        return
    carried_kg += boxes_kg(instance.box_kg[subproblem.fleet], least.products)
    carried_kg += network.half_kg * side.forwards
    # A battery made to size is paid for along the way.
    price *= side.strict and group.tier_count >= 0
    summary, cost, time_s, _, _, memory, visit, parent = new
    admit(side, Draft(summary, cost, time_s, carried_kg, price, memory, visit, parent))
    if guide.estimates.size:
        estimates, rank = (
            guide.estimates[visit, bucket_of(side, load_kg)],
            guide.estimates.shape[2] - 1,
        )
        while rank and estimates[rank - 1] > estimate:
            estimates[rank], rank = estimates[rank - 1], rank - 1
        estimates[rank] = side.labels[side.tally[0].labels - 1].estimate = estimate


@inlined
def _first_draft(
    instance: Instance, duals: Duals, subproblem: Subproblem, forwards: bool, visit: int
) -> Draft:
    """The leg between the base and a visit."""
    fleet = subproblem.fleet
    if forwards:
        out = leg_between(instance, fleet, 0, visit)
        cost = (
            duals.legs[0, visit]
            + subproblem.per_second * out.time_s
            + subproblem.per_kj * out.fixed_kj
        )
        summary = join(AT_BASE, out, AT_BASE)
        return Draft(summary, cost, out.time_s, 0.0, 0.0, wide(0), visit, wide(-1))
    home = leg_between(instance, fleet, visit, 0)
    after_s = home.time_s + instance.fleet[fleet].turnaround_s
    followed = duals.per_trip[fleet, 0] + subproblem.per_second * after_s
    cost, time_s = (followed, after_s) if subproblem.last == 0 else (duals.per_trip[fleet, 1], 0.0)
    if subproblem.last == EITHER_ROLE:
        cost = min(cost, followed)
    by_the_cap = TripSummary(
        0.0, 0.0, 0.0, 0.0, 0.0, 0.0, subproblem.cap_s - time_s, AT_BASE.aboard_s, 0
    )
    summary = join(join(instance.sites[visit], NO_LEG, by_the_cap), home, AT_BASE)
    cost += subproblem.per_kj * summary.fixed_kj - duals.visits[visit]
    return Draft(summary, cost, time_s, 0.0, 0.0, wide(1), visit, wide(-1))


@inlined
def _next_draft(
    instance: Instance,
    duals: Duals,
    subproblem: Subproblem,
    network: Network,
    side: Labels,
    index: int,
    visit: int,
) -> Draft:
    """One leg longer. A label serves a visit on leaving it forwards, or reaching it backwards."""
    old = side.labels[index]
    here = wide(old.visit)
    served = here if side.forwards else visit
    if side.forwards:
        leg = leg_between(instance, subproblem.fleet, here, visit)
        summary = join(join(old.summary, NO_LEG, instance.sites[here]), leg, AT_BASE)
    else:
        leg = leg_between(instance, subproblem.fleet, visit, here)
        summary = join(instance.sites[visit], leg, old.summary)
    summary, hover_s = with_hover(instance, subproblem.fleet, summary)
    cost = old.cost + network.costs[here, visit] - duals.visits[served]
    cost += subproblem.per_kj * (summary.fixed_kj - old.summary.fixed_kj)
    memory, remembered = wide(not side.forwards), wide(old.memory) | 1
    while remembered:
        memory |= network.bits[network.neighbours[here, lowest_bit(remembered)], visit]
        remembered &= remembered - 1
    time_s = old.time_s + leg.time_s + hover_s
    return Draft(summary, cost, time_s, old.carried_kg, old.price, memory, visit, index)


@inlined
def _may_follow(instance: Instance, fleet: int, side: Labels, old: Records, visit: int) -> bool:
    """Whether the earlier delivery's window opens in time for the later one's."""
    times, site = instance.times[instance.fleet[fleet].entry], instance.sites[visit]
    if side.forwards:
        arrives_s = old.summary.earliest_s + old.summary.duration_s
        leaves_s = max(arrives_s, instance.sites[old.visit].earliest_s)
        return leaves_s + times[old.visit, visit] <= site.latest_s + TOLERANCE
    return site.earliest_s + times[visit, old.visit] <= old.summary.latest_s + TOLERANCE


@inlined
def _close(
    instance: Instance,
    duals: Duals,
    subproblem: Subproblem,
    network: Network,
    side: Labels,
    ahead: Labels,
    index: int,
) -> None:
    """Find the cheapest trip that ends with a label: light ones need only the leg from the base."""
    label, least_costs = side.labels[index], network.least_costs
    below = network.worth_reporting * least_costs[label.visit]
    if label.summary.load_kg > network.half_kg:
        cost, label.partner = cheapest_partner(
            instance, duals, subproblem, ahead, label, below, flag(False)
        )
    else:
        draft = _first_draft(instance, duals, subproblem, True, wide(label.visit))
        out = side.labels[-1]
        out.time_s = draft.time_s
        cost = label.cost + draft.cost
        if cost + label.price + least_for_time(subproblem, label.time_s, NEVER) >= below:
            return
        store_summary(out.summary, draft.summary)
        rest = rest_of_cost(instance, duals, subproblem, out, label, below - cost, flag(False))
        side.tally[0].complete &= side.strict or rest <= 1e-7
        cost += rest
    if cost < below:
        label.closed_cost, least_costs[label.visit] = cost, min(cost, least_costs[label.visit])


@kernel
def grow_labels(
    instance: Instance,
    duals: Duals,
    subproblem: Subproblem,
    network: Network,
    side: Labels,
    ahead: Labels,
) -> None:
    """Fill ``side``, lightest first. Going backwards, join each label to those ``ahead``.

    Only if both tallies say complete is the least cost found the least.
    """
    size, tally, fleet = len(instance.sites) - 1, side.tally[0], subproblem.fleet
    most_kg = instance.fleet[fleet].max_load_kg + TOLERANCE
    index, load, guide = wide(-1), 0, network.guide
    completions, ceiling, _, screened = guide
    batteries, is_guided = completions.batteries, len(completions.batteries) > 0
    while load < len(side.queues):
        successors, room_kg = network.successors[0], most_kg
        if index >= 0:
            old = side.labels[index]
            successors, room_kg = network.successors[old.visit], most_kg - old.summary.load_kg
            room_kg -= instance.sites[old.visit].load_kg * side.forwards
            if not old.dominated and is_dominated(side, old, index):
                discard(side, index)
            if not old.dominated and not side.forwards:
                _close(instance, duals, subproblem, network, side, ahead, index)
            here = wide(old.visit)
            if guide.estimates.size and old.estimate > _ceiling_for(
                guide, side, here, old.summary.load_kg
            ):
                room_kg = 0.0
            spent = room_kg if side.forwards else 2 * network.half_kg - old.summary.load_kg
            room_kg *= spent >= network.half_kg and not old.dominated
            if is_guided and room_kg > 0:
                bits = network.bits[here]
                first, end = screen(instance, fleet, completions, old, bits, ceiling, screened)
                batteries = completions.batteries[first:end]
                tally.work += size * (1 + len(batteries))
        for rank in range(size if index < 0 else len(successors) * (room_kg > 0)):
            visit = wide(successors[rank]) if index >= 0 else rank + 1
            if instance.sites[visit].load_kg > room_kg:
                continue
            if index < 0:
                draft = _first_draft(instance, duals, subproblem, side.forwards, visit)
            elif _is_ruled_out(instance, duals, network, side, side.labels[index], visit):
                continue
            elif not _may_follow(instance, fleet, side, side.labels[index], visit):
                tally.complete &= side.strict
                continue
            else:
                draft = _next_draft(instance, duals, subproblem, network, side, index, visit)
            tally.work += 4
            _try_draft(instance, duals, subproblem, network, side, ahead, draft, batteries)
        work = tally.work + ahead.tally[0].work * (not side.forwards)
        is_full = tally.labels + size >= len(side.labels) or tally.keys > len(side.keys) // 3
        if network.halt[0] or work > network.most_work or is_full:
            tally.complete = 0
            return
        index = wide(side.labels[index].next if index >= 0 else side.queues[0, 0])
        while index < 0 and (load := load + 1) < len(side.queues):
            index = wide(side.queues[load, 0])
