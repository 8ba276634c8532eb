"""How to solve: the time allowed, the method, and the thesis's model as a file."""

from functools import partial

import streamlit as st

from ddp_core.i18n import _
from ddp_core.solver import arc
from ddp_core.ui import workspace
from ddp_core.ui.history import LONGEST_SECONDS
from ddp_core.ui.inputs import Inputs
from ddp_core.ui.planning import solving
from ddp_core.ui.text import plain
from ddp_core.ui.widgets import localized, synced

_SECONDS = (3, 5, 10, 20, 30, 45, 60, 120, 300, LONGEST_SECONDS)


def solver_settings(inputs: Inputs) -> None:
    synced(
        st.select_slider,
        _("Search time (s)"),
        solving.seconds(),
        lambda seconds: workspace.update_solver(seconds=seconds),
        key="solve_time",
        options=_SECONDS,
        help=_("The longest that planning takes. It ends sooner once the plan is proven best."),
    )
    methods = {
        "auto": _("Automatic (recommended)"),
        "milp": _("The thesis's model, from a first plan"),
        "milp_cold": _("The thesis's model, from scratch"),
    }
    synced(
        st.radio,
        _("Method"),
        solving.method(),
        lambda chosen: workspace.update_solver(method=chosen),
        key="solve_method",
        options=list(methods),
        format_func=methods.get,
        captions=[
            _("A fast search, proven by the python-mip model in trip form, on CBC."),
            _("The python-mip model on CBC, as printed in the thesis. Far slower."),
            _("The same, with no plan to start from. It may find none."),
        ],
        help=_(
            "Both models are mixed-integer linear programs (MILP). The trip form chooses among "
            "whole trips, and the thesis's among single legs. Solvers call starting from a plan a "
            "warm start, and from scratch a cold one."
        ),
    )
    if solving.method() != "auto" and not obstacle(inputs):
        for kind in ("lp", "mps"):
            st.download_button(
                _("Model as {kind} file").format(kind=kind.upper()),
                localized(partial(arc.model_file, inputs.scenario(), kind)),
                f"ddp.{kind}",
                "text/plain",
                on_click="ignore",
                icon=":material/download:",
                width="stretch",
            )


def obstacle(inputs: Inputs) -> str | None:
    """Why these inputs cannot be planned by the chosen method, if it cannot."""
    if problem := inputs.problem():
        return problem
    return None if solving.method() == "auto" else arc.refusal(inputs.scenario())


def size_warning(inputs: Inputs) -> None:
    if solving.method() != "auto" and (warning := arc.size_warning(inputs.scenario())):
        st.warning(plain(warning), icon=":material/warning:")
