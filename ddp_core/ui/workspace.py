"""This tab's work in hand and the plan it shows. Every page reads and changes them here."""

from typing import Any

import streamlit as st

from ddp_core import rio
from ddp_core.plan import Plan
from ddp_core.scenario import Scenario
from ddp_core.ui import drafts
from ddp_core.ui.work import Work


def current() -> Work:
    if "work" not in st.session_state:
        # A new session starts from the draft in its address but never writes to it:
        # a duplicated tab has the same address.
        work, shown = drafts.restore()
        st.session_state["plan"] = shown
        st.session_state["work"] = work or Work.initial()
        if work or shown:
            drafts.keep_work(st.session_state["work"])
            drafts.keep_plan(shown)
    return st.session_state["work"]


def plan() -> Plan | None:
    """The plan shown. It is out of date unless ``current().asks(plan.scenario)``."""
    current()
    return st.session_state["plan"]


def update(**changes: Any) -> None:
    """Change fields of the work. A wrong value raises InputError and changes nothing."""
    _set(current().changed(**changes))


def update_fleet(**changes: Any) -> None:
    """Make the same change to every fleet entry."""
    update(fleet=[entry.replace(**changes) for entry in current().fleet])


def show_plan(shown: Plan | None) -> None:
    current()
    st.session_state["plan"] = shown
    drafts.keep_plan(shown)


def open_scenario(scenario: Scenario) -> None:
    """Work on ``scenario``, within the present list or Rio's if one holds its hospitals."""
    _set(Work.of(scenario, current().hospitals, rio.hospitals()))
    show_plan(None)
    # Tells the Plan page to frame the new work and to let go of a solve of the old.
    st.session_state["openings"] = openings() + 1


def open_plan(opened: Plan) -> None:
    open_scenario(opened.scenario)
    show_plan(opened)


def openings() -> int:
    """How many scenarios and plans this tab has opened."""
    return st.session_state.get("openings", 0)


def _set(work: Work) -> None:
    if work != current():
        st.session_state["work"] = work
        drafts.keep_work(work)
