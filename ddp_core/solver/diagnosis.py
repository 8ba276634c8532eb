"""What provably stands in the way of any plan, found without a search."""

import math
from collections.abc import Iterator

from ddp_core.flight.energy import (
    TOLERANCE,
    TripDemand,
    heaviest_battery_kg,
    limit,
    trip_energy_kj,
    usable_tiers,
)
from ddp_core.flight.legs import Legs
from ddp_core.plan import Finding
from ddp_core.scenario import BAG_KG, FleetEntry, Hospital, Scenario
from ddp_core.solver.reach import can_fly, flies_direct, quickest_from_base

# A fleet entry with its least times out to one hospital and back.
_Way = tuple[FleetEntry, float, float]


def obstacles(scenario: Scenario) -> list[Finding]:
    return obstacles_along(Legs(scenario))


def obstacles_along(legs: Legs) -> list[Finding]:
    scenario = legs.scenario
    inside = [site for site, _zone in legs.sites_in_zones()]
    hospitals_inside = dict.fromkeys(site.id for site in inside if isinstance(site, Hospital))
    bases_inside = dict.fromkeys(site.id for site in inside if not isinstance(site, Hospital))
    grounded = [Finding(kind="base_in_zone", bases=(base,)) for base in bases_inside]
    found = [Finding(kind="in_zone", hospitals=(hospital,)) for hospital in hospitals_inside]
    if all(entry.base in bases_inside for entry in scenario.fleet):
        return grounded + found
    quickest = [
        (entry, quickest_from_base(legs.times_s(index)), quickest_from_base(legs.times_s(index).T))
        for index, entry in enumerate(scenario.fleet)
    ]
    for index, hospital in enumerate(scenario.hospitals):
        if hospital.id in hospitals_inside:
            continue
        ways = [(e, float(out[index + 1]), float(back[index + 1])) for e, out, back in quickest]
        # A demand that one trip can bring is never split.
        whole = flies_direct(legs, index, hospital.demand_kg)
        kg = hospital.demand_kg if whole else min(hospital.demand_kg, BAG_KG)
        for kind, figures in _hindrances(scenario, hospital, ways, kg):
            found.append(Finding(kind=kind, hospitals=(hospital.id,), figures=figures))
    return grounded + found if found else []


def _hindrances(
    scenario: Scenario, hospital: Hospital, ways: list[_Way], kg: float
) -> Iterator[tuple[str, dict[str, float]]]:
    ways = [way for way in ways if math.isfinite(way[1] + way[2])]
    arrivals_s = [
        out_s for entry, out_s, back_s in ways if can_fly(scenario, entry, out_s, back_s, kg)
    ]
    in_time = [way for way in ways if way[1] + way[2] <= limit(way[0].endurance_s) + TOLERANCE]
    if arrivals_s:
        if min(arrivals_s) > limit(hospital.deliver_by_s) + TOLERANCE:
            yield "deadline_too_early", {"earliest_s": min(arrivals_s)}
    elif not ways:
        yield "no_way", {}
    elif not in_time:
        entry, out_s, back_s = min(
            ways, key=lambda way: way[1] + way[2] - limit(way[0].endurance_s)
        )
        yield (
            "beyond_endurance",
            {"trip_s": out_s + back_s, "endurance_s": limit(entry.endurance_s)},
        )
    elif needs := [need for way in in_time for need in _energy_needs(scenario, way, kg)]:
        yield "out_of_reach", min(needs, key=lambda need: need["needed_kj"] / need["usable_kj"])
    else:
        yield "too_heavy", {"kg": kg}


def _energy_needs(scenario: Scenario, way: _Way, kg: float) -> Iterator[dict[str, float]]:
    """The energy needed and on hand with each battery that can be lifted beside ``kg``."""
    entry, out_s, back_s = way
    batteries = [(tier.mass_kg, tier.energy_kj) for tier in usable_tiers(entry, kg)]
    if scenario.battery_sizing == "continuous":
        # With no limit on its mass a battery fails only by not carrying itself, at any size.
        mass_kg = min(heaviest_battery_kg(entry, kg), 1000.0)
        batteries = [(mass_kg, mass_kg * entry.energy_density_kj_per_kg)] if mass_kg > 0 else []
    for mass_kg, energy_kj in batteries:
        yield {
            "battery_kg": mass_kg,
            "needed_kj": trip_energy_kj(entry, mass_kg, TripDemand(kg, out_s + back_s, kg * out_s)),
            "usable_kj": energy_kj * (1 - scenario.reserve),
        }
