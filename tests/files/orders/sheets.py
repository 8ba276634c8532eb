"""Order sheets for tests, read as the page and the commands read them."""

from ddp_core import rio
from ddp_core.files.intake.review import Choices
from ddp_core.files.intake.sources import read_source
from ddp_core.files.orders.columns import ORDER_SHEET
from ddp_core.files.orders.reading import read_orders
from ddp_core.files.orders.sheet import OrderContext
from tests.files.lists import SAMPLES

RIO = OrderContext(rio.hospitals(), keeps_date=False)
HOUR = 3600
SHEETS = SAMPLES / "orders"


def read(content, context=RIO, **choices):
    """The sheet, with its ``review`` and that one's ``notes``."""
    data = content if isinstance(content, bytes) else content.encode()
    sheet, review = read_orders(read_source(data, kind=ORDER_SHEET), Choices(**choices), context)
    sheet.review, sheet.notes = review, review.notes
    return sheet


def fields(sheet, *keys):
    rows = [tuple(getattr(order, key) for key in keys) for order in sheet.orders]
    return rows if len(keys) > 1 else [row[0] for row in rows]


def causes(sheet):
    return {problem.row: problem.cause for problem in sheet.problems}


def asked(sheet):
    assert not sheet.orders
    return [(each.topic, each.about) for each in sheet.review.open_questions]
