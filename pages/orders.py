"""The day's orders and the products that they are of: from a sheet, or typed in."""

import streamlit as st

from ddp_core.charts.wording import total_cargo
from ddp_core.i18n import N_, _
from ddp_core.ui import workspace
from ddp_core.ui.orders import scope, upload
from ddp_core.ui.orders.actions import order_actions
from ddp_core.ui.orders.products import product_table
from ddp_core.ui.orders.table import order_table
from ddp_core.ui.planning.toolbar import plan_from_another_page
from ddp_core.ui.shell import start_page
from ddp_core.ui.today.notice import running_day_notice

start_page(N_("Orders"))
inputs = workspace.current()

with st.container(horizontal=True, vertical_alignment="center"):
    st.title(_("Orders"), anchor=False, width="content")
    without = _("Without orders, a plan serves each selected hospital's own demand.")
    totals = total_cargo(inputs.orders, inputs.products) if inputs.orders else without
    st.caption(totals, width="stretch")
    order_actions(inputs)
    if inputs.orders and not upload.is_pending():
        plan_from_another_page(inputs)

with st.container():
    running_day_notice()
if upload.is_pending():
    upload.order_upload()
else:
    # Side by side, so that a refused edit shows under the table without scrolling.
    left, right = st.columns([3, 2], vertical_alignment="bottom")
    with right:
        upload.order_upload()
    with left:
        scope.scope_line(inputs, "plan")
        scope.scope_switches(inputs)
    order_table()
    product_table()
