"""A sheet of orders for the running day."""

import streamlit as st

from ddp_core.charts.wording import total_cargo
from ddp_core.dispatch.events import Events
from ddp_core.files.orders.sheet import OrderContext, OrderSheet, without_demand
from ddp_core.i18n import _
from ddp_core.ui.orders.upload import sheet_upload
from ddp_core.ui.text import plain
from ddp_core.ui.today.asking import Ask, Situation
from ddp_core.ui.today.order_forms import listed_hospitals

_UPLOAD, _READ = "day", "ask_sheet"
_PLANNING_S = 2.0


def add_sheet(now: Situation) -> Ask | None:
    scenario = now.plan.scenario
    sheet: OrderSheet | None = st.session_state.get(_READ)
    if sheet is None:
        context = OrderContext.of(scenario)
        hospitals = {each.id: each for each in context.hospitals} | listed_hospitals(now)
        context = context._replace(hospitals=list(map(without_demand, hospitals.values())))
        sheet_upload(_UPLOAD, context, _keep, _("Use these orders"))
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        cargo = total_cargo(sheet.orders, (*scenario.products, *sheet.products))
        st.markdown(plain(f"{sheet.tally()}\n{cargo}"), width="stretch")
        st.button(_("Another sheet"), key="today_other_sheet", type="tertiary", on_click=forget)
    events = Events(add=sheet.orders, hospitals=sheet.hospitals, products=sheet.products)
    return Ask("sheet", str(len(sheet.orders)), events, _PLANNING_S)


def forget() -> None:
    for key in (_READ, f"upload_{_UPLOAD}"):
        st.session_state.pop(key, None)


def _keep(sheet: OrderSheet) -> None:
    st.session_state[_READ] = sheet
