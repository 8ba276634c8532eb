"""What every kind of map file is read into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ddp_core.i18n import _

MAX_NESTING = 8
FOOT_M = 0.3048
# Beyond any projection's metres or feet.
LARGEST_COORDINATE = 1e9


class Shape(NamedTuple):
    """A GeoJSON geometry, not yet validated. A Point with a radius is a circle."""

    type: str
    coordinates: Any
    radius_m: Any = None


class Feature(NamedTuple):
    """An airspace has ``layers``: for each shape, the fields that give its heights."""

    properties: dict[str, Any]
    shapes: list[Shape]
    layers: Sequence[dict[str, Any]] = ()


@dataclass
class MapFile:
    """Features by layer, in longitude and latitude.

    ``unread`` tells of content that was not read; ``notes`` of how the rest was read.
    """

    layers: dict[str, list[Feature]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    encoding_assumed: bool = False

    @property
    def features(self) -> list[Feature]:
        return [feature for layer in self.layers.values() for feature in layer]


def not_read(names: Sequence[str]) -> str:
    message = _("These parts of the file were not read. If they hold places, convert them: {names}")
    return message.format(names=", ".join(names))


def shapes_of(geometry: Any) -> list[Shape]:
    return [_shape(part) for part in parts_of(geometry)]


def parts_of(geometry: Any, depth: int = MAX_NESTING) -> list[dict[str, Any]]:
    """The geometries in a GeoJSON geometry, which may be a collection."""
    if not isinstance(geometry, dict):
        return []
    if depth and isinstance(geometry.get("geometries"), list | tuple):
        return [part for each in geometry["geometries"] for part in parts_of(each, depth - 1)]
    return [geometry]


def _shape(geometry: dict[str, Any]) -> Shape:
    """With the circles of ED-269 and ED-318."""
    kind, extent = str(geometry.get("type"))[:40], geometry.get("extent")
    if kind == "Circle":
        return Shape("Point", geometry.get("center"), geometry.get("radius"))
    radius_m = extent.get("radius") if kind == "Point" and isinstance(extent, dict) else None
    return Shape(kind, geometry.get("coordinates"), radius_m)
