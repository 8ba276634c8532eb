"""Equations (3.3) to (3.40) of Faria (2020), group by group and in the thesis's symbols.

Node 0 is the base and node i is ``visits[i - 1]``. ``leg[i][j]`` is d_ij / v + τ, which is where
wind and detours enter. Each K is the most that its row's left side can reach with the arc unused.
"""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from mip import BINARY, LinExpr, Var, xsum

from ddp_core.flight.energy import limit, power_kw, usable_tiers
from ddp_core.flight.legs import Legs
from ddp_core.flight.visits import Visit, between_visits
from ddp_core.solver.arc.ceilings import ceilings
from ddp_core.solver.cbc.library import new_model

# The weights of Table 4.1.
G = 1e5
H = 1e7
# Times cannot be trusted to order legs shorter than this.
_INSTANT_S = 1.0


class ArcModel:
    def __init__(self, legs: Legs, visits: Sequence[Visit]) -> None:
        self.scenario, self.visits = legs.scenario, visits
        self.entry = self.scenario.fleet[0]
        self.has_tiers = self.scenario.battery_sizing == "tiers"
        self.tiers = usable_tiers(self.entry) if self.has_tiers else []
        self.N = range(len(visits) + 1)
        self.N0 = self.N[1:]
        times_s = between_visits(legs.times_s(0), visits)
        self.is_open = np.isfinite(times_s)
        self.leg = np.where(self.is_open, times_s, 0.0).tolist()
        self.most = ceilings(self.scenario, visits, times_s)

        self.mip = new_model()
        self._variables()
        self._route_validity()
        self._drone_reuse()
        self._demand()
        self._timing()
        if self.entry.endurance_s is not None:
            self._endurance(self.entry.endurance_s)
        self._carrying_capacity()
        self._energy()
        self._cost()
        self._objective()

    def _row(self, equation: str, index: tuple[int, ...], constraint: LinExpr) -> None:
        self.mip.add_constr(constraint, "_".join(["eq", *equation.split("."), *map(str, index)]))

    def _variables(self) -> None:
        """(3.28) to (3.38). The drone starts with t_0 = 0 and f_0 = 0."""
        add, most, N, N0 = self.mip.add_var, self.most, self.N, self.N0
        arcs = list(permutations(N, 2))
        self.x = {(i, j): add(f"x_{i}_{j}", var_type=BINARY) for i, j in arcs}
        self.sigma = {(i, j): add(f"sigma_{i}_{j}", var_type=BINARY) for i, j in arcs if i and j}
        self.t = {i: add(f"t_{i}", lb=most.earliest_s[i], ub=most.latest_s[i]) for i in N}
        self.a = {i: add(f"a_{i}", ub=most.latest_return_s[i]) for i in N0}
        self.y = {(i, j): add(f"y_{i}_{j}") for i, j in arcs}
        self.q = {(i, j): add(f"q_{i}_{j}") for i, j in arcs}
        self.zeta = {i: add(f"zeta_{i}") for i in N0}
        self.f = {i: add(f"f_{i}", ub=most.energy_kj if i else 0.0) for i in N}
        self.z = {i: add(f"z_{i}") for i in N0}
        tiers = range(1, len(self.tiers) + 1)
        self.b = {i: [add(f"b_{i}_{j}", var_type=BINARY) for j in tiers] for i in N0}
        self.l, self.c = add("l"), add("c")
        for arc, variable in self.x.items():
            if not self.is_open[arc]:
                variable.ub = 0

    def _leaving(self, flow: dict[tuple[int, int], Var], i: int) -> LinExpr:
        return xsum(flow[i, j] for j in self.N if (i, j) in flow)

    def _entering(self, flow: dict[tuple[int, int], Var], i: int) -> LinExpr:
        return xsum(flow[j, i] for j in self.N if (j, i) in flow)

    def _of_tier(self, i: int, quantity: str) -> LinExpr:
        chosen = zip(self.tiers, self.b[i], strict=True)
        return xsum(getattr(tier, quantity) * b for tier, b in chosen)

    def _drones(self) -> LinExpr:
        return self._leaving(self.x, 0) - xsum(self.sigma.values())

    def _route_validity(self) -> None:
        for i in self.N0:
            self._row("3.3", (i,), self._leaving(self.x, i) == 1)
        for i in self.N:
            self._row("3.4", (i,), self._leaving(self.x, i) - self._entering(self.x, i) == 0)

    def _drone_reuse(self) -> None:
        for i in self.N0:
            self._row("3.5", (i,), self._leaving(self.sigma, i) <= self.x[i, 0])
            # Corrected: the thesis prints x_0j.
            self._row("3.6", (i,), self._entering(self.sigma, i) <= self.x[0, i])
        self._row("3.7", (), self._drones() <= self.entry.count)

    def _demand(self) -> None:
        for i, visit in enumerate(self.visits, start=1):
            self._row("3.8", (i,), self._entering(self.y, i) - self._leaving(self.y, i) == visit.kg)
        for arc, x in self.x.items():
            self._row("3.9", arc, self.y[arc] <= self.most.cargo_kg * x)

    def _timing(self) -> None:
        """A deliver-by time is the upper bound of its t_i."""
        t, a, leg, most = self.t, self.a, self.leg, self.most
        for (i, j), x in self.x.items():
            if j:
                K = max(0.0, most.latest_s[i] - most.earliest_s[j] + leg[i][j])
                self._row("3.10", (i, j), t[i] - t[j] + leg[i][j] <= K * (1 - x))
            else:
                K = most.latest_return_s[i]
                self._row("3.11", (i,), t[i] - a[i] + leg[i][0] <= K * (1 - x))
        for (i, j), sigma in self.sigma.items():
            relaunch_s = self.entry.turnaround_s + leg[0][j]
            K = max(0.0, most.latest_return_s[i] - most.earliest_s[j] + relaunch_s)
            self._row("3.12", (i, j), a[i] - t[j] + relaunch_s <= K * (1 - sigma))
        for i in self.N0:
            self._row("3.13", (i,), t[i] <= self.l)
        self._row("3.14", (), self.l <= min(limit(self.scenario.horizon_s), max(most.latest_s)))
        if any(self.is_open[i, j] and leg[i][j] < _INSTANT_S for i, j in self.x):
            self._order_of_visits()

    def _order_of_visits(self) -> None:
        """Added: legs that take no time could form a loop that no drone flies."""
        count = len(self.N0)
        rank = {i: self.mip.add_var(f"rank_{i}", ub=count - 1) for i in self.N0}
        for (i, j), sigma in self.sigma.items():
            follows = self.x[i, j] + sigma
            self._row("order", (i, j), rank[i] - rank[j] + 1 <= count * (1 - follows))

    def _endurance(self, endurance_s: float) -> None:
        """Added: each trip has a clock of its own, which runs from take-off like t_i."""
        least, most, leg = self.most.least_aloft_s, self.most.most_aloft_s, self.leg
        aloft = {i: self.mip.add_var(f"aloft_{i}", lb=least[i], ub=most[i]) for i in self.N}
        for (i, j), x in self.x.items():
            until, soonest_s = (aloft[j], least[j]) if j else (endurance_s, endurance_s)
            # With a K of 0 or less, the variables' ranges already say as much.
            if self.is_open[i, j] and (K := most[i] - soonest_s + leg[i][j]) > 0:
                self._row("endurance", (i, j), aloft[i] - until + leg[i][j] <= K * (1 - x))

    def _carrying_capacity(self) -> None:
        q, zeta, K = self.q, self.zeta, self.most.battery_kg
        usable_kj_per_kg = self.entry.energy_density_kj_per_kg * (1 - self.scenario.reserve)
        for arc, x in self.x.items():
            self._row("3.15", arc, q[arc] + self.y[arc] <= self.most.carried_kg * x)
        for i in self.N0:
            # K is 0 here: (3.23) and (3.25) already empty the left side unless x_i0 is 1.
            if self.has_tiers:
                self._row("3.16a", (i,), self._of_tier(i, "mass_kg") - zeta[i] <= 0)
            else:
                self._row("3.16b", (i,), self.z[i] / usable_kj_per_kg - zeta[i] <= 0)
        for i, j in self.sigma:
            self._row("3.17", (i, j), zeta[i] - zeta[j] <= K * (1 - self.x[j, i]))
        for (i, j), x in self.x.items():
            if j:
                # Corrected: the thesis prints ζ_i, which the base does not have.
                self._row("3.18", (i, j), q[i, j] >= zeta[j] - K * (1 - x))
            else:
                self._row("3.19", (i,), q[i, 0] >= zeta[i] - K * (1 - x))
        for i in self.N0:
            self._row("3.20", (i,), zeta[i] <= self.most.battery_kg)

    def _energy(self) -> None:
        f, z, most_kj = self.f, self.z, self.most.energy_kj
        # (3.41) and (3.43): the power is α (q + y + Q_c) + β.
        alpha, empty_kw = self.entry.alpha_kw_per_kg, power_kw(self.entry, battery_kg=0.0)
        for (i, j), x in self.x.items():
            used_kj = (alpha * (self.q[i, j] + self.y[i, j]) + empty_kw) * self.leg[i][j]
            K = (most_kj if i else 0.0) + empty_kw * self.leg[i][j]
            if j:
                self._row("3.21", (i, j), f[i] - f[j] + used_kj <= K * (1 - x))
            else:
                self._row("3.22", (i,), f[i] - z[i] + used_kj <= K * (1 - x))
        for i in self.N0:
            self._row("3.23", (i,), z[i] <= most_kj * self.x[i, 0])
            if self.has_tiers:
                usable_kj = (1 - self.scenario.reserve) * self._of_tier(i, "energy_kj")
                self._row("3.24", (i,), usable_kj >= z[i])
                # Corrected: b_ij <= z_i keeps batteries to trips, but lets a trip take several.
                self._row("3.25", (i,), xsum(self.b[i]) == self.x[i, 0])

    def _cost(self) -> None:
        drones = self.entry.price * self._drones()
        if self.has_tiers:
            batteries = xsum(self._of_tier(i, "price") for i in self.N0)
            self._row("3.26a", (), self.c == drones + batteries)
        else:
            energy = self.entry.energy_price_per_kj * xsum(self.z.values())
            self._row("3.26b", (), self.c == drones + energy)
        if self.scenario.budget is not None:
            self._row("3.27", (), self.c <= self.scenario.budget)

    def _objective(self) -> None:
        self.returns = xsum(self.a.values())
        if self.scenario.objective == "time":
            self.mip.objective = G * self.l + self.returns  # (3.39)
        else:
            self.mip.objective = H * self.c + self.returns + self.l  # (3.40)
