"""Beside the map: what cannot be served, and the one click that clears the sites in zones."""

import streamlit as st

from ddp_core.formatting import number
from ddp_core.i18n import _, ngettext
from ddp_core.plan import Plan
from ddp_core.scenario import Site
from ddp_core.ui import workspace
from ddp_core.ui.conditions import changes
from ddp_core.ui.deliveries import unserved_orders
from ddp_core.ui.inputs import Inputs
from ddp_core.ui.planning import method, solving, toolbar
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import callback
from ddp_core.validation import InputError


def left_out(inputs: Inputs, plan: Plan | None) -> None:
    """``plan`` answers the inputs. Without one, only the sites in zones are known."""
    if plan and not plan.trips:
        return  # The status line has the causes, and the remedies follow it.
    try:
        enclosed = [site for site, _zone in changes.sites_to_clear(inputs)]
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
        return
    if plan:
        unserved_orders(plan)
    elif enclosed:
        message = ngettext(
            "{count} site is inside a no-fly zone: {names}",
            "{count} sites are inside no-fly zones: {names}",
            len(enclosed),
        )
        names = _names(enclosed)
        st.warning(plain(message.format(count=number(len(enclosed)), names=names)))
    if enclosed and not (plan and plan.under_way):
        label = ngettext("Mark {count} site cleared", "Mark {count} sites cleared", len(enclosed))
        advice = _(
            "Mark a site cleared if you may fly there: drones then take the shortest way in."
        )
        st.button(
            label.format(count=number(len(enclosed))),
            icon=":material/verified_user:",
            key="clear_sites",
            help=f"{advice} {plain(_names(enclosed))}",
            disabled=solving.running() is not None,
            on_click=callback(_clear, enclosed, replan=plan is not None),
            width="stretch",
        )


def _names(sites: list[Site], most: int = 6) -> str:
    return ", ".join(site.label for site in sites[:most]) + "…" * (len(sites) > most)


def _clear(sites: list[Site], replan: bool) -> None:
    changes.set_cleared(*changes.ids_of(sites))
    if replan and not method.obstacle(workspace.current()):
        toolbar.plan_routes()
