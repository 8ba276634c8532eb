"""What-if results as CSV. Headers are the same in every language, for scripts to read."""

from collections.abc import Iterable

from ddp_core.files.safe_csv import csv_bytes
from ddp_core.plan import Plan
from ddp_core.whatif import compare
from ddp_core.whatif.sweep import SweepPoint


def sweep_csv(key: str, points: Iterable[SweepPoint], brazilian: bool = False) -> bytes:
    header = [key, "status", "last_delivery_s", "cost", "lower_bound", "gap_pct", "drones", "trips"]
    rows = (
        [point.value, point.status, *_figures(point.plan), " ".join(point.reasons)]
        for point in sorted(points, key=lambda point: point.value)
    )
    return csv_bytes([*header, "reason"], rows, brazilian)


def frontier_csv(plans: Iterable[Plan], brazilian: bool = False) -> bytes:
    rows = ([plan.last_delivery_s, plan.cost, len(plan.drones), len(plan.trips)] for plan in plans)
    return csv_bytes(["last_delivery_s", "cost", "drones", "trips"], rows, brazilian)


def comparison_csv(first: Plan, second: Plan, brazilian: bool = False) -> bytes:
    """A row for each input that differs, each figure, and each hospital's delivery."""
    rows: list[list[object]] = [
        ["input", None, *difference, None]
        for difference in compare.input_differences(first.scenario, second.scenario)
    ]
    rows += (
        ["figure", None, each.key, each.first, each.second, round(each.second - each.first, 3)]
        for each in compare.measures(first, second)
    )
    rows += (
        ["delivery_s", each.hospital.id, each.hospital.label, *each[1:], each.later_by_s]
        for each in compare.shifts(first, second)
    )
    return csv_bytes(["kind", "id", "name", "first", "second", "change"], rows, brazilian)


def _figures(plan: Plan | None) -> list[float | None]:
    if plan is None or not plan.trips:
        return [None] * 6
    gap_pct = None if plan.gap is None else round(100 * plan.gap, 3)
    counts = len(plan.drones), len(plan.trips)
    return [plan.last_delivery_s, plan.cost, plan.lower_bound, gap_pct, *counts]
