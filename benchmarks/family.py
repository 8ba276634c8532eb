"""A seeded family of fleets over Rio: how good the plan is, and how small its certified gap."""

import argparse
import random
import statistics
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.days import timed_around
from benchmarks.measure import measured_here
from benchmarks.report import hardware, print_table
from ddp_core import Scenario, rio, solve
from ddp_core.deliveries import deliveries
from ddp_core.rule_sets import under_thesis_rules

KINDS = ("plain", "plain", "deadlines", "orders")
_OUTLINE_ITERATIONS = 30_000
_DEADLINE_SHARE = 0.2
_TIGHT_SEEDS = 6


class _Row(NamedTuple):
    kind: str
    excess: float
    gap: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-seed", type=int, default=7000, help="tuning uses seeds below 7000")
    parser.add_argument("--count", type=int, default=40)
    parser.add_argument("--long", type=float, default=120.0, help="seconds for the reference")
    args = parser.parse_args()
    rows: list[_Row] = []
    header = ["seed", "kind", "hospitals", "drones", "turnaround (s)", "best known (s)"]
    seeds = range(args.first_seed, args.first_seed + args.count)
    print_table([*header, "excess in 10 s", "gap in 30 s"], _lines(seeds, args.long, rows))
    header = ["kind", "scenarios", "median excess", "worst", "median gap", "worst"]
    kinds = dict.fromkeys(row.kind for row in rows)
    print_table(header, (_summary([row for row in rows if row.kind == kind]) for kind in kinds))
    header = ["63 hospitals, 4 drones: last deliveries in 10 s", "gap in 30 s"]
    print_table(header, [_tight_row()])
    print(hardware("numba", "mip"))


def member(seed: int) -> Scenario:
    """Deadlines and windows are set around a rough plan, so that some plan meets them."""
    rng, kind = random.Random(f"family/{seed}"), KINDS[seed % len(KINDS)]
    plain = plain_member(rng, rng.randint(40, 63))
    hospitals = plain.hospitals
    if kind == "plain":
        return plain
    outline = solve(plain.replace(objective="cost", horizon_s=_roomy_s(plain)), iterations=2000)
    if kind == "orders":
        day = timed_around(rng, outline, len(hospitals) + rng.randint(0, 30))[0]
        return day.replace(objective="time", horizon_s=None)
    due_s = {
        each.order.hospital: int(each.stop.time_s) + rng.randint(1, 900)
        for each in deliveries(outline)
        if rng.random() < _DEADLINE_SHARE
    }
    return plain.replace(hospitals=[h.replace(deliver_by_s=due_s.get(h.id)) for h in hospitals])


def plain_member(rng: random.Random, size: int) -> Scenario:
    hospitals = tuple(rng.sample(rio.hospitals(), size))
    return under_thesis_rules(
        Scenario(hospitals=hospitals, budget=None, horizon_s=None)
    ).with_fleet(
        count=rng.randint(1, 10),
        speed_mps=rng.randint(22, 33),
        stop_s=rng.randint(30, 300),
        turnaround_s=rng.randint(0, 2400),
    )


def _roomy_s(plain: Scenario) -> int:
    """A cheap plan within this horizon is unlike the quickest, so its times bind."""
    return int(1.15 * (solve(plain, iterations=_OUTLINE_ITERATIONS).value or 0))


def _lines(seeds: range, long_s: float, rows: list[_Row]) -> Iterator[list[object]]:
    for seed in seeds:
        scenario, kind = member(seed), KINDS[seed % len(KINDS)]
        runs = [measured_here(scenario, 10.0)]
        for seconds, other_seed in [(30.0, 1), *[(long_s, 2)] * bool(long_s)]:
            is_proven = runs[-1].plan.status == "optimal"
            runs.append(runs[-1] if is_proven else measured_here(scenario, seconds, other_seed))
        values = [run.plan.value or float("inf") for run in runs]
        gap, entry = runs[1].plan.gap, scenario.fleet[0]
        rows.append(_Row(kind, values[0] / min(values) - 1, 1.0 if gap is None else gap))
        yield [
            *(seed, kind, len(scenario.hospitals), entry.count, f"{entry.turnaround_s:,.0f}"),
            *(f"{min(values):,.1f}", runs[0].excess(min(values)), runs[1].gap),
        ]


def _tight_row() -> list[object]:
    """Nine trips are best here, and are hard to pack."""
    scenario = under_thesis_rules(
        Scenario(hospitals=rio.hospitals(), budget=None, horizon_s=None)
    ).with_fleet(count=4, speed_mps=28, stop_s=180, turnaround_s=1500)
    values = (measured_here(scenario, 10.0, seed).value for seed in range(_TIGHT_SEEDS))
    return ["; ".join(values), measured_here(scenario, 30.0).gap]


def _summary(rows: list[_Row]) -> list[object]:
    excesses, gaps = [row.excess for row in rows], [row.gap for row in rows]
    return [
        *(rows[0].kind, len(rows), f"{statistics.median(excesses):+.2%}", f"{max(excesses):+.2%}"),
        *(f"{statistics.median(gaps):.1%}", f"{max(gaps):.1%}"),
    ]


if __name__ == "__main__":
    main()
