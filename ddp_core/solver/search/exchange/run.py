"""One run of exchanges, scaled to the scenario's own times."""

from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Halt, Ints
from ddp_core.solver.auto.frequent import Seen
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.routing import Days, Routing, arrange, measure_route, visits_of
from ddp_core.solver.search.exchange.batteries import BatteryLimits
from ddp_core.solver.search.exchange.charging import Terms
from ddp_core.solver.search.exchange.packing import DRAFTS, Flights, Packing, days_in, new_packing
from ddp_core.solver.search.exchange.sightings import new_sightings
from ddp_core.solver.search.exchange.walk import Rates, Walk, walk_on
from ddp_core.solver.search.tuning import Scales

_HOT, _COLD = 2.5, 1.35  # hops
# In hops for a full load.
_PER_OVERLOAD, _PER_LACKING, _PER_BATTERY = 240.0, 720.0, 110.0
_PER_OVERTIME_S, _PER_LATE_S = 1.8, 1.8
_FIRST_RATE = 2.0  # times the least
_STEPS_A_CALL = 20_000


class Exchanges(NamedTuple):
    start: Flights
    steps: int
    heat: float  # times the usual temperatures
    is_warm: bool  # its start is a plan, so it stays cold
    target_s: float  # at first
    cut: float  # and then this share under the run's best plan
    thrift: float  # a share of the usual charge for heavier batteries
    limits: BatteryLimits
    pinned: Days = ()  # the other drones' days, which serve the visits that its start does not


def exchanged(
    instance: Instance, scales: Scales, run: Exchanges, rng: np.random.Generator, halt: Halt
) -> tuple[Routing | None, Seen]:
    """The best plan that the run finds, if any, and the trips that it saw."""
    per_kg = scales.hop_s / scales.full_kg
    rates = Rates(_PER_OVERLOAD * per_kg, _PER_LACKING * per_kg, _PER_OVERTIME_S, _PER_LATE_S)
    state, best_s = rng.integers(2**63, size=1, dtype=np.uint64), NEVER
    current, best = (_first_packing(instance, run, rates) for _ in range(2))
    neighbours = _among_unpinned(scales.neighbours, run.pinned)
    walk = Walk(current, best, neighbours, state, new_sightings(current, run.steps))
    steady = (run.thrift * _PER_BATTERY * per_kg, run.limits.heaviest_kg, scales.full_kg)
    for done in range(0, run.steps, _STEPS_A_CALL):
        heat = run.heat * (_HOT / _COLD) ** (0 if run.is_warm else 1 - done / run.steps)
        target_s = min(run.target_s, (1 - run.cut) * best_s)
        terms = Terms(heat * _COLD * scales.hop_s, target_s, *steady)
        best_s = walk_on(instance, walk, terms, rates, best_s, min(_STEPS_A_CALL, run.steps - done))
        if halt[0]:
            break
    return _routing_of(instance, best, run) if best_s < NEVER else None, walk.sightings.seen


def _among_unpinned(neighbours: Ints, pinned: Days) -> Ints:
    is_free = ~np.isin(neighbours, visits_of(pinned))
    rows, is_free = neighbours[is_free[:, 0]], is_free[is_free[:, 0]]
    nearest = np.argsort(~is_free, axis=1, kind="stable")[:, : is_free.sum(axis=1).min()]
    return np.take_along_axis(rows, nearest, axis=1)


def _routing_of(instance: Instance, packing: Packing, run: Exchanges) -> Routing | None:
    days = ([measure_route(instance, fleet, s) for s in day] for fleet, day in days_in(packing))
    return arrange(instance, [*days, *run.pinned])


def _first_packing(instance: Instance, run: Exchanges, rates: Rates) -> Packing:
    """Every trip starts with the cheapest battery."""
    packing = new_packing(instance, run.start)
    trips, drones = packing.trips[DRAFTS:], packing.drones[DRAFTS:]
    trips["per_overload_kg"], trips["per_lacking_kg"] = _FIRST_RATE * np.array(rates[:2])
    drones["per_overtime_s"], drones["per_late_s"] = _FIRST_RATE * np.array(rates[2:4])
    fleets = packing.drones["fleet"][trips["drone"]]
    if not instance.continuous:
        trips[["battery_kg", "price"]] = instance.tiers[["mass_kg", "price"]][fleets, 0]
    room_kg = (instance.fleet["capacity_kg"][fleets] - trips["battery_kg"]).sum()
    spare_kg = min(room_kg - instance.sites["load_kg"][packing.stops].sum(), run.limits.extra_kg)
    cost = instance.fleet["price"][drones["fleet"]].sum() + trips["price"].sum()
    cost += sum(
        instance.fleet["price"][day[0].fleet] + sum(r.price for r in day) for day in run.pinned
    )
    packing.spare[0] = spare_kg + TOLERANCE, min(instance.budget - cost, 1e9) + TOLERANCE
    return packing
