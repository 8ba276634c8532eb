import math
from itertools import permutations

import numpy as np
import pytest
import shapely

from ddp_core import InputError, rio
from ddp_core.checker.airspace import airspace_of
from ddp_core.checker.track import leg_time_s
from ddp_core.flight import detours
from ddp_core.flight.geodesy import WGS84
from ddp_core.flight.legs import Legs
from ddp_core.flight.zones import zone_shapes
from tests.oracle import random_scenario
from tests.sites import box, circle, hospital, lon_lat, polygon, scenario_of, site

EAST = hospital("east", 10, 0)
WALL = polygon(box(4, -3, 6, 5))


def legs_of(*hospitals, **settings):
    """At 1,000 m/s, with no stop and no rounding, a leg's seconds are its kilometres."""
    unit = {"fleet": [{"speed_mps": 1000, "stop_s": 0}], "distance_step_m": None}
    return Legs(scenario_of(*hospitals, **{**unit, **settings}))


def km_to(target, *zones, **settings):
    return legs_of(target, no_fly=zones, **settings).times_s(0)[0, 1]


def about(value):
    return pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("from_deg", "out_mps", "back_mps"),
    [(90, 10, 40), (270, 40, 10), (0, 20, 20), (30, 21.36 - 7.5, 21.36 + 7.5)],
)
def test_wind_sets_the_ground_speed_each_way(from_deg, out_mps, back_mps):
    times = Legs(scenario_of(EAST, wind={"from_deg": from_deg, "speed_mps": 15})).times_s(0)
    expected = np.array([[300, 300 + 10_000 / out_mps], [300 + 10_000 / back_mps, 300]])
    assert times == pytest.approx(expected, rel=1e-4)


def test_a_leg_goes_around_the_nearer_end_of_a_wall():
    legs = legs_of(EAST, no_fly=[WALL])
    assert legs.times_s(0) == about(np.array([[0, 5 + 2 + 5], [12, 0]]))
    corners = [lon_lat(0, 0), lon_lat(4, -3), lon_lat(6, -3), lon_lat(10, 0)]
    assert legs.path(0, 0, 1) == corners
    assert legs.path(0, 1, 0) == corners[::-1]


def test_each_piece_of_a_detour_has_its_own_wind():
    wind = {"from_deg": 90, "speed_mps": 15}
    times = Legs(scenario_of(EAST, no_fly=[WALL], wind=wind)).times_s(0)
    # On the 3-4-5 slopes the wind blows 9 m/s across and 12 m/s along.
    along_mps = math.sqrt(25**2 - 9**2)
    assert times[0, 1] == about(300 + 10_000 / (along_mps - 12) + 2000 / 10)
    assert times[1, 0] == about(300 + 10_000 / (along_mps + 12) + 2000 / 40)


def test_distance_is_rounded_once_a_leg():
    # Piece by piece, 5 + 2 + 5 km would round to 15.
    assert km_to(EAST, WALL, distance_step_m=2600) == about(13)


def test_a_leg_that_meets_no_zone_keeps_exactly_its_time():
    plain = rio.scenario("C2").replace(wind={"from_deg": 135, "speed_mps": 6})
    point = {"type": "Point", "coordinates": [-43.1631, -22.9105]}
    zoned = plain.replace(no_fly=[{"geometry": point, "radius_m": 500}])
    assert (Legs(zoned).times_s(0) == Legs(plain).times_s(0)).all()
    assert len(Legs(zoned).path(0, 0, 1)) == 2


def test_a_circle_is_passed_by_tangent_arc_and_tangent_and_never_cut():
    legs = legs_of(EAST, no_fly=[circle(5, 0, 3)])
    exact_km = 4 + 3 * (math.pi - 2 * math.acos(3 / 5)) + 4
    assert exact_km < legs.times_s(0)[0, 1] < exact_km * 1.0005
    line = shapely.segmentize(shapely.LineString(legs.path(0, 0, 1)), 1e-4)
    assert min(WGS84.inv(*lon_lat(5, 0), *point)[2] for point in line.coords) >= 3000


def test_a_leg_finds_its_way_into_a_concave_zones_bay():
    cup = [(4, -3), (12, -3), (12, -2), (5, -2), (5, 4), (12, 4), (12, 5), (4, 5)]
    assert km_to(EAST, polygon(cup)) == about(5 + 8 + 1 + math.hypot(2, 2))


@pytest.mark.parametrize("overlap_km", [1, 0])
def test_zones_that_overlap_or_share_an_edge_are_one_obstacle(overlap_km):
    assert km_to(EAST, polygon(box(4, -3, 6, overlap_km)), polygon(box(4, 0, 6, 5))) == about(12)


def test_a_leg_slips_between_two_zones():
    assert km_to(EAST, polygon(box(4, -9, 6, 3)), polygon(box(4, 3.1, 6, 9))) == about(12)


