"""Fill the tables for one role under one set of duals."""

import numpy as np

from ddp_core.flight.energy import NEVER
from ddp_core.kernels.jit import Floats, Ints
from ddp_core.solver.bounds.completion.clock import (
    NO_CLOCK,
    clock_of,
    paid_for,
    time_windows_s,
    times_aloft_s,
)
from ddp_core.solver.bounds.completion.lookup import BATTERY, SLACK, Completions
from ddp_core.solver.bounds.completion.masses import (
    batteries_of,
    longest_flight_s,
    most_room_kg,
)
from ddp_core.solver.bounds.completion.memories import NO_MEMORIES, Memories, memories_of
from ddp_core.solver.bounds.completion.roles import Role
from ddp_core.solver.bounds.completion.rows import BLOCK, HIGHEST, Rows
from ddp_core.solver.bounds.completion.table import Spending, Table, fill_table
from ddp_core.solver.bounds.duals import Duals
from ddp_core.solver.bounds.neighbourhoods import Neighbourhoods
from ddp_core.solver.bounds.q_routes.levels import steps_in
from ddp_core.solver.core.instance import Instance

# The units in a row, and how many neighbours a state remembers.
GRAINS = ((64, 2), (192, 3), (384, 4), (768, 5), (1024, 6))
_MOST_ENTRIES = 50_000_000
_ENTRIES_A_WORK = 200
_TICKS_A_TRIP = 9000  # for about what one gains
_NO_TABLE = Table(np.zeros(0, np.int16), 0, 1.0, 1.0, NO_MEMORIES)
NO_COMPLETIONS = Completions(_NO_TABLE, _NO_TABLE, np.zeros(0, BATTERY), 1.0, NO_CLOCK, 0.0, 0.0)


class Tables:
    def __init__(self, instance: Instance, near: Neighbourhoods, step_kg: float) -> None:
        self._instance, self._near, self._step_kg = instance, near, step_kg
        self._steps = steps_in(instance.sites["load_kg"], step_kg)
        self._memories: dict[int, tuple[int, Memories]] = {}
        self._rows: list[Rows] = [_NO_TABLE.rows] * 2
        self.work = 0  # of the last call

    @property
    def finest_grain(self) -> int:
        cells = self._most_rooms * self._instance.size
        return sum((cells * units << bits) <= _MOST_ENTRIES for units, bits in GRAINS[1:])

    def of(self, duals: Duals, role: Role, grain: int) -> Completions:
        """The next call overwrites them."""
        instance, fleet, (units, bits) = self._instance, role.fleet, GRAINS[grain]
        batteries, self.work = batteries_of(instance, duals, fleet), 0
        clock = clock_of(instance, duals, role, longest_flight_s(instance, fleet, batteries))
        times = instance.times[instance.fleet["entry"][fleet]].T
        costs = (duals.legs - duals.visits[:, None]).T + duals.per_second[fleet] * times
        evenly = costs + clock.per_second * times
        by_time, memories = _NO_TABLE, self._memories_of(bits)
        if duals.times.step_s or len(clock.paid_by_stretch):
            by_time = self._empty(0, fleet, units, clock.flight_s / (units - 0.5), memories)
            works_s = (clock.longest_s - by_time.unit * np.arange(1, units + 1)).clip(0)
            spent_s = (times[None], *time_windows_s(instance, duals, role, clock))
            paid = np.zeros(units) if len(clock.paid_by_stretch) else paid_for(duals, role, works_s)
            by_time = self._filled(by_time, fleet, paid, costs, spent_s)
        legs_kj, power_kw, most_kw = self._energies(fleet)
        most_kj = min(batteries["usable_kj"].max(initial=0.0), power_kw[0] * clock.flight_s)
        by_energy = self._empty(1, fleet, units, max(most_kj, SLACK) / units, memories)
        soonest_s, latest_s = times_aloft_s(instance, role)
        spent_kj = (legs_kj, power_kw[:, None] * soonest_s, most_kw * latest_s + SLACK)
        by_energy = self._filled(by_energy, fleet, np.zeros(units), evenly, spent_kj)
        return Completions(
            by_time, by_energy, batteries, self._step_kg, clock, role.from_s, most_kw
        )

    def _memories_of(self, bits: int) -> Memories:
        known = int(np.count_nonzero(self._near.neighbours[:, : bits + 1]))
        if self._memories.get(bits, (-1,))[0] != known:
            self._memories[bits] = known, memories_of(self._near, bits)
        return self._memories[bits][1]

    @property
    def _most_rooms(self) -> int:
        return max(map(self._rooms, range(len(self._instance.fleet))))

    def _rooms(self, fleet: int) -> int:
        return max(int(most_room_kg(self._instance, fleet) / self._step_kg + 1e-9) + 1, 1)

    def _filled(
        self, table: Table, fleet: int, take_offs: Floats, costs: Floats, spent: tuple[Floats, ...]
    ) -> Table:
        spending = Spending(*(_units(amounts, table.unit) for amounts in spent))
        rooms, (firsts, _, _, indifferent) = self._rooms(fleet), table.memories
        rows = indifferent.sum() + np.diff(firsts) @ (len(indifferent) - indifferent)
        gains = -costs.min(axis=0).clip(max=0)
        gain = max(gains.sum() * min(1.0, rooms / self._steps.sum()), gains.max())
        tick = max(gain - min(take_offs.min(), 0.0), 1e-9) / _TICKS_A_TRIP
        while True:
            table = table._replace(tick=float(tick))
            table.rows[BLOCK : BLOCK + table.length] = _ticks(take_offs, tick)
            self.work += rooms * int(rows) * (table.length + 3 * BLOCK) // _ENTRIES_A_WORK
            if fill_table(table, self._steps, _ticks(costs, tick), spending, rooms):
                return table
            tick *= 4

    def _empty(self, index: int, fleet: int, units: int, unit: float, memories: Memories) -> Table:
        size = BLOCK + self._rooms(fleet) * len(memories.before) * units
        if len(self._rows[index]) < size:
            whole = np.zeros(size + size // 4 + BLOCK, np.int16)
            self._rows[index] = whole[-whole.ctypes.data % 64 // 2 :]
        return Table(self._rows[index], units, float(unit), 1.0, memories)

    def _energies(self, fleet: int) -> tuple[Floats, Floats, float]:
        """By room, at its heaviest: each leg's, and the power. Then the most power of any leg."""
        instance, group = self._instance, self._instance.fleet[fleet]
        mass_kg = group["capacity_kg"] + group["container_kg"]
        mass_kg = (mass_kg - self._step_kg * np.arange(self._rooms(fleet))).clip(0)
        power_kw = group["alpha"] * mass_kg + group["beta_kw"]
        legs_kj = power_kw[:, None, None] * instance.times[group["entry"]].T
        most_kw = power_kw[0]
        if instance.lifts.size:
            lifts = instance.lifts[group["entry"]].T
            legs_kj += (mass_kg + group["empty_kg"])[:, None, None] * lifts
            most_kw = (legs_kj[0] / instance.times[group["entry"]].T.clip(1 / NEVER)).max()
        return legs_kj, power_kw, float(most_kw)


def _units(amounts: Floats, unit: float) -> Ints:
    return np.ascontiguousarray((amounts / unit - 1e-9).clip(0, 1e6), np.int32)


def _ticks(costs: Floats, tick: float) -> Rows:
    return np.ascontiguousarray(np.floor(costs / tick - 1e-6).clip(max=HIGHEST), np.int16)
