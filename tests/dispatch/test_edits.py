import pytest

from ddp_core import InputError, check, replan
from ddp_core.dispatch.changes import changes_between
from ddp_core.dispatch.edits import Lock, Move, Reorder, edited
from tests.dispatch.days import day, loads


def test_a_move_says_what_it_costs_and_claims_no_proof():
    plan = edited(day(), 100, Move("d", (1, 2), (2, 2), new_trip=True)).plan
    assert loads(plan) == {1: ["ab", "c"], 2: ["e", "d"]}
    assert (check(plan), plan.status, plan.lower_bound) == ([], "feasible", 0)
    changes = changes_between(day(), plan)
    assert changes.extra_cost == plan.cost - day().cost > 0
    assert changes.last_delivery_shift_s == pytest.approx(-400)


def test_an_order_joins_a_trip_where_it_keeps_its_deadline():
    before = day([["ab", "cd"], ["e", "f"]], f={"deliver_by_s": 2700})
    plan = edited(before, 100, Move("f", (2, 2), (1, 2))).plan
    assert loads(plan) == {1: ["ab", "fcd"], 2: ["e"]}


PLATELETS = {"products": [{"id": "p", "name": "Platelets", "max_aboard_s": 450}]}


@pytest.mark.parametrize(
    ("before", "edit", "rule"),
    [
        (day(c={"deliver_by_s": 2700}), Reorder((1, 2), (1, 0)), "deadline"),
        (day(settings=PLATELETS, c={"product": "p"}), Reorder((1, 2), (1, 0)), "aboard"),
        (
            day([["a", "c"], ["e", "f"]], c={"kg": 9}, f={"kg": 9}),
            Move("f", (2, 2), (1, 2)),
            "capacity",
        ),
        (day(settings={"budget": day().cost}), Move("d", (1, 2), (2, 2), True), "budget"),
    ],
)
def test_an_edit_that_breaks_a_rule_names_it_and_gives_no_plan(before, edit, rule):
    verdict = edited(before, 100, edit)
    assert verdict.plan is None
    assert rule in {violation.rule for violation in verdict.broken}


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (Reorder((1, 1), (1, 0)), "Drone 1, trip 1 has left"),
        (Move("c", (1, 2), (2, 1)), "Drone 2, trip 1 has left"),
        (Move("c", (1, 2), (3, 1), True), "Drone 3 is not in service"),
        (Move("e", (1, 2), (2, 2), True), "Order e is not where"),
        (Move("c", None, (2, 2), True), "Order c is not where"),
        (Reorder((1, 2), (0, 0)), "one place"),
    ],
)
def test_an_edit_of_what_has_left_or_is_not_there_is_refused(edit, cause):
    with pytest.raises(InputError, match=cause):
        edited(day(), 100, edit)


def test_a_locked_trip_outlasts_re_planning_until_it_is_unlocked():
    locked = edited(day(), 100, Reorder((1, 2), (1, 0), lock=True)).plan
    kept = replan(locked, 200, iterations=200)
    assert loads(kept)[1] == ["ab", "dc"]
    freed = replan(edited(kept, 200, Lock((1, 2), False)).plan, 200, iterations=200)
    assert freed.last_delivery_s < kept.last_delivery_s


def test_locking_moves_nothing_and_outdates_no_sheet():
    changes = changes_between(day(), edited(day(), 100, Lock((1, 2))).plan)
    assert changes == ([], [], [], 0, 0, [])


def test_an_order_that_is_left_out_can_be_put_on_a_trip():
    grounded = replan(day(), 100, ground=[1, 2], allow_unserved=True, iterations=200)
    drones = [state.replace(grounded=False) for state in grounded.under_way.drones]
    idle = grounded.replace(under_way=grounded.under_way.replace(drones=drones))
    plan = edited(idle, 100, Move("c", None, (2, 2), new_trip=True)).plan
    assert loads(plan)[2] == ["e", "c"]
    assert [(each.order, bool(each.reason)) for each in plan.unserved] == [("d", True)]
