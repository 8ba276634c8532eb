"""No-fly zones of the planner's own, from a file or as circles, and the sites cleared in them."""

import streamlit as st

from ddp_core.files.zones import read_zones
from ddp_core.flight.aerodromes import circle
from ddp_core.flight.zones import needs_repair, zone_name
from ddp_core.formatting import number
from ddp_core.i18n import _
from ddp_core.scenario import NoFlyZone
from ddp_core.ui import workspace
from ddp_core.ui.conditions import changes
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import callback
from ddp_core.ui.work import Work
from ddp_core.validation import InputError

_UPLOADS = "zone_uploads"
_CIRCLE_KEYS = ("circle_name", "circle_lat", "circle_lon", "circle_radius_km")
_MOST_LISTED = 50


def edit_zones() -> None:
    work = workspace.current()
    # A new key empties the uploader once its file has been read.
    key = f"zone_file_{st.session_state.get(_UPLOADS, 0)}"
    st.file_uploader(
        _("Add polygons from a GeoJSON or KML file"),
        type=["geojson", "json", "kml", "kmz"],
        key=key,
        on_change=callback(_add_file, key),
    )
    with (
        st.form("circle", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name, lat, lon, radius = _CIRCLE_KEYS
        st.text_input(_("Or add a circle"), key=name, placeholder=_("Name"), max_chars=300)
        st.number_input(_("Latitude"), value=None, key=lat, format="%.5f", width=110)
        st.number_input(_("Longitude"), value=None, key=lon, format="%.5f", width=110)
        st.number_input(_("Radius (km)"), value=1.0, key=radius, format="%g", width=100)
        st.form_submit_button(_("Add"), on_click=callback(_add_circle), key="circle_add")
    _own_zones(work)
    _cleared_sites(work)


def _add_file(key: str) -> None:
    if upload := st.session_state[key]:
        st.session_state[_UPLOADS] = st.session_state.get(_UPLOADS, 0) + 1
        changes.add_zones(read_zones(upload.getvalue(), upload.name))


def _add_circle() -> None:
    name, lat, lon, radius_km = (st.session_state[key] for key in _CIRCLE_KEYS)
    if None in (lat, lon, radius_km):
        raise InputError(_("A circle needs a latitude, a longitude and a radius."))
    if abs(lat) > 90 or abs(lon) > 180 or not 0.001 <= radius_km <= 500:
        raise InputError(
            _(
                "Latitude runs from −90 to 90, longitude from −180 to 180, "
                "radius from 1 m to 500 km."
            )
        )
    changes.add_zones([circle(name.strip(), lat, lon, radius_km * 1000)])
    st.session_state.update(circle_name="", circle_lat=None, circle_lon=None)


def _own_zones(work: Work) -> None:
    own = {index: zone for index, zone in enumerate(work.no_fly) if not zone.aerodrome}
    if not own:
        return
    with st.container(border=True, gap="xxsmall"):
        for index, zone in list(own.items())[:_MOST_LISTED]:
            with st.container(horizontal=True, vertical_alignment="center"):
                words = f"{zone_name(work.no_fly, index)} · {_kind(zone)}"
                st.markdown(plain(words), width="stretch")
                st.button(
                    _("Remove"),
                    icon=":material/close:",
                    type="tertiary",
                    key=f"zone_remove_{index}",
                    on_click=callback(changes.remove_zones, [zone]),
                )
        if len(own) > _MOST_LISTED:
            st.caption(_("… and {count} more").format(count=len(own) - _MOST_LISTED))
    if len(own) > 1:
        on_click = callback(changes.remove_zones, set(own.values()))
        st.button(_("Remove all"), icon=":material/delete:", key="zones_remove", on_click=on_click)


def _kind(zone: NoFlyZone) -> str:
    if zone.radius_m:
        return _("circle, radius {km} km").format(km=number(zone.radius_m / 1000, 3))
    return _("polygon, repaired: check it on the map") if needs_repair(zone) else _("polygon")


def _cleared_sites(work: Work) -> None:
    cleared = [(base, (), (base.id,)) for base in work.bases if base.cleared]
    hospitals = [(h, (h.id,), ()) for h in work.served if h.cleared]
    if not (cleared or hospitals):
        return
    st.caption(_("Cleared to be reached inside a zone. Click a site to withdraw its clearance."))
    with st.container(horizontal=True):
        for index, (site, *ids) in enumerate([*cleared, *hospitals][:_MOST_LISTED]):
            st.button(
                plain(site.label),
                icon=":material/close:",
                key=f"withdraw_{index}",
                on_click=callback(changes.set_cleared, *ids, cleared=False),
            )
