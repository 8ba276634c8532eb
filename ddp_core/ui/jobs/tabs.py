"""Which browser tabs follow which jobs.

A reload starts a new Streamlit session, so jobs are held here, under the name of the tab's draft.
A job that no open tab follows is stopped.
"""

import logging
import threading
import time
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from ddp_core.ui import drafts
from ddp_core.ui.jobs.job import Job

# Long enough for a reload, or for a dropped connection to come back.
UNWATCHED_S = 30.0
# How long a closed tab's results can be found again through its address.
KEPT_S = 3600.0
_PATROL_S = 1.0

_log = logging.getLogger(__name__)


class Followed(Protocol):
    """A job, with what a page needs to show it."""

    @property
    def job(self) -> Job: ...

    def for_new_tab(self) -> "Followed | None":
        """What a reloaded or duplicated tab takes over, if anything."""

    def leave_in(self, draft: str) -> None:
        """The job has ended and the tab is closed: keep what its draft can hold."""


@dataclass
class _Tab:
    session_id: str
    followed: dict[str, Followed]
    seen_at: float = field(default_factory=time.monotonic)
    left_in_draft: set[Job] = field(default_factory=set)

    def is_open(self) -> bool:
        return not runtime.exists() or runtime.get_instance().is_active_session(self.session_id)


_tabs: dict[str, _Tab] = {}
_lock = threading.RLock()


def enter() -> None:
    """A new session takes over the jobs of the draft in its address."""
    with _lock:
        if drafts.key() in _tabs:
            return
        earlier = _tabs.get(st.query_params.get(drafts.PARAMETER, ""))
        offered = earlier.followed if earlier else {}
        taken = {name: new for name, old in offered.items() if (new := old.for_new_tab())}
        st.session_state.update(taken)
        context = get_script_run_ctx()
        _tabs[drafts.key()] = _Tab(context.session_id if context else "", taken)
        _start_patrol()


def follow(name: str, new: Followed | None) -> None:
    """Put ``new`` in the session under ``name``. The job there stops, unless another tab has it."""
    with _lock:
        enter()
        tab = _tabs[drafts.key()]
        old = tab.followed.pop(name, None)
        if new:
            st.session_state[name] = tab.followed[name] = new
        elif old:
            del st.session_state[name]
        if old and not any(each.is_open() for each in _followers(old.job)):
            old.job.stop()


def patrol() -> None:
    """Stop the jobs that nobody watches, keep their results, and forget tabs closed long ago."""
    now, ended = time.monotonic(), []
    with _lock:
        closed = {draft: tab for draft, tab in _tabs.items() if not tab.is_open()}
        for draft in _tabs.keys() - closed.keys():
            _tabs[draft].seen_at = now
        watched = {
            each.job
            for tab in _tabs.values()
            if tab.seen_at + UNWATCHED_S >= now
            for each in tab.followed.values()
        }
        for draft, tab in closed.items():
            for each in tab.followed.values():
                if each.job not in watched:
                    each.job.stop()
                if not each.job.running and each.job not in tab.left_in_draft:
                    tab.left_in_draft.add(each.job)
                    ended.append((each, draft))
            if tab.seen_at + KEPT_S < now and tab.left_in_draft >= _jobs_of(tab):
                del _tabs[draft]
    for each, draft in ended:
        each.leave_in(draft)


def _jobs_of(tab: _Tab) -> set[Job]:
    return {each.job for each in tab.followed.values()}


def _followers(job: Job) -> list[_Tab]:
    return [tab for tab in _tabs.values() if job in _jobs_of(tab)]


@cache
def _start_patrol() -> None:
    def keep_patrolling() -> None:
        while True:
            time.sleep(_PATROL_S)
            try:
                patrol()
            except Exception:
                _log.exception("A closed tab's result could not be kept")

    threading.Thread(target=keep_patrolling, name="patrol", daemon=True).start()
