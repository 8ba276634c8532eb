"""What a planner does on the Plan page, in English."""

from collections.abc import Iterable

from playwright.sync_api import Locator, Page, expect

from ddp_core.charts.view import fit_view, project
from ddp_core.scenario import Site
from tests.browser.harness import PATIENCE_S, settle

_HOVER_MS = 300


def figure(page: Page, label: str) -> Locator:
    metric = page.get_by_test_id("stMetric").filter(has=page.get_by_text(label, exact=True))
    return metric.get_by_test_id("stMetricValue")


def standing(page: Page) -> Locator:
    return page.locator(".st-key-standing")


def press(page: Page, name: str) -> None:
    page.get_by_role("button").filter(has_text=name).first.click()


def step_slider(page: Page, label: str, key: str = "ArrowRight") -> None:
    page.get_by_test_id("stSlider").filter(has_text=label).get_by_role("slider").last.press(key)


def hover_site(page: Page, site: Site, framed: Iterable[Site]) -> None:
    """Rest the mouse on ``site``, on a map that frames these sites, until its tooltip shows."""
    settle(page)
    tooltip = page.locator(".deck-tooltip").filter(has_text=site.name)
    for attempt in range(PATIENCE_S * 1000 // _HOVER_MS):
        # The map is drawn anew once the page has measured the window.
        if box := page.get_by_test_id("stDeckGlJsonChart").bounding_box():
            view = fit_view(framed, box["width"] // 20 * 20, box["height"])
            (x, y), (middle_x, middle_y) = project(site.lon, site.lat), project(view.lon, view.lat)
            page.mouse.move(
                box["x"] + box["width"] / 2 + (x - middle_x) * 2**view.zoom + attempt % 2,
                box["y"] + box["height"] / 2 + (y - middle_y) * 2**view.zoom,
            )
        page.wait_for_timeout(_HOVER_MS)
        if tooltip.is_visible():
            return
    raise AssertionError(f"{site.name} is not where the map should have it")


def click_here(page: Page) -> None:
    page.mouse.down()
    page.mouse.up()


def choose_solve_time(page: Page, key: str) -> None:
    """``End`` is the longest solve, and ``Home`` the shortest."""
    page.get_by_text("Solver", exact=True).click()
    step_slider(page, "Solve time", key)
    slider = page.get_by_test_id("stSlider").filter(has_text="Solve time")
    expect(slider.get_by_test_id("stSliderThumbValue")).not_to_have_text("10")
    settle(page)
