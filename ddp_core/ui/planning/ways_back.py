"""One click back to a plan that a failed solve displaced."""

import streamlit as st

from ddp_core.formatting import clock, money
from ddp_core.i18n import N_, _
from ddp_core.ui import workspace
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import callback


def last_plan_offer() -> None:
    if plan := workspace.work().last_good_plan:
        with st.container(gap="xxsmall"):
            st.button(
                _("Back to the last plan"),
                icon=":material/history:",
                key="last_good_plan_button",
                on_click=callback(workspace.take_inputs_of, plan, N_("Back to the last plan")),
                width="stretch",
            )
            facts = _("Last delivery at {time}, for {cost}. Its inputs come back with it.").format(
                time=clock(plan.scenario.start_time, plan.last_delivery_s or 0),
                cost=money(plan.cost or 0, plan.scenario.currency),
            )
            st.caption(plain(facts), text_alignment="center")
