"""A scenario as the arrays that kernels read. Site 0 is each fleet entry's own base."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddp_core.flight.energy import limit, power_kw, usable_tiers
from ddp_core.flight.legs import Legs
from ddp_core.flight.schedule import Visit
from ddp_core.scenario import FleetEntry, Scenario
from ddp_core.solver.jit import Floats, Records, record
from ddp_core.solver.reach import quickest_from_base

# Stands for "no limit" and "no way". Finite, so that differences of it stay numbers.
NEVER = 1e13

SITE = record(demand_kg="f8", deadline_s="f8")
TIER = record(max_load_kg="f8", empty_kw="f8", usable_kj="f8", price="f8")
FLEET = record(
    drones="i8",
    tier_count="i8",
    price="f8",
    stop_s="f8",
    turnaround_s="f8",
    endurance_s="f8",
    max_load_kg="f8",
    alpha="f8",
    # For continuous sizing.
    bare_kw="f8",
    capacity_kg="f8",
    max_battery_kg="f8",
    usable_kj_per_kg="f8",
    price_per_kj="f8",
)


class Instance(NamedTuple):
    times: Floats  # [fleet, from, to]
    out_s: Floats  # [fleet, site]: no trip gets there sooner
    back_s: Floats  # [fleet, site]: no trip gets back sooner
    sites: Records
    fleet: Records
    tiers: Records  # [fleet, tier], cheapest first
    horizon_s: float
    budget: float
    by_cost: bool
    continuous: bool
    has_deadlines: bool

    @property
    def size(self) -> int:
        """The number of visits."""
        return len(self.sites) - 1

    @property
    def most_stops(self) -> int:
        """No trip can lift more visits than this."""
        lightest_first = np.sort(self.sites["demand_kg"][1:]).cumsum()
        return max(1, int((lightest_first <= self.fleet["max_load_kg"].max() + 1e-6).sum()))


def build_instance(legs: Legs, visits: Sequence[Visit]) -> Instance:
    scenario = legs.scenario
    rows = np.array([0, *(visit.hospital + 1 for visit in visits)])
    times = np.empty((len(scenario.fleet), len(rows), len(rows)))
    for fleet in range(len(scenario.fleet)):
        np.minimum(legs.times_s(fleet)[np.ix_(rows, rows)], NEVER, out=times[fleet])
    deadlines = [scenario.hospitals[visit.hospital].deliver_by_s for visit in visits]
    sites = [(visit.kg, _capped(by)) for visit, by in zip(visits, deadlines, strict=True)]
    tiers = np.zeros((len(times), max(1, *(len(e.batteries) for e in scenario.fleet))), TIER)
    for fleet, entry in enumerate(scenario.fleet):
        rows_of_tiers = _tier_rows(scenario, entry)
        tiers[fleet, : len(rows_of_tiers)] = rows_of_tiers
    return Instance(
        times=times,
        out_s=np.array([quickest_from_base(matrix) for matrix in times]),
        back_s=np.array([quickest_from_base(matrix.T) for matrix in times]),
        sites=np.array([(0.0, NEVER), *sites], SITE),
        fleet=np.array([_fleet_row(scenario, e, len(visits)) for e in scenario.fleet], FLEET),
        tiers=tiers,
        horizon_s=_capped(scenario.horizon_s),
        budget=_capped(scenario.budget),
        by_cost=scenario.objective == "cost",
        continuous=scenario.battery_sizing == "continuous",
        has_deadlines=any(by is not None for by in deadlines),
    )


def _capped(value: float | None) -> float:
    return min(limit(value), NEVER)


def _tier_rows(scenario: Scenario, entry: FleetEntry) -> list[tuple[float, ...]]:
    return [
        (
            _capped(entry.capacity_kg) - tier.mass_kg,
            power_kw(entry, tier.mass_kg),
            tier.energy_kj * (1 - scenario.reserve),
            tier.price,
        )
        for tier in usable_tiers(entry)
    ]


def _fleet_row(scenario: Scenario, entry: FleetEntry, visits: int) -> tuple[float, ...]:
    tiers = usable_tiers(entry)
    lightest_kg = min((tier.mass_kg for tier in tiers), default=0.0)
    return (
        min(entry.count, visits),
        len(tiers),
        entry.price,
        entry.stop_s,
        entry.turnaround_s,
        min(limit(entry.endurance_s), NEVER / 10),
        _capped(entry.capacity_kg) - (lightest_kg if scenario.battery_sizing == "tiers" else 0),
        entry.alpha_kw_per_kg,
        power_kw(entry, 0.0),
        _capped(entry.capacity_kg),
        _capped(entry.max_battery_kg),
        entry.energy_density_kj_per_kg * (1 - scenario.reserve),
        entry.energy_price_per_kj,
    )
