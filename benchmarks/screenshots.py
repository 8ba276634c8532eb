"""Retake the pictures in docs/images: python -m benchmarks.screenshots [NAME ...]"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from ddp_core import Scenario, rio, solve
from ddp_core.files.store import Store
from ddp_core.published import published_plan
from tests.browser.harness import (
    CHECKOUT,
    PATIENCE_S,
    Server,
    address_of,
    launch_browser,
    open_tab,
    settle,
)
from tests.browser.plan_page import press

IMAGES = CHECKOUT / "docs" / "images"
SIZES = {
    "plan": (1600, 900),
    "schedule": (1600, 900),
    "hospitals": (1366, 768),
    "fleet": (1366, 768),
    "what_if": (1366, 768),
    "saved_plans": (1366, 585),
    "case_study": (1366, 900),
}
_SOLVE_S = 30
_STILL_MS = 4000


def main() -> None:
    names = sys.argv[1:] or list(SIZES)
    if unknown := set(names) - set(SIZES):
        sys.exit(f"no picture is called {unknown.pop()}; choose from {', '.join(SIZES)}")
    expect.set_options(timeout=2 * PATIENCE_S * 1000)
    IMAGES.mkdir(exist_ok=True)
    city = Scenario(hospitals=rio.hospitals()).with_fleet(count=4)
    plan = solve(city, seconds=_SOLVE_S) if {"plan", "schedule"} & set(names) else None
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            for name in ("C1", "C10", "C14"):
                Store(server.data_dir).save(f"Published plan {name}", published_plan(name))
            browser = launch_browser(playwright)
            for name in names:
                path = (
                    address_of(server, city, plan) if name in ("plan", "schedule") else f"/{name}"
                )
                page = open_tab(browser, server.url + path, size=SIZES[name])
                _arrange(name, page)
                _save(page, IMAGES / f"{name}.png")
                page.context.close()
        finally:
            server.stop()


def _arrange(name: str, page: Page) -> None:
    if name == "what_if":
        press(page, "Run the sweep")
    if name in ("plan", "schedule", "what_if", "case_study"):
        expect(page.get_by_test_id("stPlotlyChart").first).to_be_visible()
        expect(page.get_by_role("button").filter(has_text="Stop")).to_have_count(0)
    if name == "schedule":
        _still(page)
        page.get_by_test_id("stPlotlyChart").scroll_into_view_if_needed()
    page.mouse.move(SIZES[name][0] / 2, 5)


def _still(page: Page) -> bytes:
    """The page once it has stopped changing: maps do not say when they are drawn."""
    earlier = None
    while (picture := page.screenshot()) != earlier:
        earlier = picture
        page.wait_for_timeout(_STILL_MS)
        settle(page)
    return picture


def _save(page: Page, path: Path) -> None:
    picture = Image.open(io.BytesIO(_still(page))).convert("RGB")
    if path.stem == "schedule":
        box = page.get_by_test_id("stTabs").bounding_box()
        assert box
        picture = picture.crop(
            (box["x"] - 10, box["y"], box["x"] + box["width"] + 10, box["y"] + box["height"])
        )
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        path, optimize=True
    )
    print(f"{path.relative_to(CHECKOUT)}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
