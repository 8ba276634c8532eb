"""Straight pieces of flight on the WGS84 ellipsoid."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod

WGS84 = Geod(ellps="WGS84")

Floats = NDArray[np.float64]


class Pieces(NamedTuple):
    """Geodesics, as arrays of one shape. The course is the initial bearing."""

    metres: Floats
    course_deg: Floats


def pieces_between(starts: Floats, ends: Floats) -> Pieces:
    """From each start to its end, both as rows of longitude and latitude."""
    course_deg, _back_deg, metres = WGS84.inv(*starts.T, *ends.T)
    return Pieces(metres, course_deg)


def pieces_among(points: Floats) -> Pieces:
    """From every point to every other, as square matrices."""
    start, end = np.triu_indices(len(points), 1)
    there_deg, back_deg, length_m = WGS84.inv(*points[start].T, *points[end].T)
    metres, course_deg = np.zeros((2, len(points), len(points)))
    metres[start, end] = metres[end, start] = length_m
    course_deg[start, end], course_deg[end, start] = there_deg, back_deg
    return Pieces(metres, course_deg)


def metres_per_deg(lat: float) -> Floats:
    """East and north, at this latitude."""
    lat_rad = np.radians(lat)
    bulge = 1 - WGS84.es * np.sin(lat_rad) ** 2
    return (
        np.radians(WGS84.a) / np.sqrt(bulge) * np.array([np.cos(lat_rad), (1 - WGS84.es) / bulge])
    )
