"""Both methods and the peers on the built-in scenarios, with equal time. ``make bench`` runs it."""

import argparse

from benchmarks.peers.driver import PEERS, solve_with
from benchmarks.report import best_known_s, hardware, print_table
from ddp_core import Plan, Scenario, rio
from ddp_core.checker import check
from ddp_core.solver.api import solve
from ddp_core.solver.warmup import compile_kernels

SOLVERS = ("auto", "milp", *PEERS)


def main() -> None:
    names = list(rio.scenario_members())
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10.0, help="for each solver and scenario")
    parser.add_argument("--scenarios", nargs="+", choices=names, default=names, metavar="NAME")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    compile_kernels()
    print(f"Last delivery in seconds, and its excess over the best known; {args.seconds:g} s each.")
    print()
    header = ["scenario", "hospitals", "best known", *args.solvers]
    print_table(header, (_row(name, args) for name in args.scenarios))
    print(hardware("numba", "mip", "pyvrp", "ortools"))


def _row(name: str, args: argparse.Namespace) -> list[object]:
    scenario, best_s = rio.scenario(name), best_known_s()[name]
    plans = (_plan(solver, scenario, args.seconds, args.seed) for solver in args.solvers)
    return [name, len(scenario.hospitals), f"{best_s:,.1f}", *(_cell(p, best_s) for p in plans)]


def _plan(solver: str, scenario: Scenario, seconds: float, seed: int) -> Plan | None:
    if solver in PEERS:
        return solve_with(solver, scenario, seconds, seed)
    return solve(scenario, method=solver, seconds=seconds, seed=seed)


def _cell(plan: Plan | None, best_s: float) -> str:
    if plan is None or plan.last_delivery_s is None:
        return "no plan"
    if violations := check(plan):
        return f"breaks {violations[0].rule}"
    proof = ", proven" if plan.status == "optimal" else ""
    return f"{plan.last_delivery_s:,.1f} ({plan.last_delivery_s / best_s - 1:+z.2%}{proof})"


if __name__ == "__main__":
    main()
