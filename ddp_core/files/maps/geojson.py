"""GeoJSON, and the drone zones of EUROCAE ED-269 and ED-318, which build on it."""

import re
from typing import Any

from ddp_core.files.maps.layers import (
    FOOT_M,
    LARGEST_COORDINATE,
    MAX_NESTING,
    Feature,
    MapFile,
    parts_of,
    shapes_of,
)
from ddp_core.files.maps.projection import epsg, in_degrees, unknown_projection
from ddp_core.i18n import language

_NUMBER, _GROUPED = re.compile(r"-?[0-9]+(\.[0-9]+)?"), re.compile(r"[0-9]{1,3}\.[0-9]{3}")


def read_geojson(document: Any) -> MapFile | None:
    """None if the document is another kind of JSON."""
    if isinstance(document, list) and document and all(map(_is_feature, document)):
        document = {"features": document}
    if not isinstance(document, dict):
        return None
    lists = (document.get(key) for key in ("features", "UASZoneList"))
    items = next((each for each in lists if isinstance(each, list)), None)
    if items is None and "type" not in document and not _is_feature(document):
        return None
    features = [_feature(item) for item in ([document] if items is None else items)]
    if (code := _epsg_code(document.get("crs"))) is not None:
        features = in_degrees(features, epsg(code))
    return MapFile({"": features})


def _is_feature(item: Any) -> bool:
    return isinstance(item, dict) and "geometry" in item


def _feature(item: Any) -> Feature:
    if not isinstance(item, dict):
        return Feature({}, [])
    geometry, given = item.get("geometry", item), item.get("properties")
    if isinstance(geometry, list) and given is None:
        # An ED-269 zone has its fields beside a list of volumes.
        given = {key: value for key, value in item.items() if key != "geometry"}
        geometry = {"geometries": [_of_volume(each) for each in geometry]}
    properties = {k: _worded(v) for k, v in given.items()} if isinstance(given, dict) else {}
    if "id" in item:
        properties["feature id"] = item["id"]
    geometry = _with_numbers(geometry)
    layers = (part.get("layer") for part in parts_of(geometry))
    return Feature(properties, shapes_of(geometry), [_fields(layer) for layer in layers])


def _of_volume(volume: Any) -> dict[str, Any]:
    """An ED-269 volume as ED-318 has it. Only in the former may a radius be in feet."""
    layer = _fields(_with_numbers(volume))
    geometry = _fields(layer.get("horizontalProjection")) | {"layer": layer}
    unit = str(layer.get("uomDimensions") or "M").strip().upper()
    if geometry.get("type") == "Circle" and unit != "M":
        if unit != "FT":
            return {"type": f"Circle (uomDimensions {unit})"}
        radius = geometry.get("radius")
        if isinstance(radius, int | float) and abs(radius) < LARGEST_COORDINATE:
            geometry["radius"] = round(radius * FOOT_M, 6)
    return geometry


def _with_numbers(value: Any, depth: int = 2 * MAX_NESTING) -> Any:
    """Some converters put a geometry's numbers in quotes. 1.500 as a length stays in doubt."""
    if depth and isinstance(value, list):
        return [_with_numbers(item, depth - 1) for item in value]
    if depth and isinstance(value, dict):
        in_doubt = {k: v for k, v in value.items() if isinstance(v, str) and _GROUPED.fullmatch(v)}
        return {key: _with_numbers(item, depth - 1) for key, item in value.items()} | in_doubt
    return float(value) if isinstance(value, str) and _NUMBER.fullmatch(value) else value


def _fields(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _worded(value: Any) -> Any:
    """A list of words as one text, and a text in several languages in the reader's."""
    items = value if isinstance(value, list) else [value] if isinstance(value, dict) else None
    if items is None:
        return value
    if all(isinstance(item, str) for item in items):
        return ", ".join(map(str, items))
    if all(isinstance(item, dict) and isinstance(item.get("text"), str) for item in items):
        texts = [(str(item.get("lang")), item["text"]) for item in items]
    elif isinstance(value, dict) and all(isinstance(each, str) for each in value.values()):
        texts = list(value.items())
    else:
        return value
    texts = [(code[:2].lower(), words) for code, words in texts if words.strip()]
    own = (words for code, words in texts if code == language()[:2])
    return next(own, texts[0][1] if texts else "")


def _epsg_code(crs: Any) -> int | None:
    """GeoJSON from before 2016, and from QGIS still, may name a projection."""
    if not isinstance(crs, dict) or not isinstance(crs.get("properties"), dict):
        return None
    name = str(crs["properties"].get("name") or f"EPSG:{crs['properties'].get('code')}")
    if re.search("CRS:?84$", name, re.I):
        return None
    if not (found := re.search(r"EPSG[:/](?:[0-9.]*[:/])?([0-9]{1,6})$", name, re.I)):
        raise unknown_projection()
    return int(found[1])
