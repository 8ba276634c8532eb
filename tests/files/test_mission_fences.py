import numpy as np
import pytest
import shapely

from ddp_core.files.exports.missions import mission_files, mission_warnings
from tests import hills
from tests.files import autopilots
from tests.files.autopilots import FIRST, LAST, LEGS, SECOND, changed, flying, qgc


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    return autopilots.planned(tmp_path_factory.mktemp("ground"))


def square(east_m, north_m, half_m):
    return shapely.Point(east_m, north_m).buffer(half_m, cap_style="square")


def zone(shape, name="Zone"):
    in_degrees = shapely.transform(shape, hills.lon_lat, interleaved=False)
    return {"name": name, "geometry": shapely.geometry.mapping(in_degrees)}


def circle(east_m, north_m, radius_m, name="Circle"):
    return zone(shapely.Point(east_m, north_m), name) | {"radius_m": radius_m}


def fenced(files, leg):
    """In metres."""
    fence = qgc(files, leg)["geoFence"]
    assert all(each["inclusion"] is False for each in fence["circles"] + fence["polygons"])
    circles = (each["circle"] for each in fence["circles"])
    return [
        *(
            shapely.Point(hills.metres(*c["center"][::-1])).buffer(c["radius"], 256)
            for c in circles
        ),
        *(
            shapely.Polygon([hills.metres(*p[::-1]) for p in each["polygon"]])
            for each in fence["polygons"]
        ),
    ]


def nearest_fence_m(files, leg):
    track = shapely.LineString([hills.metres(item.y, item.x) for item in flying(files, leg)])
    return min(track.distance(shape) for shape in fenced(files, leg))


def points(files, leg):
    fence = qgc(files, leg)["geoFence"]
    return len(fence["circles"]) + sum(len(each["polygon"]) for each in fence["polygons"])


def test_zones_become_keep_out_fences_and_a_hole_that_no_leg_uses_is_filled(plan):
    parts = [square(0, -3000, 500).difference(square(0, -3000, 100)), square(2000, -3000, 200)]
    zoned = changed(plan, no_fly=[zone(shapely.MultiPolygon(parts)), circle(-2000, -3000, 300)])
    files = mission_files(zoned)
    round_one, *squares = fenced(files, FIRST)
    assert round_one.bounds == pytest.approx((-2300, -3300, -1700, -2700))
    assert sorted(shape.area for shape in squares) == pytest.approx([400**2, 1000**2])
    assert [(s.exterior.is_ccw, len(s.exterior.coords)) for s in squares] == [(False, 5)] * 2
    assert autopilots.qgc_parameters(files)["FENCE_ENABLE"] == 1
    assert "FENCE_ENABLE" not in autopilots.mission_planner_parameters(files)
    assert "no fences" in mission_warnings(zoned)[-1]


def test_aerodromes_are_fenced(plan):
    circles = qgc(mission_files(changed(plan, aerodrome_radius_m=2000)), FIRST)["geoFence"][
        "circles"
    ]
    assert {each["circle"]["radius"] for each in circles} == {2000}


@pytest.mark.parametrize("margin_m", [0, 50])
def test_a_detour_keeps_50_m_from_its_fence_whatever_the_margin(tmp_path, margin_m):
    zones = [circle(-2000, 700, 600), zone(square(1900, 1300, 500))]
    plan = autopilots.planned(tmp_path, no_fly=zones, zone_margin_m=margin_m)
    files = mission_files(plan)
    assert 48 < min(nearest_fence_m(files, leg) for leg in LEGS) < 60
    assert all(len(fenced(files, leg)) == 2 for leg in LEGS)
    assert any("cut back" in each for each in mission_warnings(plan)) == (margin_m == 0)


@pytest.mark.parametrize(
    "around",
    [
        circle(3400, -300, 700),
        zone(square(3000, -200, 600)),
        zone(square(3000, 500, 1200)),  # the second leg never leaves it
        zone(square(3000, -110, 100)),  # the hospital is in its margin
        zone(square(0, 0, 9000).difference(square(0, 0, 6000))),
    ],
)
def test_a_zone_that_a_leg_starts_in_enters_or_skirts_stays_fenced_away_from_it(plan, around):
    files = mission_files(changed(plan, no_fly=[around]))
    shape = shapely.transform(
        shapely.geometry.shape(around["geometry"]), hills.metres, interleaved=False
    )
    for leg in LEGS:
        assert nearest_fence_m(files, leg) > 48
        assert all(fence.is_valid for fence in fenced(files, leg))
        covered = shapely.union_all(fenced(files, leg))
        assert covered.contains(shape) if "radius_m" in around else covered.area > 0.7 * shape.area


def test_a_leg_that_is_left_with_no_fence_is_told(plan):
    zoned = changed(plan, no_fly=[circle(-3000, 0, 300)])
    files = mission_files(zoned)
    assert [len(fenced(files, leg)) for leg in (FIRST, SECOND, LAST)] == [0, 1, 0]
    assert sum("only with FENCE_ENABLE 0" in each for each in mission_warnings(zoned)) == 2


def test_the_nearest_fences_are_those_that_an_autopilot_holds(plan):
    zones = [zone(square(0, -3000 - 300 * n, 100), f"Z{n}") for n in reversed(range(14))]
    zoned = changed(plan, no_fly=zones)
    files = mission_files(zoned)
    assert points(files, FIRST) <= 64
    assert [round(s.centroid.y) for s in fenced(files, FIRST)] == [*range(-3000, -6600, -300)]
    assert "no room for the fences of Z12, Z13" in mission_warnings(zoned)[-1]


def test_an_outline_of_many_points_is_simplified(plan):
    angles = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    lake = shapely.Polygon(np.column_stack([np.cos(angles), np.sin(angles)]) * 900 + (0, -3000))
    zoned = changed(plan, no_fly=[zone(lake, "Lake"), circle(-2000, -6000, 300)])
    files = mission_files(zoned)
    assert points(files, FIRST) <= 64
    assert fenced(files, FIRST)[1].hausdorff_distance(lake) <= 50
    assert "fence of Lake is simplified" in mission_warnings(zoned)[-1]
