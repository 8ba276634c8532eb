"""What no-fly zones add to the time that leg matrices take: python -m benchmarks.detours"""

import math
import time

import numpy as np

from ddp_core import rio
from ddp_core.flight.aerodromes import aerodrome_zones
from ddp_core.flight.legs import Legs
from ddp_core.scenario import Geometry, Hospital, NoFlyZone, Scenario, Wind

SOUTH_WEST, NORTH_EAST = (-43.70, -23.02), (-43.17, -22.80)


def random_zones(count: int, vertices: int, jaggedness: float) -> list[NoFlyZone]:
    """Outlines about 3 km across, strewn over the city."""
    rng = np.random.default_rng(0)
    angles = np.linspace(0, math.tau, vertices, endpoint=False)
    zones = []
    for centre in rng.uniform(SOUTH_WEST, NORTH_EAST, (count, 2)):
        reach_deg = 0.015 * rng.uniform(1 - jaggedness, 1, vertices)
        ring = centre + (reach_deg * [np.cos(angles), np.sin(angles)]).T
        zones.append(NoFlyZone(geometry=Geometry(type="Polygon", coordinates=(ring.tolist(),))))
    return zones


def random_city(count: int) -> Scenario:
    spots = np.random.default_rng(0).uniform(SOUTH_WEST, NORTH_EAST, (count, 2)).tolist()
    return Scenario(
        hospitals=tuple(
            Hospital(id=str(index), lon=lon, lat=lat, demand_kg=1)
            for index, (lon, lat) in enumerate(spots, start=1)
        )
    )


def seconds_for(scenario: Scenario) -> float:
    started = time.perf_counter()
    Legs(scenario).times_s(0)
    return time.perf_counter() - started


def main() -> None:
    cases = [
        ("city, 20 round zones of 50 vertices", rio.scenario("city"), random_zones(20, 50, 0)),
        ("city, 20 jagged zones of 50 vertices", rio.scenario("city"), random_zones(20, 50, 0.5)),
        ("1,000 hospitals, five aerodromes", random_city(1000), list(aerodrome_zones())),
    ]
    print("| case | no zones (s) | zones and wind (s) | again, ways kept (s) |")
    print("| --- | --- | --- | --- |")
    for name, plain, zones in cases:
        zoned = plain.replace(
            no_fly=zones,
            wind=Wind(from_deg=135, speed_mps=6),
            hospitals=[hospital.replace(cleared=True) for hospital in plain.hospitals],
            bases=[base.replace(cleared=True) for base in plain.bases],
        )
        timings = (f"{seconds_for(scenario):.3f}" for scenario in (plain, zoned, zoned))
        print("|", " | ".join([name, *timings]), "|")


if __name__ == "__main__":
    main()
