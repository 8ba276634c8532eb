"""One row of an order sheet: where to, what, how much and when."""

import re
from contextlib import suppress
from typing import Any

from ddp_core.files.intake.columns import counts_things, in_seconds, stated_unit
from ddp_core.files.intake.demands import DATE
from ddp_core.files.intake.matching import Matcher
from ddp_core.files.intake.review import Review
from ddp_core.files.intake.table import Row
from ddp_core.files.intake.values import Cell, folded, mark_in_doubt, parse_number, text
from ddp_core.files.orders.columns import AMOUNT_ROLES, EACH, cell_unit, product_in
from ddp_core.files.orders.priorities import read_priority
from ddp_core.files.orders.products import ProductFinder
from ddp_core.files.orders.sheet import OrderContext
from ddp_core.files.orders.times import (
    TIME_KEYS,
    is_blank,
    read_times,
    require_open_window,
    split_window,
)
from ddp_core.i18n import _
from ddp_core.orders import BAG_KG, Product
from ddp_core.scenario import Hospital
from ddp_core.validation import InputError

# A real bag may weigh up to this many times more, or less, than ``unit_kg``.
_AGREEING_WITHIN = 2
_WITH_UNIT = re.compile(r"(.{0,30}[0-9]) ?([A-Za-z]+)\.?")
_ID_AND_NAME = re.compile(r"(.+?) [-–—] (.+)")


class RowReader:
    """``notes`` are those on the last row read, each a sentence with a place for its rows."""

    def __init__(self, review: Review, context: OrderContext, products: ProductFinder) -> None:
        self._review, self._context, self._products = review, context, products
        self._matcher = Matcher(context.hospitals, likeness=0.4)
        self.notes: list[str] = []

    def read(self, row: Row) -> list[dict[str, Any]]:
        """The fields of each order in the row, but for the id. InputError says what is wrong."""
        self.notes = []
        shared = {"hospital": self._hospital(row).id, **self._times(row)}
        if (column := self._review.columns.get("priority")) is not None:
            shared["priority"] = read_priority(row.at(column), self._review.table.header[column])
        loads = [(product, kg) for product, kg in self._loads(row) if kg]
        if not loads:
            self.notes = [_("Nothing is ordered. Rows: {rows}.")]
        return [{**shared, "product": product and product.id, "kg": kg} for product, kg in loads]

    def hospital_named(self, row: Row) -> Hospital | None:
        with suppress(InputError):
            return self._hospital(row)
        return None

    def _hospital(self, row: Row) -> Hospital:
        code, name = (self._review.cell_text(row, role) for role in ("id", "name"))
        if not code and not name:
            raise InputError(_("no hospital"))
        matcher = self._matcher
        both = _ID_AND_NAME.fullmatch(name)
        if both and not code and matcher.with_id(both[1]) and not matcher.singles_out(name):
            code, name = both.groups()
        hospital, in_part = matcher.find(code, name)
        if in_part:
            self._taken_for(name, hospital.name or hospital.label)
        return hospital

    def _loads(self, row: Row) -> list[tuple[Product | None, float]]:
        columns, header = self._review.columns, self._review.table.header
        if each := [column for role, column in columns.items() if role.startswith(EACH)]:
            filled = [c for c in each if not is_blank(row.at(c)) and parse_number(row.at(c)) != 0]
            products = {column: self._product(product_in(header[column])) for column in filled}
            return [
                (product, self._kg(row.at(c), stated_unit(header[c]) or "bags", product))
                for c, product in products.items()
            ]
        named = row.at(columns.get("product"))
        product = None if is_blank(named) else self._product(named)
        if product is None and "product" in columns:
            self.notes.append(_("With no product, an order goes in a plain box. Rows: {rows}."))
        weights_kg = [
            self._kg(row.at(columns[role]), self._unit(row, role), product)
            for role in AMOUNT_ROLES
            if role in columns and not is_blank(row.at(columns[role]))
        ]
        if not weights_kg:
            raise InputError(_("no quantity"))
        weights_kg = [kg for kg in weights_kg if kg] or weights_kg
        if len(set(weights_kg)) > 1:
            if max(weights_kg) > _AGREEING_WITHIN * min(weights_kg):
                raise InputError(_("its bags and its kilograms are far apart; give only one"))
            self.notes.append(_("Bags and kilograms disagree: kilograms count. Rows: {rows}."))
        return [(product, weights_kg[0])]

    def _product(self, cell: Cell) -> Product:
        product, in_part = self._products.find(cell)
        if in_part:
            self._taken_for(text(cell), product.label)
        return product

    def _unit(self, row: Row, role: str) -> str | None:
        columns = self._review.columns
        if not is_blank(stated := row.at(columns.get("unit"))):
            return cell_unit(stated)
        title = self._review.table.header[columns[role]]
        if unit := stated_unit(title):
            return unit
        cell = row.at(columns[role])
        if (amount := parse_number(cell)) is not None:
            if role == "kg":
                self.notes.append(_("A weight with no unit was read as kg. Rows: {rows}."))
                return "kg"
            if counts_things(title) and amount % 1 == 0:
                self.notes.append(_("A quantity with no unit was read as bags. Rows: {rows}."))
                return "bags"
        return None

    def _kg(self, cell: Cell, unit: str | None, product: Product | None) -> float:
        typed = text(cell)[:40]
        if (found := _WITH_UNIT.fullmatch(text(cell))) and (own_unit := cell_unit(found[2])):
            cell, unit = found[1], own_unit
        if (amount := parse_number(cell)) is None or amount < 0:
            raise InputError(_("“{text}” is not a quantity").format(text=typed))
        if unit is None and amount:
            message = _("is {text} in bags or in kg? Say so in the header or in the cell")
            raise InputError(message.format(text=typed))
        if mark_in_doubt(cell):
            self.notes.append(_("A quantity such as 1.500 was read as 1.5. Rows: {rows}."))
        if unit == "kg":
            return amount
        if amount % 1:
            self.notes.append(_("Some quantities are not whole bags. Rows: {rows}."))
        return round(amount * (product.unit_kg if product else BAG_KG), 6)

    def _times(self, row: Row) -> dict[str, float]:
        columns, header, context = self._review.columns, self._review.table.header, self._context
        cells, seconds = split_window(row.at(columns.get("window"))), {}
        for key in TIME_KEYS:
            if key not in columns or is_blank(cell := row.at(columns[key])):
                continue
            if not in_seconds(header[columns[key]]):
                cells[key] = cell
            elif (value := parse_number(cell)) is not None and value >= 0:
                seconds[key] = value
            else:
                message = _("“{text}” is not a number of seconds")
                raise InputError(message.format(text=text(cell)[:40]))
        times = read_times(cells, context.start_time, context.horizon_s)
        require_open_window(seconds := seconds | times.seconds, context.start_time)
        if times.next_day:
            self.notes.append(_("A time before the start was read as next day's. Rows: {rows}."))
        if times.passed:
            self.notes.append(_("A time before the start holds nothing back. Rows: {rows}."))
        if any(DATE.match(text(cell)) for cell in cells.values()):
            self.notes.append(_("Only the time of day was read, not the date. Rows: {rows}."))
        return seconds

    def _taken_for(self, written: str, name: str) -> None:
        if folded(written) != folded(name):
            message = _("“{text}” was taken for {name}. Rows: {rows}.")
            # The rows are filled in later, so the names' own braces must survive that.
            safe = [each.replace("{", "{{").replace("}", "}}") for each in (written[:80], name)]
            self.notes.append(message.format(text=safe[0], name=safe[1], rows="{rows}"))
