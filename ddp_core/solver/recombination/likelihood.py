"""How likely each trip is to be in a better plan: its share of the most even fractional one.

The search's favourite trips mostly belong to plans that nearly fit. The shares of most entropy
favour instead those that leave the other visits many ways to be served in time.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Floats
from ddp_core.solver.auto.frequent import Seen
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.recombination.entropy import Limits, even_shares

_WORK_UNITS = 10  # in a day, so that work is priced on the scale of a visit


class Sought(NamedTuple):
    """The plan that the shares are for."""

    cap_s: float
    most_trips: int
    prior_power: float  # of how often a trip was seen


class Likely(NamedTuple):
    """The likeliest trips first."""

    seen: Seen
    sought: Sought
    entropy: float
    prices: Floats  # of the limits
    worth: Floats  # [site]: what serving it adds to the logarithm of a share
    shares: Floats
    unseen_shares: Floats  # had the search never passed through them
    per_work_s: Floats  # what more work would take from that logarithm


def room_s(instance: Instance, seen: Seen, cap_s: float) -> Floats:
    """How long other trips may keep its drone before each, if it is to be done by the cap."""
    trips = seen.trips
    latest_s = np.minimum(trips["latest_s"], cap_s - seen.work_s)
    can_leave = trips["earliest_s"] <= latest_s + TOLERANCE
    return np.where(can_leave, latest_s - instance.fleet["ready_s"][trips["fleet"]], -NEVER)


def likely_trips(
    instance: Instance, seen: Seen, sought: Sought, like: Likely | None = None
) -> Likely | None:
    """None if they make not even a fractional plan.

    Each fleet entry's earlier trips must fit into the room that its last ones leave.
    """
    seen, cap_s = _in_time(instance, seen, sought.cap_s), sought.cap_s
    trips, size, fleets = seen.trips, instance.size, np.arange(len(instance.fleet))
    rows, positions = np.nonzero(seen.stops)
    served = (np.ones(len(rows)), (rows, seen.stops[rows, positions] - 1))
    serving = sparse.csr_array(served, (len(trips), size))
    if not serving.sum(axis=0).all():
        return None
    last, left_s, work_s = trips["last"] > 0, room_s(instance, seen, cap_s), seen.work_s
    # Room that is too short for any trip is of no use.
    per_s = _WORK_UNITS / cap_s * (~last | (left_s >= work_s[~last].min(initial=NEVER)))
    own, taken = trips["fleet"][:, None] == fleets, per_s * np.where(last, -left_s, work_s)
    capped = np.column_stack([own * taken[:, None], own * last[:, None], np.ones(len(own))])
    caps = [np.zeros(len(fleets)), instance.fleet["drones"], sought.most_trips]
    entries = sparse.hstack([serving, sparse.csr_array(capped)], "csr")
    limits = Limits(entries, np.hstack([np.ones(size), *caps]), size)
    priors = np.maximum(trips["weight"], 1) ** sought.prior_power
    if (solved := even_shares(limits, priors, like.prices if like else None)) is None:
        return None
    shares, prices, entropy = solved
    by_trip = (shares, shares / priors, -per_s * prices[size + trips["fleet"]])
    order = np.argsort(-shares, kind="stable")
    worth = np.append(0.0, prices[:size])
    return Likely(
        seen.only(order), sought, entropy, prices, worth, *(each[order] for each in by_trip)
    )


def _in_time(instance: Instance, seen: Seen, cap_s: float) -> Seen:
    """Those that are done by the cap, and leave time for some last trip."""
    left_s, last = room_s(instance, seen, cap_s), seen.trips["last"] > 0
    fits = last | (seen.work_s <= left_s[last].max(initial=0.0))
    return seen.only(fits & (left_s > -TOLERANCE))
