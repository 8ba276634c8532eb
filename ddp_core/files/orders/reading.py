"""From an order sheet's bytes to orders, with every lost row named."""

from ddp_core import rio
from ddp_core.files.decoding import assumed_encoding
from ddp_core.files.intake.mapping import find_sheet, note_unused_columns
from ddp_core.files.intake.review import Choices, Context, Review
from ddp_core.files.intake.rows import says_total, sift_rows
from ddp_core.files.intake.sources import SHEET_FILE_TYPES, read_source
from ddp_core.files.intake.table import Row, Table
from ddp_core.files.intake.values import text
from ddp_core.files.listing import first_few
from ddp_core.files.orders.columns import KEPT, ORDER_HEADERS, order_columns, why_no_orders
from ddp_core.files.orders.ids import OrderIds
from ddp_core.files.orders.products import ProductFinder
from ddp_core.files.orders.remarks import Keeping, keepable, remarks_in
from ddp_core.files.orders.rows import RowReader
from ddp_core.files.orders.sheet import OrderContext, OrderSheet, without_demand
from ddp_core.formatting import number
from ddp_core.i18n import _
from ddp_core.orders import MAX_ORDERS, MAX_REMARKS, Order
from ddp_core.validation import InputError

ORDER_FILE_TYPES = SHEET_FILE_TYPES
# A sheet may list every hospital and product, with most quantities at 0.
_MAX_ROWS = 10 * MAX_ORDERS


class SeveralSheets(InputError):
    def __init__(self, names: list[str]) -> None:
        message = _("Several sheets hold orders: {names}. Choose one.")
        super().__init__(message.format(names=", ".join(names)))
        self.names = names


def read_orders(
    data: bytes,
    context: OrderContext,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    keeping: Keeping | None = None,
) -> OrderSheet:
    """Raises InputError only if the file as a whole is of no use."""
    source = read_source(data, encoding, ORDER_HEADERS, maps=False)
    products = ProductFinder(context.products)
    review = Review(Choices(), Context(context.hospitals))
    name = _sheet_of_orders(source.tables) if sheet is None else sheet
    review.table = find_sheet(source.tables, name)
    if len(review.table.rows) > _MAX_ROWS:
        raise _too_many()
    review.columns = order_columns(review.table, products)
    if refusal := why_no_orders(review.table, review.columns):
        raise InputError(refusal)
    reader = RowReader(review, context, products)
    _settle_code(review, reader)
    spare = keepable(review)
    kept = (keeping or Keeping()).among(review.table, spare)
    orders = _read_rows(review, reader, context, kept)
    review.columns |= {f"{KEPT}{column}": column for column in kept}
    kept_titles = list(dict.fromkeys(map(review.table.title, kept)))
    if any(order.remarks for order in orders):
        message = _("Columns kept as remarks: {columns}.")
        review.notes.insert(0, message.format(columns=first_few(kept_titles, 10)))
    if source.encoding_assumed:
        review.notes.append(assumed_encoding())
    if others := [other for other in source.tables if other != name]:
        review.notes.append(_("Sheets not used: {names}.").format(names=first_few(others, 10)))
    note_unused_columns(review, review.columns)
    ordering, ordered = {order.hospital for order in orders}, {order.product for order in orders}
    presets = [p for p in products.choices() if p.id in ordered and p not in context.products]
    if presets:
        added = _("Added from the presets: {names}.")
        names = ", ".join(product.label for product in presets)
        review.notes.append(f"{added.format(names=names)} {rio.presets_caution()}")
    return OrderSheet(
        orders=orders,
        hospitals=[without_demand(h) for h in context.hospitals if h.id in ordering],
        products=presets,
        notes=review.notes,
        problems=sorted(review.left_out.values()),
        spare=list(dict.fromkeys(map(review.table.title, spare))),
        kept=kept_titles,
    )


def _sheet_of_orders(tables: dict[str, Table]) -> str:
    roles = {name: ORDER_HEADERS.candidates(table.header) for name, table in tables.items()}
    likely = [
        name
        for name, found in roles.items()
        if found.keys() & {"id", "name"} and found.keys() - {"id", "name", "code", "remarks"}
    ]
    if len(likely) > 1:
        raise SeveralSheets(likely)
    return likely[0] if likely else max(roles, key=lambda name: len(roles[name]))


def _settle_code(review: Review, reader: RowReader) -> None:
    """A bare “Id” is the hospital's if nothing else names it, or if it goes with the names."""
    columns = review.columns
    if (column := columns.pop("code", None)) is None:
        return
    if "id" not in columns:
        pairs = [(text(row.at(column)), reader.hospital_named(row)) for row in review.table.rows]
        agreeing = [code == hospital.id for code, hospital in pairs if code and hospital]
        if "name" not in columns or sum(agreeing) > len(agreeing) / 2:
            columns["id"] = column
            return
    columns.setdefault("order", column)


def _read_rows(
    review: Review, reader: RowReader, context: OrderContext, kept: list[int]
) -> list[Order]:
    rows, skipped = sift_rows(
        review, review.table.rows, lambda row: says_total(row) and not reader.hospital_named(row)
    )
    noted: dict[str, list[Row]] = {}
    for row, _cause in skipped:
        noted.setdefault(_("Titles and totals were passed over. Rows: {rows}."), []).append(row)
    ids = OrderIds(context, (review.cell_text(row, "order") for row in rows))
    orders: list[Order] = []
    for row in rows:
        code = review.cell_text(row, "order")
        whole = remarks_in(review.table, row, kept)
        remarks = whole if len(whole) <= MAX_REMARKS else whole[: MAX_REMARKS - 1] + "…"
        try:
            fields = [each | {"remarks": remarks} for each in reader.read(row)]
            read = ids.name(code, row.number, fields)
        except InputError as error:
            review.leave_out(row, str(error))
            continue
        orders += read
        if len(orders) > MAX_ORDERS:
            raise _too_many()
        if code and any(order.id != code for order in read):
            reader.notes.append(_("An id was lengthened to tell orders apart. Rows: {rows}."))
        if read and remarks != whole:
            reader.notes.append(_("Remarks that are too long were cut short. Rows: {rows}."))
        for note in dict.fromkeys(reader.notes):
            noted.setdefault(note, []).append(row)
    review.notes += [note.format(rows=review.name_rows(on)) for note, on in noted.items()]
    return orders


def _too_many() -> InputError:
    message = _("The sheet has more than the limit of {limit} orders.")
    return InputError(message.format(limit=number(MAX_ORDERS)))
