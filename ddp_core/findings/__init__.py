"""A plan in plain words, in the current language: how good it is, what shapes it, why none."""

from ddp_core.findings.causes import (
    Cause,
    by_cause,
    describe,
    hospitals_ruled_out,
    reasons,
    unserved_causes,
    unserved_reasons,
)
from ddp_core.findings.costs import cost_parts
from ddp_core.findings.remarks import notes, quality, study_warning, terms_of_haste

__all__ = [
    "Cause",
    "by_cause",
    "cost_parts",
    "describe",
    "hospitals_ruled_out",
    "notes",
    "quality",
    "reasons",
    "study_warning",
    "terms_of_haste",
    "unserved_causes",
    "unserved_reasons",
]
