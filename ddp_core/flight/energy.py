"""Power, trip energy and the battery that a trip takes."""

import math
from typing import NamedTuple

from ddp_core.scenario import Battery, FleetEntry, Scenario

# Limits hold to within this, so that a sum's rounding error never decides a trip.
TOLERANCE = 1e-7


class TripDemand(NamedTuple):
    """All that the battery depends on. ``kg_seconds`` sums each delivery times its time aboard."""

    load_kg: float
    duration_s: float
    kg_seconds: float


def limit(value: float | None) -> float:
    return math.inf if value is None else value


def power_kw(entry: FleetEntry, battery_kg: float, cargo_kg: float = 0.0) -> float:
    return entry.alpha_kw_per_kg * (battery_kg + cargo_kg + entry.container_kg) + entry.beta_kw


def trip_energy_kj(entry: FleetEntry, battery_kg: float, trip: TripDemand) -> float:
    return power_kw(entry, battery_kg) * trip.duration_s + entry.alpha_kw_per_kg * trip.kg_seconds


def heaviest_battery_kg(entry: FleetEntry, load_kg: float) -> float:
    return min(limit(entry.max_battery_kg), limit(entry.capacity_kg) - load_kg)


def usable_tiers(entry: FleetEntry, load_kg: float = 0.0) -> list[Battery]:
    """The tiers that can be lifted with this load, cheapest first, then lightest."""
    heaviest = heaviest_battery_kg(entry, load_kg) + TOLERANCE
    tiers = (tier for tier in entry.batteries if tier.mass_kg <= heaviest)
    return sorted(tiers, key=lambda tier: (tier.price, tier.mass_kg))


def choose_battery(scenario: Scenario, entry: FleetEntry, trip: TripDemand) -> float | None:
    """The mass of the cheapest battery that flies the trip, or None if none does."""
    usable = 1 - scenario.reserve
    if scenario.battery_sizing == "tiers":
        for tier in usable_tiers(entry, trip.load_kg):
            if trip_energy_kj(entry, tier.mass_kg, trip) <= tier.energy_kj * usable + TOLERANCE:
                return tier.mass_kg
        return None
    # Each kilogram of battery spends part of its own energy on carrying itself.
    net_kj_per_kg = (
        entry.energy_density_kj_per_kg * usable - entry.alpha_kw_per_kg * trip.duration_s
    )
    if net_kj_per_kg <= 0:
        return None
    mass_kg = trip_energy_kj(entry, 0.0, trip) / net_kj_per_kg
    return mass_kg if mass_kg <= heaviest_battery_kg(entry, trip.load_kg) + TOLERANCE else None


def battery_carried(
    scenario: Scenario, entry: FleetEntry, mass_kg: float, used_kj: float
) -> Battery:
    """The energy and the price of a trip's battery, under either sizing."""
    if scenario.battery_sizing == "tiers":
        return min(entry.batteries, key=lambda tier: abs(tier.mass_kg - mass_kg))
    return Battery.model_construct(
        mass_kg=mass_kg,
        energy_kj=mass_kg * entry.energy_density_kj_per_kg,
        price=used_kj * entry.energy_price_per_kj,
    )
