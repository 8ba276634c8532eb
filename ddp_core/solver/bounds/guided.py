"""Pricing for when few labels dominate others, as where time saved may be worth nothing.

Endings grow only while their completion bound is below a ceiling.
"""

from collections import defaultdict
from collections.abc import Iterator

from ddp_core.flight.energy import NEVER
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.completion.lookup import Completions
from ddp_core.solver.bounds.completion.roles import Kind, Role, as_seen_by, halves_of, roles_of
from ddp_core.solver.bounds.completion.tables import Tables
from ddp_core.solver.bounds.duals import Duals
from ddp_core.solver.bounds.joining import Subproblem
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
_CEILINGS, _RISING_PARTS = 6, 2
_ROLES_A_TRY = 3  # unless they gain little


class _Search:
    """For the cheapest trip of one role."""

    def __init__(
        self, labeller: Labeller, duals: Duals, subproblem: Subproblem, ceiling: float
    ) -> None:
        self._labeller, self.duals, self._subproblem = labeller, duals, subproblem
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
        self.floor = max(self.floor, float(guide.estimates.min()))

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
        labeller, duals, subproblem = self._labeller, self.duals, self._subproblem
        behind, ahead = labeller.sides(
            subproblem.fleet, EVERY_LABEL, strict=True, timed=subproblem.step_s > 0
        )
        labeller.grow(duals, subproblem, (behind, ahead), NEVER, most_work, guide)
        self.columns += labeller.columns(duals, subproblem.fleet, behind, ahead)
        self.least_found = min(self.least_found, least_found(behind))
        self.ceiling = min(self.ceiling, self.least_found)
        return behind


class _Outcome:
    """Of the roles searched so far."""

    def __init__(self, labeller: Labeller, tolerance: float) -> None:
        self._labeller, self._before = labeller, labeller.work
        self._ceiling, self._floor, self.found = -tolerance, 0.0, 0.0
        self._columns: list[Column] = []

    @property
    def work(self) -> int:
        return self._labeller.work - self._before

    @property
    def sought_below(self) -> float:
        return min(self._ceiling, self._floor)

    def add(self, search: _Search, is_final: bool) -> None:
        """The floor of a role that is divided gives way to those of its halves."""
        self._columns += search.columns
        self.found = min(self.found, search.least_found)
        # A ceiling that is only another role's floor is no trip's cost.
        if search.ceiling < self._floor:
            self._ceiling = min(self._ceiling, search.ceiling)
        if is_final:
            self._floor = min(self._floor, search.floor)

    def priced(self, is_whole: bool) -> Priced:
        """``is_whole`` says that every role was searched."""
        gave_up = not is_whole or self._floor < self._ceiling
        return Priced(self._columns, self._floor if is_whole else None, self.work, gave_up)


