"""Edit the hospitals and the base, or bring a list from a file."""

import streamlit as st

from ddp_core.formatting import number
from ddp_core.i18n import N_, _
from ddp_core.ui import workspace
from ddp_core.ui.hospitals import upload
from ddp_core.ui.hospitals.lists import kept_for_orders, list_actions
from ddp_core.ui.hospitals.preview import preview
from ddp_core.ui.hospitals.surroundings import MAP_SHARE, base_settings, hospital_map
from ddp_core.ui.hospitals.table import hospital_table
from ddp_core.ui.orders.scope import planned_cargo, scope_line
from ddp_core.ui.planning import screen
from ddp_core.ui.planning.toolbar import plan_from_another_page
from ddp_core.ui.shell import start_page

start_page(N_("Hospitals"))
inputs, pending = workspace.current(), upload.pending()

with st.container(horizontal=True, vertical_alignment="center"):
    st.title(_("Hospitals"), anchor=False, width="content")
    totals = _("{listed} listed, {served} to serve: {cargo}").format(
        listed=number(len(inputs.hospitals)),
        served=number(len(inputs.served)),
        cargo=planned_cargo(inputs),
    )
    st.caption(totals, width="stretch")
    list_actions()
    if not pending:
        plan_from_another_page(inputs)

with st.container():
    scope_line(inputs, "orders")
    kept_for_orders(pending.review() if pending else None)

left, right = st.columns([1 - MAP_SHARE, MAP_SHARE])
with left:
    if pending:
        preview(pending)
    else:
        upload.upload_field()
        hospital_table()
with right:
    hospital_map(pending)
    base_settings(pending)
screen.measure()
