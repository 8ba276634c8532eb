"""No-fly zones as valid shapes in longitude and latitude.

Edges and flight paths are straight in those coordinates, as GeoJSON draws them, so that a path
which clears a zone here clears it on the map and in every export.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ddp_core.flight.geodesy import WGS84
from ddp_core.i18n import _
from ddp_core.scenario import NoFlyZone, Scenario, Site
from ddp_core.validation import InputError

# About a millimetre: a path may run along a zone's edge despite rounding errors.
EDGE_DEG = 1e-8
_CIRCLE_SIDES = 96
# The sides, not just the corners, stay outside the true circle: by 0.06% of its radius at most.
_CIRCLE_SCALE = 1.0001 / math.cos(math.pi / _CIRCLE_SIDES)

Ring = Sequence[Sequence[float]]


class Cover(NamedTuple):
    """All zones merged: ``blocks`` are its separate polygons, ``interior`` all but their edges."""

    blocks: np.ndarray
    interior: BaseGeometry


def zone_name(zones: Sequence[NoFlyZone], index: int) -> str:
    return zones[index].name or _("Zone {number}").format(number=index + 1)


def zone_shapes(scenario: Scenario) -> list[tuple[str, BaseGeometry]]:
    """Each zone's name and its shape, repaired if need be."""
    return named_shapes(scenario.no_fly)


def named_shapes(zones: Sequence[NoFlyZone]) -> list[tuple[str, BaseGeometry]]:
    """As ``zone_shapes``. A zone that is beyond repair raises InputError."""
    shapes = [(zone_name(zones, index), _shape(zone)) for index, zone in enumerate(zones)]
    for name, shape in shapes:
        if shape.buffer(-EDGE_DEG).is_empty:
            message = _("The no-fly zone {name} encloses no area. Redraw it or remove it.")
            raise InputError(message.format(name=name))
    return shapes


def needs_repair(zone: NoFlyZone) -> bool:
    """Whether a polygon as given is invalid, so that the shape flown around is a repair."""
    return any(
        min(map(len, rings)) < 3
        or not shapely.Polygon(_flat(rings[0]), [_flat(r) for r in rings[1:]]).is_valid
        for rings in _polygons(zone)
    )


@lru_cache(maxsize=8)
def cover_of(zones: tuple[NoFlyZone, ...]) -> Cover:
    merged = shapely.union_all([shape for _name, shape in named_shapes(zones)])
    merged = shapely.union_all([merged, *_plugs(merged)])
    interior = merged.buffer(-EDGE_DEG, join_style="mitre")
    shapely.prepare(interior)
    return Cover(shapely.get_parts(shapely.orient_polygons(merged)), interior)


def sites_inside(zones: tuple[NoFlyZone, ...], sites: Iterable[Site]) -> list[tuple[Site, str]]:
    """The sites that lie in a zone, cleared or not, each with the zone's name."""
    if not zones:
        return []
    interior = cover_of(zones).interior
    inside = [site for site in sites if shapely.contains_xy(interior, site.lon, site.lat)]
    shapes = [_shape(zone) for zone in zones] if inside else []
    distances = (shapely.distance(shapes, shapely.Point(site.lon, site.lat)) for site in inside)
    return [
        (site, zone_name(zones, int(np.argmin(to_zones))))
        for site, to_zones in zip(inside, distances, strict=True)
    ]


def _plugs(merged: BaseGeometry) -> np.ndarray:
    """A speck at each point where two outlines touch, so that no path threads a gap of no width."""
    rings = shapely.get_rings(shapely.get_parts(shapely.remove_repeated_points(merged)))
    corners = [shapely.get_coordinates(ring)[:-1] for ring in rings]
    points, times = np.unique(np.concatenate(corners), axis=0, return_counts=True)
    return shapely.buffer(shapely.points(points[times > 1]), 10 * EDGE_DEG, cap_style="square")


@lru_cache(maxsize=1024)
def _shape(zone: NoFlyZone) -> BaseGeometry:
    coordinates = zone.geometry.coordinates
    if zone.radius_m is not None:
        return _circle(coordinates[0], coordinates[1], zone.radius_m)
    parts = []
    for rings in _polygons(zone):
        part = _within(rings[0])
        for hole in rings[1:]:
            part = part.difference(_within(hole))
        parts.append(part)
    return shapely.union_all(parts)


def _polygons(zone: NoFlyZone) -> Sequence[Sequence[Ring]]:
    coordinates = zone.geometry.coordinates
    return {"Point": (), "Polygon": (coordinates,), "MultiPolygon": coordinates}[zone.geometry.type]


def _flat(ring: Ring) -> Ring:
    return [position[:2] for position in ring]


def _circle(lon: float, lat: float, radius_m: float) -> BaseGeometry:
    bearings_deg = np.arange(_CIRCLE_SIDES) * 360 / _CIRCLE_SIDES
    rim = np.array(
        [WGS84.fwd(lon, lat, bearing, radius_m * _CIRCLE_SCALE)[:2] for bearing in bearings_deg]
    )
    rim[:, 0] += 360 * np.round((lon - rim[:, 0]) / 360)
    return _within(rim.tolist())


def _within(ring: Ring) -> BaseGeometry:
    points = _flat(ring)
    if len(points) < 3:
        return shapely.Polygon()
    # The default method would open a hole wherever an outline loops over itself.
    return shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
