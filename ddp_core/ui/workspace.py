"""This tab's inputs and the plan it shows. Every page reads and changes them here."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st
from pydantic import BaseModel

from ddp_core import rio
from ddp_core.plan import Plan
from ddp_core.scenario import Scenario
from ddp_core.ui import drafts
from ddp_core.ui.inputs import Inputs
from ddp_core.validation import Record


class Snapshot(Record):
    """All that opening something else would lose."""

    inputs: Inputs
    plan: Plan | None
    last_good_plan: Plan | None


# What a tab holds, by its key in the session and in the draft.
_PARTS: dict[str, type[BaseModel]] = {
    "inputs": Inputs,
    "plan": Plan,
    "last_good_plan": Plan,
    "replaced": Snapshot,
}


def current() -> Inputs:
    if "inputs" not in st.session_state:
        # A new session starts from the draft in its address but never writes to it:
        # a duplicated tab has the same address.
        restored = {part: drafts.restore(part, kind) for part, kind in _PARTS.items()}
        st.session_state.update(restored, inputs=restored["inputs"] or Inputs.initial())
        for part, value in restored.items():
            if value:
                drafts.keep(part, value)
    return st.session_state["inputs"]


def plan() -> Plan | None:
    """The plan shown, which may be out of date."""
    return _held("plan")


def is_out_of_date(shown: Plan) -> bool:
    # Where nothing could be left out, "no plan" does not answer what the dashboard asks.
    too_strict = not (shown.found or shown.scenario.allow_unserved)
    return too_strict or not current().asks(shown.scenario)


def last_good_plan() -> Plan | None:
    """While the result shown is no plan, the plan that it took the place of."""
    return _held("last_good_plan")


def update(**changes: Any) -> None:
    """Change fields of the inputs. A wrong value raises InputError and changes nothing."""
    _hold("inputs", current().changed(**changes))


def update_fleet(**changes: Any) -> None:
    """Make the same change to every fleet entry."""
    update(fleet=[entry.replace(**changes) for entry in current().fleet])


def show_plan(shown: Plan | None) -> None:
    earlier = plan()
    if shown is None or shown.found:
        _hold("last_good_plan", None)
    elif earlier and earlier.trips:
        _hold("last_good_plan", earlier)
    _hold("plan", shown)


def leave_plan(draft: str, found: Plan) -> None:
    """Give a closed tab's draft a plan that was found. Needs no session."""
    drafts.put(draft, "plan", found)
    drafts.put(draft, "last_good_plan", None)


def open_inputs(inputs: Inputs, shown: Plan | None = None) -> None:
    """Put these in the place of the present inputs and plan, which ``undo`` brings back."""
    with undoable():
        _open(inputs, shown, None)


def open_scenario(scenario: Scenario, shown: Plan | None = None) -> None:
    """Work on ``scenario``, within the present list or Rio's if one holds its hospitals."""
    # Looking through several plans in a row must not push out the work that came before them.
    older = _held("replaced") if _is_as_left("opened_scenario") else None
    open_inputs(Inputs.of(scenario, current().hospitals, rio.hospitals()), shown)
    st.session_state["opened_scenario"] = _snapshot()
    if older:
        _hold("replaced", older)


def open_plan(opened: Plan) -> None:
    open_scenario(opened.scenario, opened)


def adopt_remedy(asked: Scenario, remedy: Plan) -> None:
    """Change the inputs, which ask ``asked``, as the remedy did, and show its plan."""
    with undoable():
        update(**current().changes_between(asked, remedy.scenario))
        show_plan(remedy)


def openings() -> int:
    """How many scenarios and plans this tab has opened."""
    return st.session_state.get("openings", 0)


@contextmanager
def undoable() -> Iterator[None]:
    """Around a change that sweeps work away, so that ``undo`` can bring it back."""
    before = _snapshot()
    yield
    if (after := _snapshot()) != before:
        st.session_state["replacement"] = after
        _hold("replaced", before)


def can_undo() -> bool:
    return _held("replaced") is not None


def undo() -> None:
    """Bring back the replaced work. Work done since can be brought back in its turn."""
    if replaced := _held("replaced"):
        _hold("replaced", None if _is_as_left("replacement") else _snapshot())
        _open(replaced.inputs, replaced.plan, replaced.last_good_plan)
        st.session_state.update(replacement=None, opened_scenario=None)


def forget_replaced() -> None:
    _hold("replaced", None)


def _open(inputs: Inputs, shown: Plan | None, last_good: Plan | None) -> None:
    _hold("inputs", inputs)
    _hold("plan", shown)
    _hold("last_good_plan", last_good)
    # Tells the Plan page to frame the new inputs and to let go of a solve of the old.
    st.session_state["openings"] = openings() + 1


def _snapshot() -> Snapshot:
    return Snapshot.model_construct(inputs=current(), plan=plan(), last_good_plan=last_good_plan())


def _is_as_left(snapshot_key: str) -> bool:
    return st.session_state.get(snapshot_key) == _snapshot()


def _held(part: str) -> Any:
    current()
    return st.session_state.get(part)


def _hold(part: str, value: BaseModel | None) -> None:
    # An equal plan still takes the place of the old one: a solve knows its own by identity.
    if value is not _held(part) and (part != "inputs" or value != current()):
        st.session_state[part] = value
        drafts.keep(part, value)