class GuidedPricer:
    def __init__(self, labeller: Labeller, tables: Tables) -> None:
        self._labeller, self._tables = labeller, tables
        self._grains: dict[Kind, int] = defaultdict(int)
        self._gains: dict[Kind, float] = {}
        self._divided: set[Kind] = set()
        self._duals: Duals | None = None
        self._searches: dict[Kind, _Search] = {}

    @property
    def _dividing_grain(self) -> int:
        return min(1, self._tables.finest_grain)

    def try_quickly(self, duals: Duals, subproblems: list[Subproblem], tolerance: float) -> Priced:
        """It stops once a few roles have given trips of note."""
        outcome, worth_proving = _Outcome(self._labeller, tolerance), -_NEARLY_SETTLED * tolerance
        for tried, (subproblem, role) in enumerate(self._roles(duals, subproblems)):
            if self._labeller.halted or (tried >= _ROLES_A_TRY and outcome.found < worth_proving):
                return outcome.priced(is_whole=False)
            search = self._search(duals, subproblem, role, outcome.sought_below)
            self._try(search, role, worth_proving)
            self._gains[role.kind] = search.least_found
            outcome.add(search, is_final=True)
        return outcome.priced(is_whole=True)

    def price_in_full(
        self, duals: Duals, subproblems: list[Subproblem], tolerance: float, most_work: int
    ) -> Priced:
        """A role that is too much work is divided, if it can be."""
        outcome, roles = _Outcome(self._labeller, tolerance), self._roles(duals, subproblems)
        for tried, (subproblem, role) in enumerate(roles):
            if self._labeller.halted or (tried >= _ROLES_A_TRY and outcome.work > 2 * most_work):
                return outcome.priced(is_whole=False)
            search = self._search(duals, subproblem, role, outcome.sought_below)
            halves = halves_of(self._labeller.instance, duals, role)
            self._prove(search, role, most_work // (1 + (len(roles) > _ROLES_A_TRY)), bool(halves))
            self._gains[role.kind] = search.least_found
            if divides := bool(halves) and not search.is_done:
                self._divided.add(role.kind)
                self._grains.update((half.kind, self._dividing_grain) for half in halves)
                roles += [(subproblem, half) for half in halves]
            outcome.add(search, is_final=not divides)
        return outcome.priced(is_whole=True)

    def _search(self, duals: Duals, subproblem: Subproblem, role: Role, ceiling: float) -> _Search:
        """A full pricing goes on from the quick try under the same duals."""
        if duals is not self._duals:
            self._duals, self._searches = duals, {}
        seen = as_seen_by(role, self._labeller.instance, duals)
        search = _Search(self._labeller, seen, subproblem, ceiling)
        if earlier := self._searches.get(role.kind):
            search.floor, search.least_found = earlier.floor, earlier.least_found
            search.ceiling = min(ceiling, earlier.least_found)
        self._searches[role.kind] = search
        return search

    def _roles(self, duals: Duals, subproblems: list[Subproblem]) -> list[tuple[Subproblem, Role]]:
        """Among many, those that last found the cheapest trips come first."""
        roles = [
            (subproblem, part)
            for subproblem in reversed(subproblems)
            for role in roles_of(self._labeller.instance, duals, subproblem.fleet, subproblem.last)
            for part in self._parts(duals, role)
        ]
        if len(roles) > _ROLES_A_TRY:
            roles.sort(key=lambda each: self._gains.get(each[1].kind, -NEVER))
        return roles

    def _parts(self, duals: Duals, role: Role) -> list[Role]:
        is_divided = role.kind in self._divided
        halves = halves_of(self._labeller.instance, duals, role) if is_divided else []
        return [part for half in halves for part in self._parts(duals, half)] or [role]

    def _try(self, search: _Search, role: Role, worth_proving: float) -> None:
        grain = min(self._grains[role.kind], _QUICK_GRAIN)
        completions = self._completions(search.duals, role, grain)
        search.beam(completions)
        if search.ceiling >= worth_proving and grain == self._grains[role.kind]:
            self._finish(search, completions, role, self._patience)

    def _prove(self, search: _Search, role: Role, most_work: int, may_divide: bool) -> None:
        """Tables miss more of a wide part's windows than finer ones would mend."""
        while not (search.is_done or self._labeller.halted):
            finest = self._dividing_grain if may_divide else self._tables.finest_grain
            grain = self._grains[role.kind] = min(self._grains[role.kind], finest)
            completions = self._completions(search.duals, role, grain)
            search.beam(completions)
            is_last = grain == finest and not may_divide
            self._finish(search, completions, role, most_work if is_last else self._patience)
            if is_last:
                search.rise(completions, most_work // _RISING_PARTS)
            if grain == finest:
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

    def endings(
        self, duals: Duals, subproblem: Subproblem, gap: float, most_work: int
    ) -> Iterator[Labels]:
        """For each role, those of all trips that cost less than the gap, or their betters."""
        for role in roles_of(self._labeller.instance, duals, subproblem.fleet, subproblem.last):
            seen = as_seen_by(role, self._labeller.instance, duals)
            grain = min(self._grains[role.kind] + 1, self._tables.finest_grain)
            search = _Search(self._labeller, seen, subproblem, gap)
            yield search.below(self._completions(seen, role, grain), gap, most_work)
