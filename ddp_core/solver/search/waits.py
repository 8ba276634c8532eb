"""How long a drone's emergencies wait, and how many of its orders are overdue."""

from typing import NamedTuple

from ddp_core.flight.energy import TOLERANCE
from ddp_core.kernels.jit import Ints, compiled
from ddp_core.solver.core.instance import Instance


class Waits(NamedTuple):
    wait_s: float  # the sum of the emergencies' delivery times
    overdue: float


@compiled
def with_trip(
    instance: Instance,
    before: Waits,
    fleet: int,
    take_off_s: float,
    stops: Ints,
    visit: int,
    position: int,
) -> Waits:
    """After one more trip, which also makes ``visit`` at this position unless that is 0."""
    times, (wait_s, overdue) = instance.times[instance.fleet[fleet].entry], before
    here, time_s = 0, take_off_s
    for index in range(len(stops) + (visit > 0)):
        is_after = visit > 0 and index > position
        stop = visit if visit > 0 and index == position else stops[index - is_after]
        time_s, here, order = time_s + times[here, stop], stop, instance.orders[stop]
        wait_s += order.hurry * time_s
        overdue += time_s > order.due_s + TOLERANCE
    return Waits(wait_s, overdue)
