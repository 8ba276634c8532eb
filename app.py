"""The Plan page, and the dashboard's entry point: `streamlit run app.py`."""

from ddp_core.i18n import N_
from ddp_core.ui.shell import start_page

start_page(N_("Plan"))
