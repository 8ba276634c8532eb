"""Look for plans among a node's trips of least reduced cost. This proves nothing."""

from collections.abc import Generator

from ddp_core.solver.enumeration.gap_closing import BRIEF, GapClosing

_TRIPS_A_STEP = 150  # for each step of combining them
_WIDENING = 1.4


class ShortList(GapClosing):
    def try_the_cheapest(self, trips: int, share: float) -> Generator[None, None, float]:
        """List about so many trips. Returns a better ``share`` for next time.

        That share of what all visits earn is the first guess at their reduced cost.
        """
        if (proof := self._node.proof) is None:
            return share
        route_list, cap_s = self._route_list, self._limits.cap_s + 1e-6
        earned = max(float(proof.duals.visits.clip(0).sum()), proof.gap_to(self._target))
        gap, pricer = 0.0, self._tools.pricer
        while len(route_list.trips) < trips / 2 and gap < proof.gap_to(self._target):
            wider = share * earned
            if not (yield from route_list.fill(pricer, proof.duals, wider, cap_s, BRIEF.paths)):
                share /= 2
                break
            gap = wider
            growth = min(2.0, (trips / (len(route_list.trips) + 1)) ** 0.25)
            share = growth * share
        if not gap:
            return share
        proof = yield from self._thin(proof)
        self._steps, pace = trips / _TRIPS_A_STEP, 1 / max(self._node.limits.trips[1], 1)
        while pace < 1 and (yield from self._combine(proof, gap, pace)):
            if gap < proof.gap_to(self._target):
                gap *= _WIDENING
            else:
                pace *= _WIDENING
        return share
