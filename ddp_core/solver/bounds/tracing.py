"""Read the trips that pricing found back from their labels, and work out their figures."""

from ddp_core.kernels.jit import Floats, Ints, kernel, wide
from ddp_core.solver.bounds.duals import Duals, battery_charge, role_cost
from ddp_core.solver.bounds.labels import Labels
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.trips import summarise


@kernel
def trace_trips(behind: Labels, ahead: Labels, pairs: Ints, stops: Ints) -> None:
    """Fill in the stops of each ending and beginning."""
    for row in range(len(pairs)):
        index, count = wide(pairs[row, 1]), 0
        while index >= 0 and ahead.labels[index].parent >= 0:
            index, count = wide(ahead.labels[index].parent), count + 1
        index = wide(pairs[row, 1])
        for position in range(count - 1, -1, -1):
            index = wide(ahead.labels[index].parent)
            stops[row, position] = ahead.labels[index].visit
        index = wide(pairs[row, 0])
        while index >= 0:
            stops[row, count] = behind.labels[index].visit
            index, count = wide(behind.labels[index].parent), count + 1


@kernel
def describe_trips(
    instance: Instance, duals: Duals, fleet: int, stops: Ints, figures: Floats
) -> None:
    """Fill in each trip's timing, price, cheaper role, take-off and number of stops."""
    for row in range(len(stops)):
        count = 0
        while count < stops.shape[1] and stops[row, count]:
            count += 1
        trip, timing, _ = summarise(instance, fleet, stops[row, :count])
        price = battery_charge(instance, duals, fleet, trip)[1]
        followed = role_cost(duals, fleet, instance.fleet[fleet].ready_s, timing, wide(0))
        final = role_cost(duals, fleet, instance.fleet[fleet].ready_s, timing, wide(1))
        out, last = figures[row], final[0] < followed[0]
        out[0], out[1], out[2], out[3] = timing
        out[4], out[5], out[6], out[7] = price, last, final[1] if last else followed[1], count
