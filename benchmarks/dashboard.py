"""How quickly the Plan page answers, in a real browser: python -m benchmarks.dashboard"""

import argparse
import re
import shlex
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.cases import scattered
from benchmarks.report import hardware, print_table
from ddp_core import Scenario, rio
from tests.browser import plan_page
from tests.browser.harness import PATIENCE_S, Server, address_of, launch_browser, open_tab, settle

# From the click until the figures show a cost, and until the map's next frame has been drawn:
# reading a pixel waits for that.
_FIRST_PLAN_MS = """() => new Promise((resolve) => {
  const began = performance.now(), figures = document.querySelector(".st-key-figures")
  const webgl = WebGL2RenderingContext.prototype, draw = webgl.drawArraysInstanced
  new MutationObserver((_changes, observer) => {
    if (!figures.textContent.includes("R$")) return
    observer.disconnect()
    const shown = performance.now() - began
    webgl.drawArraysInstanced = function (...parts) {
      webgl.drawArraysInstanced = draw
      draw.apply(this, parts)
      queueMicrotask(() => {
        this.readPixels(0, 0, 1, 1, this.RGBA, this.UNSIGNED_BYTE, new Uint8Array(4))
        resolve([shown, performance.now() - began])
      })
    }
  }).observe(figures, { subtree: true, childList: true, characterData: true })
  document.querySelector(".st-key-plan_routes button").click()
})"""
# Without a graphics card the browser drops clicks that come sooner than this.
_PAUSE_MS = 1500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", help="an installed ddp to drive (default: this checkout)")
    parser.add_argument("--repeats", type=int, default=3, help="solves of each case")
    parser.add_argument("--hospitals", type=int, default=1000, help="size of the large case")
    args = parser.parse_args()
    cases = {
        "Whole city": Scenario(hospitals=rio.hospitals(), allow_unserved="unreachable"),
        f"{args.hospitals:,} hospitals, 20 drones": scattered(args.hospitals, 20),
    }
    expect.set_options(timeout=PATIENCE_S * 1000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        data = Path(folder)
        command = args.command and [*shlex.split(args.command), "app", "--port"]
        server = Server(data, command, data) if command else Server(data)
        try:
            browser = launch_browser(playwright)
            _warm_up(open_tab(browser, server.url))
            print_table(
                ["case", "measure", "median", "worst"],
                (
                    (name, *row)
                    for name, scenario in cases.items()
                    for row in _measure(browser, server, scenario, args.repeats)
                ),
            )
        finally:
            server.stop()
    print(hardware("streamlit"), f"Chromium {browser.version}, drawing without a graphics card.")


def _warm_up(page: Page) -> None:
    plan_page.press(page, "Plan routes")
    expect(plan_page.status_line(page)).to_contain_text("Proven", timeout=4 * PATIENCE_S * 1000)
    page.context.close()


def _measure(
    browser: Browser, server: Server, scenario: Scenario, repeats: int
) -> Iterator[tuple[str, str, str]]:
    """Each solve has a new browser profile. Sliders and clicks are timed with its plan shown."""
    sites = (*scenario.bases, *scenario.hospitals)
    westmost = min(scenario.hospitals, key=lambda hospital: hospital.lon)
    figures_s, routes_s, slides_ms, clicks_ms = [], [], [], []
    for _repeat in range(repeats):
        page = open_tab(browser, server.url + address_of(server, scenario))
        plan_page.hover_site(page, westmost, sites)
        page.wait_for_timeout(_PAUSE_MS)
        figures_ms, routes_ms = page.evaluate(_FIRST_PLAN_MS)
        figures_s.append(figures_ms / 1000)
        routes_s.append(routes_ms / 1000)
        expect(plan_page.status_line(page)).to_contain_text(
            re.compile("Plan ready|Proven|Study|Not all served")
        )
        page.get_by_test_id("stPlotlyChart").first.wait_for()
        for _step in range(2):
            slides_ms.append(
                _server_ms(server, page, partial(plan_page.step_slider, page, "Speed"))
            )
        for _step in range(2):
            plan_page.hover_site(page, westmost, sites)
            clicks_ms.append(_server_ms(server, page, partial(plan_page.click_here, page)))
        page.context.close()
    for measure, values, form in (
        ("Plan routes to the first plan's figures", figures_s, "{:.1f} s"),
        ("Plan routes to its routes drawn", routes_s, "{:.1f} s"),
        ("Slider, server CPU", slides_ms, "{:.0f} ms"),
        ("Map click, server CPU", clicks_ms, "{:.0f} ms"),
    ):
        yield measure, form.format(statistics.median(values)), form.format(max(values))


def _server_ms(server: Server, page: Page, act: Callable[[], None]) -> float:
    """All the processor time that the server spends on an action, to the system's 10 ms tick."""
    process = psutil.Process(server.process.pid)
    page.wait_for_timeout(_PAUSE_MS)
    before = sum(process.cpu_times()[:2])
    act()
    time.sleep(_PAUSE_MS / 1000)
    settle(page)
    return 1000 * (sum(process.cpu_times()[:2]) - before)


if __name__ == "__main__":
    main()
