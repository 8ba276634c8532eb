"""How an uploaded list was read. Nothing is replaced until the user accepts it."""

from collections import Counter
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from ddp_core.files.intake.columns import PAD_ROLES, ROLES
from ddp_core.files.intake.degrees import utm_code
from ddp_core.files.intake.review import Question, Review
from ddp_core.files.intake.table import Table
from ddp_core.files.intake.values import text
from ddp_core.files.listing import first_few
from ddp_core.formatting import number
from ddp_core.i18n import _
from ddp_core.scenario import MAX_HOSPITALS
from ddp_core.ui.hospitals import lists, table
from ddp_core.ui.hospitals.upload import Upload, discard
from ddp_core.ui.numbers import number_field
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import callback, synced

_ENCODINGS = {"cp1252": "Windows-1252", "cp850": "MS-DOS (850)", "mac_roman": "Mac Roman"}
_VALUES_OFFERED = 6000
_FIRST_ROWS = 5
_NOTES_SHOWN = 20
_NO_COLUMN = -1
_FIELD_PX = 144


def preview(upload: Upload) -> None:
    review = upload.review()
    _verdict(upload, review)
    for question in review.questions:
        with st.container(border=True):
            question_fields(upload, question)
    _notes(upload, review)
    if review.table.header:
        # A registry must be cut before anything else matters.
        for part in (_filters, _columns) if _is_long(review) else (_columns, _filters):
            part(upload, review)
    if review.left_out:
        rows = list(review.left_out.values())
        frame = pd.DataFrame(rows, columns=[_("Row"), _("Name"), _("Cause")])
        _table(_("Rows left out"), frame, {_("Row"): st.column_config.Column(width=20)})
    if review.hospitals:
        shown = tuple(review.hospitals[:MAX_HOSPITALS])
        frame = table.frame(shown, frozenset(), review.context.start_time).drop(columns="serve")
        unused = [c for c in ("deliver_by", "zone", "cleared") if not any(frame[c])]
        _table(_("Hospitals read"), frame.drop(columns=unused), table.column_settings())
    elif review.table.header:
        _table(_("The file's first rows"), _first_rows(review.table))


def _notes(upload: Upload, review: Review) -> None:
    if not review.notes:
        return
    with st.container(border=True, key="upload_notes"):
        st.markdown(plain(first_few(review.notes, _NOTES_SHOWN, "\n")))
        asked = any(question.topic == "swap" for question in review.questions)
        if not asked and (review.far_from_base or upload.choices.swap):
            swapped, swap = bool(upload.choices.swap), partial(upload.answer, "swap")
            synced(st.checkbox, _("Swap latitude and longitude"), swapped, swap, key="upload_swap")


def _is_long(review: Review) -> bool:
    return len(review.table.rows) > MAX_HOSPITALS


def _first_rows(source: Table) -> Any:
    columns = range(len(source.header))
    rows = [[text(row.at(column)) for column in columns] for row in source.rows[:_FIRST_ROWS]]
    return pd.DataFrame(rows, columns=[_numbered(source, column) for column in columns])


def _numbered(source: Table, column: int) -> str:
    """Headers may repeat, and the browser tells columns and options apart by their wording."""
    return f"{column + 1}. {source.header[column] or text(source.rows[0].at(column))[:30]}"


def _table(title: str, frame: Any, settings: dict[str, Any] | None = None) -> None:
    st.markdown(f"**{title}**")
    height: Any = 280 if len(frame) > 7 else "content"
    st.dataframe(frame, hide_index=True, height=height, column_config=settings, placeholder="")


def _verdict(upload: Upload, review: Review) -> None:
    too_many = len(review.hospitals) > MAX_HOSPITALS
    only_named = True
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/draft: **{plain(upload.name)}**", width="stretch")
        if review.is_update:
            only_named = st.checkbox(_("Serve only these"), value=not review.gives_only_times)
        st.button(
            _("Update the list") if review.is_update else _("Replace the list"),
            key="accept_upload",
            type="primary",
            disabled=too_many or not review.hospitals,
            on_click=callback(_accept, review, only_named),
        )
        st.button(_("Discard"), on_click=discard)
    if review.refusal:
        st.warning(plain(review.refusal), icon=":material/wrong_location:")
    elif review.open_questions:
        st.warning(_("The file leaves something in doubt. Answer below."), icon=":material/help:")
    elif too_many:
        message = _(
            "A list holds at most {limit}; cut this one by a column's value or by distance."
        )
        st.warning(f"{review.tally()} {message.format(limit=number(MAX_HOSPITALS))}")
    elif not review.hospitals:
        st.warning(f"{_('No row of the file gives a hospital.')} {review.tally()}")
    else:
        st.info(f"{review.tally()} {_('Nothing has been replaced yet.')}")


