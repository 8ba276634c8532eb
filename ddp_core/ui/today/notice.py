"""What other pages say about the day that this tab has open."""

import streamlit as st

from ddp_core.i18n import _
from ddp_core.ui import shell
from ddp_core.ui.today import session


def running_day_notice() -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="running_day"):
        if session.address().get(session.DAY):
            message = _(
                "Orders on this page do not reach the running day. On Today, press New order, "
                "or choose Report and then Add an order sheet."
            )
            st.warning(message, icon=":material/today:")
            shell.link_to("today")
