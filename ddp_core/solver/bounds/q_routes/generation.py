"""Column generation over q-routes, for the drones' total work. docs/solver.md has the formulas."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ddp_core.kernels.jit import Floats, Halt, Ints
from ddp_core.solver.bounds.counting import Counting
from ddp_core.solver.bounds.q_routes.covering import Covering
from ddp_core.solver.bounds.q_routes.levels import best_step_kg, levels_of, steps_in
from ddp_core.solver.bounds.q_routes.walks import Prices, QRoutes, Routes
from ddp_core.solver.core.instance import Instance
from ddp_core.solver.core.objective import TIME
from ddp_core.solver.core.rules import FLIGHT_RULES, Rule, Scope
from ddp_core.solver.core.stage import Stage
from ddp_core.solver.core.state import SolveState

_RINGS = 5
_KJ_A_UNIT = 1000.0
_PRICE_SCALE = 0.025  # of what a visit takes
_STEPS_A_ROUND = 100
_COLUMNS_A_VISIT = 8
_MOST_ROUNDS = 120
# It has settled once this many rounds raise the bound by less than this share.
_SETTLING_ROUNDS, _SETTLED = 8, 0.0005


class _Ring(NamedTuple):
    """One group's trips whose farthest visit is among these. They share their energy."""

    q_routes: QRoutes
    sites: slice


class CoarseMaster:
    """Its rows are the visits, nearest first, the number of last trips, and each ring's energy."""

    def __init__(
        self, instance: Instance, sites: Ints, step_kg: float, drones: int, halt: Halt
    ) -> None:
        fleet, loads_kg = instance.fleet, instance.sites["load_kg"]
        between_s = (fleet["turnaround_s"] - fleet["stop_s"])[:, None]
        round_s = (instance.out_s + instance.back_s + between_s).min(axis=0).clip(0, 1e6)
        sites = sites[np.argsort(round_s[sites], kind="stable")]
        self._size, self._halt = len(sites), halt
        self._rings = list(_rings(instance, np.append(0, sites), step_kg, halt))
        shares = loads_kg[sites] / fleet["max_load_kg"].max()
        visit_s, none = fleet["stop_s"].min() + shares * round_s[sites], np.zeros(len(self._rings))
        self._program = Covering(
            limits=np.concatenate([np.ones(len(sites)), [-drones], none]),
            prices=np.concatenate([visit_s, [np.quantile(round_s[sites], 0.8) / 2], none]),
            price_scale=_PRICE_SCALE * max(visit_s.mean(), 1.0),
        )

    def least_work_s(self, most_trips: int) -> float | None:
        """One round. Each trip has a farthest visit of its own, which bounds its reduced cost.

        None once halted: the rings may then be unfinished.
        """
        program, least = self._program, np.zeros(self._size + 1)
        visits, (per_last, *per_ring) = np.split(program.prices, [self._size])
        base, found = float(program.prices @ program.limits), []
        for (q_routes, sites), per_unit in zip(self._rings, per_ring, strict=True):
            if self._halt[0]:
                return None
            prices = Prices(np.append(0.0, visits), per_last, per_unit / _KJ_A_UNIT)
            costs, routes = q_routes.price(prices, sites.start)
            least[sites] = np.minimum(least[sites], costs)
            found.append(routes)
        columns = sparse.vstack([self._columns(*each) for each in enumerate(found)], format="csr")
        work_s = np.concatenate([routes.work_s for routes in found])
        program.add(work_s, columns, _COLUMNS_A_VISIT * self._size)
        program.improve(_STEPS_A_ROUND)
        return base + float(np.sort(least)[:most_trips].sum())

    def _columns(self, ring: int, routes: Routes) -> sparse.csr_array:
        entries = np.zeros((len(routes.stops), 2 + self._size + len(self._rings)))
        np.add.at(entries, (np.arange(len(entries))[:, None], routes.stops), 1)
        entries[:, 1 + self._size] -= routes.last
        entries[:, 2 + self._size + ring] = routes.spare_kj / _KJ_A_UNIT
        return sparse.csr_array(entries[:, 1:])


def _rings(instance: Instance, sites: Ints, step_kg: float, halt: Halt) -> Iterator[_Ring]:
    steps = steps_in(instance.sites["load_kg"][sites], step_kg)
    # Far trips differ most in the energy that they need, so their rings are the narrowest.
    ends = np.unique(1 + (len(sites) - 1) * np.linspace(0, 1, _RINGS + 1) ** 0.7 // 1).astype(int)
    for fleet, group in enumerate(instance.fleet):
        times = _times_between(instance.times[group["entry"]], sites, halt)
        levels = levels_of(instance, fleet, step_kg)
        for start, stop in pairwise(ends.tolist()):
            q_routes = QRoutes(times, steps[:stop], levels, float(group["turnaround_s"]))
            yield _Ring(q_routes, slice(start, stop))
        if halt[0]:
            return


def _times_between(times: Floats, sites: Ints, halt: Halt) -> Floats:
    """A trip may call at the other sites on its way, which can be the quicker way."""
    times = times.copy()
    for other in np.setdiff1d(np.arange(len(times)), sites).tolist():
        if halt[0]:
            break
        np.minimum(times, times[:, other, None] + times[other], out=times)
    np.fill_diagonal(times, np.inf)
    return times[np.ix_(sites, sites)]


def last_delivery_bounds(state: SolveState) -> Iterator[float]:
    """One a round, until they settle. Visits lighter than a step are left out."""
    instance, omitted = state.instance, state.omitted
    counting = Counting(instance, omitted)
    drones = counting.most_drones(instance.budget)
    loads_kg = instance.sites["load_kg"] * (instance.orders["omission"] > omitted)
    if not (drones and loads_kg.any()):
        return
    step_kg = best_step_kg(loads_kg[loads_kg > 0], float(instance.fleet["max_load_kg"].max()))
    if not len(sites := np.flatnonzero(steps_in(loads_kg, step_kg)).astype(np.int32)):
        return
    master = CoarseMaster(instance, sites, step_kg, drones, state.halt)
    bests_s = [-math.inf] * _SETTLING_ROUNDS
    for _round in range(_MOST_ROUNDS):
        if (work_s := master.least_work_s(counting.most_trips(*state.caps))) is None:
            return
        yield (bound_s := work_s / drones)
        bests_s.append(max(bests_s[-1], bound_s))
        if (
            max(bests_s[-1] - bound_s, bests_s[-1] - bests_s[-_SETTLING_ROUNDS])
            < _SETTLED * bound_s
        ):
            return


def raise_bound(state: SolveState) -> Iterator[None]:
    for bound_s in last_delivery_bounds(state):
        state.raise_bound(bound_s, Q_ROUTES.name)
        yield


Q_ROUTES = Stage(
    "q-routes",
    Scope(FLIGHT_RULES | Rule.PRODUCTS | Rule.WAITS | Rule.UNSERVED, max_visits=math.inf),
    (TIME,),
    raise_bound,
)
