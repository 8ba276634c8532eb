"""The map beside the table, with the base and the currency under it."""

from collections.abc import Collection, Sequence
from functools import partial
from statistics import median_low
from typing import Any

import streamlit as st

from ddp_core.charts.site_map import site_map
from ddp_core.charts.view import fit_view
from ddp_core.files.intake.placement import FAR_KM, distances_km
from ddp_core.formatting import number
from ddp_core.i18n import _
from ddp_core.scenario import MAX_HOSPITALS, Hospital
from ddp_core.ui import workspace
from ddp_core.ui.shell import is_dark
from ddp_core.ui.widgets import callback, synced

_MAP_PX = (400, 350)


def hospital_map(hospitals: Sequence[Hospital], selected: Collection[str] | None) -> None:
    work = workspace.current()
    # A national registry is drawn thinned out, until it is cut down.
    drawn = hospitals[:: len(hospitals) // (MAX_HOSPITALS + 1) + 1]
    view = fit_view((*work.bases, *drawn), *_MAP_PX)
    deck = site_map(
        drawn, work.bases, selected=selected, view=view, dark=is_dark(), start_time=work.start_time
    )
    st.pydeck_chart(deck, height=_MAP_PX[1])
    nearest_km = min(
        (km for base in work.bases for km in distances_km(drawn, base.lat, base.lon)), default=0
    )
    if nearest_km > FAR_KM:
        message = _("The nearest hospital is {km} km from the base. Move the base below.")
        st.warning(message.format(km=number(nearest_km)), icon=":material/wrong_location:")
        middle = {axis: median_low(getattr(h, axis) for h in drawn) for axis in ("lat", "lon")}
        move = callback(_change_base, 0, name=_("Base"), **middle)
        st.button(_("Put it in the middle of the list"), on_click=move)


def base_settings() -> None:
    work = workspace.current()
    for index, base in enumerate(work.bases):
        with st.container(horizontal=True):
            change = partial(_set, index)
            key = f"base_{index}"
            synced(st.text_input, _("Base"), base.name, partial(change, "name"), key=key, width=130)
            for axis, label in (("lat", _("Latitude")), ("lon", _("Longitude"))):
                options: dict[str, Any] = {"step": 0.001, "format": "%.6f", "width": 115}
                value, apply = getattr(base, axis), partial(change, axis)
                synced(st.number_input, label, value, apply, key=f"{key}_{axis}", **options)
    synced(
        st.text_input,
        _("Currency symbol"),
        work.currency,
        lambda symbol: workspace.update(currency=symbol.strip()),
        key="list_currency",
        max_chars=8,
        width=130,
    )


def _set(index: int, field: str, value: object) -> None:
    _change_base(index, **{field: value})


def _change_base(index: int, **changes: Any) -> None:
    bases = list(workspace.current().bases)
    bases[index] = bases[index].replace(**changes)
    workspace.update(bases=bases)
