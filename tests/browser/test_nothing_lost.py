"""What is typed, planned or replaced can be had back."""

import pytest
from playwright.sync_api import expect

from ddp_core.i18n import LANGUAGES, _, using_language
from ddp_core.published import published_plan
from tests.browser.access import DIALOG, expect_usable
from tests.browser.harness import address_of, inputs_of, sending, settle
from tests.browser.plan_page import button, download, figure, status_line, step_slider

C1 = published_plan("C1")


def field(page, key):
    return page.locator(f"[class*=st-key-{key}] input")


def retype(page, key, text):
    """Key by key, and with no Enter."""
    field(page, key).select_text()
    field(page, key).press_sequentially(text)


@pytest.fixture
def language(request):
    with using_language(request.param):
        yield request.param


def close_dialogs_in_mid_typing(page, server):
    dialog = page.get_by_role("dialog")
    with sending(page):
        page.get_by_text(_("Flight conditions")).click()
    settle(page)
    button(page, "open_deadlines").click()
    expect_usable(page, DIALOG)
    retype(page, "deadline_time", "9h30")
    button(page, "conditions_done").click()
    expect(dialog.get_by_test_id("stAlert")).to_contain_text("9h30")
    settle(page)
    field(page, "deadline_hospitals").click()
    page.get_by_role("option").filter(has_text="Servidores").click()
    settle(page)
    retype(page, "deadline_time", "9h45")
    button(page, "conditions_done").click()
    expect(dialog).to_be_hidden()
    expect(page.locator(".st-key-open_deadlines")).to_contain_text("(1)")

    button(page, "open_zones").click()
    expect_usable(page, DIALOG)
    retype(page, "circle_lat", "-22,8")
    retype(page, "circle_lon", "-43.301")
    dialog.get_by_role("button", name=_("Close")).click()
    expect(page.locator(".st-key-open_zones")).to_contain_text("(1)")
    inputs = inputs_of(page, server)
    assert [h.deliver_by_s for h in inputs.hospitals if h.deliver_by_s] == [6300]
    assert inputs.no_fly[0].geometry.coordinates == (-43.301, -22.8)


def leave_fields_in_mid_typing(page, server, language):
    budget, capacity = {"en": ("60,000", "12.5"), "pt_BR": ("60.000", "12,5")}[language]
    page.get_by_text(_("More settings")).click()
    settle(page)
    retype(page, "budget", budget)
    retype(page, "capacity_kg", capacity)
    # Straight from the field to another page, at a hand's pace.
    page.get_by_role("link", name=_("Fleet")).click(delay=150)
    expect(field(page, "entry_name")).to_be_visible()
    expect(field(page, "capacity_kg")).to_have_value(capacity)

    settle(page)
    table = page.get_by_test_id("stDataFrame")
    price = page.get_by_test_id("glide-cell-3-0")
    expect(price).to_be_attached()
    table.click(position={"x": table.bounding_box()["width"] - 30, "y": 50})
    expect(price).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Enter")
    cell = page.locator("#portal textarea, #portal input")
    cell.fill(f"{budget}{capacity[2]}0")
    cell.press("Enter")
    # A fresh editor shows the work in hand, in which no 0 is left after the mark.
    expect(price).to_have_text(budget)
    inputs = inputs_of(page, server)
    entry = inputs.fleet[0]
    assert (inputs.budget, entry.capacity_kg, entry.batteries[0].price) == (60_000, 12.5, 60_000)


@pytest.mark.parametrize("language", LANGUAGES, indirect=True)
def test_what_is_typed_is_kept_and_read_in_the_language_of_the_page(visit, server, language):
    page = visit(locale=language.replace("_", "-"))
    close_dialogs_in_mid_typing(page, server)
    leave_fields_in_mid_typing(page, server, language)


@pytest.mark.parametrize("language", ["pt_BR"], indirect=True)
def test_an_old_plan_is_marked_and_replaced_work_comes_back(visit, server, language):
    page = visit(address_of(server, C1.scenario, C1), locale=language.replace("_", "-"))
    step_slider(page, "(m/s)")
    expect(page.locator(".st-key-download_csv")).to_contain_text(_("Out of date").lower())
    page.get_by_role("button", name=_("More downloads")).click()
    sheets = download(page, "download_dispatch")
    assert sheets.suggested_filename == "dispatch-out-of-date.html"
    assert _("Out of date").upper() in sheets.path().read_text("utf-8")
    unsaved = inputs_of(page, server)

    # With the list of hospitals open, whose closing reruns the page, and at a hand's pace.
    button(page, "find").click()
    settle(page)
    page.get_by_role("link", name=_("Saved plans")).click(delay=150)
    other = published_plan("C6").to_json().encode()
    upload = {"name": "plan.json", "mimeType": "application/json", "buffer": other}
    settle(page)
    page.locator("input[type=file]").set_input_files(upload)
    page.get_by_role("button", name=_("Open this plan")).click()
    expect(status_line(page)).to_contain_text(_("Study"))
    button(page, "undo").click()
    expect(status_line(page)).to_contain_text(_("Out of date"))
    expect(figure(page, _("Last delivery"))).to_have_text("08:49")
    assert inputs_of(page, server) == unsaved

    page.get_by_text(_("More settings")).click()
    settle(page)
    retype(page, "budget", "10")
    button(page, "plan_routes").click()
    expect(status_line(page)).to_contain_text(_("No plan is possible"))
    # Each remedy that is found moves the button down.
    expect(button(page, "remedy_0")).to_be_visible()
    expect(page.get_by_text(_("Trying what would give a plan…"))).to_have_count(0)
    settle(page)
    button(page, "last_good_plan_button").click()
    expect(status_line(page)).to_contain_text(_("Plan ready"))
    expect(figure(page, _("Last delivery"))).to_have_text("08:49")
