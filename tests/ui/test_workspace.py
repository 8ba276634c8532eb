from pathlib import Path

import pytest
import streamlit as st

from ddp_core import Plan
from ddp_core.files.store import Store
from ddp_core.published import published_plan
from ddp_core.ui import drafts, workspace

C1, C2, C3 = map(published_plan, ("C1", "C2", "C3"))
NO_PLAN = C1.model_copy(update={"trips": (), "status": "infeasible"})


@pytest.fixture(autouse=True)
def reload(tmp_path, monkeypatch):
    """Starts a session, and gives a way to start the next from its address."""
    monkeypatch.setenv("DDP_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(st, "session_state", {})
    monkeypatch.setattr(st, "query_params", {})

    def reloaded(draft=None):
        st.query_params[drafts.PARAMETER] = draft or drafts.key()
        st.session_state.clear()
        workspace.current()

    return reloaded


def in_hand():
    return workspace.current(), workspace.plan()


def unsaved_work():
    workspace.show_plan(C1)
    workspace.update(budget=123_456, selected=())
    return in_hand()


@pytest.mark.parametrize(
    "opening", [lambda: workspace.open_plan(C2), lambda: workspace.open_scenario(C2.scenario)]
)
def test_an_opening_is_undone_whole_even_after_a_reload(opening, reload):
    before = unsaved_work()
    opening()
    assert workspace.current().asks(C2.scenario)
    reload()
    workspace.undo()
    assert in_hand() == before


def test_looking_through_plans_does_not_push_out_the_work_before_them():
    before = unsaved_work()
    workspace.open_plan(C2)
    workspace.open_plan(C3)
    workspace.undo()
    assert in_hand() == before
    assert not workspace.can_undo()


def test_undo_does_not_lose_the_work_done_since():
    before = unsaved_work()
    workspace.open_plan(C2)
    workspace.update(budget=777)
    since = in_hand()
    for expected in (before, since, before):
        workspace.undo()
        assert in_hand() == expected


def test_the_last_good_plan_outlasts_failures_and_reloads_but_not_a_new_plan(reload):
    for shown in (C1, NO_PLAN, NO_PLAN.model_copy()):
        workspace.show_plan(shown)
    assert workspace.last_good_plan() == C1
    reload()
    assert workspace.last_good_plan() == C1
    workspace.show_plan(C2)
    assert workspace.last_good_plan() is None


def test_a_hundred_reloads_leave_the_draft_of_someone_else(reload):
    theirs, their_draft = unsaved_work(), drafts.key()
    reload("nothing yet")
    workspace.show_plan(C2)
    workspace.update(budget=1)
    for _ in range(101):
        reload()
    reload(their_draft)
    assert in_hand() == theirs


def test_a_draft_that_the_first_release_stored_opens_whole(reload):
    here = Path(__file__).parent
    plan_text = (here.parent / "files/released/format-1/plan.json").read_text("utf-8")
    Store().put_draft("old", (here / "released_draft.json").read_text("utf-8"))
    Store().put_draft("old.plan", plan_text)
    reload("old")
    plan = Plan.model_validate_json(plan_text)
    assert workspace.current().scenario() == plan.scenario.replace(allow_unserved="unreachable")
    assert workspace.plan() == plan
    assert not workspace.is_out_of_date(plan)


def test_a_plan_that_could_leave_nothing_out_is_current_unless_it_is_no_plan():
    workspace.open_plan(C1)
    assert (C1.scenario.allow_unserved, workspace.current().allow_unserved) == (
        False,
        "unreachable",
    )
    assert not workspace.is_out_of_date(C1)
    assert workspace.is_out_of_date(NO_PLAN)
