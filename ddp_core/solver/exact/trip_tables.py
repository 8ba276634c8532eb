"""Every useful way to fly each subset of the visits as one trip. Bit i is visit i + 1."""

from ddp_core.flight.energy import TOLERANCE
from ddp_core.solver.exact.labels import Store, must_give_up, push
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.jit import Floats, Ints, kernel
from ddp_core.solver.trips import trip_price


@kernel
def list_paths(
    instance: Instance, fleet: int, cap_s: float, loads: Floats, store: Store, paths: Ints
) -> None:
    """Fill ``paths[subset * size + end]``: time so far, kg·seconds, and minus the latest start."""
    size, times = len(instance.sites) - 1, instance.times[fleet]
    store.labels[0].urgency = -NEVER
    for subset in range(len(loads)):
        if must_give_up(store):
            return
        for end in range(size):
            first = paths[subset * size + end] = store.used[0]
            if (
                not subset >> end & 1
                or loads[subset] > instance.fleet[fleet].max_load_kg + TOLERANCE
            ):
                continue
            visit, before = end + 1, subset ^ (1 << end)
            site, back_s = instance.sites[visit], instance.back_s[fleet, visit]
            start, stop = (paths[before * size], paths[(before + 1) * size]) if before else (0, 1)
            for parent in range(start, stop):
                old = store.labels[parent]
                time_s = old.time_s + times[old.item, visit]
                if time_s > min(cap_s, site.deadline_s) + TOLERANCE:
                    continue
                kg_seconds, urgency = old.cost + site.demand_kg * time_s, old.urgency
                if site.deadline_s < cap_s:
                    urgency = max(urgency, time_s - site.deadline_s)
                if trip_price(instance, fleet, loads[subset], time_s + back_s, kg_seconds) < NEVER:
                    push(store, first, (time_s, kg_seconds, urgency, 0.0), parent, visit)
    paths[-1] = store.used[0]


@kernel
def list_trips(
    instance: Instance,
    fleet: int,
    last: bool,
    loads: Floats,
    store: Store,
    paths: Ints,
    trips: Ints,
) -> None:
    """Fill ``trips``: the time that each adds to a drone's finish, and its price.

    A drone's last trip counts until its last delivery, and keeps its duration as the extra.
    """
    size, turnaround_s = len(instance.sites) - 1, instance.fleet[fleet].turnaround_s
    for subset in range(len(loads)):
        first = trips[subset] = store.used[0]
        for parent in range(paths[subset * size], paths[(subset + 1) * size]):
            path = store.labels[parent]
            duration_s = path.time_s + instance.times[fleet, path.item, 0]
            price = trip_price(instance, fleet, loads[subset], duration_s, path.cost)
            if price < NEVER:
                time_s = path.time_s if last else duration_s + turnaround_s
                push(store, first, (time_s, price, path.urgency, duration_s), parent, fleet)
    trips[-1] = store.used[0]


@kernel
def least_figures(store: Store, trips: Ints, times: Floats, prices: Floats) -> None:
    """Lower each subset's time and price to the least among its trips."""
    for subset in range(len(times)):
        for index in range(trips[subset], trips[subset + 1]):
            times[subset] = min(times[subset], store.labels[index].time_s)
            prices[subset] = min(prices[subset], store.labels[index].cost)


@kernel
def cheapest_split(part_value: Floats, rest_value: Floats, totals: Floats) -> None:
    """The least sum over a non-empty part and the rest. ``rest_value`` may be ``totals``."""
    for subset in range(1, len(totals)):
        least, part = NEVER, subset
        while part:
            least = min(least, part_value[part] + rest_value[subset ^ part])
            part = (part - 1) & subset
        totals[subset] = least
