"""The map under the routes: streets where the internet is, Rio's coast where it is not."""

import base64
import json
import os
from functools import cache
from typing import Any

import shapely

from ddp_core.files.coast import sea
from ddp_core.i18n import _

_OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_OSM_COPYRIGHT = "https://www.openstreetmap.org/copyright"
_NO_TILES = "none"


def credit() -> str:
    """Markdown for under every map. The coast is OpenStreetMap's, whoever serves the streets."""
    osm = f"[{_('OpenStreetMap contributors')}]({_OSM_COPYRIGHT})"
    if not (tiles := _street_tiles()):
        return _("Coast © {source} (ODbL)").format(source=osm)
    words = _("Streets and coast © {source} (ODbL)").format(source=osm)
    if provider := os.environ.get("DDP_TILE_CREDIT", "").strip():
        words += f" · {provider}"
    if not all(part in tiles for part in ("{z}", "{x}", "{y}")):
        words += " · " + _("No streets: `DDP_TILE_URL` must hold `{z}`, `{x}` and `{y}`.")
    return words


def map_style(dark: bool) -> str:
    """A MapLibre style as a data URL. The coast shows through wherever a tile fails."""
    return _style(dark, _street_tiles())


def _street_tiles() -> str | None:
    address = os.environ.get("DDP_TILE_URL", "").strip() or _OSM_TILES
    return None if address.lower() == _NO_TILES else address


@cache
def _style(dark: bool, tiles: str | None) -> str:
    blue, land = ("#101C29", "#232C37") if dark else ("#D3E3EF", "#F5F4F0")
    # Muted, so that the routes stand out. Swapping the two ends of brightness inverts the tiles.
    streets = {"raster-saturation": -0.8, "raster-opacity": 0.55}
    if dark:
        streets |= {"raster-brightness-min": 0.75, "raster-brightness-max": 0.05}
    water = json.loads(shapely.to_geojson(sea()))
    sources: dict[str, Any] = {"sea": {"type": "geojson", "data": water}}
    layers: list[dict[str, Any]] = [
        {"id": "land", "type": "background", "paint": {"background-color": land}},
        {"id": "sea", "type": "fill", "source": "sea", "paint": {"fill-color": blue}},
    ]
    if tiles:
        sources["streets"] = {"type": "raster", "tiles": [tiles], "tileSize": 256, "maxzoom": 19}
        layers.append({"id": "streets", "type": "raster", "source": "streets", "paint": streets})
    style = json.dumps({"version": 8, "sources": sources, "layers": layers}, separators=(",", ":"))
    return "data:application/json;base64," + base64.b64encode(style.encode()).decode()
