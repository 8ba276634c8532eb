"""An uploaded order sheet. Nothing changes until the user has seen how it was read."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

from ddp_core.files.orders.reading import ORDER_FILE_TYPES, SeveralSheets, read_orders
from ddp_core.files.orders.remarks import Keeping
from ddp_core.files.orders.sheet import OrderSheet
from ddp_core.i18n import _
from ddp_core.ui import workspace
from ddp_core.ui.orders import loading, table
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import callback, file_field, remembered, synced
from ddp_core.validation import InputError

_PENDING = "order_upload"


class _Upload(NamedTuple):
    name: str
    data: bytes
    adding: bool = False
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    keeping: Keeping | None = None

    def read(self) -> OrderSheet:
        context = loading.context_of(workspace.current(), self.adding)
        return remembered(
            "order_sheet",
            (self, context),
            lambda: read_orders(self.data, context, sheet=self.sheet, keeping=self.keeping),
        )


def is_pending() -> bool:
    return _PENDING in st.session_state


def order_upload() -> None:
    """The field for a file, or the file that waits to be accepted."""
    if not (upload := st.session_state.get(_PENDING)):
        label = _("Upload an order sheet: a row for each order, with its hospital and bags")
        file_field(label, ORDER_FILE_TYPES, "order_file", _receive)
        return
    try:
        sheet, refusal = upload.read(), ""
    except InputError as error:
        sheet, refusal = None, str(error)
    _choices(upload, can_accept=bool(sheet and sheet.orders))
    if sheet is None:
        st.warning(plain(refusal), icon=":material/help:")
    else:
        _findings(sheet)


def _receive(name: str, data: bytes) -> None:
    upload = _Upload(name, data)
    try:
        upload.read()
    except SeveralSheets as several:
        upload = upload._replace(sheets=tuple(several.names))
    st.session_state[_PENDING] = upload


def _choose(**changes: object) -> None:
    st.session_state[_PENDING] = st.session_state[_PENDING]._replace(**changes)


def _discard() -> None:
    st.session_state.pop(_PENDING, None)


def _accept() -> None:
    if upload := st.session_state.get(_PENDING):
        loading.load_sheet(upload.read(), replace=not upload.adding)
        _discard()


def _choices(upload: _Upload, can_accept: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/draft: **{plain(upload.name)}**", width="stretch")
        if upload.sheets:
            synced(
                st.selectbox,
                _("Sheet"),
                upload.sheet,
                lambda name: _choose(sheet=name, keeping=None),
                key="order_sheet_name",
                options=upload.sheets,
                placeholder=_("Sheet"),
                label_visibility="collapsed",
                width=200,
            )
        if workspace.current().orders:
            ways = {False: _("Replace the orders"), True: _("Add to the orders")}
            synced(
                st.radio,
                _("The orders in hand"),
                upload.adding,
                lambda adding: _choose(adding=adding),
                key="order_sheet_adds",
                options=list(ways),
                format_func=ways.get,
                horizontal=True,
                label_visibility="collapsed",
            )
        st.button(
            _("Load the orders"),
            key="accept_orders",
            type="primary",
            disabled=not can_accept,
            on_click=callback(_accept),
        )
        st.button(_("Discard"), on_click=_discard)


def _kept_columns(sheet: OrderSheet) -> None:
    def keep(titles: list[str]) -> None:
        _choose(keeping=Keeping(titles, [title for title in sheet.spare if title not in titles]))

    synced(
        st.multiselect,
        _("Columns to keep as remarks, for the crews' sheets"),
        sheet.kept,
        keep,
        key="order_sheet_kept",
        options=sheet.spare,
        placeholder=_("None"),
    )


def _findings(sheet: OrderSheet) -> None:
    show = st.warning if sheet.problems or not sheet.orders else st.info
    show(plain("\n".join([f"{sheet.tally()} {_('Nothing has been replaced yet.')}", *sheet.notes])))
    if sheet.problems:
        st.markdown(f"**{_('Rows left out')}**")
        problems = pd.DataFrame(sheet.problems, columns=[_("Row"), _("Name"), _("Cause")])
        widths = {_("Row"): 20, _("Name"): 150, _("Cause"): 600}
        settings = {title: st.column_config.Column(width=px) for title, px in widths.items()}
        st.dataframe(problems, hide_index=True, column_config=settings)
    if sheet.orders and sheet.spare:
        _kept_columns(sheet)
    if sheet.orders:
        inputs = workspace.current()
        read = inputs.model_copy(
            update={"orders": sheet.orders, "products": (*inputs.products, *sheet.products)}
        )
        st.markdown(f"**{_('Orders read')}**")
        st.dataframe(
            table.frame(read).drop(columns="aside"),
            hide_index=True,
            column_config=table.column_settings(read),
            placeholder="",
        )
