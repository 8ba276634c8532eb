"""KML, alone or zipped with its layers as KMZ."""

import posixpath
import re
from collections.abc import Mapping
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from ddp_core.files.decoding import parse_xml
from ddp_core.files.listing import first_few
from ddp_core.files.maps.layers import Feature, MapFile, Shape, not_read
from ddp_core.i18n import _

_ROOTS = ("kml", "Document", "Folder", "Placemark")
_SHAPES = ("Point", "Polygon", "LinearRing", "LineString", "Track", "Model")


def read_kml(documents: Mapping[str, bytes], encoding: str | None) -> MapFile | None:
    """Every document is read once, so no link needs following. None if all are other XML."""
    features, outside, pictures, others = [], [], [], []
    inside = {_path("", name) for name in documents}
    for name in sorted(documents, key=lambda name: (name.lower() != "doc.kml", name.count("/"))):
        root = parse_xml(documents[name], encoding)
        if root.tag not in _ROOTS:
            others.append(name)
            continue
        features += [_placemark(element) for element in root.iter("Placemark")]
        pictures += [each.findtext("name", each.tag)[:80] for each in root.iter("GroundOverlay")]
        for link in root.iter("NetworkLink"):
            address = link.findtext("*/href", "").strip()
            if address and _path(posixpath.dirname(name), unquote(address)) not in inside:
                outside.append(address[:200])
    if len(others) == len(documents):
        return None
    found = MapFile({"": features})
    if outside:
        message = _("Links to other files were not followed; add those files yourself: {links}")
        found.unread.append(message.format(links=first_few(list(dict.fromkeys(outside)), 5)))
    if others or pictures:
        found.unread.append(not_read([*others, *pictures]))
    return found


def _path(folder: str, name: str) -> str:
    return posixpath.normpath(posixpath.join(folder, name.replace("\\", "/"))).lower()


def _placemark(element: Element) -> Feature:
    properties = {}
    if name := element.findtext("name", "").strip():
        properties["name"] = name
    for field in element.iter():
        if field.tag in ("Data", "SimpleData"):
            value = field.findtext("value") if field.tag == "Data" else field.text
            if value and value.strip():
                properties[field.get("name", "")] = value.strip()
    in_polygons = {ring for each in element.iter("Polygon") for ring in each.iter("LinearRing")}
    parts = (part for part in element.iter() if part.tag in _SHAPES and part not in in_polygons)
    return Feature(properties, [_shape(part) for part in parts])


def _shape(element: Element) -> Shape:
    if element.tag == "LinearRing":
        return Shape("Polygon", [_positions(element)])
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
