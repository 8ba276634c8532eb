"""The map under the routes: streets where the internet is, Rio's coast where it is not."""

import base64
import json
from functools import cache
from typing import Any

import shapely

from ddp_core.i18n import N_
from ddp_core.rio import DATA_DIR

CREDIT = N_("Streets and coast © OpenStreetMap contributors (ODbL)")
_STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@cache
def map_style(dark: bool) -> str:
    """A MapLibre style as a data URL. The coast shows through wherever a tile fails."""
    sea, land = ("#101C29", "#232C37") if dark else ("#D3E3EF", "#F5F4F0")
    # Muted, so that the routes stand out. Swapping the two ends of brightness inverts the tiles.
    streets = {"raster-saturation": -0.8, "raster-opacity": 0.55}
    if dark:
        streets |= {"raster-brightness-min": 0.75, "raster-brightness-max": 0.05}
    sources = {
        "sea": {"type": "geojson", "data": _sea()},
        "streets": {"type": "raster", "tiles": [_STREET_TILES], "tileSize": 256, "maxzoom": 19},
    }
    layers = [
        {"id": "land", "type": "background", "paint": {"background-color": land}},
        {"id": "sea", "type": "fill", "source": "sea", "paint": {"fill-color": sea}},
        {"id": "streets", "type": "raster", "source": "streets", "paint": streets},
    ]
    style = json.dumps({"version": 8, "sources": sources, "layers": layers}, separators=(",", ":"))
    return "data:application/json;base64," + base64.b64encode(style.encode()).decode()


def _sea() -> dict[str, Any]:
    """Drawn over a ground of land, so that no other city seems to be under water."""
    land = shapely.make_valid(shapely.from_geojson((DATA_DIR / "land.geojson").read_bytes()))
    return json.loads(shapely.to_geojson(land.envelope.difference(land)))
