"""The sheets of an XLSX workbook."""

import datetime
import io
import re
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from ddp_core.files.intake.table import (
    HEADER_WITHIN_ROWS,
    MAX_ROWS,
    Table,
    table_of,
    too_many_rows,
)
from ddp_core.files.intake.values import Cell
from ddp_core.i18n import _
from ddp_core.validation import InputError

_MAX_CELLS = 15_000_000
# The address of a cell that holds something; one that is only formatted closes its own tag.
_LAST_ROW = re.compile(rb""".* r=["'][A-Z]+([0-9]{1,9})["'][^<>/]*>""", re.S)
_PAST_Z = re.compile(rb""" r=["']([A-Z]{2,4})[0-9]+["'][^<>/]*>""")


def read_workbook(data: bytes, members: dict[str, bytes]) -> dict[str, Table]:
    """The visible sheets by name. ``members`` is the workbook unpacked."""
    if sum(_cells_spanned(xml) for xml in members.values() if b"sheetData" in xml) > _MAX_CELLS:
        raise InputError(_("The workbook spans too many cells; copy the list to a new one."))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = (s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible)
        grids = {n: book.get_sheet_by_name(n).to_python(skip_empty_area=False) for n in shown}
    except CalamineError:
        raise InputError(_("The file is damaged, or locked with a password.")) from None
    return {
        name: table_of([c if type(c) in (str, float) else _cell(c) for c in row] for row in grid)  # type: ignore[misc]
        for name, grid in grids.items()
    }


def _cells_spanned(xml: bytes) -> int:
    """The reader fills the whole rectangle, so one stray cell far away could exhaust memory."""
    last = _LAST_ROW.match(xml)
    rows = int(last[1]) if last else 0
    if rows > MAX_ROWS + HEADER_WITHIN_ROWS:
        raise too_many_rows()
    columns = 0
    for letter in max({b"Z", *_PAST_Z.findall(xml)}, key=lambda name: (len(name), name)):
        columns = columns * 26 + letter - ord("A") + 1
    return rows * columns


def _cell(value: Any) -> Cell:
    if type(value) is int:
        return float(value)
    if isinstance(value, datetime.timedelta):
        days = f" (+{value.days} d)" if value.days else ""
        return f"{datetime.timedelta(seconds=value.seconds)}{days}"
    if isinstance(value, datetime.time | datetime.datetime):
        return str(value.replace(microsecond=0))
    return str(value)
