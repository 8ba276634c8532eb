"""One way through every change: fill in a form, see what it would do, accept it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import streamlit as st

from ddp_core.dispatch.edits import Edit, edited
from ddp_core.dispatch.events import Events
from ddp_core.dispatch.proposals import Proposal, Request, is_overtaken
from ddp_core.files.days import Day, DayChanged
from ddp_core.formatting import clock
from ddp_core.i18n import N_, _
from ddp_core.plan import Plan
from ddp_core.ui import jobs
from ddp_core.ui.jobs import errands
from ddp_core.ui.jobs.tasks import edit_day, replan_day
from ddp_core.ui.text import plain, without_key
from ddp_core.ui.today import chosen_time, fleet_forms, order_forms, session, trip_forms, waiting
from ddp_core.ui.today.asking import Ask, Situation
from ddp_core.ui.today.outcome import outcome
from ddp_core.ui.today.wording import order_of
from ddp_core.ui.widgets import in_tab_language, remembered
from ddp_core.validation import InputError

_OPEN = "today_dialog"
_LONGER_S = 10.0
# An answer that comes this soon is drawn with the click that asked for it.
_PATIENCE_S = 2.5
_MOST_RULES = 4


class Form(NamedTuple):
    title: str
    draw: Callable[[Situation], Ask | None]


FORMS = {
    "add": Form(N_("New order"), order_forms.new_order),
    "cancel": Form(N_("Cancel an order"), order_forms.cancel),
    "failed": Form(N_("A delivery failed"), order_forms.failed),
    "amend": Form(N_("Set a new deadline"), order_forms.new_deadline),
    "ground": Form(N_("Ground a drone"), fleet_forms.ground),
    "restore": Form(N_("Put a drone back in service"), fleet_forms.restore),
    "late": Form(N_("A drone is late"), fleet_forms.late),
    "move": Form(N_("Move an order"), trip_forms.move),
    "reorder": Form(N_("Reorder stops"), trip_forms.reorder),
    "lock": Form(N_("Lock or unlock a trip"), trip_forms.lock),
    "lift": Form(N_("Lift the horizon or budget"), fleet_forms.lift_limits),
    "replan": Form(N_("Re-plan the rest"), fleet_forms.replan_rest),
}


@dataclass
class Dialog:
    """``job`` and ``proposal`` answer ``ask``, on the day at ``version``."""

    form: str
    version: int
    ask: Ask | None = None
    job: jobs.Job | None = None
    seconds: float = 0.0
    proposal: Proposal | None = None
    warning: str = ""

    def start(self, plan: Plan, ask: Ask, request: Request) -> None:
        self.ask, self.seconds, self.warning = ask, request.seconds, ""
        if not self.job:
            self.job = jobs.start(replan_day, plan, request, listener=lambda _event: None)

    def collect(self) -> None:
        job = self.job
        if job and job.wait(_PATIENCE_S if self.seconds < _PATIENCE_S else 0):
            self.job, self.proposal = None, job.result or self.proposal
            self.warning = without_key(job.error or "")

    def forget(self) -> None:
        if self.job:
            self.job.stop()
        self.ask = self.job = self.proposal = None


def is_open() -> bool:
    return _OPEN in st.session_state


def open_form(form: str, day: Day) -> None:
    close()
    st.session_state[_OPEN] = Dialog(form, day.version)


def close() -> None:
    st.session_state.pop("ask_stops", None)
    errands.forget()
    if dialog := st.session_state.pop(_OPEN, None):
        dialog.forget()


def show(now: Situation) -> None:
    if dialog := st.session_state.get(_OPEN):
        title = _(FORMS[dialog.form].title)
        if not chosen_time.is_following():
            # A typed time is easily left behind, and it decides which trips have left.
            title += f" · {clock(now.plan.scenario.start_time, now.at_s)}"
        st.dialog(title, width="medium", on_dismiss=close)(_body)()


@in_tab_language
def _body() -> None:
    if not (dialog := st.session_state.get(_OPEN)):
        st.rerun()
    form, answer = st.container(), st.container(key="today_answer")
    try:
        if day := session.current():
            _notice_other_tab(dialog, day)
            now = Situation(day, chosen_time.now_s(day.plan))
            with form:
                ask = FORMS[dialog.form].draw(now)
            with answer:
                _answer(dialog, now, ask)
    except InputError as error:
        answer.error(plain(without_key(str(error))), icon=":material/error:")


def _notice_other_tab(dialog: Dialog, day: Day) -> None:
    if day.version != dialog.version:
        chosen_time.catch_up(day.plan)
        dialog.forget()
        dialog.version = day.version
        dialog.warning = _(
            "Another tab has changed this day, so your change was not made. "
            "What you entered is still here: check it against the day as it is now."
        )


def _answer(dialog: Dialog, now: Situation, ask: Ask | None) -> None:
    if ask != dialog.ask:
        dialog.forget()
    dialog.collect()
    if dialog.warning:
        st.warning(plain(dialog.warning), icon=":material/warning:")
    if ask and not isinstance(ask.change, Events):
        _checked(dialog, now, ask, ask.change)
    elif ask and dialog.proposal:
        _proposed(dialog, now, ask, dialog.proposal)
    elif not dialog.job and dialog.form not in ("move", "reorder", "lock"):
        st.button(
            _("Preview"),
            type="primary",
            key="today_preview",
            disabled=ask is None,
            on_click=_preview,
            args=(dialog, now, ask),
        )
    if dialog.job:
        waiting.progress(dialog.job, dialog.seconds)


def _preview(dialog: Dialog, now: Situation, ask: Ask) -> None:
    assert isinstance(ask.change, Events)
    at_s = chosen_time.now_s(now.plan)
    dialog.start(now.plan, ask, Request(at_s, ask.change, now.day.next_revision, ask.seconds))


def _proposed(dialog: Dialog, now: Situation, ask: Ask, proposal: Proposal) -> None:
    outcome(now.plan, proposal.plan, order_of(ask.action, ask.subject))
    if proposal.plan.left_out > now.plan.left_out and any(
        finding.kind == "omissions_unproven" for finding in proposal.plan.findings
    ):
        st.caption(_("A longer search may find room for more: press Keep improving."))
    with st.container(horizontal=True):
        _accept_button(dialog, now.day, ask, proposal.plan)
        if proposal.plan.status != "optimal" and not dialog.job:
            longer = (now.plan, ask, proposal.longer(_LONGER_S))
            st.button(_("Keep improving"), key="today_longer", on_click=dialog.start, args=longer)
        st.button(_("Discard"), type="tertiary", key="today_discard", on_click=close)


def _checked(dialog: Dialog, now: Situation, ask: Ask, edit: Edit) -> None:
    question = (now.plan, now.at_s, edit, now.day.next_revision)
    if not now.plan.scenario.terrain:
        asked = (now.day.key, now.day.version, now.at_s, ask.action, edit)
        verdict = remembered("today_edit", asked, lambda: edited(*question))
    elif not (verdict := errands.answer(edit_day, *question)):
        return
    if verdict.plan:
        outcome(now.plan, verdict.plan, order_of(ask.action, ask.subject))
        _accept_button(dialog, now.day, ask, verdict.plan)
        return
    rules = [f"- {plain(each.message)}" for each in verdict.broken[:_MOST_RULES]]
    if (more := len(verdict.broken) - _MOST_RULES) > 0:
        rules.append("- " + _("… and {count} more").format(count=more))
    st.error(
        "\n".join([f"**{_('This would break a rule.')}**", "", *rules]), icon=":material/block:"
    )


def _accept_button(dialog: Dialog, day: Day, ask: Ask, plan: Plan) -> None:
    accepted = (dialog, day, ask, plan)
    st.button(_("Accept"), type="primary", key="today_accept", on_click=_accept, args=accepted)


@in_tab_language
def _accept(dialog: Dialog, day: Day, ask: Ask, plan: Plan) -> None:
    if not is_open():
        return  # The second click of a double click.
    if is_overtaken(day.plan, plan, chosen_time.now_s(day.plan)):
        dialog.forget()
        dialog.warning = _("A take-off time has passed since this preview. Look at it again.")
        return
    try:
        session.accept(day, plan, ask.action, ask.subject)
    except DayChanged:
        pass  # The dialog says so, as it does whenever it finds the day changed.
    except InputError as error:
        dialog.warning = str(error)
    else:
        close()
