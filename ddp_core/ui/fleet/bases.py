"""The bases, beside a map of them and of the hospitals to serve."""

from functools import partial
from typing import Any

import streamlit as st

from ddp_core.charts.site_map import site_map
from ddp_core.charts.view import fit_view
from ddp_core.i18n import _
from ddp_core.ui import workspace
from ddp_core.ui.fleet import changes
from ddp_core.ui.shell import is_dark
from ddp_core.ui.widgets import callback, synced

_MAP_PX = (380, 420)


def bases_section() -> None:
    work = workspace.current()
    rows, chart = st.columns([3, 2])
    with rows:
        for index in range(len(work.bases)):
            with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
                _base_row(index)
        st.button(
            _("Add a base"),
            icon=":material/add_location:",
            key="add_base",
            on_click=callback(changes.add_base),
        )
        st.caption(_("A new base starts at the farthest selected hospital. Then give it drones."))
    view = fit_view((*work.bases, *work.served), *_MAP_PX)
    deck = site_map(work.served, work.bases, view=view, dark=is_dark())
    chart.pydeck_chart(deck, height=_MAP_PX[1])


def _base_row(index: int) -> None:
    bases = workspace.current().bases
    degrees: dict[str, Any] = {"step": 0.001, "format": "%.6f", "width": 115}
    controls = [
        ("name", st.text_input, _("Name"), {"max_chars": 300, "width": 160}),
        ("lat", st.number_input, _("Latitude"), degrees),
        ("lon", st.number_input, _("Longitude"), degrees),
        (
            "cleared",
            st.checkbox,
            _("Cleared"),
            {"help": _("Drones may enter a no-fly zone to reach it.")},
        ),
    ]
    for key, widget, label, options in controls:
        value, apply = getattr(bases[index], key), partial(_change, index, key)
        synced(widget, label, value, apply, key=f"fleet_base_{index}_{key}", **options)
    st.button(
        _("Remove"),
        icon=":material/delete:",
        type="tertiary",
        key=f"remove_base_{index}",
        disabled=len(bases) == 1,
        on_click=callback(changes.remove_base, index),
    )


def _change(index: int, key: str, value: object) -> None:
    changes.change_base(index, **{key: value})
