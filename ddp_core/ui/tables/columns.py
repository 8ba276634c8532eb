"""What each column is taken for, the filter by a column's value, and tables of the rows."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from ddp_core.files.intake.kinds import UNUSED
from ddp_core.files.intake.review import Review
from ddp_core.files.intake.table import Table
from ddp_core.files.intake.values import text
from ddp_core.i18n import _
from ddp_core.ui.tables.questions import word_fields
from ddp_core.ui.tables.upload import Upload
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import synced

_ENCODINGS = {"cp1252": "Windows-1252", "cp850": "MS-DOS (850)", "mac_roman": "Mac Roman"}
_VALUES_OFFERED = 6000
_FIRST_ROWS = 5
# A registry has scores of columns. Past these, an unused one is picked from a list.
_COLUMNS_SHOWN = 16
_NO_COLUMN = -1
_FIELD_PX = 160


def column_fields(upload: Upload, review: Review, key: str, expanded: bool = True) -> None:
    if not (table := review.table).header:
        return
    roles, kind = review.roles(), upload.kind
    in_doubt = {each.about for each in review.open_questions if each.topic == "column"}
    in_doubt |= {c for each in review.open_questions for c in review.rivals.get(each.topic, ())}
    named = [c for c, title in enumerate(table.header) if title or _example(table, c)]
    shown = {*named[:_COLUMNS_SHOWN], *roles, *in_doubt, *upload.choices.chosen_columns}
    folder = st.expander(_("What each column is taken for"), expanded=expanded or upload.recalled)
    with folder, st.container(horizontal=True):
        for column in sorted(shown):
            synced(
                st.selectbox,
                plain(table.header[column][:30] or _numbered(table, column)),
                None if column in in_doubt else roles.get(column, UNUSED),
                partial(upload.take_column, column=column),
                key=f"{key}_column_{column}",
                options=[UNUSED, *kind.roles],
                format_func=kind.label,
                placeholder="?",
                width=_FIELD_PX,
            )
        if set(named) - shown:
            show = partial(upload.take_column, UNUSED)
            _column_choice(table, _("Another column"), None, show, f"{key}_another_column")
        if upload.source.encoding_assumed or upload.encoding:
            synced(
                st.selectbox,
                _("Encoding"),
                upload.encoding or "cp1252",
                lambda name: upload.decode_as(None if name == "cp1252" else name),
                key=f"{key}_encoding",
                options=list(_ENCODINGS),
                format_func=_ENCODINGS.get,
                width=_FIELD_PX,
            )
    word_fields(upload, review, key)


def filter_fields(upload: Upload, review: Review, key: str) -> None:
    column, values = next(iter(upload.choices.where.items()), (None, ()))
    _column_choice(
        review.table,
        _("By column"),
        column,
        lambda chosen: upload.answer("where", {} if chosen is None else {chosen: ()}),
        f"{key}_filter_column",
    )
    if column is not None:
        counts = Counter(row.at(column) for row in review.table.rows)
        offered = {text(cell) for cell, _rows in counts.most_common(_VALUES_OFFERED)}
        synced(
            st.multiselect,
            _("Keep the rows with"),
            list(values),
            lambda kept: upload.answer("where", {column: tuple(kept)}),
            key=f"{key}_filter_values",
            options=sorted(offered | set(values)),
            accept_new_options=True,
            placeholder=_("Any value"),
        )


def rows_left_out(review: Review) -> None:
    if review.left_out:
        widths = {_("Row"): 20, _("Name"): 150, _("Cause"): 500}
        frame = pd.DataFrame(list(review.left_out.values()), columns=list(widths))
        settings = {title: st.column_config.Column(width=px) for title, px in widths.items()}
        titled_table(_("Rows left out"), frame, settings)


def first_rows(table: Table) -> None:
    if columns := range(len(table.header)):
        rows = [[text(row.at(column)) for column in columns] for row in table.rows[:_FIRST_ROWS]]
        frame = pd.DataFrame(rows, columns=[_numbered(table, column) for column in columns])
        titled_table(_("The file's first rows"), frame)


def titled_table(title: str, frame: Any, settings: dict[str, Any] | None = None) -> None:
    st.markdown(f"**{title}**")
    height: Any = 280 if len(frame) > 7 else "content"
    st.dataframe(frame, hide_index=True, height=height, column_config=settings, placeholder="")


def _example(table: Table, column: int) -> str:
    return next(filter(None, (text(row.at(column)) for row in table.rows[:_FIRST_ROWS])), "")


def _numbered(table: Table, column: int) -> str:
    """Headers may repeat, and the browser tells columns and options apart by their wording."""
    return f"{column + 1}. {table.header[column] or _example(table, column)[:30]}"


def _column_choice(
    table: Table, label: str, column: int | None, apply: Callable[[int | None], None], key: str
) -> None:
    titles = {_NO_COLUMN: "—"} | {c: _numbered(table, c) for c in range(len(table.header))}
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
