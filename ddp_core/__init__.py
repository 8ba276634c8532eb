"""Plan blood-delivery drone routes. Only the names in ``__all__`` are public."""

from ddp_core.plan import Plan
from ddp_core.scenario import Scenario
from ddp_core.validation import InputError

__all__ = ["InputError", "Plan", "Scenario"]
