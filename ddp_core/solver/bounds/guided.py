"""Pricing for when few labels dominate others, as where time saved may be worth nothing.

Endings grow only while their completion bound is below a ceiling.
"""

from collections import defaultdict
from collections.abc import Iterator

from ddp_core.flight.energy import NEVER
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.completion.lookup import Completions
from ddp_core.solver.bounds.completion.roles import Role, roles_of
from ddp_core.solver.bounds.completion.tables import Tables
from ddp_core.solver.bounds.duals import Duals
from ddp_core.solver.bounds.joining import Tariff
from ddp_core.solver.bounds.labeller import (
    EVERY_LABEL,
    Labeller,
    Priced,
    are_complete,
    least_found,
    work_of,
)
from ddp_core.solver.bounds.labelling import Guide
from ddp_core.solver.bounds.labels import Labels

_BEAM = 3
_QUICK_GRAIN = 2
# A quick try looks at all labels only if the beam gains less than this many times the tolerance.
_NEARLY_SETTLED = 4
# Labelling may do this many times the tables' work before finer tables are the better buy.
_PATIENCE = 2.5
_LEAST_WORK = 500_000
_EASY = 0.02  # of that, after which coarser tables are
_CEILINGS = 6
_ROLES_A_TRY = 3  # unless they gain little


class _Search:
    """For the cheapest trip of one role."""

    def __init__(self, labeller: Labeller, duals: Duals, tariff: Tariff, ceiling: float) -> None:
        self._labeller, self._duals, self._tariff = labeller, duals, tariff
        self.ceiling = ceiling  # only trips below it need be found
        self.floor = -NEVER  # none costs less
        self.least_found = 0.0
        self.columns: list[Column] = []

    @property
    def is_done(self) -> bool:
        return self.floor >= self.ceiling

    def beam(self, completions: Completions) -> None:
        guide = self._labeller.guide(completions, 0.0, _BEAM)
        self._grow(guide, int(NEVER))
        # Every trip has an ending of one visit, and the beam begins with all of those.
        self.floor = max(self.floor, float(guide.hopes.min()))

    def below(self, completions: Completions, ceiling: float, most_work: int) -> Labels:
        endings = self._grow(self._labeller.guide(completions, ceiling), most_work)
        if are_complete(endings):
            self.floor = max(self.floor, min(ceiling, least_found(endings)))
        return endings

    def rise(self, completions: Completions, most_work: int) -> None:
        """The work grows steeply with the ceiling, so that is raised a part at a time."""
        for _try in range(_CEILINGS):
            ceiling = self.floor + (self.ceiling - self.floor) / 3
            if self.is_done or work_of(self.below(completions, ceiling, most_work)) > most_work / 2:
                return

    def _grow(self, guide: Guide, most_work: int) -> Labels:
        """Returns the endings, and keeps the trips found."""
        labeller, duals, tariff = self._labeller, self._duals, self._tariff
        behind, ahead = labeller.sides(
            tariff.fleet, EVERY_LABEL, strict=True, timed=tariff.step_s > 0
        )
        labeller.grow(duals, tariff, (behind, ahead), NEVER, most_work, guide)
        self.columns += labeller.columns(duals, tariff.fleet, behind, ahead)
        self.least_found = min(self.least_found, least_found(behind))
        self.ceiling = min(self.ceiling, self.least_found)
        return behind


class GuidedPricer:
    def __init__(self, labeller: Labeller, tables: Tables) -> None:
        self._labeller, self._tables = labeller, tables
        self._grains: dict[tuple[int, int, int], int] = defaultdict(int)
        self._gains: dict[tuple[int, int, int], float] = {}

    def price(
        self, duals: Duals, tariffs: list[Tariff], tolerance: float, most_work: int
    ) -> Priced:
        """With no work to spare, it is a quick try."""
        columns: list[Column] = []
        ceiling, floor, before = -tolerance, 0.0, self._labeller.work
        worth_proving, found = -_NEARLY_SETTLED * tolerance, 0.0
        for tried, (tariff, role, seen) in enumerate(self._roles(duals, tariffs)):
            if not most_work and tried >= _ROLES_A_TRY and found < worth_proving:
                return Priced(columns, None, self._labeller.work - before, True)
            search = _Search(self._labeller, seen, tariff, min(ceiling, floor))
            if most_work:
                self._prove(search, seen, role, most_work)
            else:
                self._try(search, seen, role, worth_proving)
            columns += search.columns
            self._gains[role.kind] = search.least_found
            found = min(found, search.least_found)
            # A ceiling that is only another role's floor is no trip's cost.
            ceiling = min(ceiling, search.ceiling) if search.ceiling < floor else ceiling
            floor = min(floor, search.floor)
        return Priced(columns, floor, self._labeller.work - before, floor < ceiling)

    def _roles(self, duals: Duals, tariffs: list[Tariff]) -> list[tuple[Tariff, Role, Duals]]:
        """Among many, those that last found the cheapest trips come first."""
        roles = [
            (tariff, *each)
            for tariff in reversed(tariffs)
            for each in roles_of(self._labeller.instance, duals, tariff.fleet, tariff.last)
        ]
        if len(roles) > _ROLES_A_TRY:
            roles.sort(key=lambda each: self._gains.get(each[1].kind, -NEVER))
        return roles

    def _try(self, search: _Search, duals: Duals, role: Role, worth_proving: float) -> None:
        grain = min(self._grains[role.kind], _QUICK_GRAIN)
        completions = self._completions(duals, role, grain)
        search.beam(completions)
        if search.ceiling >= worth_proving and grain == self._grains[role.kind]:
            self._finish(search, completions, role, self._patience)

    def _prove(self, search: _Search, duals: Duals, role: Role, most_work: int) -> None:
        while not search.is_done:
            is_finest = self._grains[role.kind] == self._tables.finest_grain
            completions = self._completions(duals, role, self._grains[role.kind])
            search.beam(completions)
            self._finish(search, completions, role, most_work if is_finest else self._patience)
            if is_finest:
                search.rise(completions, most_work // 6)
                return

    def _finish(
        self, search: _Search, completions: Completions, role: Role, most_work: int
    ) -> None:
        """Look at all labels below the ceiling, and learn how fine the tables should be."""
        work = (
            0 if search.is_done else work_of(search.below(completions, search.ceiling, most_work))
        )
        change = 1 if not search.is_done else -(work < _EASY * self._patience)
        self._grains[role.kind] = min(
            max(self._grains[role.kind] + change, 0), self._tables.finest_grain
        )

    @property
    def _patience(self) -> int:
        return _LEAST_WORK + int(_PATIENCE * self._tables.work)

    def _completions(self, duals: Duals, role: Role, grain: int) -> Completions:
        completions = self._tables.of(duals, role, grain)
        self._labeller.work += self._tables.work
        return completions

    def endings(self, duals: Duals, tariff: Tariff, gap: float, most_work: int) -> Iterator[Labels]:
        """For each role, those of all trips that cost less than the gap, or their betters."""
        for role, seen in roles_of(self._labeller.instance, duals, tariff.fleet, tariff.last):
            grain = min(self._grains[role.kind] + 1, self._tables.finest_grain)
            search = _Search(self._labeller, seen, tariff, gap)
            yield search.below(self._completions(seen, role, grain), gap, most_work)
