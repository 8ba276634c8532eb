"""How long a solve goes on past its limit, after ``stop``, and after Ctrl-C in ``ddp solve``."""

import argparse
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.cases import scattered
from benchmarks.report import hardware, print_table
from ddp_core import Scenario, rio, solve
from ddp_core.cli import INTERRUPTED
from ddp_core.solver.warmup import compile_kernels

_AMPLE_S = 600.0


def small_drones(seed: int) -> Scenario:
    """Drones that lift a bag or two, so that 20 to 60 trips, many alike, are shared among a few."""
    chance = random.Random(seed)
    near = [h for h in rio.scenario("thesis-city").hospitals if h.lon > -43.3]
    load_kg, sites = chance.choice([0.5, 1.0]), chance.choice([4, 8, 16, 24])
    hospitals = [
        hospital.replace(
            demand_kg=0.5 * chance.randint(1, int(160 * load_kg) // sites), cleared=True
        )
        for hospital in chance.sample(near, sites)
    ]
    drone = {
        "count": chance.choice([2, 3, 4, 6, 9]),
        "speed_mps": 20,
        "stop_s": 60,
        "container_kg": 0.5,
        "capacity_kg": 1 + load_kg,
        "alpha_kw_per_kg": 0,
        "beta_kw": 0.5,
        "batteries": [{"mass_kg": 1, "energy_kj": 1200, "price": 0}],
    }
    return Scenario.from_dict(
        {
            "hospitals": hospitals,
            "fleet": [drone],
            "budget": None,
            "horizon_s": None,
            "allow_unserved": chance.choice([True, "unreachable"]),
        }
    )


def _light_orders(count: int) -> Scenario:
    """One drone could carry them all, so trips are as long as they can be."""
    scenario = scattered(count, 2).replace(battery_sizing="continuous")
    light = [hospital.replace(demand_kg=0.005) for hospital in scenario.hospitals]
    return scenario.replace(hospitals=light).with_fleet(energy_density_kj_per_kg=1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=5.0, help="the limit, and when to stop")
    parser.add_argument("--fleets", type=int, default=12, help="of small drones")
    parser.add_argument("--orders", type=int, default=1000, help="in the large cases")
    args = parser.parse_args()
    compile_kernels()
    many = f"{args.orders:,}"
    cases = [
        (f"small drones, worst of {args.fleets}", [*map(small_drones, range(args.fleets))]),
        (f"{many} orders, 100 drones", [scattered(args.orders, 100)]),
        (f"{many} orders, 1 drone", [scattered(args.orders, 1)]),
        (f"{many} light orders, 2 drones", [_light_orders(args.orders)]),
    ]
    header = ["scenario", "past the limit (s)", "after stop (s)", "after Ctrl-C (s)"]
    ways = (_past_the_limit_s, _after_stop_s, _after_interrupt_s)
    rows = ([title, *(_worst(way, each, args.seconds) for way in ways)] for title, each in cases)
    print_table(header, rows)
    print(hardware("numba", "mip"))


def _worst(
    way: Callable[[Scenario, float], float], scenarios: Sequence[Scenario], seconds: float
) -> str:
    """A solve that is proven in time has no overshoot to measure."""
    worst_s = max(way(scenario, seconds) for scenario in scenarios)
    return f"{worst_s:.2f}" if worst_s >= 0 else "ended before"


def _past_the_limit_s(scenario: Scenario, seconds: float) -> float:
    began = time.monotonic()
    solve(scenario, seconds=seconds)
    return time.monotonic() - began - seconds


def _after_stop_s(scenario: Scenario, seconds: float) -> float:
    stop, began = threading.Event(), time.monotonic()
    timer = threading.Timer(seconds, stop.set)
    timer.start()
    solve(scenario, seconds=_AMPLE_S, stop=stop)
    timer.cancel()
    return time.monotonic() - began - seconds


def _after_interrupt_s(scenario: Scenario, seconds: float) -> float:
    """Until the process has ended. The wait starts with the progress bar."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "scenario.json")).write_text(scenario.model_dump_json(), "utf-8")
        command = [
            sys.executable,
            "-m",
            "ddp_core.cli",
            "solve",
            str(path),
            f"--seconds={_AMPLE_S}",
        ]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as ddp:
            assert ddp.stderr
            while ddp.stderr.read(1) not in (b"%", b""):
                pass
            due = time.monotonic() + seconds
            try:
                ddp.communicate(timeout=seconds)
            except subprocess.TimeoutExpired:
                ddp.send_signal(signal.SIGINT)
                ddp.communicate()
        # The signal may meet a command that is already ending.
        if ddp.returncode not in (0, INTERRUPTED, -signal.SIGINT):
            raise RuntimeError(f"ddp solve ended with status {ddp.returncode}")
        return time.monotonic() - due


if __name__ == "__main__":
    main()
