import pytest

from ddp_core import check
from ddp_core.dispatch.changes import arrivals
from ddp_core.dispatch.edits import Lock, edited
from ddp_core.dispatch.events import Events
from ddp_core.dispatch.proposals import Request, is_overtaken, leaves_time_to_pack, propose
from tests.dispatch.days import day, emergency, loads


def proposed(plan, at_s, **events):
    proposal = propose(plan, Request(at_s, Events(**events), iterations=300))
    assert check(proposal.plan) == []
    return proposal


def soonest(plan, at_s, order):
    return proposed(plan, at_s, add=[order])


def arrives_s(proposal, order="x"):
    return pytest.approx(arrivals(proposal.plan)[order].time_s, abs=0.01)


@pytest.mark.parametrize(
    ("at_s", "more", "expected_s"),
    [
        (100, {}, 2300),  # Both are out, and drone 2 is ready first, at 1,900 s.
        (2000, {}, 2400),
        (100, {"ready_s": 5000}, 5400),
    ],
)
def test_as_soon_as_possible_is_the_earliest_delivery_of_any_drone(at_s, more, expected_s):
    proposal = soonest(day(), at_s, emergency(**more))
    assert arrives_s(proposal) == expected_s
    assert proposal.plan.scenario.orders[-1].deliver_by_s is None
    assert not proposal.plan.unserved


def test_a_faster_drone_that_is_ready_later_may_be_the_earliest():
    fleet = [{"count": 1, "speed_mps": 10}, {"count": 1, "speed_mps": 40}]
    plan = day([["a"]], {"fleet": fleet})
    late = proposed(plan, 0, late_s={2: 120}).plan
    proposal = soonest(late, 0, emergency(hospital="E"))
    assert arrives_s(proposal) == 120 + 125 + 300


def test_an_order_too_heavy_for_one_trip_is_due_with_its_last_part():
    proposal = soonest(day(), 100, emergency(kg=20))
    assert arrives_s(proposal) == 2600
    assert arrivals(proposal.plan)["x"].drones == (1, 2)


def test_an_emergency_pushes_a_routine_order_out():
    proposal = soonest(day([["a", "c"]], c={"deliver_by_s": 2110}), 100, emergency())
    assert arrives_s(proposal) == 2100
    assert [each.order for each in proposal.plan.unserved] == ["c"]


def test_a_second_emergency_rides_behind_the_first():
    first = soonest(day([["a"]]), 100, emergency("w", "C")).plan
    proposal = soonest(first, 200, emergency(hospital="D"))
    assert loads(proposal.plan) == {1: ["a", "wx"]}
    assert (arrives_s(proposal, "w"), arrives_s(proposal)) == (2100, 2500)


def test_an_emergency_waits_for_a_locked_trip_that_it_would_make_late():
    locked = edited(day([["a", "c"]], c={"deliver_by_s": 2110}), 100, Lock((1, 2))).plan
    proposal = soonest(locked, 100, emergency())
    assert loads(proposal.plan) == {1: ["a", "c", "x"]}


def test_two_emergencies_take_the_first_two_drones_that_are_free():
    plan = day([["a", "c"], ["e"]], c={"deliver_by_s": 2310, "priority": "emergency"})
    proposal = soonest(plan, 100, emergency())
    assert sorted(round(arrivals(proposal.plan)[name].time_s) for name in "cx") == [2100, 2300]


@pytest.mark.parametrize("events", [{"ground": [2]}, {"late_s": {2: 3600}}])
def test_an_emergency_that_loses_its_drone_goes_on_the_next_one(events):
    before = soonest(day(), 100, emergency()).plan
    proposal = proposed(before, 200, **events)
    assert arrives_s(proposal) == 2600 and not proposal.plan.unserved
    assert propose(before, proposal.longer(0.1)).plan.scenario == proposal.plan.scenario


def test_two_emergencies_that_lose_their_drone_are_both_sent():
    plan = soonest(day([["a"]]), 100, emergency("w", "C")).plan
    plan = soonest(plan, 100, emergency(hospital="D")).plan
    proposal = proposed(plan, 200, late_s={1: 600})
    assert (arrives_s(proposal, "w"), arrives_s(proposal)) == (2700, 3100)


def test_a_deadline_that_the_dispatcher_gives_is_never_moved():
    plan = soonest(day(), 100, emergency()).plan
    proposal = proposed(plan, 200, amend=[emergency(deliver_by_s=900)])
    assert [each.order for each in proposal.plan.unserved] == ["x"]


def test_with_no_drone_an_emergency_is_left_out_and_goes_first_once_one_is_back():
    plan = soonest(proposed(day(), 100, ground=[1, 2]).plan, 100, emergency(hospital="E")).plan
    assert "grounded" in {each.order: each.reason for each in plan.unserved}["x"]
    proposal = proposed(plan, 3000, restore=[1])
    assert arrives_s(proposal) == 3500


def test_an_emergency_past_the_horizon_is_sent_once_that_is_lifted():
    plan = soonest(day(settings={"horizon_s": 4000}), 5000, emergency()).plan
    assert "horizon" in plan.unserved[0].reason
    assert arrives_s(proposed(plan, 5060, lift=["horizon_s"])) == 5460


def test_a_proposal_is_overtaken_once_a_trip_that_it_changes_has_left():
    before = day([["a", "c"]])
    after = soonest(before, 100, emergency()).plan
    assert not is_overtaken(before, after, 1699)
    assert is_overtaken(before, after, 1701)


def test_a_proposal_goes_stale_once_too_little_time_is_left_to_pack():
    plan = proposed(day(), 5000, add=[emergency()], packing_s=600, deciding_s=90).plan
    assert leaves_time_to_pack(plan, 5090) and not leaves_time_to_pack(plan, 5091)
