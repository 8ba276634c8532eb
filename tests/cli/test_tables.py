"""Each question about a table ends a command with status 2, and names what answers it."""

import re
import shlex
from pathlib import Path

import pytest

from ddp_core import load_plan
from tests.files.orders.sheets import SHEETS

SOLVE = "solve", "city", "--only-orders", "--iterations=20", "--json=plan.json", "--orders"


@pytest.mark.parametrize(
    ("content", "answer", "key", "value"),
    [
        ("Hospital,Bags,x\nLagoa,2,10:00", "--column deliver_by=3", "deliver_by_s", 7200),
        ("Hospital,Bags,Bolsas\nLagoa,2,4", "--column bags=3", "kg", 2),
        (
            "Hospital,Bags,Priority\nLagoa,2,P 1",
            "--word 'priority:P 1=urgent'",
            "priority",
            "urgent",
        ),
        ("Hospital,Bags,Date\nLagoa,2,01/02/2027", "--date-order dmy", "kg", 1),
        ((SHEETS / "week.csv").read_text("utf-8"), "--date 2027-01-05", "id", "T1"),
    ],
)
def test_the_option_that_a_question_names_answers_it(ddp, content, answer, key, value):
    Path("day.csv").write_text(content)
    status, _out, err = ddp(*SOLVE, "day.csv")
    assert (status, Path("plan.json").exists()) == (2, False)
    assert re.search(rf"^  {re.escape(answer)}( |$)", err, re.M)
    assert ddp(*SOLVE, "day.csv", *shlex.split(answer)).status == 0
    (order,) = load_plan("plan.json").scenario.orders
    assert getattr(order, key) == value


def test_rows_that_are_not_wanted_are_named_and_do_not_stop_a_strict_run(ddp):
    status, out, _err = ddp(*SOLVE, SHEETS / "status.csv", "--strict")
    assert (status, "(Ipanema): its status is “Cancelled”" in out) == (0, True)


def test_a_sheet_dates_the_plan_and_suggestions_are_taken_in_one_step(ddp):
    assert ddp(*SOLVE, SHEETS / "ready-yesterday.csv").status == 0
    assert str(load_plan("plan.json").scenario.date) == "2027-03-09"
    assert "--accept-suggestions" in ddp(*SOLVE, SHEETS / "as-typed.csv").err
    assert ddp(*SOLVE, SHEETS / "as-typed.csv", "--accept-suggestions").status == 0
    assert [order.hospital for order in load_plan("plan.json").scenario.orders] == ["36", "19"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--column=colour=1"], "is not one of order, hospital"),
        (["--column=remarks=Ward"], "No column is called “Ward”"),
        (["--column=remarks=4", "--column=unused=Status"], "given twice"),
        (["--word=status:Pending=maybe"], "not one of open, closed"),
        (["--word=Pending=open"], "must be such as"),
    ],
)
def test_an_answer_that_cannot_be_followed_is_refused(ddp, options, cause):
    status, _out, err = ddp(*SOLVE, SHEETS / "status.csv", *options)
    assert (status, cause in err) == (2, True)
