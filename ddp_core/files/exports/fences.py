"""No-fly zones as the keep-out fences of one trip: circles, and polygons without holes."""

from collections.abc import Iterator
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from ddp_core.aerodromes import zones_of
from ddp_core.flight.zones import zone_shapes
from ddp_core.plan import Trip
from ddp_core.scenario import Scenario

_M_PER_DEG = 111_000
# A route may run along a zone's edge, and strays from it by rounding.
_ENTERED_DEG = 1 / _M_PER_DEG
CLOSE_M = 20

LatLon = tuple[float, float]


class Fences(NamedTuple):
    """``entered`` names the zones that have no fence, and ``grazed`` those that the trip skirts."""

    circles: list[tuple[LatLon, float]]
    polygons: list[list[LatLon]]  # clockwise, and not closed
    entered: list[str]
    grazed: list[str]

    @property
    def points(self) -> int:
        return len(self.circles) + sum(map(len, self.polygons))


def fences_of(scenario: Scenario, trip: Trip) -> Fences:
    """A fence around a cleared site would stop the trip, so what the trip enters is left open."""
    fences = Fences([], [], [], [])
    route = shapely.LineString([point[:2] for point in trip.profile])
    for zone, (name, shape) in zip(zones_of(scenario), zone_shapes(scenario), strict=True):
        for part in shapely.get_parts(shape):
            if route.intersects(part.buffer(-_ENTERED_DEG)):
                fences.entered.append(name)
                continue
            if route.distance(part) < CLOSE_M / _M_PER_DEG:
                fences.grazed.append(name)
            if zone.radius_m is not None:
                lon, lat = zone.geometry.coordinates[:2]
                fences.circles.append(((lat, lon), zone.radius_m))
            else:
                fences.polygons.extend(map(_corners, _without_holes(part, route)))
    return fences


def _without_holes(polygon: shapely.Polygon, route: BaseGeometry) -> Iterator[shapely.Polygon]:
    """A hole that the route uses is opened by a cut through it. Any other is filled."""
    holes = (shapely.Polygon(ring) for ring in polygon.interiors)
    if (used := next(filter(route.intersects, holes), None)) is None:
        yield shapely.Polygon(polygon.exterior)
        return
    west, south, east, north = polygon.bounds
    cut = used.representative_point().x
    for side in (shapely.box(west, south, cut, north), shapely.box(cut, south, east, north)):
        for piece in shapely.get_parts(polygon.intersection(side)):
            if piece.area:
                yield from _without_holes(piece, route)


def _corners(polygon: shapely.Polygon) -> list[LatLon]:
    outline = shapely.orient_polygons(polygon.simplify(0), exterior_cw=True).exterior
    return [(lat, lon) for lon, lat in outline.coords[:-1]]
