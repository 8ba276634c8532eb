"""What a dispatcher does on the Today page, in English."""

from playwright.sync_api import Page, expect

from tests.browser.harness import settle
from tests.browser.plan_page import button


def set_time(page: Page, time: str) -> None:
    """A time after the day's start."""
    settle(page)
    shown = page.url
    field = page.locator("[class*=st-key-today_time] input")
    field.fill(time)
    field.press("Enter")
    expect(page).not_to_have_url(shown)
    settle(page)


def choose(page: Page, field: str, text: str) -> None:
    """In the open form."""
    settle(page)
    box = page.locator(f".st-key-ask_{field} input")
    box.click()
    box.fill(text)
    page.get_by_role("option").filter(has_text=text).first.click()
    settle(page)
    expect(button(page, "today_preview")).to_be_enabled()


def report(page: Page, entry: str) -> None:
    settle(page)
    page.get_by_role("button", name="Report").click()
    page.get_by_role("menuitem", name=entry).click()


def accept(page: Page) -> None:
    button(page, "today_accept").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    settle(page)
