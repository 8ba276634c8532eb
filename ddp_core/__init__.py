"""Plan blood-delivery drone routes. Only the names in ``__all__`` are public."""

from ddp_core.checker import check
from ddp_core.files.formats import load_plan, load_scenario
from ddp_core.plan import Plan
from ddp_core.scenario import Scenario
from ddp_core.solver.api import solve
from ddp_core.validation import InputError
from ddp_core.whatif.sweep import SweepPoint, sweep

__all__ = [
    "InputError",
    "Plan",
    "Scenario",
    "SweepPoint",
    "check",
    "load_plan",
    "load_scenario",
    "solve",
    "sweep",
]
