"""What a trip takes and costs: flight/energy.py in the form that kernels can call."""

from ddp_core.flight.energy import TOLERANCE
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.jit import Ints, kernel


@kernel
def trip_price(
    instance: Instance, fleet: int, load_kg: float, duration_s: float, kg_seconds: float
) -> float:
    """The price of the cheapest battery, or NEVER. It never falls as an argument grows."""
    entry = instance.fleet[fleet]
    if duration_s > entry.endurance_s + TOLERANCE:
        return NEVER
    cargo_kj = entry.alpha * kg_seconds
    if instance.continuous:
        net_kj_per_kg = entry.usable_kj_per_kg - entry.alpha * duration_s
        if net_kj_per_kg <= 0:
            return NEVER
        mass_kg = (entry.bare_kw * duration_s + cargo_kj) / net_kj_per_kg
        if mass_kg > min(entry.max_battery_kg, entry.capacity_kg - load_kg) + TOLERANCE:
            return NEVER
        return mass_kg * entry.usable_kj_per_kg * entry.price_per_kj
    for index in range(entry.tier_count):
        tier = instance.tiers[fleet, index]
        lifts = load_kg <= tier.max_load_kg + TOLERANCE
        if lifts and tier.empty_kw * duration_s + cargo_kj <= tier.usable_kj + TOLERANCE:
            return tier.price
    return NEVER


@kernel
def measure_trip(
    instance: Instance, fleet: int, stops: Ints
) -> tuple[float, float, float, float, float, float]:
    """Load, duration, kg·seconds, way home, the latest take-off that is on time, and price."""
    load_kg = elapsed_s = kg_seconds = 0.0
    latest_start_s = NEVER
    here = 0
    for stop in stops:
        site = instance.sites[stop]
        elapsed_s += instance.times[fleet, here, stop]
        load_kg += site.demand_kg
        kg_seconds += site.demand_kg * elapsed_s
        if site.deadline_s < NEVER:
            latest_start_s = min(latest_start_s, site.deadline_s - elapsed_s)
        here = stop
    home_s = instance.times[fleet, here, 0]
    price = trip_price(instance, fleet, load_kg, elapsed_s + home_s, kg_seconds)
    return load_kg, elapsed_s + home_s, kg_seconds, home_s, latest_start_s, price
