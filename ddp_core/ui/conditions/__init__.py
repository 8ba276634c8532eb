"""The flight conditions on the Plan page: a compact panel and the dialogs that it opens."""

from ddp_core.ui.conditions.panel import conditions_panel

__all__ = ["conditions_panel"]
