"""Sheets that a reader which guesses gets wrong, each standing for a kind."""

import datetime
import io

import openpyxl
import pytest

from ddp_core import load_scenario
from ddp_core.files.orders.sheet import OrderContext
from ddp_core.formatting import clock
from tests.files.lists import zipped
from tests.files.orders.sheets import RIO, SHEETS, asked, causes, fields, read

MARCH_9 = datetime.date(2027, 3, 9)


def sample(name, context=RIO, **choices):
    return read((SHEETS / name).read_bytes(), context, **choices)


def times(sheet, start="08:00"):
    """Each order's ready, deliver-after and deliver-by times."""
    rows = fields(sheet, "ready_s", "deliver_after_s", "deliver_by_s")
    return [" ".join("-" if s is None else clock(start, s) for s in row) for row in rows]


def test_row_numbers_are_not_hospitals():
    assert fields(sample("row-number.csv"), "hospital") == ["36", "27", "24"]
    content = (SHEETS / "row-number.csv").read_text("utf-8").replace("Deliver to", "Whither")
    assert asked(read(content)) == [("column", 1)]
    assert fields(read(content, columns={"hospital": 1}), "hospital") == ["36", "27", "24"]
    assert asked(read("ID,Whither,Bags\n1,St Elsewhere,4\n2,Mercy,2")) == [("column", 0)]


def test_a_window_in_two_columns():
    assert times(sample("window-columns.csv")) == ["- 10:30 11:30", "- 08:00 08:40"]


@pytest.mark.parametrize(
    ("title", "cell", "role"),
    [
        ("x", "10:30", "deliver_by"),
        ("x", "2027-03-09T10:30:00Z", "deliver_by"),
        ("x", "10-12h", "window"),
        ("Cut-off time", "1030", "deliver_by"),
        ("Delivery date", "2027-03-09 10:30", "deliver_by"),
        ("x", "13/01/2027", "date"),
        ("x", "Monday", "date"),
        ("Stock", "Critical", "priority"),
        ("Severity", "1", "priority"),
        ("x", "Cancelled", "status"),
        ("Delivered", "yes", "status"),
        ("Notes", "cancelado", "status"),
        ("Origin", "Hospital Federal de Ipanema", "hospital"),
    ],
)
def test_an_unused_column_that_could_change_the_plan_is_a_question(title, cell, role):
    content = f"Hospital,Bags,{title}\nLagoa,2,{cell}"
    (question,) = read(content).review.open_questions
    assert (question.about, role in question.options) == (2, True)
    assert fields(read(content, shared={2: "unused"}), "hospital", "kg") == [("19", 1)]


@pytest.mark.parametrize("cell", ["Fulano", "1430", "3B", "2555-1234", "12.50", "O+"])
def test_any_other_unused_column_is_a_note(cell):
    assert read(f"Hospital,Bags,x\nLagoa,2,{cell}").notes == ["Columns not used: x."]


def test_the_ends_of_a_window_share_their_half_of_the_day():
    assert times(sample("shared-pm.csv")) == ["- 14:00 16:00", "- 11:00 13:00"]
    windows = ["2-4pm", "2:00 PM-4:00", "14-16h", "14.00 to 16.00", "2027-03-09 14:00-16:00"]
    windows.append("2027-03-09 17:00-19:00 UTC")
    sheet = read("Hospital,Bags,Window\n" + "\n".join(f"1,1,{each}" for each in windows))
    assert times(sheet) == ["- 14:00 16:00"] * len(windows)


def test_a_window_that_is_open_holds_nothing_back():
    context = OrderContext.of(load_scenario(str(SHEETS / "afternoon.json")))
    assert times(sample("all-day.csv", context), "13:00") == ["- - 23:59", "- - 00:00 (+1 d)"]