def _accept(review: Review, only_named: bool) -> None:
    lists.accept(review, only_named)
    discard()


def question_fields(upload: Upload, question: Question) -> None:
    topic, options = question.topic, question.options
    st.markdown(plain(question.text))
    if topic in ROLES:
        apply_column = partial(upload.take_column, topic)
        _column_choice(upload.review(), _(ROLES[topic]), None, apply_column, f"answer_{topic}")
        if None in options:
            st.button(options[None], key=f"none_{topic}", on_click=callback(apply_column, None))
        return
    value, apply = getattr(upload.choices, topic), partial(_answer, upload, topic)
    settings: dict[str, Any] = {"key": f"answer_{topic}", "label_visibility": "collapsed"}
    if options:
        settings |= {"options": list(options), "format_func": lambda each: plain(options[each])}
        synced(st.radio, topic, value, apply, horizontal=True, index=None, **settings)
        return
    shown = question.proposal if value is None else value
    with st.container(horizontal=True):
        if isinstance(shown, str):
            synced(st.text_input, topic, shown, apply, width=120, **settings)
        else:
            whole = topic == "decimals"
            settings |= {"min_value": 0, "max_value": 30 if whole else None, "whole": whole}
            name = _("Decimal places") if whole else _("Bags")
            number_field(name, shown, apply, width=140, **settings)
        if value is None:
            st.button(_("Confirm"), key=f"confirm_{topic}", on_click=callback(apply, shown))


def _answer(upload: Upload, topic: str, value: Any) -> None:
    if topic == "utm_zone":
        utm_code(value)
    upload.answer(topic, value)


def _column_choice(review: Review, label: str, column: int | None, apply: Any, key: str) -> None:
    columns = range(len(review.table.header))
    titles = {_NO_COLUMN: "—"} | {column: _numbered(review.table, column) for column in columns}
    synced(
        st.selectbox,
        label,
        _NO_COLUMN if column is None else column,
        lambda chosen: apply(None if chosen == _NO_COLUMN else chosen),
        key=key,
        options=list(titles),
        format_func=titles.get,
        width=_FIELD_PX,
    )


def _columns(upload: Upload, review: Review) -> None:
    in_doubt = {question.topic for question in review.open_questions}
    has_pads = PAD_ROLES.keys() & {*review.columns, *review.choices.columns}
    with st.expander(_("Which column holds what"), expanded=True), st.container(horizontal=True):
        for role, label in ROLES.items():
            if role in PAD_ROLES and not has_pads:
                continue
            column = None if role in in_doubt else review.columns.get(role)
            apply = partial(upload.take_column, role)
            _column_choice(review, _(label), column, apply, f"column_{role}")
        if upload.source.encoding_assumed or upload.encoding:
            synced(
                st.selectbox,
                _("Encoding"),
                upload.encoding or "cp1252",
                lambda name: upload.decode_as(None if name == "cp1252" else name),
                key="upload_encoding",
                options=list(_ENCODINGS),
                format_func=_ENCODINGS.get,
                width=_FIELD_PX,
            )


def _filters(upload: Upload, review: Review) -> None:
    column, values = next(iter(upload.choices.where.items()), (None, ()))
    with (
        st.expander(_("Cut the list down"), expanded=_is_long(review)),
        st.container(horizontal=True),
    ):
        _column_choice(
            review,
            _("By column"),
            column,
            lambda chosen: upload.answer("where", {} if chosen is None else {chosen: ()}),
            "filter_column",
        )
        if column is not None:
            counts = Counter(row.at(column) for row in review.table.rows)
            offered = {text(cell) for cell, _rows in counts.most_common(_VALUES_OFFERED)}
            synced(
                st.multiselect,
                _("Keep the rows with"),
                list(values),
                lambda kept: upload.answer("where", {column: tuple(kept)}),
                key="filter_values",
                options=sorted(offered | set(values)),
                accept_new_options=True,
                placeholder=_("Any value"),
            )
        if not review.is_update:
            number_field(
                _("Km from the base, at most"),
                upload.choices.within_km,
                partial(upload.answer, "within_km"),
                key="filter_km",
                min_value=0,
                optional=True,
                width=200,
            )
