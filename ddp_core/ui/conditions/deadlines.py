"""Deliver-by times, typed as clock times."""

import datetime

import streamlit as st

from ddp_core.formatting import clock, duration
from ddp_core.i18n import _
from ddp_core.ui import workspace
from ddp_core.ui.conditions import changes
from ddp_core.ui.widgets import callback

_CHOSEN, _TIME = "deadline_hospitals", "deadline_time"


def edit_deadlines() -> None:
    work = workspace.current()
    labels = {hospital.id: f"{hospital.label} ({hospital.id})" for hospital in work.served}
    chosen = st.multiselect(
        _("Hospitals"),
        list(labels),
        format_func=labels.__getitem__,
        key=_CHOSEN,
        placeholder=_("Choose among the selected hospitals"),
    )
    start = datetime.datetime.strptime(work.start_time, "%H:%M")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        suggested = (start + datetime.timedelta(hours=1)).time()
        st.time_input(_("Deliver by"), suggested, key=_TIME, step=300, width=160)
        for key, label, keeps in (("set", _("Set time"), True), ("lift", _("Remove time"), False)):
            on_click = callback(_apply, keeps)
            st.button(label, key=f"deadline_{key}", on_click=on_click, disabled=not chosen)
    message = _("Flights start at {time}. An earlier time falls on the next day.")
    st.caption(message.format(time=work.start_time))

    due = sorted((h.deliver_by_s, h.id) for h in work.served if h.deliver_by_s is not None)
    if due:
        table = {
            _("Hospital"): [labels[hospital] for _s, hospital in due],
            _("Deliver by"): [clock(work.start_time, due_s) for due_s, _id in due],
            _("After the start"): [duration(due_s) for due_s, _id in due],
        }
        st.dataframe(table, hide_index=True)
        st.button(
            _("Remove all"),
            icon=":material/delete:",
            key="deadline_lift_all",
            on_click=callback(changes.set_deadline, list(labels), None),
        )


def _apply(keeps_time: bool) -> None:
    changes.set_deadline(st.session_state[_CHOSEN], st.session_state[_TIME] if keeps_time else None)
    st.session_state[_CHOSEN] = []
