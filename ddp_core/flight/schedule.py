"""Turn who flies what in which order into a Plan with times, loads and energy."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ddp_core.flight.energy import TripDemand, battery_carried, choose_battery, trip_energy_kj
from ddp_core.flight.legs import Legs
from ddp_core.plan import Plan, Stop, Trip


class Visit(NamedTuple):
    """A delivery to ``scenario.hospitals[hospital]``: its whole demand, or a part if split."""

    hospital: int
    kg: float


class Itinerary(NamedTuple):
    """One drone's day. ``batteries_kg`` overrides the cheapest battery, trip by trip."""

    fleet: int
    trips: Sequence[Sequence[Visit]]
    batteries_kg: Sequence[float] = ()


class UnflyableTrip(ValueError):
    """No battery flies one of the trips."""


def build_plan(legs: Legs, itineraries: Iterable[Itinerary]) -> Plan:
    """The plan in which every drone takes off as soon as it can. Only the checker judges it."""
    scenario = legs.scenario
    flown = sorted((day for day in itineraries if day.trips), key=lambda day: day.fleet)
    trips: list[Trip] = []
    cost = 0.0
    for drone, day in enumerate(flown, start=1):
        entry = scenario.fleet[day.fleet]
        cost += entry.price
        depart_s = 0.0
        for index, visits in enumerate(day.trips):
            battery_kg = day.batteries_kg[index] if day.batteries_kg else None
            trip = _fly(legs, drone, day.fleet, depart_s, visits, battery_kg)
            trips.append(trip)
            cost += battery_carried(scenario, entry, trip.battery_kg, trip.energy_kj).price
            depart_s = trip.return_s + entry.turnaround_s
    return Plan(
        scenario=scenario,
        status="feasible",
        last_delivery_s=max(trip.stops[-1].time_s for trip in trips),
        cost=_tidy(cost),
        trips=tuple(trips),
    )


def _fly(
    legs: Legs,
    drone: int,
    fleet: int,
    depart_s: float,
    visits: Sequence[Visit],
    battery_kg: float | None,
) -> Trip:
    scenario, times = legs.scenario, legs.times_s(fleet)
    entry = scenario.fleet[fleet]
    sites = [0, *(visit.hospital + 1 for visit in visits), 0]
    elapsed = [0.0]
    for start, end in pairwise(sites):
        elapsed.append(elapsed[-1] + float(times[start, end]))
    deliveries = list(zip(visits, elapsed[1:-1], strict=True))
    demand = TripDemand(
        load_kg=sum(visit.kg for visit in visits),
        duration_s=elapsed[-1],
        kg_seconds=sum(visit.kg * aboard_s for visit, aboard_s in deliveries),
    )
    if battery_kg is None:
        battery_kg = choose_battery(scenario, entry, demand)
    if battery_kg is None:
        raise UnflyableTrip(sites)
    path = legs.path(fleet, 0, sites[1])
    for start, end in pairwise(sites[1:]):
        path += legs.path(fleet, start, end)[1:]
    return Trip(
        drone=drone,
        fleet=fleet,
        depart_s=_tidy(depart_s),
        return_s=_tidy(depart_s + demand.duration_s),
        battery_kg=battery_kg,
        energy_kj=_tidy(trip_energy_kj(entry, battery_kg, demand)),
        stops=tuple(
            Stop(
                hospital=scenario.hospitals[visit.hospital].id,
                kg=visit.kg,
                time_s=_tidy(depart_s + aboard_s),
            )
            for visit, aboard_s in deliveries
        ),
        path=tuple(path),
    )


def _tidy(value: float) -> float:
    """Drop the rounding error of sums, so that 2748.8 is not written 2748.7999999999997."""
    return round(value, 8)
