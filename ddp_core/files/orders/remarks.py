"""The columns of an order sheet that are kept, as text, for the crew's sheet."""

from collections.abc import Collection
from typing import NamedTuple

from ddp_core.files.intake.headers import header_words
from ddp_core.files.intake.mapping import spare_columns
from ddp_core.files.intake.review import Review
from ddp_core.files.intake.table import Row, Table
from ddp_core.files.intake.values import folded, text
from ddp_core.files.orders.columns import ORDER_HEADERS
from ddp_core.i18n import _
from ddp_core.validation import InputError

# The headers that ``writing`` gives. They are no label, so that a sheet reads back unchanged.
_OWN_HEADERS = ("remarks", "observacoes")


class Keeping(NamedTuple):
    """By header: further columns to keep, and those to drop of the ones kept without asking."""

    keep: Collection[str] = ()
    drop: Collection[str] = ()

    def among(self, table: Table, spare: list[int]) -> list[int]:
        titles = {column: table.title(column) for column in spare}
        keep, drop = (_named(titles, names) for names in self)
        if both := keep & drop:
            message = _("The column “{title}” cannot be both kept and dropped.")
            raise InputError(message.format(title=titles[min(both)]))
        return sorted((_usual(table) | keep) - drop)


def keepable(review: Review) -> list[int]:
    """The unused columns, and any notes that were read for the product or priority in them."""
    return sorted({*spare_columns(review, review.columns), *_usual(review.table)})


def remarks_in(table: Table, row: Row, kept: list[int]) -> str:
    """Such as "Blood group: O+ · Bag numbers: 101, 102". A lone dash stays, as it may be an Rh."""
    cells = ((table.title(column), text(row.at(column))) for column in kept)
    return " · ".join(
        cell if header_words(title) in _OWN_HEADERS else f"{title.rstrip(': ')}: {cell}"
        for title, cell in cells
        if cell
    )


def _usual(table: Table) -> set[int]:
    titles = enumerate(table.header)
    return {column for column, title in titles if "remarks" in ORDER_HEADERS.candidates([title])}


def _named(titles: dict[int, str], names: Collection[str]) -> set[int]:
    columns: set[int] = set()
    for name in names:
        exact = {column for column, title in titles.items() if title == name}
        if not (found := exact or {c for c in titles if folded(titles[c]) == folded(name)}):
            message = _("No unused column is called “{title}”. Unused columns: {titles}.")
            listed = ", ".join(title[:40] for title in titles.values())
            raise InputError(message.format(title=name, titles=listed or "–"))
        columns |= found
    return columns
