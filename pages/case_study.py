"""Case study: the thesis's fourteen published plans, each beside a fresh one."""

import streamlit as st

from ddp_core.i18n import N_, _
from ddp_core.ui import shell
from ddp_core.ui.studies import cases

shell.start_page(N_("Case study"))

st.title(_("Case study"), anchor=False)
st.caption(
    _(
        "The scenarios of C. C. C. Faria's thesis (UFRJ, 2020). C1 to C4 are the Central, South, "
        "West and North zones; the others are random draws of 10 or 30 hospitals. Published "
        "figures are as printed there, from at most 2 hours of FICO Xpress. Each fresh plan is "
        "solved now, in at most {seconds} s, under the thesis's rules."
    ).format(seconds=cases.SECONDS)
)
name = cases.choose_case()
buttons = st.container()
solved = cases.solved_cases(name)
with buttons:
    cases.actions(name, solved.get(name))
cases.comparison(name, solved.get(name))

st.header(_("Last delivery in every scenario"))
cases.overview(solved)
