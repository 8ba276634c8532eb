"""The trip model's linear relaxation, and the Lagrangian bound that its duals give.

The bound is worked out here from the duals alone. It is true for any duals, so it does not
depend on CBC having finished, or on CBC being right.
"""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import mip
import numpy as np

from ddp_core.solver.board import Board
from ddp_core.solver.cbc import new_lp
from ddp_core.solver.instance import Instance
from ddp_core.solver.jit import Floats, Ints
from ddp_core.solver.routing import Route, Stops, measure_route


class Case(NamedTuple):
    """The plans within these caps whose numbers of trips and of drones lie in these ranges."""

    trips: tuple[int, int]
    drones: tuple[int, int]
    cap_s: float
    cost_cap: float


class Column(NamedTuple):
    route: Route
    last: bool  # the last trip of its drone, which it pays for

    @property
    def work_s(self) -> float:
        return self.route.delivered_s if self.last else self.route.length_s

    def counts_in(self, cut: int) -> bool:
        return (_members(self.route.stops) & cut).bit_count() >= 2


@lru_cache(maxsize=20_000)
def _members(stops: Stops) -> int:
    return sum(1 << (stop - 1) for stop in stops)


class Duals(NamedTuple):
    """Any plan of the case has a value of at least ``base`` plus its trips' reduced costs."""

    base: float
    visits: Floats  # [site]
    per_second: Floats  # [fleet], never negative
    per_money: float  # never negative
    per_trip: Floats  # [fleet, last]

    def reduced_cost(self, column: Column) -> float:
        route = column.route
        return float(
            self.per_trip[route.fleet, int(column.last)]
            + self.per_second[route.fleet] * column.work_s
            + self.per_money * route.price
            - sum(self.visits[stop] for stop in route.stops)
        )


