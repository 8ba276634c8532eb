import pytest

from ddp_core import rio
from ddp_core.files.intake import memory
from ddp_core.files.intake.matching import Matcher
from ddp_core.files.intake.review import Choices
from ddp_core.files.intake.sources import read_source
from ddp_core.files.orders.columns import ORDER_SHEET

HEADER = "Hospital,Bags,a,b,c\n"
MAPPED = {"columns": {"deliver_by": 2}, "shared": {3: "unused", 4: "unused"}}
WORDS = {("priority", "p1"): "emergency"}


def table(content):
    return read_source(content.encode(), kind=ORDER_SHEET).tables[""]


@pytest.fixture
def recall(tmp_path, monkeypatch):
    monkeypatch.setenv("DDP_DATA_DIR", str(tmp_path))
    matcher = Matcher(rio.hospitals())
    words = WORDS | {("priority", "1"): "urgent", ("hospital", "x"): "10"}
    choices = Choices(**MAPPED, words=words, unit="kg", swap=True, accept_suggestions=True)
    memory.remember(ORDER_SHEET, table(HEADER + "1,1,10:00,Pending,2027-03-09"), choices, matcher)
    return lambda content: memory.recall(ORDER_SHEET, table(content), Choices(), matcher)


def test_only_what_the_headers_and_words_stand_for_comes_back(recall):
    assert recall(HEADER + "2,5,11h,pending,2027-03-10") == Choices(**MAPPED, words=WORDS)


@pytest.mark.parametrize(
    "content",
    [
        "Hospital,Bags,b,a,c\n1,1,10:00,Pending,2027-03-09",
        HEADER + "1,1,4,Pending,2027-03-09",
        HEADER + "1,1,10:00,Lagoa,2027-03-09",
        HEADER + "1,1,10:00,Cancelled,2027-03-09",
        HEADER + "1,1,10:00,Pending,2027-03-09\n1,1,10:00,Pending,2027-03-10",
    ],
)
def test_nothing_comes_back_for_other_headers_or_for_columns_that_hold_something_else(
    recall, content
):
    assert recall(content) == Choices()
