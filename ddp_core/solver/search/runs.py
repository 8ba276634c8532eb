"""What each run of the search starts from, and what it aims at."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ddp_core.solver.auto.elite import MANY_VISITS
from ddp_core.solver.auto.state import SolveState
from ddp_core.solver.model.instance import one_drone_suffices, whole_fleet
from ddp_core.solver.model.routing import Days, Routing, Stops, visits_of
from ddp_core.solver.search.crossover import crossed
from ddp_core.solver.search.exchange.exchanger import Exchanger
from ddp_core.solver.search.odds import drawn, log_uniform, odds_of, one_of_the_first
from ddp_core.solver.search.pinning import drawn_from_master, kept_from_plan
from ddp_core.solver.search.savings import savings_trips
from ddp_core.solver.search.tuning import WARM_HEAT, Aim, Scales

# A run's iterations, over the visits squared: for each trip a drone squared, least, and most.
_PLAIN_LENGTH, _VARIED_LENGTH = (2.5, 3.5, 70.0), (1.5, 3.0, 14.0)
_RUNS_TO_DOUBLE = 200
_TIGHT_FROM_VISITS = 20
_WARM_CHANCE, _WARM_SQUEEZE_CHANCE = 0.2, 0.5
_WARM_LENGTH = 0.5  # of a fresh run's
_FREE_COUNT_CHANCE = 0.35
_PATIENCE = 0.06  # with a count of trips
_MORE_TRIPS_ODDS = 0.4
_LONG_DAY_TRIPS = 3
# Iterations over the visits squared. Above so many visits, long squeezes would be too few.
_SQUEEZE_LENGTHS, _LONG_SQUEEZE_VISITS = (40.0, 10.0), 95
_FIRST_TARGET = 1.1  # times the best plan's last delivery
_CUTS = (0.0003, 0.003)
_HASTES = (2.0, 50.0)
_FEWEST_PARENTS = 4
_CROSS_CHANCE = 0.65
# One long run gains from heat and thrift only where there are many trips to save one of.
_HUGE_HEAT, _HUGE_THRIFT, _HUGE_FROM_VISITS = 3.0, 0.15, 500
_THRIFT_CHANCE, _MOST_THRIFT, _MOST_SQUEEZE_THRIFT = 0.7, 0.5, 1.0
_FEWEST_TRIPS_TO_PIN = 5
# Runs with pinned trips: their chance, and the share of the trips.
_MASTER_CHANCE, _MASTER_SHARES = 0.5, (0.2, 0.45)
_KEPT_CHANCE, _KEPT_SHARES = 0.3, (0.3, 0.6)
_PINNED_LENGTH, _PINNED_TARGET = 0.3, 1.05
# Exchanges: their share of the work, and a run's steps over the visits squared.
_EXCHANGE_SHARE, _EXCHANGE_STEPS = 0.7, 200
_STEPS_AN_ITERATION = (40, 14)  # that take as long, in annealing and in a squeeze
_LAST_EXCHANGES = 2  # they go on until the time for so many is left
_AFTER_EXCHANGES = 0.04  # of their length


class Run(NamedTuple):
    days: Days
    fleets: list[int]  # the fleet entry of each drone that it may use
    aim: Aim
    length: int
    pinned: Stops = ()  # the visits of the trips that may not change
    spent: int = 0  # the iterations that finding its start was worth


class Runs:
    """Those of one core."""

    def __init__(
        self, state: SolveState, scales: Scales, random: np.random.Generator, start: Days
    ) -> None:
        self._state, self._scales, self._random, self._start = state, scales, random, start
        self._tries: Counter[int] = Counter()  # by count of trips
        self._exchanger = Exchanger(state, scales, random)
        self._exchanges_due = 0.0  # iterations
        self.count = 0

    @property
    def usual_length(self) -> int:
        """It grows at first. With only a trip or two for each drone, many short runs do best."""
        best, size = self._state.incumbent, self._state.instance.size
        # Where the cost is smooth, no day has to be evened out.
        evens_out = best and best.days and not (self._varies and self._scales.cost_is_smooth)
        trips_a_drone = best.trips_a_drone if best and evens_out else 2
        by_trips, least, most = _VARIED_LENGTH if self._varies else _PLAIN_LENGTH
        longest = min(max(by_trips * trips_a_drone**2, least), most) * size**2
        if self._squeezes:
            longest = _SQUEEZE_LENGTHS[size > _LONG_SQUEEZE_VISITS] * size**2
        longest *= 1 + self.count / _RUNS_TO_DOUBLE
        return min(1000 * 6 ** min(self.count, 20) + 10 * size, 2000 + int(longest))

    @property
    def _varies(self) -> bool:
        """There is time for many runs, and a plan that serves every visit."""
        best, size = self._state.incumbent, self._state.instance.size
        if self._state.instance.hurries:
            return False
        return bool(self.count and best and not best.omitted and size <= MANY_VISITS)

    @property
    def _squeezes(self) -> bool:
        """Long days without waits are easy to even out, and annealing packs them better."""
        best, instance = self._state.incumbent, self._state.instance
        if best is None or instance.by_cost or not (self._varies and self._state.params.squeeze):
            return False
        return best.trips_a_drone <= _LONG_DAY_TRIPS or instance.sequenced

    @property
    def _exchange_length(self) -> int:
        """The iterations that take as long as a run of exchanges."""
        steps = _EXCHANGE_STEPS * self._state.instance.size**2
        return 1 + steps // _STEPS_AN_ITERATION[self._squeezes]

    def next(self, length: int, is_last: bool) -> Run:
        best = self._state.incumbent if self._varies else None
        run = self._varied(best, length, is_last) if best else self._plain(length, is_last)
        self.count += not (run.pinned or run.spent)
        self._exchanges_due += bool(best) * (_EXCHANGE_SHARE * (run.length + run.spent) - run.spent)
        return run

    def _plain(self, length: int, is_last: bool) -> Run:
        state, instance, best = self._state, self._state.instance, self._state.incumbent
        days, is_large = self._start, instance.size > MANY_VISITS
        from_savings = is_large and self._scales.cost_is_smooth and state.params.savings
        if best and self.count:
            # There may be time for one long run: afresh, unless a start holds earlier work.
            warm = bool(self._start) if is_large and is_last else self._happens(_WARM_CHANCE)
            days = best.days if warm else ()
        elif self.count and is_large:
            # Mending the nearest attempt is quicker than making another.
            days = state.closest[1]
        elif not days and from_savings:
            self._start = days = [savings_trips(instance, self._scales.neighbours)]
        # Crossing invalid plans is the better way to serve all, where that can be done.
        strict = instance.may_omit and state.omitted > 0 and (self.count % 4 != 1 or is_last)
        aim = Aim(WARM_HEAT if days and not from_savings else 1.0, strict)
        if instance.hurries:
            aim = aim._replace(haste=log_uniform(self._random, _HASTES))
        elif instance.size > _HUGE_FROM_VISITS and not (instance.by_cost or days):
            aim = aim._replace(heat=_HUGE_HEAT, thrift=_HUGE_THRIFT)
        return Run(days, self._fleets(free=not self.count), aim, length)

    def _varied(self, best: Routing, length: int, is_last: bool) -> Run:
        """Afresh, from a good plan or from two, and with aims that differ by chance."""
        instance, params, trips = self._state.instance, self._state.params, best.trips
        aim = Aim(
            overloads=params.overloads and (not instance.by_cost or self._scales.cost_is_smooth)
        )
        if not instance.by_cost:
            trips = trips if is_last else self._count_of_trips(best)
            holds = instance.size >= _TIGHT_FROM_VISITS and not self._happens(_FREE_COUNT_CHANCE)
            most = _MOST_SQUEEZE_THRIFT if self._squeezes else _MOST_THRIFT
            thrift = self._happens(_THRIFT_CHANCE) * self._random.uniform(0.2, 1) * most
            aim = aim._replace(
                most_trips=params.trip_targets * holds * trips,
                thrift=params.battery_penalty * thrift,
            )
        cut = log_uniform(self._random, _CUTS)
        if self._squeezes:
            aim = aim._replace(target_s=_FIRST_TARGET * best.value, cut=cut)
        has_time = length > _LAST_EXCHANGES * self._exchange_length
        is_due = has_time if is_last else self._exchanges_due > 0
        if params.exchanges and is_due and 1 < trips <= instance.size and not instance.by_cost:
            return self._after_exchanges(best, aim._replace(most_trips=trips, cut=cut), length)
        days: Days = ()
        warm_chance = _WARM_SQUEEZE_CHANCE if aim.target_s else _WARM_CHANCE
        parents = [each.routing.days for each in self._state.elite.of(trips)]
        parents = parents if params.elite else [best.days] * (trips == best.trips)
        may_pin = params.pinning and best.trips >= _FEWEST_TRIPS_TO_PIN and not is_last
        if may_pin and (run := self._pinned(best, parents, aim, length)):
            return run
        if parents and (is_last or self._happens(warm_chance)):
            days = parents[0] if is_last else one_of_the_first(self._random, parents, bias=3)
        elif params.crossover and len(parents) >= _FEWEST_PARENTS and self._happens(_CROSS_CHANCE):
            giver, taker = self._random.choice(len(parents), 2, replace=False)
            days = crossed(instance, self._random, parents[giver], parents[taker])
        if days:
            aim = aim._replace(heat=WARM_HEAT)
            length = length if is_last else 1 + int(_WARM_LENGTH * length)
        return Run(days, self._fleets(free=False), aim, length)

    def _after_exchanges(self, best: Routing, aim: Aim, length: int) -> Run:
        """A short warm run from the plan that exchanges find. Without one, its length is 0."""
        spent = min(self._exchange_length, 2 * length)
        fleets, steps = self._fleets(free=False), _STEPS_AN_ITERATION[self._squeezes] * spent
        days = self._exchanger.packed(best, aim.most_trips, fleets, aim.cut, steps)
        length = bool(days) * (1 + int(_AFTER_EXCHANGES * spent))
        aim = aim._replace(heat=0.0, thrift=0.0)
        return Run(days, [day[0].fleet for day in days], aim, length, spent=spent)

    def _pinned(self, best: Routing, parents: Sequence[Days], aim: Aim, length: int) -> Run | None:
        """By chance: afresh, but for some trips of the master's or of a good plan."""
        instance, random, used = self._state.instance, self._random, self._state.master_trips
        fleets = self._fleets(free=False)
        if used.shares and self._happens(_MASTER_CHANCE):
            count = round(used.trips * random.uniform(*_MASTER_SHARES))
            days = drawn_from_master(instance, random, used.shares, count, fleets)
            aim = aim._replace(most_trips=used.trips * (not instance.by_cost))
        elif parents and self._happens(_KEPT_CHANCE):
            parent = one_of_the_first(random, parents)
            count = round(best.trips * random.uniform(*_KEPT_SHARES))
            days = kept_from_plan(instance, random, parent, count, self._state.caps[0])
        else:
            return None
        pinned = visits_of(days)
        aim = aim._replace(target_s=bool(aim.target_s) * _PINNED_TARGET * best.value)
        length = 1 + int(_PINNED_LENGTH * length * (1 - len(pinned) / instance.size) ** 2)
        return Run(days, fleets, aim, length, pinned)

    def _count_of_trips(self, best: Routing) -> int:
        """Where loads are tight a trip is seldom emptied, so each count is tried on purpose."""
        counts = range(max(best.trips - 1, self._state.fewest_trips, 1), best.trips + 2)
        odds = []
        for count in counts:
            members = self._state.elite.of(count)
            value = members[0].routing.value if members else None
            share = _MORE_TRIPS_ODDS * bool(members) if count > best.trips else 1.0
            odds.append(share * odds_of(value, best.value, self._tries[count], _PATIENCE))
        count = counts[drawn(self._random, odds)] if any(odds) else best.trips
        self._tries[count] += 1
        return count

    def _happens(self, chance: float) -> bool:
        return self._random.random() < chance

    def _fleets(self, free: bool) -> list[int]:
        """Annealing rarely adds or drops a whole drone.

        So where money decides their number, runs try the best plan's fleet and those one away.
        """
        instance, best = self._state.instance, self._state.incumbent
        if free or best is None or best.omitted or not best.days or one_drone_suffices(instance):
            return whole_fleet(instance)
        owned, flying = Counter(whole_fleet(instance)), Counter(day[0].fleet for day in best.days)
        idle = list((owned - flying).elements())
        spare = instance.budget - best.cost - sum(instance.fleet["price"][idle])
        if not idle or (spare > 0 and not instance.by_cost):
            return whole_fleet(instance)
        fleets = list(flying.elements())
        change = self._random.random()
        if (0.2 < change < 0.3 and len(fleets) > 1) or (change < 0.1 and len(owned) > 1):
            fleets.pop(self._random.integers(len(fleets)))
        if change < 0.2:
            fleets.append(idle[self._random.integers(len(idle))])
        return sorted(fleets)
