"""Time and memory as scenarios grow, and a short solve beside a long one."""

import argparse

from benchmarks.cases import everything_on, scattered
from benchmarks.measure import measured
from benchmarks.report import hardware, print_table
from ddp_core import Scenario


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--long", type=float, default=600.0, help="seconds; 0 skips the long solves"
    )
    long_s = parser.parse_args().long
    cases = [
        ("city, everything on", everything_on(), 10, long_s),
        ("100 hospitals, 3 drones", scattered(100, 3), 30, 0),
        ("300 hospitals, 8 drones", scattered(300, 8), 30, long_s),
        ("1,000 hospitals, 20 drones", scattered(1000, 20), 45, long_s),
    ]
    header = ["scenario", "first plan (s)", "solve (s)", "last delivery (s)", "certified gap"]
    header += ["peak (MB)", f"after {long_s:g} s (s)", "excess"]
    print_table(header, (_row(*case) for case in cases))
    print(hardware("numba", "mip"))


def _row(title: str, scenario: Scenario, seconds: float, long_s: float) -> list[str]:
    run = measured(scenario, seconds)
    cells = [f"{run.first_plan_s:.1f}", f"{run.seconds:.0f}", run.value, run.gap]
    longer = measured(scenario, long_s, seed=1) if long_s else None
    beside = [longer.value, run.excess(longer.plan.value)] if longer else ["", ""]
    return [title, *cells, f"{run.peak_mb:.0f}", *beside]


if __name__ == "__main__":
    main()