def test_a_detour_avoids_a_zone_that_the_straight_line_misses():
    across_the_detour = polygon(box(1.9, -2.5, 3, -1.4))
    expected_km = math.hypot(3, 1.4) + math.hypot(1, 1.6) + 2 + 5
    around_km = math.hypot(1.9, 2.5) + math.hypot(2.1, 0.5) + 2 + 5
    assert km_to(EAST, WALL, across_the_detour) == about(min(expected_km, around_km))


def test_a_hole_is_open_air_with_no_way_out():
    ring = polygon(box(-2, -8, 12, 8), box(-1, -7, 11, 7))
    legs = legs_of(EAST, hospital("outside", 20, 0), no_fly=[ring, WALL])
    assert legs.times_s(0)[0].tolist() == [0, about(12), math.inf]
    assert legs.sites_in_zones() == []


def test_an_outline_that_crosses_itself_keeps_both_lobes():
    bow_tie = polygon([(4, -3), (6, 5), (4, 5), (6, -3)])
    assert km_to(EAST, bow_tie) == about(12)
    [(name, shape)] = zone_shapes(scenario_of(EAST, no_fly=[bow_tie]))
    assert (name, shape.is_valid, len(shape.geoms)) == ("Hill", True, 2)


@pytest.mark.parametrize("ring", [[(1, 1)], [(1, 1), (2, 2)], [(1, 1), (2, 2), (3, 3)]])
def test_a_zone_without_area_is_named(ring):
    with pytest.raises(InputError, match="Sliver encloses no area"):
        km_to(EAST, polygon(ring, name="Sliver"))


def test_too_many_corners_are_refused_unless_they_are_out_of_the_way(monkeypatch):
    monkeypatch.setattr(detours, "MAX_CORNERS", 50)
    assert km_to(EAST, WALL, circle(50, 50, 1)) == about(12)
    with pytest.raises(InputError, match="96 corners, more than the limit of 50"):
        km_to(EAST, circle(5, 0, 1.23))


def test_a_site_inside_a_zone_is_named_and_has_no_way():
    wind = {"from_deg": 0, "speed_mps": 5}
    legs = legs_of(EAST, no_fly=[WALL, circle(10, 1, 2, name="")], wind=wind)
    assert [(site.id, zone) for site, zone in legs.sites_in_zones()] == [("east", "Zone 2")]
    assert legs.times_s(0).tolist() == [[0, math.inf], [math.inf, 0]]


def test_a_cleared_site_is_reached_by_the_shortest_way_in():
    legs = legs_of({**EAST, "cleared": True}, no_fly=[polygon(box(4, -3, 20, 9))])
    assert legs.sites_in_zones() == []
    assert legs.times_s(0)[0, 1] == about(5 + 6 + 3)
    assert legs.path(0, 1, 0)[1] == about(lon_lat(10, -3))


def test_the_way_in_does_not_start_from_a_hole_that_cannot_be_reached():
    holed = polygon(box(4, -3, 20, 9), box(11, -1, 13, 1))
    legs = legs_of({**EAST, "cleared": True}, hospital("in the hole", 12, 0), no_fly=[holed])
    assert legs.times_s(0)[1].tolist() == [about(14), 0, about(2)]


def test_cleared_neighbours_fly_straight_to_each_other():
    places = {"a": 10, "b": 11, "c": 19}
    cleared = [hospital(name, east, 0, cleared=True) for name, east in places.items()]
    times = legs_of(*cleared, no_fly=[polygon(box(4, -3, 20, 9))]).times_s(0)
    assert times[1, 2:].tolist() == [about(1), about(3 + 10 + 3 + 1)]


def test_each_fleet_entry_flies_from_its_own_base_at_its_own_speed():
    bases = [site("west", 0, 0), site("unused", 5, 0), site("north", 10, 2)]
    fleet = [{"base": "north", "speed_mps": 20}, {"base": "west"}]
    legs = legs_of(EAST, bases=bases, fleet=fleet, no_fly=[WALL])
    assert [legs.times_s(index)[0, 1] for index in (0, 1)] == [about(400), about(780)]
    assert legs.path(0, 1, 0) == [lon_lat(10, 0), lon_lat(10, 2)]
    assert legs.sites_in_zones() == []


@pytest.mark.parametrize("margin_m", [0, 50, 700])
def test_random_paths_keep_out_of_zones_and_take_the_time_given(margin_m):
    detoured = 0
    for seed in range(40):
        scenario = random_scenario(seed, 4, conditions=True).replace(zone_margin_m=margin_m)
        legs, entry = Legs(scenario), scenario.fleet[0]
        sites = [scenario.base_of(entry), *scenario.hospitals]
        for start, end in permutations(range(len(sites)), 2):
            if scenario.no_fly and math.isfinite(time_s := legs.times_s(0)[start, end]):
                path, airspace = legs.path(0, start, end), airspace_of(scenario.no_fly, margin_m)
                assert airspace.zone_entered(path, sites[start], sites[end]) is None
                assert airspace.margin_entered(path, sites[start], sites[end]) is None
                assert leg_time_s(scenario, entry, path) == pytest.approx(time_s, abs=1e-8)
                detoured += len(path) > 2
    assert detoured > 100
