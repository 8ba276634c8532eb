import math
import random

import pytest

from ddp_core.checker.detour import detour_m
from ddp_core.checker.track import slowest_leg_s
from ddp_core.flight.legs import Legs
from tests.sites import box, circle, hospital, polygon, scenario_of


def way_m(zones, east_km=10, north_km=0, **changes):
    scenario = scenario_of(hospital("a", east_km, north_km, **changes), no_fly=zones)
    return detour_m(
        scenario.no_fly, scenario.zone_margin_m, scenario.bases[0], scenario.hospitals[0]
    )


def test_a_way_that_meets_no_zone_is_straight():
    assert way_m([]) is None
    assert way_m([circle(5, 3, 2)]) is None


def test_ways_around_have_the_lengths_worked_out_by_hand():
    assert way_m([polygon(box(4, -3, 6, 9))]) == pytest.approx(12_000, abs=2)
    tangents_and_arc_km = 2 * 4 + 3 * (math.pi - 2 * math.acos(3 / 5))
    assert way_m([circle(5, 0, 3)]) == pytest.approx(tangents_and_arc_km * 1000, rel=1e-3)


def test_no_way_threads_two_zones_that_touch():
    assert way_m([polygon(box(4, 0, 5, 9)), polygon(box(5, -9, 6, 0))]) > 20_000


def test_a_site_that_is_shut_in_has_no_way():
    assert way_m([circle(10, 0, 1)]) == math.inf
    assert way_m([polygon(box(7, -3, 13, 3), box(9, -1, 11, 1))]) == math.inf


def test_a_cleared_site_is_reached_from_the_nearest_edge():
    by_hand_m = 5000 + 6000 + 3000
    assert by_hand_m < way_m([polygon(box(4, -3, 20, 9))], cleared=True) < by_hand_m * 1.01


def test_a_cleared_site_at_the_centre_of_a_circle_may_be_entered_from_behind():
    from_behind_km = math.sqrt(10**2 - 2**2) + 2 * (math.pi - math.acos(2 / 10)) + 2
    assert way_m([circle(10, 0, 2)], cleared=True) > from_behind_km * 1000


def random_scenario(seed, margin_m):
    rng = random.Random(seed)
    zones = []
    for _zone in range(rng.randint(1, 6)):
        # On a grid, so that outlines touch, ways tie and sites lie on edges and at centres.
        x, y, width, height = (rng.randint(*span) for span in ((-9, 9), (-9, 9), (1, 7), (1, 7)))
        outline = box(x, y, x + width, y + height)
        hole = box(x + width / 3, y + height / 3, x + width * 2 / 3, y + height * 2 / 3)
        zones.append(rng.choice([circle(x, y, width), polygon(outline), polygon(outline, hole)]))
    sites = [
        hospital(str(n), rng.randint(-12, 12), rng.randint(-12, 12), cleared=rng.random() < 0.8)
        for n in range(6)
    ]
    wind = {"from_deg": rng.uniform(0, 360), "speed_mps": rng.choice([0, 0, 6, 24])}
    scenario = scenario_of(*sites, no_fly=zones, wind=wind, zone_margin_m=margin_m)
    return scenario.replace(bases=[scenario.bases[0].replace(cleared=True)])


@pytest.mark.parametrize("margin_m", [0, 50])
def test_no_leg_of_the_planner_is_slower_than_the_bound_and_most_are_close(margin_m):
    ratios = []
    for scenario in (random_scenario(seed, margin_m) for seed in range(25)):
        times_s, [entry], [base] = Legs(scenario).times_s(0), scenario.fleet, scenario.bases
        for row, site in enumerate(scenario.hospitals, start=1):
            length_m = detour_m(scenario.no_fly, scenario.zone_margin_m, base, site)
            if length_m is None:
                assert len(Legs(scenario).path(0, 0, row)) == 2
            elif math.isfinite(length_m):
                ratios += [
                    slowest_leg_s(scenario, entry, base, site, length_m) / times_s[0, row],
                    slowest_leg_s(scenario, entry, site, base, length_m) / times_s[row, 0],
                ]
    ratios.sort()
    assert len(ratios) > 100
    assert ratios[0] >= 1
    assert ratios[len(ratios) // 2] < 1.03
