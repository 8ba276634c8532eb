"""How long method auto takes to prove the published scenarios, and random ones like them."""

import argparse
import random
import statistics

from benchmarks.measure import measured_here
from benchmarks.report import best_known_s, hardware, print_table
from ddp_core import Scenario, rio

_FIRST_SEED = 3000  # tuning uses those below


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600.0, help="for a published scenario")
    parser.add_argument("--random-seconds", type=float, default=30.0, help="for a random one")
    args = parser.parse_args()
    names = [name for name in rio.scenario_members() if name != "city"]
    header = ["scenario", "hospitals", "last delivery (s)", "over best known", "status", "took (s)"]
    print_table(
        [*header, "least cost", "status", "took (s)"], (_row(n, args.seconds) for n in names)
    )
    print_table(
        ["random hospitals", "scenarios", "proven", "median (s)", "slowest (s)", "widest gap"],
        (_random_row(size, count, args.random_seconds) for size, count in ((15, 60), (30, 16))),
    )
    print(hardware("numba", "mip"))


def _row(name: str, seconds: float) -> list[object]:
    scenario = rio.scenario(name)
    quickest = measured_here(scenario, seconds)
    cheapest = measured_here(scenario.replace(objective="cost"), seconds)
    return [
        *(name, len(scenario.hospitals), quickest.value, quickest.excess(best_known_s()[name])),
        *(quickest.gap, f"{quickest.seconds:.1f}"),
        *(cheapest.value.removesuffix(".0"), cheapest.gap, f"{cheapest.seconds:.1f}"),
    ]


def _random_row(size: int, count: int, seconds: float) -> list[object]:
    seeds = range(_FIRST_SEED, _FIRST_SEED + count)
    runs = [measured_here(random_scenario(size, seed), seconds) for seed in seeds]
    times_s = [run.seconds for run in runs]
    proven = sum(run.plan.status in ("optimal", "infeasible") for run in runs)
    widest = max(run.plan.gap or 0.0 for run in runs)
    spread = (f"{each:.1f}" for each in (statistics.median(times_s), max(times_s)))
    return [size, count, proven, *spread, f"{widest:.1%}"]


def random_scenario(size: int, seed: int) -> Scenario:
    """Some of Rio's hospitals, with either objective, either sizing and a random fleet."""
    chance = random.Random(seed)
    scenario = Scenario(
        hospitals=tuple(chance.sample(rio.hospitals(), size)),
        objective=chance.choice(["time", "time", "cost"]),
        battery_sizing=chance.choice(["tiers", "continuous"]),
    )
    return scenario.with_fleet(
        count=chance.randint(1, 8),
        speed_mps=chance.choice([18, 25, 35]),
        stop_s=chance.choice([30, 120, 300]),
        turnaround_s=chance.choice([120, 900, 1500]),
        capacity_kg=chance.choice([14, 18, 30]),
    )


if __name__ == "__main__":
    main()
