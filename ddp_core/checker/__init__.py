"""Replay any plan against its scenario, with arithmetic and geometry apart from the solver's."""

from ddp_core.checker.rules import caveats, check
from ddp_core.checker.violation import Rule, Violation

__all__ = ["Rule", "Violation", "caveats", "check"]
