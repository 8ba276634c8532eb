"""A plan in plain words, in the current language: how good it is, what shapes it, why none."""

from ddp_core.findings.causes import describe, hospitals_ruled_out, reasons, unserved_reasons
from ddp_core.findings.costs import cost_parts
from ddp_core.findings.remarks import notes, quality, study_warning

__all__ = [
    "cost_parts",
    "describe",
    "hospitals_ruled_out",
    "notes",
    "quality",
    "reasons",
    "study_warning",
    "unserved_reasons",
]
