"""Copies of a tab's work in the store, found again through the page's address after a reload."""

import secrets

import streamlit as st
from pydantic import ValidationError

from ddp_core.files.store import Store
from ddp_core.plan import Plan
from ddp_core.ui.work import Work
from ddp_core.validation import InputError

PARAMETER = "draft"


def key() -> str:
    """The name of this session's draft."""
    return st.session_state.setdefault("draft_key", secrets.token_urlsafe(9))


def restore() -> tuple[Work | None, Plan | None]:
    """The work and the plan of the draft that the address names, where they can be read."""
    if not (earlier := st.query_params.get(PARAMETER)):
        return None, None
    try:
        work, plan = (Store().get_draft(name) for name in (earlier, f"{earlier}.plan"))
        return (
            Work.model_validate_json(work) if work else None,
            Plan.model_validate_json(plan) if plan else None,
        )
    except (InputError, OSError) as error:
        st.session_state["draft_trouble"] = str(error)
    except ValidationError:
        pass  # Left by another release; drafts are not a kept format.
    return None, None


def keep_work(work: Work) -> None:
    _keep(key(), work.model_dump_json())


def keep_plan(plan: Plan | None) -> None:
    _keep(f"{key()}.plan", plan.model_dump_json() if plan else "")


def trouble() -> str | None:
    """Why the work in hand would not survive a reload, if it would not."""
    return st.session_state.get("draft_trouble")


def _keep(name: str, text: str) -> None:
    try:
        Store().put_draft(name, text)
    except (InputError, OSError) as error:
        st.session_state["draft_trouble"] = str(error)
    else:
        st.session_state["draft_trouble"] = None
