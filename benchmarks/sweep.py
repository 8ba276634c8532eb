"""Sweeps of the number of drones, each point beside a long solve of its own."""

import argparse
import time

from benchmarks.report import hardware, print_table
from ddp_core import Plan, Scenario, rio
from ddp_core.solver.api import solve
from ddp_core.solver.warmup import compile_kernels
from ddp_core.whatif.sweep import sweep


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10.0, help="for each point of a sweep")
    parser.add_argument("--alone", type=float, default=60.0, help="seconds for each long solve")
    args = parser.parse_args()
    compile_kernels()
    _measure("C1", rio.scenario("C1"), 4, args)
    _measure("The city, with no budget", rio.scenario("thesis-city").replace(budget=None), 8, args)
    print(hardware("numba", "mip"))


def _measure(title: str, scenario: Scenario, drones: int, args: argparse.Namespace) -> None:
    started = time.perf_counter()
    points = list(sweep(scenario, "count", range(1, drones + 1), seconds=args.seconds))
    print(f"{title}, 1 to {drones} drones: the sweep took {time.perf_counter() - started:.1f} s.\n")
    print_table(
        ["drones", "status", "in the sweep (s)", f"alone for {args.alone:g} s (s)", "excess"],
        ([point.value, *_cells(point.plan, args.alone)] for point in points if point.plan),
    )


def _cells(plan: Plan, alone_s: float) -> list[str]:
    swept, alone = plan.last_delivery_s, solve(plan.scenario, seconds=alone_s).last_delivery_s
    finishes = (f"{each:,.1f}" if each else "no plan" for each in (swept, alone))
    return [plan.status, *finishes, f"{swept / alone - 1:+z.2%}" if swept and alone else ""]


if __name__ == "__main__":
    main()
