"""What a timeline asks of one role's trips, as the tables see it."""

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.kernels.jit import Floats
from ddp_core.solver.bounds.completion.lookup import SLACK, Clock
from ddp_core.solver.bounds.completion.roles import Role
from ddp_core.solver.bounds.completion.table import price_works
from ddp_core.solver.bounds.duals import Duals
from ddp_core.solver.core.instance import Instance

_WORK_PARTS, _STRETCHES = 512, 64
NO_CLOCK = Clock(NEVER, NEVER, NEVER, 0.0, np.zeros(1), np.zeros(0))


def clock_of(instance: Instance, duals: Duals, role: Role, flight_s: float) -> Clock:
    """``flight_s`` is the longest that a battery allows."""
    step_s, cap_s, prices = duals.times
    if not step_s:
        # A table by time is then of use only to see the endurance.
        unpriced = np.zeros(int(instance.fleet["endurance_s"][role.fleet] <= flight_s))
        return NO_CLOCK._replace(longest_s=flight_s, flight_s=flight_s, paid_by_stretch=unpriced)
    after_s = (not role.last) * float(instance.fleet["turnaround_s"][role.fleet])
    longest_s, past_deadline_s = flight_s + after_s, NEVER
    if cap_s + SLACK - role.from_s < longest_s:
        longest_s = max(cap_s + SLACK - role.from_s, after_s + 1.0)
        if role.last:
            # A last trip that a deadline hurries pays what a longer one would, until overtime.
            on_time_s = (np.count_nonzero(prices[role.fleet, 1] <= 0) - 1) * step_s
            past_deadline_s = longest_s - min(on_time_s, cap_s)
    # Otherwise the table can mind deadlines only if the time that they take away is not charged.
    is_due = (instance.sites["latest_s"][1:] < role.from_s + longest_s).any()
    if from_take_off := bool(past_deadline_s == NEVER and is_due):
        past_deadline_s = -role.from_s
    works_s = np.linspace(0, longest_s, _WORK_PARTS + 1)
    paid = paid_for(duals, role, works_s[:-1])
    per_second = _slope(works_s[:-1], paid, after_s)
    unpaid = paid - per_second * works_s[1:]
    return Clock(
        float(longest_s),
        float(longest_s - after_s),
        float(past_deadline_s),
        per_second,
        np.minimum.accumulate(unpaid[::-1])[::-1].copy(),
        paid[:: _WORK_PARTS // _STRETCHES][: _STRETCHES * from_take_off].copy(),
    )


def paid_for(duals: Duals, role: Role, works_s: Floats) -> Floats:
    """To the timeline, at least. It never falls with the work."""
    paid = works_s.copy()
    price_works(duals, role.fleet, role.last, role.from_s, role.until_s, paid)
    return paid


def time_windows_s(
    instance: Instance, duals: Duals, role: Role, clock: Clock
) -> tuple[Floats, Floats]:
    """The least time that a trip has left at each visit, and the most that is of use there."""
    began_s = role.until_s if len(clock.paid_by_stretch) else duals.times.cap_s - clock.longest_s
    least_s = times_aloft_s(instance, role._replace(until_s=began_s))[0]
    return least_s[None], instance.sites["latest_s"] + clock.past_deadline_s + 2 * SLACK


def times_aloft_s(instance: Instance, role: Role) -> tuple[Floats, Floats]:
    """The least and the most time from take-off to each visit."""
    sites, out_s = instance.sites, instance.out_s[role.fleet]
    opens_s = np.maximum(sites["earliest_s"], sites["ready_s"] + out_s)
    least_s = np.maximum(out_s, opens_s - role.until_s - SLACK)
    return least_s, sites["latest_s"].clip(max=NEVER) - role.from_s + 2 * SLACK


def _slope(works_s: Floats, paid: Floats, shortest_s: float) -> float:
    """Of the price, over the works that most trips have. Any slope gives a true bound."""
    flown = np.flatnonzero((works_s >= shortest_s) & (paid < NEVER / 2))
    if len(flown) < 10:
        return 0.0
    short, long = flown[len(flown) // 6], flown[len(flown) * 2 // 3]
    return max(0.0, float((paid[long] - paid[short]) / (works_s[long] - works_s[short])))