class Master:
    def __init__(self, instance: Instance, case: Case, penalty: float) -> None:
        """``penalty`` caps the duals, by pricing the slack that keeps the model feasible."""
        self.instance, self.case = instance, case
        self.columns: dict[Column, mip.Var] = {}
        self._cuts: dict[int, mip.Constr] = {}
        self._model = model = new_lp()
        self._drones = np.minimum(instance.fleet["drones"], case.drones[1]).tolist()
        finish = model.add_var(obj=0.0 if instance.by_cost else 1.0)

        def slack(price: float = penalty) -> mip.LinExpr:
            return 1.0 * model.add_var(obj=price)

        def between(low: int, high: int) -> tuple[mip.Constr, mip.Constr]:
            return model.add_constr(slack() >= low), model.add_constr(-1 * slack() <= high)

        steep = penalty / 100
        self._cover = [model.add_constr(slack() - slack() == 1) for _ in range(instance.size)]
        self._work = [model.add_constr(-drones * finish <= 0) for drones in self._drones]
        # Only the drones that fly can share the work.
        self._span = [model.add_constr(-1 * slack(steep) <= 0) for _ in self._drones]
        self._owned = [model.add_constr(-1 * slack() <= drones) for drones in self._drones]
        self._trips, self._flying = between(*case.trips), between(*case.drones)
        self._budgeted = not instance.by_cost and case.cost_cap < 1e11
        self._budget = model.add_constr(-1 * slack(steep) <= self._budgeted * case.cost_cap)

    def add(self, columns: Iterable[Column]) -> int:
        """Returns how many were new."""
        before = len(self.columns)
        for column in columns:
            if column not in self.columns:
                self.columns[column] = self._variable(column)
        return len(self.columns) - before

    def add_cuts(self, cuts: Iterable[int]) -> None:
        """Each is a set of three visits, of which at most one trip serves two or more."""
        for cut in cuts:
            counted = (x for column, x in self.columns.items() if column.counts_in(cut))
            self._cuts[cut] = self._model.add_constr(mip.xsum(counted) <= 1)

    def cut_prices(self) -> tuple[Ints, Floats]:
        """The cuts and their duals, which ``solve`` leaves out."""
        return np.array(list(self._cuts), np.int64), _at_most(*self._cuts.values())

    def _variable(self, column: Column) -> mip.Var:
        route, work_s = column.route, column.work_s
        money = route.price + column.last * float(self.instance.fleet["price"][route.fleet])
        entries: list[tuple[mip.Constr, float]] = [
            (self._cover[stop - 1], times) for stop, times in Counter(route.stops).items()
        ]
        entries += [(row, 1) for cut, row in self._cuts.items() if column.counts_in(cut)]
        entries += [(row, 1) for row in self._trips]
        if column.last:
            entries += [(row, 1) for row in (*self._flying, self._owned[route.fleet])]
        if not self.instance.by_cost:
            entries.append((self._work[route.fleet], work_s))
        if self._budgeted:
            entries.append((self._budget, money))
        if self.case.cap_s < 1e11:
            entries.append((self._span[route.fleet], work_s - column.last * self.case.cap_s))
        rows, coefficients = zip(*entries, strict=True)
        return self._model.add_var(
            obj=money * self.instance.by_cost, column=mip.Column(list(rows), list(coefficients))
        )

    def solve(self) -> tuple[float, Duals] | None:
        """The value over the columns so far, which is no bound, and its duals."""
        if self._model.optimize(relax=True) != mip.OptimizationStatus.OPTIMAL:
            return None
        return float(self._model.objective_value or 0.0), self._duals()

    def used(self) -> list[tuple[Column, float]]:
        shares = ((column, variable.x) for column, variable in self.columns.items())
        return [(column, float(share)) for column, share in shares if share and share > 1e-6]

    def _duals(self) -> Duals:
        instance, case = self.instance, self.case

        def range_terms(rows: tuple[mip.Constr, mip.Constr], limits: tuple[int, int]) -> Floats:
            low, high = max(0.0, rows[0].pi or 0.0), _at_most(rows[1])[0]
            return np.array([low * limits[0] - high * limits[1], high - low])

        visits = np.array([0.0, *(row.pi or 0.0 for row in self._cover)])
        work = _at_most(*self._work) * (not instance.by_cost)
        # The last delivery must be left with a coefficient that is not negative.
        work /= max(1.0, float(work @ self._drones))
        span, owned = _at_most(*self._span) * (case.cap_s < 1e11), _at_most(*self._owned)
        budget = float(_at_most(self._budget)[0]) * self._budgeted
        trips_base, per_trip = range_terms(self._trips, case.trips)
        drones_base, per_drone = range_terms(self._flying, case.drones)
        per_money = budget + instance.by_cost
        per_last = per_drone + owned + per_money * instance.fleet["price"] - span * case.cap_s
        base = visits.sum() + trips_base + drones_base - owned @ self._drones
        return Duals(
            base=float(base - budget * case.cost_cap),
            visits=visits,
            per_second=work + span,
            per_money=per_money,
            per_trip=per_trip + np.column_stack([np.zeros_like(per_last), per_last]),
        )


def _at_most(*rows: mip.Constr) -> Floats:
    return np.array([max(0.0, -(row.pi or 0.0)) for row in rows])


def lagrangian_bound(base: float, case: Case, least_cost: float) -> float:
    """``least_cost`` is the least reduced cost of any trip, or 0 if that is less."""
    # Shaved by more than the rounding error of the sums behind it.
    return base + case.trips[1] * least_cost - 1e-9 * abs(base) - 1e-6


def pooled_columns(board: Board, trips: int) -> list[Column]:
    """The best plan's trips and the search's good ones, each in both roles."""
    routes = [route for day in board.best.days for route in day] if board.best else []
    routes += [measure_route(board.instance, *trip) for trip in board.trips.best(trips)]
    return [Column(route, last) for route in routes for last in (False, True)]
