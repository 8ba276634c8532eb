"""Look for plans among a node's trips of least reduced cost. This proves nothing."""

from collections.abc import Generator
from itertools import cycle

from ddp_core.solver.bounds.aiming import probe_aimed_at
from ddp_core.solver.bounds.branch_node import BranchNode, Proof
from ddp_core.solver.exact.enumeration.combiner import Combiner
from ddp_core.solver.exact.enumeration.gap_closing import BRIEF

_FIRST_TRIPS, _GROWTH = 5000, 1.5
_FIRST_SHARE = 0.002
_TRIPS_A_STEP = 150  # for each step of combining them
_WIDENING = 1.4
# In a feasibility test, the nearer to the master a list is aimed, the better it ranks its trips.
_AIMS = (0.45, 0.7, 1.0)  # shares of the way from there to the incumbent
_LEAST_AIM = 0.02  # of the master's value
_FRUITLESS = 0.1  # a list that cuts thin to this share was aimed too low
_AIMS_A_TURN = 3


class ShortLists:
    """Each is longer than the last."""

    def __init__(self, margin: float) -> None:
        self.count, self._margin, self._aims = 0, margin, cycle(_AIMS)
        self._share = _FIRST_SHARE  # of what all visits earn: a guess at the dearest trip listed

    def try_one(self, node: BranchNode, beyond: float) -> Generator[None, None, None]:
        """For a plan whose value is below ``beyond``."""
        trips = int(_FIRST_TRIPS * _GROWTH**self.count)
        self.count += 1
        for _aim in range(_AIMS_A_TURN):
            aim = max(_LEAST_AIM * node.reach, next(self._aims) * (beyond - node.reach))
            target = min(beyond, node.reach + aim) if node.tests_feasibility else beyond
            if (proof := (yield from probe_aimed_at(node, target)).proof) is None:
                return
            combiner = Combiner(node, target, self._margin)
            if not (gap := (yield from self._fill(combiner, proof, trips))):
                return
            proof = yield from combiner.thin(proof)
            is_fruitless = len(combiner.route_list.trips) < _FRUITLESS * trips
            combiner.steps, pace = trips / _TRIPS_A_STEP, 1 / max(node.limits.trips[1], 1)
            while pace < 1 and (yield from combiner.combine(proof, gap, pace)):
                if gap < proof.gap_to(combiner.target):
                    gap *= _WIDENING
                else:
                    pace *= _WIDENING
            if not is_fruitless or node.tools.state.value <= target or target == beyond:
                return

    def _fill(self, combiner: Combiner, proof: Proof, trips: int) -> Generator[None, None, float]:
        """List about so many trips. Returns the reduced cost that they are within."""
        whole_gap, gap = proof.gap_to(combiner.target), 0.0
        earned = max(float(proof.duals.visits.clip(0).sum()), whole_gap)
        while len(combiner.route_list.trips) < trips / 2 and gap < whole_gap:
            wider = self._share * earned
            if not (yield from combiner.fill(proof, wider, BRIEF.paths)):
                self._share /= 2
                break
            gap = wider
            self._share *= min(2.0, (trips / (len(combiner.route_list.trips) + 1)) ** 0.25)
        return gap
