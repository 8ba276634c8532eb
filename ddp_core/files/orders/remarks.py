"""What an order sheet says to the crew, kept as text."""

from collections.abc import Iterable

from ddp_core.files.intake.headers import header_words
from ddp_core.files.intake.table import Row, Table
from ddp_core.files.intake.values import text

# The headers that ``writing`` gives. They are no label, so that a sheet reads back unchanged.
_OWN_HEADERS = ("remarks", "observacoes")
BETWEEN = " · "


def remarks_in(table: Table, row: Row, kept: Iterable[int]) -> str:
    """Such as "Blood group: O+ · Bag numbers: 101, 102". A lone dash stays, as it may be an Rh."""
    cells = ((table.title(column), text(row.at(column))) for column in kept)
    return BETWEEN.join(
        cell if header_words(title) in _OWN_HEADERS else f"{title.rstrip(': ')}: {cell}"
        for title, cell in cells
        if cell
    )
