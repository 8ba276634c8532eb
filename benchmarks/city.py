"""The whole city on several seeds, and what CBC adds there to the search alone."""

import argparse
import statistics
from collections.abc import Iterator
from contextlib import ExitStack
from unittest.mock import patch

from benchmarks.measure import measured, measured_here
from benchmarks.report import best_known_s, hardware, print_table
from ddp_core import rio

_WITHOUT_CBC = ("recombine", "raise_bound")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    seeds = parser.parse_args().seeds
    print_table(
        ["seconds", "seed", "last delivery (s)", "over best known", "certified gap", "peak (MB)"],
        _by_seed([(10, seed) for seed in range(seeds)] + [(45, 0), (45, 1)]),
    )
    print_table(
        ["10 s", "mean over best known", "worst", "widest certified gap"],
        [_mean_row("search alone", _WITHOUT_CBC, seeds), _mean_row("with CBC", (), seeds)],
    )
    print(hardware("numba", "mip"))


def _by_seed(runs: list[tuple[int, int]]) -> Iterator[list[object]]:
    for seconds, seed in runs:
        run = measured(rio.scenario("city"), seconds, seed)
        excess = run.excess(best_known_s()["city"])
        yield [seconds, seed, run.value, excess, run.gap, f"{run.peak_mb:.0f}"]


def _mean_row(title: str, left_out: tuple[str, ...], seeds: int) -> list[str]:
    with ExitStack() as patches:
        for name in left_out:
            patches.enter_context(patch(f"ddp_core.solver.auto.{name}", return_value=()))
        plans = [measured_here(rio.scenario("city"), 10, seed).plan for seed in range(seeds)]
    excess = [(plan.value or float("inf")) / best_known_s()["city"] - 1 for plan in plans]
    widest = max(plan.gap or 0.0 for plan in plans)
    return [title, f"{statistics.mean(excess):+.2%}", f"{max(excess):+.2%}", f"{widest:.1%}"]


if __name__ == "__main__":
    main()
