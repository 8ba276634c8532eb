"""What a packing's trips and drones are charged for the limits that they break.

Each has rates of its own, which rise while it breaks the limit. A fault thus cannot settle where
it is cheapest, but is passed on until some trip has room for it.
"""

from typing import NamedTuple

from ddp_core.flight.day import start_day
from ddp_core.flight.energy import NEVER, TOLERANCE, battery_room_kg, boxes_kg, sized_battery
from ddp_core.flight.trip_summary import TripSummary
from ddp_core.kernels.jit import Records, compiled, inlined, wide
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.trips import summarise
from ddp_core.solver.search.exchange.packing import Packing
from ddp_core.solver.search.overload import lacking_kg
from ddp_core.solver.search.solution import fly_on

_HUGE = 1e6


class Terms(NamedTuple):
    """Of one run. A second of the drones' work costs 1."""

    temperature: float
    target_s: float  # a drone pays for finishing later
    per_battery_kg: float
    heaviest_kg: float  # of a battery
    full_kg: float  # of a load


@inlined
def _fit(
    trip: Records, mass_kg: float, price: float, room_kg: float, lacking: float, charge: float
) -> None:
    """Take this battery, if it is charged less."""
    overload_kg = max(0.0, mass_kg - room_kg)
    charge += trip.per_overload_kg * overload_kg + trip.per_lacking_kg * lacking
    if charge < trip.charge:
        trip.battery_kg, trip.price, trip.charge = mass_kg, price, charge
        trip.overload_kg, trip.lacking_kg = overload_kg, lacking


@compiled
def charge_trip(instance: Instance, packing: Packing, terms: Terms, row: int) -> None:
    """Measure a trip, and give it the battery that is charged least of those to be had.

    Where the batteries leave less room than all the cargo needs, no step could mend the overload.
    So a trip gets a heavier one only out of what is spare.
    """
    trip, spare = packing.trips[row], packing.spare[0]
    fleet = wide(packing.drones[trip.drone].fleet)
    group = instance.fleet[fleet]
    whole, timing, _ = summarise(instance, fleet, packing.stops[row, 1 : trip.stops + 1])
    trip.earliest_s, trip.latest_s, trip.delivered_s, trip.length_s = timing
    trip.aloft_s = max(0.0, whole.duration_s - group.endurance_s, -whole.aboard_s)
    boxes = boxes_kg(instance.box_kg[fleet], whole.products)
    cargo = TripSummary(whole.load_kg, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, whole.products)
    room_kg = battery_room_kg(group, boxes, cargo) + TOLERANCE
    spare.kg, spare.money = spare.kg + trip.battery_kg, spare.money + trip.price
    # A drone that can lift no battery at all is left with these.
    trip.load_kg, trip.lacking_kg, trip.charge = whole.load_kg, NEVER, NEVER * NEVER
    if group.tier_count < 0:
        mass_kg, price = sized_battery(group, boxes, whole)
        # Where no battery is large enough, the figures must still add up.
        _fit(trip, min(mass_kg, _HUGE), min(price, _HUGE), room_kg, 1.0 * (mass_kg > _HUGE), 0.0)
    for index in range(group.tier_count):
        tier = instance.tiers[fleet, index]
        is_spare = tier.mass_kg <= min(spare.kg, terms.heaviest_kg) and tier.price <= spare.money
        if is_spare or index == 0:
            lacking = lacking_kg(whole, tier, boxes)
            thrift = terms.per_battery_kg * (tier.mass_kg - instance.tiers[fleet, 0].mass_kg)
            _fit(trip, tier.mass_kg, tier.price, room_kg, lacking, thrift)
            if lacking <= 0 and tier.mass_kg <= room_kg:
                break
    spare.kg, spare.money = spare.kg - trip.battery_kg, spare.money - trip.price


@compiled
def charge_drone(instance: Instance, packing: Packing, terms: Terms, row: int) -> None:
    """Schedule a drone's day, with the drafts in place of the trips that they would replace."""
    drone, trips = packing.drones[row], packing.trips
    ready_s = instance.fleet[drone.fleet].ready_s
    day, length_s, aloft_s = start_day(ready_s), 0.0, 0.0
    for flown in packing.flown[row, : drone.trips]:
        trip = trips[0 if flown == trips[0].row else 1 if flown == trips[1].row else flown]
        day, length_s, aloft_s = fly_on(day, trip), length_s + trip.length_s, aloft_s + trip.aloft_s
    drone.busy_s = length_s - (day.ready_s - day.finish_s)
    drone.waiting_s = max(0.0, day.ready_s - ready_s - length_s)
    drone.finish_s, drone.late_s = day.finish_s, day.late_s + aloft_s
    drone.charge = drone.per_overtime_s * max(0.0, drone.finish_s - terms.target_s)
    drone.charge += drone.per_late_s * drone.late_s
