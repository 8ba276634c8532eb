"""Close a case up to a target value: list its trips, thin them with cuts, try what is left.

A cut says that of three visits, at most one trip serves two or more.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import combinations

import numpy as np

from ddp_core.solver.board import Board
from ddp_core.solver.bound.branch import Branch
from ddp_core.solver.bound.catalogue import Catalogue
from ddp_core.solver.bound.covering import (
    EXHAUSTED,
    FOUND,
    Cover,
    limits_of,
    new_cover,
    search_covers,
)
from ddp_core.solver.bound.master import Case, Column, Master, lagrangian_bound
from ddp_core.solver.bound.pricing import Pricer
from ddp_core.solver.jit import Floats
from ddp_core.solver.routing import Routing, arrange

MAX_VISITS = 40
_FEW_TRIPS = 3000
_COLUMNS_A_ROUND = 150
_CUTS_A_ROUND = 40
_CUTS_A_VISIT = 6
_MAX_CUTS = 600
_WORTH_CUTTING = 1.03
_EFFORT_A_STEP = 3_000_000


class Closing:
    def __init__(self, board: Board, branch: Branch, target: float, margin: float) -> None:
        """A better plan must beat the best known by ``margin``."""
        self._board, self._branch, self._aim, self._margin = board, branch, target, margin
        self._catalogue = Catalogue(board.instance)
        self._base = 0.0  # any plan's value is at least this plus its trips' reduced costs

    @property
    def _target(self) -> float:
        return min(self._aim, self._board.value - self._margin)

    @property
    def _case(self) -> Case:
        case = self._branch.case
        if self._board.instance.by_cost:
            return case._replace(cost_cap=min(case.cost_cap, self._target))
        return case._replace(cap_s=min(case.cap_s, self._target))

    def run(self, pricer: Pricer, penalty: float) -> Generator[None, None, bool]:
        """Raise the branch's bound to the target. Returns False if the trips are too many."""
        if (duals := self._branch.proof) is None:
            return False
        self._base = duals.base
        gap, cap_s = self._target - duals.base, self._case.cap_s + 1e-6
        if not (yield from self._catalogue.fill(pricer, duals, gap, cap_s)):
            return False
        self._branch.listed = len(self._catalogue.trips)
        yield from self._thin(Master(self._board.instance, self._case, penalty))
        yield from self._try_all()
        self._branch.raise_to(self._target)
        return True

    def _thin(self, master: Master) -> Iterator[None]:
        catalogue = self._catalogue
        self._add_cheapest(master, catalogue.trips["reduced_cost"], np.inf)
        while solved := master.solve():
            _value, duals = solved
            cuts, cut_prices = master.cut_prices()
            used, costs = master.used(), catalogue.reprice(duals, cuts, cut_prices)
            least = float(costs.min(initial=0.0))
            base = lagrangian_bound(duals.base - float(cut_prices.sum()), master.case, least)
            added = self._add_cheapest(master, costs, -1e-4)
            trips = catalogue.trips
            if base > self._base:
                self._base, trips["reduced_cost"] = base, costs - least
                self._branch.raise_to(min(base, self._target))
            catalogue.trips = trips[base + costs - least <= self._target]
            yield
            if len(catalogue.trips) <= _FEW_TRIPS:
                return
            if not added:
                broken = _broken_cuts(used, master.instance.size)
                if not broken or len(cuts) >= _MAX_CUTS:
                    return
                master.add_cuts(broken)

    def _add_cheapest(self, master: Master, costs: Floats, below: float) -> int:
        indexes = np.flatnonzero(costs < below)
        if len(indexes) > _COLUMNS_A_ROUND:
            indexes = indexes[np.argpartition(costs[indexes], _COLUMNS_A_ROUND)[:_COLUMNS_A_ROUND]]
        return master.add(map(self._catalogue.column, indexes.tolist()))

    def _try_all(self) -> Iterator[None]:
        catalogue, instance = self._catalogue, self._board.instance
        catalogue.trips = catalogue.trips[
            np.argsort(catalogue.trips["reduced_cost"], kind="stable")
        ]
        cover = new_cover(instance, catalogue.trips)
        while True:
            limits = limits_of(self._case, self._target - self._base)
            outcome = search_covers(instance, cover, limits, _EFFORT_A_STEP)
            if outcome == EXHAUSTED:
                return
            if outcome == FOUND:
                self._board.offer(self._routing(cover))
            yield

    def _routing(self, cover: Cover) -> Routing | None:
        days = defaultdict(list)
        for level in cover.levels[: cover.depth[0]]:
            days[level["flown_by"]].append(self._catalogue.column(level["trip"]).route)
        return arrange(self._board.instance, days.values())


def _broken_cuts(used: list[tuple[Column, float]], size: int) -> list[int]:
    """The most broken cuts, as sets of visits, with no visit in too many of them."""
    triples = np.array(list(combinations(range(size), 3)), np.int64).reshape(-1, 3)
    serves = np.array([[stop + 1 in c.route.stops for stop in range(size)] for c, _ in used], int)
    shares = np.array([share for _, share in used])
    totals = shares @ (serves.reshape(-1, size)[:, triples].sum(axis=2) >= 2)
    cuts: list[int] = []
    uses = np.zeros(size, int)
    for index in np.argsort(-totals, kind="stable")[: np.count_nonzero(totals > _WORTH_CUTTING)]:
        if len(cuts) < _CUTS_A_ROUND and uses[triples[index]].max() < _CUTS_A_VISIT:
            uses[triples[index]] += 1
            cuts.append(int((1 << triples[index]).sum()))
    return cuts