def test_dates_count():
    sheet = sample("ready-yesterday.csv")
    assert (times(sheet), sheet.date) == (["- - 18:00", "- - 10:00"], MARCH_9)
    night = "Hospital,Bags,Deliver by\n1,1,2027-03-09 23:00\n1,1,2027-03-10 02:00"
    sheet = read(night, RIO._replace(start_time="20:00"))
    assert (times(sheet, "20:00"), sheet.date) == (["- - 23:00", "- - 02:00 (+1 d)"], MARCH_9)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-09T13:30:00Z", "2027-03-09 15:30+02:00", "2027-03-09T10:30:00.000-0300"),
        *("2027-03-10T01:30+12:00", "9 Mar 2027 10:30", "Mar 9, 2027 10:30 AM"),
        *("9 de março de 2027 às 10h30", "Tue 09-Mar-27 13:30 UTC", "46455,4375"),
    ],
)
def test_a_moment_is_moved_to_the_clock_of_the_base(cell):
    sheet = read(f"Hospital;Bags;Deliver by\n1;1;{cell}")
    assert (times(sheet), sheet.date) == (["- - 10:30"], MARCH_9)


@pytest.mark.parametrize("cell", ["2027-03-09 10:00-12:00", "0001-01-01 10:00", "2027-02-30 10:00"])
def test_a_window_is_no_offset_and_a_wrong_date_is_no_time(cell):
    assert "not a time" in causes(read(f"Hospital,Bags,Due\n1,1,{cell}"))[2]


def test_the_local_clock_has_its_summer_time():
    lisbon = RIO._replace(base=RIO.base.replace(lat=38.72, lon=-9.14))
    assert times(read("Hospital,Bags,Due\n1,1,2027-07-09T10:00Z", lisbon)) == ["- - 11:00"]


def test_what_is_cancelled_or_delivered_is_named_and_not_flown():
    sheet = sample("status.csv")
    assert fields(sheet, "id") == ["S1", "S4"]
    assert causes(sheet) == {3: "its status is “Cancelled”", 4: "its status is “Delivered”"}
    assert asked(read("Hospital,Bags,Status\n1,1,On hold")) == [("word", ("status", "On hold"))]
    assert fields(read("Hospital,Bags,Cancelled?\n1,1,yes\n2,1,no\n3,1,"), "hospital") == ["2", "3"]


def test_each_line_of_an_order_is_flown():
    sheet = sample("blood-groups.csv")
    lagoa = [(o.id, o.kg, o.remarks) for o in sheet.orders if o.hospital == "19"]
    assert lagoa == [("810", 1.4, "Blood group: O+"), ("810-2", 0.7, "Blood group: A-")]
    assert sample("blood-groups.csv", RIO.after(sheet)).orders == []


def test_a_scale_of_priorities():
    expected = ["emergency", "urgent", "routine", "routine", "routine"]
    assert fields(sample("priority-scale.csv"), "priority") == expected


def test_of_two_quantities_the_required_one_counts_unless_the_other_is_chosen():
    assert fields(sample("two-quantities.csv"), "kg") == [2, 1]
    assert sample("two-quantities.csv", columns={"bags": 3}).orders == []


def test_bags_do_not_outrank_a_quantity_that_differs():
    content = "Hospital,Qty ordered,Bags in stock\nLagoa,4,1"
    assert asked(read(content)) == [("bags", None)]
    assert fields(read(content, columns={"bags": 1}), "kg") == [2]


def test_the_column_of_an_unknown_product_is_not_passed_over():
    content = "Hospital,Red cells,Whole blood,Total\nLagoa,2,3,5"
    assert asked(read(content)) == [("column", 2)]
    taken = {"shared": {2: "one_product"}, "words": {("product", "whole blood"): "plain-box"}}
    assert fields(read(content, **taken), "kg", "remarks") == [(0.7, ""), (1.5, "Whole blood")]


def test_a_merged_cell_counts_for_each_row_and_a_hidden_row_is_named():
    sheet = sample("merged-cells.xlsx")
    assert fields(sheet, "id", "hospital", "priority")[1] == ("G2", "19", "emergency")
    assert times(sheet) == ["- - 09:30", "- - 09:30", "- - 12:00"]
    assert causes(sheet) == {5: "hidden in the workbook"}


