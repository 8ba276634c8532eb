"""Circles around Rio's aerodromes: a planning assumption, not the airspace regulation."""

from functools import lru_cache

from ddp_core import rio
from ddp_core.scenario import NoFlyZone

# Hemorio is 2.7 km from Santos Dumont, so this leaves the base in open air.
DEFAULT_RADIUS_M = 2000.0


def circle(name: str, lat: float, lon: float, radius_m: float) -> NoFlyZone:
    centre = {"type": "Point", "coordinates": (lon, lat)}
    return NoFlyZone.from_dict({"name": name, "geometry": centre, "radius_m": radius_m})


@lru_cache(maxsize=8)
def aerodrome_zones(radius_m: float = DEFAULT_RADIUS_M) -> tuple[NoFlyZone, ...]:
    return tuple(
        circle(row["name"], float(row["lat"]), float(row["lon"]), radius_m).replace(aerodrome=True)
        for row in rio.read_table("aerodromes.csv")
    )
