from playwright.sync_api import expect

from ddp_core import rio, solve
from ddp_core.files.store import Store
from tests.browser.access import DIALOG, expect_usable
from tests.browser.harness import address_of, settle
from tests.browser.plan_page import button, download, expect_first_screen
from tests.files.lists import AWKWARD_SAMPLES, SAMPLES
from tests.files.plans import RELEASED, rich_plan


def press(within, name):
    within.get_by_role("button", name=name).click()


def upload(page, path):
    settle(page)
    page.locator("input[type=file]").set_input_files(path)


def routes_csv(page):
    return download(page, "download_csv").path().read_text(encoding="utf-8")


def test_a_day_of_orders_fits_the_first_screen_and_is_saved_and_opened_again(server, visit):
    day = rio.sample_day().with_fleet(count=1).replace(allow_unserved=True, horizon_s=3 * 3600)
    plan = solve(day, iterations=50)
    assert plan.unserved
    page = visit(address_of(server, day, plan), locale="pt-BR")
    expect_first_screen(page)
    planned = routes_csv(page)
    button(page, "save_plan").click()
    expect_usable(page, DIALOG)
    page.get_by_role("dialog").get_by_label("Nome").fill("Terça")
    press(page.get_by_role("dialog"), "Salvar plano")
    expect(page.get_by_text("Salvo como “Terça”")).to_be_visible()
    saved = Store(server.data_dir).open("Terça")
    assert saved.replace(scenario=saved.scenario.replace(set_aside=None)) == plan

    page.goto(f"{server.url}/saved_plans")  # With no draft: a new session, which has no plan.
    button(page, "open_Ter-a").click()
    expect(page.locator(".st-key-plan_routes")).to_be_visible()
    assert routes_csv(page) == planned
    Store(server.data_dir).delete("Terça")


def test_a_doubt_is_asked_and_an_accepted_list_outlives_a_reload(visit):
    page = visit("/hospitals")
    upload(page, SAMPLES / "columns_swapped.csv")
    expect(page.get_by_role("button", name="Replace the list")).to_be_disabled()
    expect_usable(page)
    page.get_by_text("Swap them").click()
    settle(page)
    press(page, "Replace the list")
    expect(page.get_by_text("6 listed")).to_be_visible()
    page.reload()
    expect(page.get_by_text("6 listed")).to_be_visible()
    press(page, "Return to Rio")
    expect(page.get_by_text("63 listed")).to_be_visible()
    settle(page)
    button(page, "undo").click()
    expect(page.get_by_text("6 listed")).to_be_visible()


def test_awkward_files_are_read_asked_about_or_refused_as_on_the_command_line(visit, tmp_path):
    page = visit("/hospitals")

    def shows(path, words):
        upload(page, AWKWARD_SAMPLES / path)
        expect(page.get_by_text(words)).to_be_visible()
        settle(page)

    def discard():
        press(page, "Discard")
        expect(page.get_by_role("button", name="Discard")).to_have_count(0)

    for name in ("shapefile.zip", "geopackage.gpkg", "old-excel.xls", "libreoffice.ods"):
        shows(name, "Hospitals read: 3. Rows left out: 0.")
        discard()
    shows("no-coordinates.csv", "no coordinates, and no row matches")
    discard()
    shows("placeholder-point.csv", "4 hospitals share a point")
    page.get_by_text("Leave them out").click()
    expect(page.get_by_text("Hospitals read: 2. Rows left out: 4.")).to_be_visible()
    discard()
    shows("far-from-base.csv", "may be swapped")
    page.get_by_text("Swap latitude and longitude").click()
    expect(page.get_by_text("around latitude -1.95")).to_be_visible()
    discard()
    (tmp_path / "list.csv").write_text("what,lat,lon\nA,-22.9,-43.2\n")
    shows(tmp_path / "list.csv", "No column was recognised as “Name”")
    press(page, "The file has no names")
    expect(page.get_by_text("No column holds names")).to_be_visible()
    settle(page)
    bags = page.locator(".st-key-list_answer_bags_each input")
    bags.fill("1,200")
    bags.press("Enter")
    expect(page.get_by_text("Hospitals read: 1.")).to_be_visible()
    settle(page)
    press(page, "Replace the list")
    expect(page.get_by_text("1 to serve: 1,200 bags")).to_be_visible()


def test_a_base_moved_in_a_preview_moves_only_with_the_list(visit):
    page = visit("/hospitals")
    base = page.locator(".st-key-base_0 input")
    for ending, name in (("Discard", "Hemorio"), ("Replace the list", "Base")):
        upload(page, AWKWARD_SAMPLES / "far-from-base.csv")
        press(page, "Put it in the middle of the list")
        expect(base).to_have_value("Base")
        settle(page)
        press(page, ending)
        expect(page.get_by_role("button", name="Discard")).to_have_count(0)
        expect(base).to_have_value(name)
    settle(page)
    button(page, "undo").click()
    expect(page.get_by_text("63 listed")).to_be_visible()
    expect(base).to_have_value("Hemorio")


def test_a_sheets_doubts_are_answered_once_for_its_headers(visit, tmp_path):
    sheet = tmp_path / "day.csv"
    sheet.write_text("Hospital,Bags,Priority,Slot\nLagoa,2,P1,10:30\nIpanma,1,P1,11:00\n")
    page = visit("/orders")
    upload(page, sheet)
    expect(page.get_by_text("“Slot” holds times")).to_be_visible()
    expect(page.get_by_role("button", name="Load the orders")).to_be_disabled()
    expect_usable(page)
    page.get_by_role("radiogroup").get_by_text("Deliver by").click()
    page.get_by_role("radiogroup").get_by_text("Emergency").click()
    press(page, "Accept the suggested hospitals")
    expect(page.get_by_text("Orders read: 2. Rows left out: 0.")).to_be_visible()
    settle(page)
    press(page, "Load the orders")
    expect(page.get_by_role("button", name="Remove all", exact=False).first).to_be_visible()

    page = visit("/orders")
    upload(page, sheet)
    expect(page.get_by_text("Orders read: 1. Rows left out: 1.")).to_be_visible()
    expect(page.get_by_text("answers given for an earlier file")).to_be_visible()
    settle(page)
    press(page, "Forget them")
    expect(page.get_by_text("“Slot” holds times")).to_be_visible()


def test_a_saved_plan_is_renamed_and_deleted_only_once_confirmed_and_a_file_opens(server, visit):
    store = Store(server.data_dir)
    store.save("Draft", rich_plan())
    page = visit("/saved_plans")
    dialog = page.get_by_role("dialog")
    page.locator(".st-key-rename_Draft").get_by_role("button").click()
    expect_usable(page, DIALOG)
    dialog.get_by_label("Name").fill("Final")
    press(dialog, "Rename")
    expect(dialog).to_have_count(0)
    settle(page)
    page.locator(".st-key-delete_Final").get_by_role("button").click()
    expect(dialog).to_contain_text("gone for good")
    expect_usable(page, DIALOG)
    assert store.open("Final") == rich_plan()
    press(dialog, "Delete")
    expect(page.locator(".st-key-delete_Final")).to_have_count(0)
    assert "Final" not in [saved.name for saved in store.list()]

    upload(page, RELEASED / "plan.json")
    press(page, "Open this plan")
    expect(page.locator(".st-key-figures")).to_contain_text("US$ 25,000")
