"""Download a plan in any format, or save it under a name."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from ddp_core.files.exports import EXPORTS
from ddp_core.files.store import MAX_NAME_LENGTH, NameTaken, Store
from ddp_core.i18n import _, language, using_language
from ddp_core.plan import Plan
from ddp_core.ui.text import plain
from ddp_core.validation import InputError


def plan_actions(plan: Plan) -> None:
    """The routes CSV, the other downloads and Save, in a row."""
    with st.container(horizontal=True):
        plan_downloads(plan)
        if st.button(_("Save"), icon=":material/save:", key="save_plan"):
            st.dialog(_("Save this plan"))(_ask_name)(plan, language())


def plan_downloads(plan: Plan) -> None:
    _export_button("csv", plan)
    with st.popover(_("More downloads"), icon=":material/download:"):
        for key in EXPORTS:
            if key != "csv":
                _export_button(key, plan, width="stretch")
        scenario_button(lambda: plan.scenario.to_json().encode(), "download_scenario")


def _export_button(key: str, plan: Plan, width: str = "content") -> None:
    export = EXPORTS[key]
    write = partial(export.write, plan)
    download_button(_(export.label), write, export.file_name, export.mime, f"download_{key}", width)


def scenario_button(write: Callable[[], bytes], key: str) -> None:
    download_button(_("Scenario file"), write, "scenario.json", "application/json", key, "stretch")


def download_button(
    label: str, write: Callable[[], bytes], file_name: str, mime: str, key: str, width: str
) -> None:
    """A button whose file is built on the click, in this tab's language."""
    code = language()

    def contents() -> bytes:
        # Streamlit calls this on another thread, which has no language of its own.
        with using_language(code):
            return write()

    st.download_button(
        label,
        contents,
        file_name,
        mime,
        key=key,
        on_click="ignore",
        icon=":material/download:",
        width="stretch" if width == "stretch" else "content",
    )


def _ask_name(plan: Plan, code: str) -> None:
    # A dialog reruns alone, without the page's set-up call.
    with using_language(code):
        with st.form("save_plan_form", border=False):
            suggestion = plan.scenario.name[:MAX_NAME_LENGTH]
            name = st.text_input(_("Name"), suggestion, max_chars=MAX_NAME_LENGTH)
            submitted = st.form_submit_button(_("Save plan"), type="primary")
        replace = bool(st.session_state.get("replace_saved_plan"))
        if submitted or replace:
            _save(name, plan, replace)


def _save(name: str, plan: Plan, replace: bool) -> None:
    try:
        name = Store().save(name, plan, replace=replace)
    except NameTaken as error:
        st.warning(plain(str(error)))
        st.button(_("Replace it"), key="replace_saved_plan")
    except InputError as error:
        st.error(plain(str(error)))
    else:
        st.toast(plain(_("Saved as “{name}”.").format(name=name)), icon=":material/check:")
        st.rerun()
