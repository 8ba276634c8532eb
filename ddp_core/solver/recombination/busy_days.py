"""The likeliest days for the few drones that fly a trip more than the others.

Their trips are short and heavy, so no small step leads from one good choice of them to another.
They are also few enough to be put together outright, and the other visits are then easy to pack.
"""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import TOLERANCE
from ddp_core.kernels.jit import Flags, Floats, Ints
from ddp_core.solver.auto.frequent import visit_keys
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Days
from ddp_core.solver.recombination.likelihood import Likely, room_s

_MOST_TRIPS_A_DAY, _MOST_DAYS = 3, 3
_TRIPS, _PARTS, _CHOICES = 700, 600, 16  # that are kept
_ALIKE = 8  # ways to serve the same visits, for each part kept
# Shares take a kilogram too many for the other trips more lightly than a plan can.
_WORTH_OF_A_FULL_LOAD = (1.0, 7.0)
_WORTH_OF_A_DAY = 30.0  # so that a day which ends sooner comes first among equals


class BusyDays(NamedTuple):
    days: Days
    last_delivery_s: float


class _Parts(NamedTuple):
    """Each is a trip, the start of a day, a day, or several days."""

    rows: Ints  # [part, trip]: of the likely trips, in the order flown
    served: Floats  # [part, visit]
    worth: Floats  # of its visits
    end_s: Floats  # when its drone is ready again or, after a last trip, done


def has_busy_days(instance: Instance, trips: int) -> bool:
    """Whether a plan of so many trips has a few days with a trip more, and those short."""
    each, busy = divmod(trips, int(instance.fleet["drones"].sum()))
    return 0 < each < _MOST_TRIPS_A_DAY and 0 < busy <= _MOST_DAYS


def likely_busy_days(
    instance: Instance, likely: Likely, rng: np.random.Generator
) -> list[BusyDays]:
    """The most promising first."""
    cap_s, trips, _ = likely.sought
    each, busy = divmod(trips, int(instance.fleet["drones"].sum()))
    trips_a_day = each + 1
    chosen = days = _days(instance, likely, trips_a_day, rng)
    for _ in range(busy - 1):
        end_s = np.maximum(chosen.end_s[:, None], days.end_s)
        chosen = _joined(chosen, days, end_s <= cap_s, end_s, _WORTH_OF_A_DAY / cap_s)
    left, other_trips = 1 - chosen.served, trips - busy * trips_a_day
    room_kg = other_trips * instance.fleet["max_load_kg"].max() + TOLERANCE
    fits = (left @ instance.sites["load_kg"][1:] <= room_kg) & (left.sum(axis=1) >= other_trips)
    return [
        BusyDays(
            tuple(tuple(map(likely.seen.route, day)) for day in np.split(chosen.rows[row], busy)),
            float(chosen.end_s[row]),
        )
        for row in np.flatnonzero(fits)[:_CHOICES]
    ]


def _days(instance: Instance, likely: Likely, trips_a_day: int, rng: np.random.Generator) -> _Parts:
    seen, cap_s, loads_kg = likely.seen, likely.sought.cap_s, instance.sites["load_kg"]
    per_kg = rng.uniform(*_WORTH_OF_A_FULL_LOAD) / instance.fleet["max_load_kg"].max()
    worth = (likely.worth + per_kg * loads_kg)[seen.stops].sum(axis=1)
    fleets, last = seen.trips["fleet"], seen.trips["last"] > 0
    ready_s, left_s = instance.fleet["ready_s"][fleets], room_s(instance, seen, cap_s)
    earliest_s, work_s = np.maximum(ready_s, seen.trips["earliest_s"]), seen.work_s

    def likeliest(wanted: Flags) -> _Parts:
        rows = np.flatnonzero(wanted)[:_TRIPS].astype(np.int32)
        served = np.zeros((len(rows), instance.size + 1))
        np.put_along_axis(served, seen.stops[rows], 1, axis=1)
        return _Parts(rows[:, None], served[:, 1:], worth[rows], (earliest_s + work_s)[rows])

    def followed(days: _Parts, trips: _Parts, per_s: float) -> _Parts:
        rows = trips.rows[:, 0]
        take_off_s = np.maximum(days.end_s[:, None], earliest_s[rows])
        fits = (take_off_s <= (ready_s + left_s)[rows]) & (fleets[days.rows[:, :1]] == fleets[rows])
        return _joined(days, trips, fits, take_off_s + work_s[rows], per_s)

    # Only so long a trip leaves time for the others of its day.
    shortest_s = work_s[~last].min(initial=cap_s)
    longest_s = left_s[last].max(initial=0.0) - (trips_a_day - 2) * shortest_s
    days = earlier = likeliest(~last & (work_s <= longest_s))
    for _ in range(trips_a_day - 2):
        days = followed(days, earlier, float(likely.per_work_s.max()))
    lasts = likeliest(last & (left_s >= (trips_a_day - 1) * shortest_s))
    return followed(days, lasts, _WORTH_OF_A_DAY / cap_s)


def _joined(one: _Parts, other: _Parts, fits: Flags, end_s: Floats, per_s: float) -> _Parts:
    """The pairs that fit and share no visit, by their worth less ``per_s`` for their end."""
    shared = one.served.astype(np.float32) @ other.served.T.astype(np.float32)
    pairs = np.flatnonzero(fits & (shared == 0))
    worth = one.worth[:, None] + other.worth
    costs = per_s * end_s - worth
    if len(pairs) > _ALIKE * _PARTS:
        pairs = pairs[np.argpartition(costs.flat[pairs], _ALIKE * _PARTS)[: _ALIKE * _PARTS]]
    pairs = pairs[np.lexsort((pairs, end_s.flat[pairs]))]
    ones, others = np.unravel_index(pairs, fits.shape)
    served = one.served[ones] + other.served[others]
    _, soonest = np.unique((served > 0) @ visit_keys(served.shape[1])[1:], return_index=True)
    kept = soonest[np.argsort(costs.flat[pairs[soonest]], kind="stable")[:_PARTS]]
    rows = np.hstack([one.rows[ones[kept]], other.rows[others[kept]]])
    return _Parts(rows, served[kept], worth.flat[pairs[kept]], end_s.flat[pairs[kept]])
