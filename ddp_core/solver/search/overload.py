"""How far a trip is from being flown, for runs that may pass through such trips.

Where trips are nearly full, few small steps lead from one plan to another without that.
"""

from ddp_core.flight.energy import NEVER, battery_room_kg, boxes_kg, sized_battery
from ddp_core.flight.trip_summary import TripSummary, energy_kj
from ddp_core.kernels.jit import Records, inlined
from ddp_core.solver.core.instance import Instance


@inlined
def lacking_kg(trip: TripSummary, tier: Records, boxes: float) -> float:
    """How much more of such a battery the trip's energy would take."""
    return max(0.0, energy_kj(trip, tier.mass_kg + boxes) / tier.usable_kj - 1) * tier.mass_kg


@inlined
def with_overload(
    instance: Instance, fleet: int, trip: TripSummary, price: float, leeway_kg: float
) -> tuple[float, float]:
    """The trip's price, and the kilograms of cargo and of battery that its drone cannot lift.

    ``price`` is what it costs without them. Beyond the leeway, it stays NEVER.
    """
    if price < NEVER or not leeway_kg:
        return price, 0.0
    group, boxes = instance.fleet[fleet], boxes_kg(instance.box_kg[fleet], trip.products)
    room_kg, least_kg = battery_room_kg(group, boxes, trip), leeway_kg
    if group.tier_count < 0:
        mass_kg, sized_price = sized_battery(group, boxes, trip)
        if mass_kg - room_kg <= leeway_kg:
            return sized_price, mass_kg - room_kg
    for tier in instance.tiers[fleet, : max(group.tier_count, 0)]:
        overload_kg = max(0.0, tier.mass_kg - room_kg) + lacking_kg(trip, tier, boxes)
        if overload_kg < least_kg:
            price, least_kg = tier.price, overload_kg
    return price, least_kg * (price < NEVER)
