"""Recombine the trips that the search has seen: set partitioning on CBC, drone by drone.

Its optimum is over a pool of trips, so it is a plan and never a bound.
"""

from collections.abc import Sequence

import mip

from ddp_core.solver.board import Board
from ddp_core.solver.bound.master import Case, Column, Master, pooled_columns
from ddp_core.solver.cbc import new_model, optimize
from ddp_core.solver.instance import NEVER, Instance
from ddp_core.solver.search.searcher import tidied

_POOL_TRIPS = 2500
_MAX_VARIABLES = 700
_MAX_NODES = 200

Choices = dict[Column, mip.Var]


def recombine(board: Board, seconds: float) -> None:
    """Post a plan made of pooled trips, for the drones that the best plan flies."""
    best, instance = board.best, board.instance
    if best is None:
        return
    start = [[Column(route, route is day[-1]) for route in day] for day in best.days]
    trips, room = sum(map(len, start)), _MAX_VARIABLES // len(start)
    columns = _worth_trying(board, trips - 1, len(start), room // 2)
    columns += _worth_trying(board, trips, len(start), room - len(columns))
    columns = list(dict.fromkeys([*(column for day in start for column in day), *columns]))
    model = new_model()
    finish = model.add_var(ub=board.caps[0] + 1e-6)
    drones = [_add_drone(model, instance, day[0].route.fleet, columns, finish) for day in start]
    serving: list[list[mip.Var]] = [[] for _ in range(instance.size + 1)]
    for choices in drones:
        for column, chosen in choices.items():
            for stop in column.route.stops:
                serving[stop].append(chosen)
    for choices_of_visit in serving[1:]:
        model.add_constr(mip.xsum(choices_of_visit) == 1)
    cost = mip.xsum(
        (column.route.price + column.last * float(instance.fleet["price"][column.route.fleet])) * x
        for choices in drones
        for column, x in choices.items()
    )
    if board.caps[1] < NEVER:
        model.add_constr(cost <= board.caps[1] + 1e-6)
    model.objective = cost if instance.by_cost else finish
    model.start = [
        (drones[index][column], 1.0) for index, day in enumerate(start) for column in day
    ]
    model.cuts = 0
    status = optimize(model, seconds, max_nodes=_MAX_NODES)
    if status in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        days = [[c.route for c, x in choices.items() if (x.x or 0) > 0.5] for choices in drones]
        board.offer(tidied(instance, days))


def _worth_trying(board: Board, trips: int, drones: int, count: int) -> list[Column]:
    """The pooled trips of least reduced cost that could make a better plan of so many trips."""
    case = Case((trips, trips), (drones, drones), *board.caps)
    master = Master(board.instance, case, penalty=2 * board.value + 1)
    master.add(pooled_columns(board, _POOL_TRIPS))
    solved = master.solve()
    if solved is None:
        return []
    value, duals = solved
    costs = {column: duals.reduced_cost(column) for column in master.columns}
    kept: dict[tuple[object, ...], Column] = {}
    for column in sorted(costs, key=costs.__getitem__):
        if len(kept) < count and value + costs[column] <= board.value:
            route = column.route
            kept.setdefault((frozenset(route.stops), route.fleet, column.last), column)
    return list(kept.values())


def _add_drone(
    model: mip.Model, instance: Instance, fleet: int, columns: Sequence[Column], finish: mip.Var
) -> Choices:
    choices = {c: model.add_var(var_type=mip.BINARY) for c in columns if c.route.fleet == fleet}
    model.add_constr(mip.xsum(x for column, x in choices.items() if column.last) == 1)
    model.add_constr(mip.xsum(column.work_s * x for column, x in choices.items()) <= finish)
    if instance.has_deadlines:
        _meet_deadlines(model, choices, float(finish.ub))
    return choices


def _meet_deadlines(model: mip.Model, choices: Choices, cap_s: float) -> None:
    """Flown earliest due first, the trips due by any time must fit before it."""
    earlier = [column for column in choices if not column.last]
    urgent = [column for column in earlier if column.route.latest_start_s < cap_s]
    elapsed: mip.Var | float = 0.0
    for column in sorted(urgent, key=lambda c: c.route.latest_start_s + c.work_s):
        done = model.add_var(ub=column.route.latest_start_s + column.work_s)
        model.add_constr(done == elapsed + column.work_s * choices[column])
        elapsed = done
    take_off = mip.xsum(column.work_s * choices[column] for column in earlier)
    latest = (min(c.route.latest_start_s, cap_s) * x for c, x in choices.items() if c.last)
    model.add_constr(take_off <= mip.xsum(latest))
