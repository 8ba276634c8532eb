"""The city under either rules, on several seeds, and what CBC adds there to the search alone."""

import argparse
from collections.abc import Iterator
from unittest.mock import patch

from benchmarks.measure import Measure, measured, measured_here
from benchmarks.report import best_known_s, hardware, print_table
from ddp_core import rio
from ddp_core.solver.cbc import CbcFailure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--long", type=float, default=600.0, help="seconds for a try at the proof")
    args = parser.parse_args()
    header = [
        "scenario",
        "seconds",
        "seed",
        "last delivery (s)",
        "over best known",
        "certified gap",
    ]
    header += ["peak (MB)", "search alone: over best known", "certified gap"]
    names = rio.CITY, rio.THESIS_CITY
    print_table(header, (row for name in names for row in _rows(name, args.seeds, args.long)))
    print(hardware("numba", "mip"))


def _rows(name: str, seeds: int, long_s: float) -> Iterator[list[object]]:
    best_s = best_known_s()[name]
    solves = [(seconds, seed) for seconds in (10.0, 45.0) for seed in range(1000, 1000 + seeds)]
    for seconds, seed in solves + [(long_s, 1000)] * bool(long_s):
        run = measured(rio.scenario(name), seconds, seed)
        alone = _search_alone(name, seconds, seed) if seconds == 10 else None
        beside = [alone.excess(best_s), alone.gap] if alone else ["", ""]
        figures = [run.value, run.excess(best_s), run.gap, f"{run.peak_mb:.0f}"]
        yield [name, f"{run.seconds:.0f}", seed, *figures, *beside]


def _search_alone(name: str, seconds: float, seed: int) -> Measure:
    with patch("ddp_core.solver.portfolio.Cbc.program", side_effect=CbcFailure("cbc_missing")):
        return measured_here(rio.scenario(name), seconds, seed)


if __name__ == "__main__":
    main()
