"""No-fly zones from a GeoJSON or KML file."""

import re
from pathlib import PurePath
from typing import Any

from ddp_core.files.features import Feature, read_features
from ddp_core.flight.zones import named_shapes
from ddp_core.i18n import _
from ddp_core.scenario import NoFlyZone
from ddp_core.validation import InputError

_NAME_KEYS = ("name", "nome", "title", "titulo", "título", "label", "id", "feature id")
_MAX_NAME = 300
_MAX_PROBLEMS_SHOWN = 8


def read_zones(data: bytes, file_name: str) -> list[NoFlyZone]:
    """A zone for each feature. One that is no area refuses the file: none is skipped unseen."""
    features = read_features(data)
    if not features:
        raise InputError(_("The file holds no polygon."))
    stem = PurePath(file_name).stem
    zones, problems = [], []
    for number, feature in enumerate(features, start=1):
        properties = {key.strip().lower(): value for key, value in feature.properties.items()}
        given = next((properties[key] for key in _NAME_KEYS if properties.get(key)), None)
        name = str(given or (f"{stem} {number}" if len(features) > 1 else stem)).strip()[:_MAX_NAME]
        try:
            zones.append(_zone(name, feature, properties.get("radius_m")))
        except InputError as error:
            problems.append(f"{name}: {error}")
    if len(problems) > _MAX_PROBLEMS_SHOWN:
        more = _("… and {count} more").format(count=len(problems) - _MAX_PROBLEMS_SHOWN)
        problems[_MAX_PROBLEMS_SHOWN:] = [more]
    if problems:
        raise InputError("\n".join(problems))
    named_shapes(zones)  # Refuses a polygon that encloses nothing.
    return zones


def _zone(name: str, feature: Feature, radius_m: Any) -> NoFlyZone:
    kinds = [shape.type for shape in feature.shapes]
    polygons = []
    for kind, coordinates in feature.shapes:
        if kind == "MultiPolygon" and isinstance(coordinates, list):
            polygons += coordinates
        elif kind in ("Polygon", "MultiPolygon"):
            polygons.append(coordinates)
    if kinds == ["Point"] and radius_m is not None:
        # KML holds numbers as text.
        if isinstance(radius_m, str) and re.fullmatch(r"[0-9]+(\.[0-9]{1,2})?", radius_m):
            radius_m = float(radius_m)
        geometry = {"type": "Point", "coordinates": feature.shapes[0].coordinates}
        return NoFlyZone.from_dict({"name": name, "geometry": geometry, "radius_m": radius_m})
    # A point beside a polygon is only where its label is drawn.
    others = [kind for kind in kinds if "Polygon" not in kind and (kind != "Point" or not polygons)]
    if others:
        message = _("is a {kind}, not a polygon; redraw it or take it out of the file")
        raise InputError(message.format(kind=others[0]))
    if not polygons:
        raise InputError(_("has no shape"))
    geometry = {"type": "MultiPolygon", "coordinates": polygons}
    if len(polygons) == 1:
        geometry = {"type": "Polygon", "coordinates": polygons[0]}
    return NoFlyZone.from_dict({"name": name, "geometry": geometry})
