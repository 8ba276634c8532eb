from playwright.sync_api import expect

from tests.browser.access import DIALOG, expect_usable
from tests.browser.harness import settle
from tests.browser.plan_page import button
from tests.files.map_files import collection

CITY = [[[-43.6, -23.1], [-43.0, -23.1], [-43.0, -22.5], [-43.6, -22.5], [-43.6, -23.1]]]
ZONES = collection(
    ({"name": "Strip North", "reach": 2}, {"type": "Point", "coordinates": [-43.3, -22.85]}),
    ({"name": "Upper area", "floor_m": 1500}, {"type": "Polygon", "coordinates": CITY}),
    ({"name": "Middle area", "floor_m": 600}, {"type": "Polygon", "coordinates": CITY}),
)


def test_a_zone_file_asks_what_it_leaves_open_and_names_what_is_left_out(visit):
    page = visit()
    page.get_by_text("Flight conditions").click()
    button(page, "open_zones").click()
    dialog = page.get_by_role("dialog")
    settle(page)
    file = {"name": "zones.geojson", "mimeType": "application/json", "buffer": ZONES}
    dialog.locator("input[type=file]").set_input_files(file)
    expect(dialog).to_contain_text("What is the radius around these points? Strip North")
    settle(page)
    expect_usable(page, DIALOG)
    button(page, "conditions_done").click()
    expect(dialog).to_contain_text("The zones of zones.geojson are not added yet")
    settle(page)
    dialog.get_by_role("combobox", name="Unit").click()
    page.get_by_role("option", name="kilometres").click()
    settle(page)
    button(page, "zone_circles").click()
    expect(dialog).to_contain_text("Middle area (floor_m = 600)")
    settle(page)
    button(page, "zone_leave_out").click()
    expect(dialog).to_contain_text("Strip North · circle, radius 2 km")
    expect(dialog).to_contain_text("Upper area (floor_m = 1500); Middle area (floor_m = 600)")
    expect(dialog).not_to_contain_text("polygon")
