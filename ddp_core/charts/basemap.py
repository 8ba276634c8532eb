"""The map under the routes: streets where the internet is, Rio's coast where it is not."""

import base64
import json
from functools import cache
from typing import Any

import shapely

from ddp_core.charts.view import View
from ddp_core.i18n import N_
from ddp_core.rio import DATA_DIR

CREDIT = N_("Streets and coast © OpenStreetMap contributors (ODbL)")
_STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


def map_style(view: View, dark: bool) -> str:
    """A MapLibre style as a data URL. The coast shows through wherever a tile fails."""
    west, south, east, north = _coast_bounds()
    return _style(dark, near_rio=west <= view.lon <= east and south <= view.lat <= north)


@cache
def _land() -> dict[str, Any]:
    return json.loads((DATA_DIR / "land.geojson").read_text(encoding="utf-8"))


@cache
def _coast_bounds() -> tuple[float, float, float, float]:
    return shapely.from_geojson(json.dumps(_land())).bounds


@cache
def _style(dark: bool, near_rio: bool) -> str:
    sea, land = ("#101C29", "#232C37") if dark else ("#D3E3EF", "#F5F4F0")
    # Muted, so that the routes stand out. Swapping the two ends of brightness inverts the tiles.
    streets = {"raster-saturation": -0.8, "raster-opacity": 0.55}
    if dark:
        streets |= {"raster-brightness-min": 0.75, "raster-brightness-max": 0.05}
    sources: dict[str, Any] = {
        "streets": {"type": "raster", "tiles": [_STREET_TILES], "tileSize": 256, "maxzoom": 19}
    }
    ground = sea if near_rio else land
    layers: list[dict[str, Any]] = [
        {"id": "ground", "type": "background", "paint": {"background-color": ground}},
        {"id": "streets", "type": "raster", "source": "streets", "paint": streets},
    ]
    if near_rio:
        sources["land"] = {"type": "geojson", "data": _land()}
        layers.insert(
            1, {"id": "land", "type": "fill", "source": "land", "paint": {"fill-color": land}}
        )
    style = json.dumps({"version": 8, "sources": sources, "layers": layers}, separators=(",", ":"))
    return "data:application/json;base64," + base64.b64encode(style.encode()).decode()
