"""Plans over made-up hills: their profiles, their proofs, and why a hospital is out of reach."""

import math
from itertools import permutations

import numpy as np
import pytest

from ddp_core import InputError, check, replan, solve
from ddp_core.flight.flown import flown_trips
from ddp_core.flight.legs import Legs
from ddp_core.flight.terrain import survey, table
from tests import hills


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "user_cache_path", lambda _name: tmp_path)
    monkeypatch.setattr(survey, "_LATTICE_NODES", 15_000)


@pytest.fixture
def over(tmp_path):
    def made(heights, *hospitals, **changes):
        return hills.over(
            hills.write_ground(tmp_path / "ground.tif", heights), *hospitals, **changes
        )

    return made


def test_a_profile_hovers_over_each_hospital_and_its_legs_add_up(over):
    plan = solve(over(hills.ridge, (3000, 0), (200, -2000)).with_fleet(count=1), iterations=200)
    [flown] = flown_trips(plan)
    trip, times_s = flown.trip, [point[3] for point in flown.trip.profile]
    assert (plan.ground.name, plan.status) == ("ground.tif", "optimal")
    assert (times_s[0], times_s[-1]) == pytest.approx((trip.depart_s, trip.return_s - 300))
    for leg, following in zip(flown.legs, flown.legs[1:], strict=False):
        arrives, leaves = leg.profile[-1], following.profile[0]
        assert arrives[:3] == leaves[:3] and arrives[:2] == (leg.end.lon, leg.end.lat)
        assert (arrives[3], leaves[3]) == pytest.approx((leg.stop_end_s - 300, leg.stop_end_s))
    assert sum(leg.energy_kj for leg in flown.legs) == pytest.approx(trip.energy_kj)
    assert 0 < flown.climb_kj < trip.energy_kj


@pytest.mark.parametrize("seed", range(3))
def test_the_cheapest_single_trip_counts_every_climb(over, seed):
    places = np.random.default_rng(seed).uniform([-900, -3000], [900, 3000], (5, 2)).tolist()
    scenario = over(hills.ridge, *places, objective="cost", battery_sizing="continuous")
    scenario = scenario.with_fleet(count=1, turnaround_s=50_000, climb_efficiency=0.3)
    legs = Legs(scenario)

    def energy_kj(order):
        fixed_kj = per_kg_kj = 0.0
        for done, (start, end) in enumerate(zip((0, *order), (*order, 0), strict=True)):
            points = legs.profile(0, start, end)
            time_s, lift = points[-1, 3] + 300, np.diff(points[:, 2]).clip(0).sum() * 9.81 / 300
            per_kg_kj += 0.0638 * time_s + lift
            fixed_kj += (0.0638 * time_s + lift) * (11 - 2 * done) + 0.0188 * time_s + 6 * lift
        return 650 * fixed_kj / (650 - per_kg_kj)

    plan = solve(scenario, iterations=300)
    assert plan.status == "optimal"
    assert plan.trips[0].energy_kj == pytest.approx(min(map(energy_kj, permutations(range(1, 6)))))


def test_zones_wind_a_cleared_hospital_and_a_day_under_way_combine_with_terrain(over):
    circle = {"type": "Point", "coordinates": hills.lon_lat(1500, 1500)}
    scenario = over(
        hills.ridge,
        *((3000, 2500), (1700, 1400), (2500, -2000), (-200, -3000)),
        no_fly=[{"geometry": circle, "radius_m": 800}],
        wind={"from_deg": 100, "speed_mps": 9},
    )
    hospitals = [hospital.replace(cleared=True, demand_kg=8.0) for hospital in scenario.hospitals]
    plan = solve(scenario.replace(hospitals=hospitals), iterations=200)
    added = {"add": [{"id": "new", "hospital": "far", "kg": 1.0}]}
    later = replan(plan, 60, hospitals=[hills.site("far", 4000, -4000)], **added, iterations=200)
    assert later.status == "optimal" and not check(later)
    assert [t.profile for t in later.trips if t.flown] == [
        t.profile for t in plan.trips if t.depart_s < 60
    ]


def test_a_hospital_on_a_steep_slope_is_reached_within_the_band(over):
    assert solve(over(hills.cone, (-2000, 500), (500, 0)), iterations=100).status == "optimal"


def moat(x, y):
    return np.where(abs(np.hypot(x - 3000, y) - 800) < 150, math.nan, 10.0)


@pytest.mark.parametrize(
    ("heights", "place", "changes", "kind", "words"),
    [
        (hills.void, (0, 0), {}, "on_void", "in a void"),
        (moat, (3000, 0), {}, "behind_voids", "voids and edges"),
        (hills.plain, (6000, 0), {}, "off_grid", "outside the elevation data"),
        (hills.ridge, (350, 0), {"terrain": {"ceiling_m": 300}}, "over_ceiling", "at 361 m"),
        (hills.ridge, (3000, 0), {"terrain": {"ceiling_m": 90}}, "behind_ceiling", "than 100 m"),
        (
            hills.cone,
            (500, 0),
            {"fleet": [{"climb_efficiency": 0.01}]},
            "climb_too_costly",
            "climbs",
        ),
    ],
)
def test_a_hospital_out_of_reach_gets_its_reason(over, heights, place, changes, kind, words):
    scenario = over(heights, (-2000, 500), place, **changes)
    plan = solve(scenario, iterations=100)
    assert [(each.kind, each.hospitals) for each in plan.findings] == [(kind, ("h2",))]
    assert plan.status == "infeasible" and words in plan.reasons[0]
    [left_out] = solve(scenario.replace(allow_unserved=True), iterations=100).unserved
    assert left_out.order == "h2" and words in left_out.reason


def test_a_base_in_a_void_is_named(over):
    plan = solve(over(hills.void, base=(0, 0)), iterations=100)
    assert [(each.kind, each.bases) for each in plan.findings] == [("on_void", ("base",))]


def test_the_thesis_model_refuses_terrain_by_name():
    with pytest.raises(InputError, match="cannot express terrain"):
        solve(hills.over("absent.tif"), method="milp")


def test_a_delay_in_the_air_moves_the_rest_of_the_profile(over):
    plan = solve(over(hills.ridge, (3000, 0), (200, -2000)).with_fleet(count=1), iterations=200)
    after = replan(plan, plan.trips[0].stops[0].time_s + 1, late_s={1: 600}, iterations=200)
    [before], [flown] = flown_trips(plan), flown_trips(after)
    shifts_s = [
        b.profile[0][3] - a.profile[0][3] for a, b in zip(before.legs, flown.legs, strict=True)
    ]
    assert check(after) == [] and shifts_s == pytest.approx([0, 0, 600])
    assert sum(leg.energy_kj for leg in flown.legs) == pytest.approx(flown.trip.energy_kj)
