"""Tell a table's rows of data from its titles, totals, further headers and hidden rows."""

import re
from collections.abc import Callable
from itertools import islice, pairwise

from ddp_core.files.intake.headers import is_figure
from ddp_core.files.intake.moments import parse_moment
from ddp_core.files.intake.review import Review, Unsettled
from ddp_core.files.intake.table import Row
from ddp_core.files.intake.values import folded, parse_number, text
from ddp_core.i18n import _

_TOTAL = re.compile(r"\W*(grand |sub-? ?)?(total|totais|totals|soma|sum)\b", re.I)


def sift_rows(
    review: Review, is_total: Callable[[Row], bool]
) -> tuple[list[Row], list[tuple[Row, str]]]:
    """The data, and each row that is none with what it is. A broken row is left out."""
    table, width, roles = review.table, len(review.table.header), review.roles()
    for title, below in pairwise(table.titles):
        if _is_header(review, title) and any(map(is_figure, below.cells)):
            _refuse_two_tables(review, title)
    data, others = [], [(row, _("above the header")) for row in table.titles]
    header = {column: folded(table.header[column]) for column in roles}
    amounts = [column for column, role in roles.items() if role in review.kind.amounts]
    wanted = {row.number for row in _filtered(review)}
    for row in table.rows:
        is_header = _is_header(review, row)
        repeats = (is_header or row.number in wanted) and all(
            folded(row.at(column)) == title for column, title in header.items()
        )
        if is_header and not repeats:
            _refuse_two_tables(review, row)
        if _is_lone_date(row) and row is not table.rows[-1]:
            message = _("Row {row} holds only a date. Give each row its date, in a column.")
            review.refusal = message.format(row=row.number)
            raise Unsettled
        if row.number not in wanted:
            review.filtered += 1
        elif row.number in table.hidden:
            review.pass_over(row, _("hidden in the workbook"))
        elif len(row.cells) > width and any(map(text, row.cells[width:])):
            review.leave_out(row, _("more cells than the header has; is a separator out of place?"))
        elif repeats:
            others.append((row, _("repeats the header") if any(table.header) else _("no data")))
        elif is_total(row):
            others.append((row, _("a total")))
        elif any((row.number, column) in table.merged for column in amounts):
            review.leave_out(row, _("its quantity is merged with the row above; give each its own"))
        else:
            data.append(row)
    return data, others


def says_total(row: Row) -> bool:
    return any(isinstance(cell, str) and _TOTAL.match(cell) for cell in row.cells[:4])


def _filtered(review: Review) -> list[Row]:
    rows = review.table.rows
    for column, values in review.choices.where.items():
        if wanted := set(map(folded, values)):
            passing = {cell for cell in {row.at(column) for row in rows} if folded(cell) in wanted}
            rows = [row for row in rows if row.at(column) in passing]
    return rows


def _is_lone_date(row: Row) -> bool:
    """It heads the rows of one day, which would else fly with those of the others."""
    filled = list(islice(filter(None, row.cells), 2))
    moment = len(filled) == 1 and parse_number(filled[0]) is None and parse_moment(filled[0])
    return bool(moment and moment.days)


def _is_header(review: Review, row: Row) -> bool:
    """Without a figure, it has what marks this kind of table, or a title of the header's."""
    if any(map(is_figure, row.cells)):
        return False
    kind, found = review.kind, review.kind.headers.candidates(row.cells)
    if len(found) < 2:
        return False
    if kind.marks:
        return all(found.keys() & set(mark) for mark in kind.marks)
    return bool({*map(folded, row.cells)} & {*map(folded, review.table.header)} - {""})


def _refuse_two_tables(review: Review, row: Row) -> None:
    message = _(
        "Row {row} is the header of another table, with other columns. "
        "Put all the rows under one header, or each table in a file of its own."
    )
    review.refusal = message.format(row=row.number)
    raise Unsettled
