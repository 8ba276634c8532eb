"""The features of a GeoJSON, KML or KMZ file, in one shape."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from ddp_core.files.archives import is_archive, unpack
from ddp_core.files.decoding import decode, parse_json, parse_xml, require_usable_size
from ddp_core.i18n import _
from ddp_core.validation import InputError

_MAX_NESTING = 8
_KML_SHAPES = ("Point", "Polygon", "LineString", "Track", "Model")


class Shape(NamedTuple):
    """A GeoJSON geometry, not yet validated."""

    type: str
    coordinates: Any


class Feature(NamedTuple):
    properties: dict[str, Any]
    shapes: list[Shape]


def read_features(data: bytes, encoding: str | None = None) -> list[Feature]:
    require_usable_size(data)
    if is_archive(data):
        members = unpack(data)
        data = next((members[name] for name in members if name.lower().endswith(".kml")), b"?")
    text = decode(data, encoding).text.lstrip()
    if text.startswith("<"):
        root = parse_xml(data, encoding)
        if root.tag in ("kml", "Document", "Folder", "Placemark"):
            return [_placemark(element) for element in root.iter("Placemark")]
    elif text.startswith(("{", "[")):
        document = parse_json(decode(data, encoding).text)
        if isinstance(document, dict) and isinstance(document.get("features"), list):
            return [_feature(item) for item in document["features"]]
        if isinstance(document, dict) and "type" in document:
            return [_feature(document)]
    raise InputError(_("The file is neither GeoJSON nor KML."))


def _feature(item: Any) -> Feature:
    if not isinstance(item, dict):
        return Feature({}, [])
    properties = dict(item["properties"]) if isinstance(item.get("properties"), dict) else {}
    if "id" in item:
        properties["feature id"] = item["id"]
    return Feature(properties, list(_shapes(item.get("geometry", item), _MAX_NESTING)))


def _shapes(geometry: Any, depth: int) -> Iterator[Shape]:
    if not isinstance(geometry, dict):
        return
    if depth and isinstance(geometry.get("geometries"), list):
        for part in geometry["geometries"]:
            yield from _shapes(part, depth - 1)
    else:
        yield Shape(str(geometry.get("type"))[:40], geometry.get("coordinates"))


def _placemark(element: Element) -> Feature:
    properties = {}
    if name := element.findtext("name", "").strip():
        properties["name"] = name
    for field in element.iter():
        if field.tag in ("Data", "SimpleData"):
            value = field.findtext("value") if field.tag == "Data" else field.text
            if value and value.strip():
                properties[field.get("name", "")] = value.strip()
    parts = (part for part in element.iter() if part.tag in _KML_SHAPES)
    return Feature(properties, [_kml_shape(part) for part in parts])


def _kml_shape(element: Element) -> Shape:
    if element.tag == "Polygon":
        outer = element.findall("outerBoundaryIs/LinearRing")
        holes = element.findall("innerBoundaryIs/LinearRing")
        return Shape("Polygon", [_positions(ring) for ring in outer + holes] if outer else [])
    positions = _positions(element)
    single = element.tag == "Point" and len(positions) == 1
    return Shape(element.tag, positions[0] if single else positions)


def _positions(element: Element) -> list[list[float]]:
    text = ",".join(part.strip() for part in element.findtext("coordinates", "").split(","))
    try:
        return [[float(n) for n in re.findall("[^,]+", point)] for point in text.split()]
    except ValueError:
        return []
