"""Take steps at one temperature, while the rates follow the limits that are broken."""

import math
from typing import NamedTuple

from ddp_core.flight.energy import NEVER, TOLERANCE
from ddp_core.kernels.jit import Ints, compiled, inlined, kernel, wide
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.search.charges import adapted
from ddp_core.solver.search.exchange.charging import Terms, charge_drone, charge_trip
from ddp_core.solver.search.exchange.moves import exchange_strings, reorder_stops, trade_places
from ddp_core.solver.search.exchange.packing import DRAFTS, Packing, copy_drone, copy_trip
from ddp_core.solver.search.exchange.sightings import SIGHTED_EVERY, Sightings, note_sound_trips
from ddp_core.solver.search.rng import Rng, uniform

_ROUND = 400  # steps, after which the rates move
_REORDER_CHANCE, _TRADE_CHANCE = 0.1, 0.02
# A rate rises by the pace while its limit is broken. It falls by a small part of that, and by more
# the higher it is, so that rates stay apart even where every limit is broken often.
_PACE, _LEAST_PART, _EASING = 0.16, 0.024, 0.4
_MOST_RATE = 300.0  # times the least


class Rates(NamedTuple):
    """The least that each limit is charged at."""

    per_overload_kg: float
    per_lacking_kg: float
    per_overtime_s: float
    per_late_s: float


class Walk(NamedTuple):
    current: Packing
    best: Packing  # the earliest that breaks no limit
    neighbours: Ints  # a row for each visit of the packing: itself, and then the nearest others
    rng: Rng
    sightings: Sightings


@inlined
def _followed(rate: float, excess: float, least: float) -> float:
    part = _LEAST_PART * (rate / least) ** _EASING
    return adapted(rate, excess, _PACE, part, (least, _MOST_RATE * least))


@compiled
def _index(instance: Instance, packing: Packing, row: int) -> None:
    """Note where a drone's visits are, and the loads and times along its trips."""
    drone = packing.drones[row]
    times = instance.times[drone.entry]
    for place in range(drone.trips):
        flown = packing.flown[row, place]
        trip, stops = packing.trips[flown], packing.stops[flown]
        loads_kg, times_s = packing.loads_kg[flown], packing.times_s[flown]
        trip.last = place == drone.trips - 1
        for position in range(1, trip.stops + 2):
            visit = stops[position]
            packing.trip_of[visit], packing.position_of[visit] = flown, position
            loads_kg[position] = loads_kg[position - 1] + instance.sites[visit].load_kg
            leg_s = times[stops[position - 1], visit] * (visit > 0 or not trip.last)
            times_s[position] = times_s[position - 1] + leg_s


@inlined
def _begin_round(instance: Instance, packing: Packing, terms: Terms, rates: Rates) -> None:
    packing.trips[0].row = packing.trips[1].row = -1
    for row in range(DRAFTS, len(packing.trips)):
        trip = packing.trips[row]
        trip.per_overload_kg = _followed(
            trip.per_overload_kg, trip.overload_kg, rates.per_overload_kg
        )
        trip.per_lacking_kg = _followed(trip.per_lacking_kg, trip.lacking_kg, rates.per_lacking_kg)
        charge_trip(instance, packing, terms, row)
    for row in range(DRAFTS, len(packing.drones)):
        drone = packing.drones[row]
        overtime_s = drone.finish_s - terms.target_s
        drone.per_overtime_s = _followed(drone.per_overtime_s, overtime_s, rates.per_overtime_s)
        drone.per_late_s = _followed(drone.per_late_s, drone.late_s, rates.per_late_s)
        charge_drone(instance, packing, terms, row)


@inlined
def _takes_drafts(instance: Instance, packing: Packing, terms: Terms, most: float) -> bool:
    """If they raise the score by no more than ``most``."""
    trips, drones, spare, rise = packing.trips, packing.drones, packing.spare[0], 0.0
    new_trips, new_drones = 1 + (trips[0].row != trips[1].row), 1 + (drones[0].row != drones[1].row)
    spare_kg, spare_money = spare.kg, spare.money
    for draft in range(new_trips):
        charge_trip(instance, packing, terms, draft)
        rise += trips[draft].charge - trips[trips[draft].row].charge
    for draft in range(new_drones):
        charge_drone(instance, packing, terms, draft)
        new, old = drones[draft], drones[drones[draft].row]
        rise += new.busy_s - old.busy_s + (new.charge - old.charge)
    if not rise <= most:
        spare.kg, spare.money = spare_kg, spare_money
        return False
    for draft in range(new_trips):
        copy_trip(packing, draft, packing, wide(trips[draft].row))
    for draft in range(new_drones):
        copy_drone(packing, draft, packing, wide(drones[draft].row))
        _index(instance, packing, wide(drones[draft].row))
    return True


@inlined
def _last_delivery_s(packing: Packing) -> float:
    """Or NEVER, if it is no plan."""
    fault, finish_s = -packing.spare[0].money, 0.0
    for trip in packing.trips[DRAFTS:]:
        fault = max(fault, trip.overload_kg, trip.lacking_kg)
    for drone in packing.drones[DRAFTS:]:
        fault, finish_s = max(fault, drone.late_s), max(finish_s, drone.finish_s)
    return finish_s if fault <= TOLERANCE / 10 else NEVER


@kernel
def walk_on(
    instance: Instance, walk: Walk, terms: Terms, rates: Rates, best_s: float, steps: int
) -> float:
    """Returns the last delivery of the best packing, which was ``best_s``."""
    packing, best, neighbours, rng = walk.current, walk.best, walk.neighbours, walk.rng
    for row in range(DRAFTS, len(packing.drones)):
        _index(instance, packing, row)
    for step in range(steps):
        if step % _ROUND == 0:
            _begin_round(instance, packing, terms, rates)
        if step % SIGHTED_EVERY == SIGHTED_EVERY - 1:
            note_sound_trips(packing, walk.sightings)
        kind, most = uniform(rng), -terms.temperature * math.log(1.0 - uniform(rng))
        if kind < _REORDER_CHANCE:
            is_drafted = reorder_stops(packing, neighbours, rng)
        elif kind < _REORDER_CHANCE + _TRADE_CHANCE:
            is_drafted = trade_places(packing, rng)
        else:
            is_drafted = exchange_strings(instance, packing, terms, neighbours, rng, most)
        if not (is_drafted and _takes_drafts(instance, packing, terms, most)):
            continue
        finish_s = _last_delivery_s(packing)
        if finish_s < best_s:
            best_s = finish_s
            for row in range(DRAFTS, len(packing.trips)):
                copy_trip(packing, row, best, row)
            for row in range(DRAFTS, len(packing.drones)):
                copy_drone(packing, row, best, row)
    return best_s
