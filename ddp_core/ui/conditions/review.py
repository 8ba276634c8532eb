"""Lead the planner through each site that the conditions put out of reach."""

import math

import streamlit as st

from ddp_core.findings import describe
from ddp_core.formatting import number
from ddp_core.i18n import _, ngettext
from ddp_core.plan import Finding
from ddp_core.solver.diagnosis import obstacles
from ddp_core.ui import workspace
from ddp_core.ui.conditions import changes
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import callback
from ddp_core.validation import InputError

_OF_ONE_SITE = (
    *("in_zone", "no_way", "out_of_reach", "beyond_endurance"),
    *("too_heavy", "deadline_too_early"),
)
_SHOWN_AT_ONCE = 6


def review_reach() -> None:
    try:
        scenario = workspace.current().scenario()
        findings = [finding for finding in obstacles(scenario) if finding.kind in _OF_ONE_SITE]
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return
    if not findings:
        message = _("Every selected hospital is within reach under these conditions.")
        st.success(message, icon=":material/check_circle:")
        return
    st.markdown(
        ngettext(
            "{count} site stands in the way of a plan. Choose what to do with it.",
            "{count} sites stand in the way of a plan. Choose what to do with each.",
            len(findings),
        ).format(count=len(findings))
    )
    for index, finding in enumerate(findings[:_SHOWN_AT_ONCE]):
        with st.container(border=True, gap="xsmall"):
            st.markdown(plain(describe(finding, scenario)))
            with st.container(horizontal=True):
                _remedies(finding, index)
    if len(findings) > _SHOWN_AT_ONCE:
        st.caption(_("… and {count} more").format(count=len(findings) - _SHOWN_AT_ONCE))
    _remedies_for_all(findings)


def _remedies(finding: Finding, index: int) -> None:
    if finding.kind == "in_zone":
        st.button(
            _("Mark cleared"),
            icon=":material/verified:",
            key=f"review_clear_{index}",
            help=_("You have permission to fly there. Drones take the shortest way in."),
            on_click=callback(changes.set_cleared, finding.hospitals, finding.bases),
        )
    if finding.kind == "beyond_endurance":
        minutes = math.ceil(finding.figures["trip_s"] / 60)
        st.button(
            _("Allow trips of {minutes} min").format(minutes=number(minutes)),
            icon=":material/timer:",
            key=f"review_extend_{index}",
            on_click=callback(
                changes.extend_endurance, finding.figures["endurance_s"], minutes * 60
            ),
        )
    if finding.kind == "deadline_too_early":
        st.button(
            _("Remove time"),
            icon=":material/alarm_off:",
            key=f"review_lift_{index}",
            on_click=callback(changes.set_deadline, finding.hospitals, None),
        )
    if finding.hospitals:
        st.button(
            _("Leave it out"),
            icon=":material/remove_circle_outline:",
            key=f"review_drop_{index}",
            on_click=callback(changes.leave_out, finding.hospitals),
        )


def _remedies_for_all(findings: list[Finding]) -> None:
    in_zones = [finding for finding in findings if finding.kind == "in_zone"]
    hospitals = [hospital for finding in findings for hospital in finding.hospitals]
    with st.container(horizontal=True):
        if len(in_zones) > 1:
            st.button(
                _("Mark all {count} cleared").format(count=len(in_zones)),
                key="review_clear_all",
                on_click=callback(
                    changes.set_cleared,
                    [hospital for finding in in_zones for hospital in finding.hospitals],
                    [base for finding in in_zones for base in finding.bases],
                ),
            )
        if len(hospitals) > 1:
            st.button(
                _("Leave all {count} out").format(count=len(hospitals)),
                key="review_drop_all",
                on_click=callback(changes.leave_out, hospitals),
            )
