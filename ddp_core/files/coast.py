"""The sea around Rio, from OpenStreetMap's coast."""

from functools import cache

import shapely
from shapely.geometry.base import BaseGeometry

from ddp_core.rio import DATA_DIR


@cache
def sea() -> BaseGeometry:
    """To draw over a ground of land, so that no other city seems to be under water."""
    land = shapely.make_valid(shapely.from_geojson((DATA_DIR / "land.geojson").read_bytes()))
    return land.envelope.difference(land)