def test_a_merged_quantity_is_not_doubled():
    book = openpyxl.load_workbook(SHEETS / "merged-cells.xlsx")
    book.active.merge_cells("D2:D3")
    book.save(data := io.BytesIO())
    assert "quantity is merged" in causes(read(data.getvalue()))[3]


def test_an_ods_workbook_has_merged_cells_and_hidden_rows_too():
    def cell(words, more=""):
        tag = f'table:table-cell office:value-type="string"{more}'
        return f"<{tag}><text:p>{words}</text:p></table:table-cell>"

    def row(cells, more=""):
        return f"<table:table-row{more}>{cells}</table:table-row>"

    rows = row(cell("Hospital") + cell("Bags"))
    rows += row(cell("Lagoa", ' table:number-rows-spanned="2"') + cell(1))
    rows += row("<table:covered-table-cell/>" + cell(2))
    rows += row(cell("IECAC") + cell(3), ' table:visibility="filter"')
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f'<a><table:table table:name="A">{rows}</table:table></a>',
    }
    sheet = read(zipped(**members))
    assert fields(sheet, "hospital", "kg") == [("19", 0.5), ("19", 1)]
    assert causes(sheet) == {4: "hidden in the workbook"}


def test_a_second_header_is_refused_whichever_says_more():
    sheet = sample("two-blocks.csv")
    assert (sheet.orders, sheet.review.refusal[:5]) == ([], "Row 4")
    longer = read("Hospital,CH\nLagoa,2\n\nHospital,Platelets,Priority\nIpanema,3,urgent")
    assert (longer.orders, longer.review.refusal[:5]) == ([], "Row 1")
    assert len(read("Hospital,CH\nLagoa,2\nHOSPITAL,CH\nIpanema,3").orders) == 2


def test_one_day_of_several_is_planned():
    monday = datetime.date(2027, 1, 4)
    assert asked(sample("week.csv")) == [("day", None)]
    for sheet in (sample("week.csv", day=monday), sample("week.csv", RIO._replace(date=monday))):
        assert (fields(sheet, "id"), sheet.date) == (["M1"], monday)
        assert causes(sheet) == {3: "for another day, 2027-01-05", 4: "for another day, 2027-01-13"}


def test_a_row_without_its_date_joins_no_day_of_several():
    sheet = read("Date,Hospital,Bags\n2027-03-09,1,1\n2027-03-10,2,1\n,3,1", day=MARCH_9)
    assert (fields(sheet, "hospital"), causes(sheet)[4][:7]) == (["1"], "no date")
    headed = read("Hospital,Bags\n2027-03-09\n1,1\n2027-03-10\n2,1")
    assert (headed.orders, headed.review.refusal[:5]) == ([], "Row 2")


def test_a_row_of_units_joins_the_header():
    assert fields(read("Hospital,Quantity\n,(kg)\nLagoa,2"), "kg") == [2]


def test_a_sheet_of_another_day_is_asked_about_and_never_joins_a_day_that_keeps_its_date():
    content, day = "Date,Hospital,Bags\n2027-03-10,1,1", RIO._replace(date=MARCH_9)
    assert asked(read(content, day)) == [("day", None)]
    assert "another day" in causes(read(content, day._replace(keeps_date=True)))[2]


def test_a_date_that_reads_two_ways_is_asked_unless_it_is_the_day_in_hand():
    content = "Date,Hospital,Bags\n09/03/2027,1,1"
    assert asked(read(content)) == [("date_order", None)]
    assert read(content, date_order="mdy").date == datetime.date(2027, 9, 3)
    assert read(content, RIO._replace(date=MARCH_9)).date == MARCH_9


def test_times_grams_and_names_as_they_are_typed():
    sheet = sample("as-typed.csv", accept_suggestions=True)
    assert fields(sheet, "hospital", "kg") == [("36", 1), ("19", 0.5)]
    assert times(sheet) == ["- - 14:30"] * 2
    assert "did you mean Bonsucesso?" in causes(sample("as-typed.csv"))[2]
    assert fields(read("Hospital;Weight (g)\n1;1.500\n1;250"), "kg") == [1.5, 0.25]
