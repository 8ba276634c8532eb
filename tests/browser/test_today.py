"""A dispatcher's whole day, on a phone."""

import json
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from ddp_core import Plan, check
from ddp_core.files.days import Days
from tests.browser import access
from tests.browser.access import DIALOG, PHONE, expect_usable
from tests.browser.harness import settle, wait_until
from tests.browser.plan_page import button, download, figure
from tests.browser.today_page import accept, choose, report, set_time
from tests.dispatch.days import day

SHEET = b"""order,hospital,product,bags,ready
A1,IECAC,red cells,4,
A2,Miguel Couto,platelets,2,
A3,Salgado Filho,plasma,3,10:40
"""


def downloaded(page, key):
    return download(page, key).path().read_text(encoding="utf-8")


def test_a_whole_day(server, visit):
    page = visit("/today", size=PHONE)
    sheet = {"name": "orders.csv", "mimeType": "text/csv", "buffer": SHEET}
    page.locator("input[type=file]").set_input_files(sheet)
    button(page, "accept_orders").click()
    expect(page.get_by_text("Orders in hand: 3.")).to_be_visible()
    button(page, "today_plan").click()
    expect(figure(page, "Delivered")).to_have_text("0 of 3")
    set_time(page, "10:30")
    expect(figure(page, "Delivered")).to_have_text("2 of 3")
    chart = page.get_by_test_id("stPlotlyChart")
    expect(chart).to_contain_text("Now, 10:30")
    wait_until(page, lambda: access.texts_that_collide(chart) == [])  # Plotly draws in passes.
    access.choose_by_keyboard(page, "When does a hospital get its blood?", "IECAC")
    expect(page.get_by_text("IECAC gets its blood by 08:")).to_be_visible()
    page.get_by_role("tab", name="Deliveries").click()
    expect(page.get_by_role("tabpanel").get_by_text("Salgado Filho")).to_be_visible()
    expect_usable(page)
    assert not access.scrolls_sideways(page)

    answer, last_change = (page.locator(f".st-key-today_{k}") for k in ("answer", "last_change"))
    button(page, "today_new").click()
    choose(page, "hospital", "Bonsucesso")
    button(page, "today_preview").click()
    expect(answer).to_contain_text("would arrive at 10:50")
    expect_usable(page, DIALOG)
    accept(page)
    expect(last_change).to_contain_text("Order N1 added")

    report(page, "Ground a drone")
    choose(page, "drone", "Drone 1")
    button(page, "today_preview").click()
    accept(page)
    expect(page.get_by_text("Drone 1 is grounded")).to_be_visible()
    button(page, "today_undo").click()
    expect(last_change).to_contain_text("Undone: Drone 1 grounded")

    server.restart()
    page.reload()
    settle(page)
    expect(page.get_by_text("Revision 2, saved")).to_be_visible()
    expect(figure(page, "Delivered")).to_have_text("2 of 4")
    page.get_by_role("tab", name="Downloads").click()
    sheets = downloaded(page, "today_sheets")
    plan = Plan.from_dict(json.loads(downloaded(page, "today_json")))
    assert (check(plan), plan.revision, plan.unserved) == ([], 2, ())
    assert {o for trip in plan.trips if trip.flown for o in trip.order_ids} == {"A1", "A2"}

    page.goto("about:blank")
    page.set_content(sheets)
    expect(page.get_by_text("Bonsucesso")).to_be_visible()
    assert (access.scrolls_sideways(page), access.violations(page)) == (False, [])


def test_a_day_opened_anew_follows_the_viewers_clock(server, visit):
    # Wherever it is about noon, so that the day neither begins nor ends during the test.
    now = datetime.now(UTC)
    ahead_h = 12 - now.hour
    days = Days(server.data_dir)
    key = days.start(day()).key
    page = visit("/today", size=PHONE, timezone_id=f"Etc/GMT{-ahead_h:+d}")
    started = days.open(key).started_at + timedelta(hours=ahead_h)
    expect(page.get_by_text(f"{started:%H:%M} · 5 orders").first).to_be_visible()
    button(page, f"open_{key}").click()
    expect(figure(page, "Delivered")).to_have_text("5 of 5")
    expect(page.get_by_label("Follow the clock")).to_be_checked()
    page.get_by_role("tab", name="Downloads").click()
    downloaded(page, "today_sheets")

    answer = page.locator(".st-key-today_answer")
    button(page, "today_new").click()
    choose(page, "hospital", "F")
    button(page, "today_preview").click()
    expect(answer).to_contain_text("2 bags")
    page.locator(".st-key-ask_bags input").fill("6")
    button(page, "today_accept").click()
    # The field's own rerun may take Accept away before the click is heard.
    settle(page)
    if button(page, "today_preview").count():
        button(page, "today_preview").click()
    expect(answer).to_contain_text("6 bags")
    assert days.open(key).plan.revision == 1
    asked = datetime.now(UTC) + timedelta(hours=ahead_h - 8)
    accept(page)
    [trip] = [trip for trip in days.open(key).plan.trips if not trip.flown]
    assert trip.load_kg == 3 and trip.depart_s >= asked.hour * 3600 + asked.minute * 60 + 600
    expect(page.locator(".st-key-today_stale_sheets")).to_contain_text("Sheets to print again")

    report(page, "Ground a drone")
    choose(page, "drone", "Drone 1")
    button(page, "today_preview").click()
    accept(page)
    button(page, "today_undo").dblclick(delay=150)
    expect(page.locator(".st-key-today_last_change")).to_contain_text("Undone: Drone 1 grounded")
    settle(page)
    assert days.open(key).plan.revision == 2
    expect(page.get_by_label("Follow the clock")).to_be_checked()
