"""Case study: the thesis's fourteen published plans, each beside a fresh one."""

import streamlit as st

from ddp_core.i18n import N_, _
from ddp_core.ui import shell
from ddp_core.ui.studies import cases

shell.start_page(N_("Case study"))

st.title(_("Case study"), anchor=False)
st.caption(
    _(
        "The scenarios of C. C. C. Faria's thesis (UFRJ, 2020). Published figures are as printed "
        "there; each fresh plan is solved now, for at most {seconds} s. The gap is the most that "
        "any other plan could take off the last delivery."
    ).format(seconds=cases.SECONDS)
)
name = cases.choose_case()
buttons = st.container()
solved = cases.solved_cases(name)
with buttons:
    cases.actions(name, solved.get(name))
cases.comparison(name, solved.get(name))

st.subheader(_("Last delivery in every scenario"))
cases.overview(solved)
