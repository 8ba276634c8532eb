"""Recombine the trips that the search has seen: set partitioning on CBC, drone by drone.

Its optimum is over a pool of trips, so it is a plan and never a bound (Rochat and Taillard 1995).
"""

from collections.abc import Sequence

from ddp_core.flight.energy import NEVER
from ddp_core.solver.auto.stage import Stage
from ddp_core.solver.auto.state import SolveState
from ddp_core.solver.bounds.columns import Column, pooled_columns
from ddp_core.solver.bounds.master import RestrictedMaster
from ddp_core.solver.bounds.node_limits import NodeLimits
from ddp_core.solver.cbc import Cbc, Program
from ddp_core.solver.model.instance import Instance
from ddp_core.solver.model.rules import FLIGHT_RULES, Rule, Scope
from ddp_core.solver.search.searcher import tidied

_POOL_TRIPS = 2500
_MAX_VARIABLES = 700
_MAX_NODES = 200

# The variable that says whether one drone flies each column.
Choices = dict[Column, int]


def recombine_trips(state: SolveState, cbc: Cbc, seconds: float) -> None:
    """Post a plan made of pooled trips, for the drones that the incumbent flies."""
    incumbent, instance, (cap_s, cost_cap) = state.incumbent, state.instance, state.caps
    if incumbent is None:
        return
    start = [[Column(route, route is day[-1]) for route in day] for day in incumbent.days]
    trips, room = incumbent.trips, _MAX_VARIABLES // len(start)
    columns = _worth_trying(state, cbc, trips - 1, len(start), room // 2)
    columns += _worth_trying(state, cbc, trips, len(start), room - len(columns))
    columns = list(dict.fromkeys([*(column for day in start for column in day), *columns]))
    program = cbc.program()
    finish = program.add_column(0.0 if instance.by_cost else 1.0, upper=cap_s + 1e-6)
    serving = [program.add_row("==", 1) for _ in range(instance.size)]
    budget = [program.add_row("<=", cost_cap + 1e-6)] if cost_cap < NEVER else []

    def choice(column: Column) -> int:
        route = column.route
        cost = route.price + column.last * float(instance.fleet["price"][route.fleet])
        entries = {serving[stop - 1]: 1.0 for stop in route.stops} | dict.fromkeys(budget, cost)
        return program.add_column(cost * instance.by_cost, entries, binary=True)

    drones = [{c: choice(c) for c in columns if c.route.fleet == d[0].route.fleet} for d in start]
    for choices in drones:
        _limit_day(program, instance, choices, finish, cap_s + 1e-6)
    chosen = [drones[index][column] for index, day in enumerate(start) for column in day]
    if (values := program.solve(seconds, max_nodes=_MAX_NODES, start=chosen)) is not None:
        days = [[c.route for c, x in choices.items() if values[x] > 0.5] for choices in drones]
        state.offer(tidied(instance, days))


TRIP_MODEL = Stage(
    "trip model",
    Scope(FLIGHT_RULES | Rule.PRODUCTS | Rule.UNSERVED, max_visits=200),
    recombine_trips,
)


def _worth_trying(state: SolveState, cbc: Cbc, trips: int, drones: int, count: int) -> list[Column]:
    """The pooled trips of least reduced cost that could make a better plan of so many trips."""
    limits = NodeLimits((trips, trips), (drones, drones), *state.caps)
    master = RestrictedMaster(cbc, state.instance, limits, penalty=2 * state.value + 1)
    master.add(pooled_columns(state, _POOL_TRIPS))
    solved = master.solve()
    if solved is None:
        return []
    value, prices = solved
    costs = dict(zip(master.columns, master.reduced_costs(prices).tolist(), strict=True))
    kept: dict[tuple[object, ...], Column] = {}
    for column in sorted(costs, key=costs.__getitem__):
        if len(kept) < count and value + costs[column] <= state.value:
            route = column.route
            kept.setdefault((frozenset(route.stops), route.fleet, column.last), column)
    return list(kept.values())


def _limit_day(
    program: Program, instance: Instance, choices: Choices, finish: int, cap_s: float
) -> None:
    program.add_row("==", 1, {x: 1 for column, x in choices.items() if column.last})
    program.add_row("<=", 0, {finish: -1.0} | {x: c.work_s for c, x in choices.items()})
    if instance.has_deadlines:
        _meet_deadlines(program, choices, [c for c in choices if not c.last], cap_s)


def _meet_deadlines(
    program: Program, choices: Choices, earlier: Sequence[Column], cap_s: float
) -> None:
    """Flown earliest due first, the trips due by any time must fit before it."""
    urgent = [column for column in earlier if column.route.latest_s < cap_s]
    elapsed: dict[int, float] = {}
    for column in sorted(urgent, key=lambda c: c.route.latest_s + c.work_s):
        done = program.add_column(upper=max(column.route.latest_s, 0.0) + column.work_s)
        program.add_row("==", 0, {done: -1.0, choices[column]: column.work_s} | elapsed)
        elapsed = {done: 1.0}
    take_off = {choices[column]: column.work_s for column in earlier}
    latest = {x: -min(c.route.latest_s, cap_s) for c, x in choices.items() if c.last}
    program.add_row("<=", 0, take_off | latest)
