"""Which jobs go on and which are stopped, as tabs open and close."""

from types import SimpleNamespace

import pytest

from ddp_core.ui.jobs import tabs


class FakeJob:
    running = True

    def stop(self):
        self.running = False


class FakeSolve:
    def __init__(self):
        self.job, self.left_in = FakeJob(), []

    def for_new_tab(self):
        return self

    def leave_in(self, draft):
        self.left_in.append(draft)


class Browser:
    """Each tab is a session, whose draft has the same name."""

    def __init__(self, monkeypatch):
        self.now, self.open, self.name = 0.0, set(), ""
        self.st = SimpleNamespace()
        for name, fake in {
            "st": self.st,
            "time": SimpleNamespace(monotonic=lambda: self.now),
            "drafts": SimpleNamespace(key=lambda: self.name, PARAMETER="draft"),
            "get_script_run_ctx": lambda: SimpleNamespace(session_id=self.name),
            "_tabs": {},
            "_start_patrol": lambda: None,
        }.items():
            monkeypatch.setattr(tabs, name, fake)
        monkeypatch.setattr(tabs._Tab, "is_open", lambda tab: tab.session_id in self.open)

    def visit(self, name, address=""):
        self.name, self.st.session_state, self.st.query_params = name, {}, {"draft": address}
        self.open.add(name)
        tabs.enter()
        tabs.patrol()
        return self.st.session_state.get("solve")

    def wait(self, seconds):
        self.now += seconds
        tabs.patrol()


@pytest.fixture
def browser(monkeypatch):
    # Holds off the patrol that other tests have started.
    with tabs._lock:
        yield Browser(monkeypatch)
        monkeypatch.undo()


@pytest.fixture
def solve(browser):
    browser.visit("first")
    tabs.follow("solve", started := FakeSolve())
    return started


def test_a_reload_takes_the_job_over_and_a_stranger_does_not(browser, solve):
    browser.open.clear()
    browser.wait(tabs.UNWATCHED_S - 1)
    assert browser.visit("stranger", "unknown") is None
    assert browser.visit("second", "first") is solve
    browser.wait(10 * tabs.UNWATCHED_S)
    assert solve.job.running


def test_an_unwatched_job_stops_is_left_in_the_draft_once_and_is_forgotten(browser, solve):
    browser.open.clear()
    browser.wait(tabs.UNWATCHED_S + 1)
    browser.wait(1)
    assert (solve.job.running, solve.left_in) == (False, ["first"])
    browser.wait(tabs.KEPT_S)
    assert browser.visit("late", "first") is None


@pytest.mark.parametrize("duplicated", [True, False])
def test_letting_go_stops_the_job_unless_another_open_tab_has_it(browser, solve, duplicated):
    if not duplicated:
        browser.open.clear()
    browser.visit("second", "first")
    tabs.follow("solve", None)
    assert "solve" not in browser.st.session_state
    assert solve.job.running == duplicated
