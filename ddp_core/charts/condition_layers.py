"""Flight conditions on the map: no-fly zones and the wind."""

from collections.abc import Sequence
from itertools import product

import pydeck
import shapely

from ddp_core.charts.layers import ink, literal, paper, text_layer, text_row
from ddp_core.charts.palette import LIMIT, NEUTRAL, rgba
from ddp_core.charts.view import View, project, unproject
from ddp_core.flight.zones import named_shapes
from ddp_core.formatting import number
from ddp_core.i18n import _
from ddp_core.scenario import NoFlyZone, Wind

_WIND_GRID_PX = 170


def zone_layers(zones: Sequence[NoFlyZone]) -> list[pydeck.Layer]:
    own, aerodrome = _("No-fly zone: {name}"), _("Aerodrome, with an assumed radius: {name}")
    rows = [
        {
            "rings": [
                shapely.get_coordinates(ring).round(6).tolist()
                for ring in shapely.get_rings(polygon)
            ],
            "tip": literal((aerodrome if zone.aerodrome else own).format(name=name)),
        }
        for zone, (name, shape) in zip(zones, named_shapes(zones), strict=True)
        for polygon in shapely.get_parts(shape)
    ]
    layer = pydeck.Layer(
        "PolygonLayer",
        rows,
        id="zones",
        get_polygon="rings",
        get_fill_color=rgba(LIMIT, 0.14),
        get_line_color=rgba(LIMIT, 0.7),
        line_width_min_pixels=1,
        pickable=True,
    )
    return [layer] if rows else []


def wind_layers(wind: Wind | None, view: View, dark: bool) -> list[pydeck.Layer]:
    """Faint arrows that blow across the view, one of them with the wind's speed."""
    if wind is None or not wind.speed_mps:
        return []
    x, y = project(view.lon, view.lat)
    step = _WIND_GRID_PX / 2**view.zoom
    arrows = [
        text_row(unproject(x + column * step, y + row * step), "↓")
        for column, row in product(range(-5, 6), range(-2, 3))
    ]
    words = _("Wind {speed} m/s from {direction}°").format(
        speed=number(wind.speed_mps, 1), direction=number(wind.from_deg)
    )
    caption = [text_row(unproject(x - step, y - step), words)]
    return [
        text_layer(
            "wind", arrows, get_angle=-wind.from_deg, get_size=30, get_color=rgba(NEUTRAL, 0.6)
        ),
        text_layer(
            "wind-speed",
            caption,
            paper(dark),
            get_color=ink(dark),
            get_pixel_offset=[18, 0],
            get_text_anchor=pydeck.types.String("start"),
        ),
    ]
