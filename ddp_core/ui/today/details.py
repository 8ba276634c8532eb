"""The tabs under the map. Only the open one is drawn."""

from functools import partial

import streamlit as st

from ddp_core.dispatch.moment import Moment
from ddp_core.files.days import Day
from ddp_core.files.exports import EXPORTS
from ddp_core.i18n import _, language
from ddp_core.ui.deliveries import delivery_list
from ddp_core.ui.downloads import download_button, missions_button
from ddp_core.ui.schedule import schedule, tabs_height
from ddp_core.ui.terrain import views
from ddp_core.ui.text import plain
from ddp_core.ui.today import session, sheets
from ddp_core.ui.today.asking import Situation
from ddp_core.ui.today.board import risk_marks
from ddp_core.ui.today.outcome import outcome
from ddp_core.ui.today.wording import revision_name
from ddp_core.ui.trip_focus import focus


def details(now: Situation, state: Moment) -> None:
    labels = [
        f":material/view_timeline: {_('Schedule')}",
        f":material/list: {_('Deliveries')}",
        f":material/history: {_('What changed')}",
        f":material/download: {_('Downloads')}",
    ]
    if views.has_heights(now.plan):
        labels.append(f":material/landscape: {_('Heights')}")
    timetable, deliveries, history, downloads, *heights = st.tabs(
        labels, key=f"today_tab_{language()}", on_change="rerun", height=tabs_height(now.plan)
    )
    day = now.day
    if timetable.open and day.plan.trips:
        with timetable:
            schedule(day.plan, "today_gantt", now.at_s)
    if deliveries.open:
        with deliveries:
            delivery_list(day.plan, "today", now.at_s, risk_marks(state))
    if history.open:
        with history:
            _history(day)
    if downloads.open:
        with downloads:
            sheets.downloads(day)
            _files(day)
    if heights and heights[0].open:
        with heights[0]:
            views.heights_tab(day.plan, focus(day.plan))


def _history(day: Day) -> None:
    if previous := day.previous:
        before = session.revision(day, previous.revision, "today_before")
        outcome(before, day.plan, session.sheets_in_hand(day))
    st.markdown("  \n".join(plain(revision_name(day, step)) for step in reversed(day.steps)))


def _files(day: Day) -> None:
    with st.container(horizontal=True):
        for key, export in EXPORTS.items():
            if key != "dispatch":
                name = export.file_name.replace(".", f"-r{day.plan.revision}.", 1)
                write = partial(export.write, day.plan)
                download_button(
                    _(export.label), write, name, export.mime, f"today_{key}", type="tertiary"
                )
        name = f"missions-r{day.plan.revision}.zip"
        missions_button(day.plan, "today_missions", name, type="tertiary")
