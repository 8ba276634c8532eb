"""One run of the target search, scaled to the scenario's own times and prices."""

from ddp_core.solver.core.instance import Instance
from ddp_core.solver.search.chain import Chain
from ddp_core.solver.search.score import NO_WEIGHTS, Evaluation
from ddp_core.solver.search.target_search import Pressure, search_under_target
from ddp_core.solver.search.tuning import Aim, Scales

# In hops.
_TEMPERATURE, _FIRST_PRIZE, _PRIZE_RISE = 0.35, 15.0, 0.12
_MOST_OVERLOAD = 0.09  # of a full load
_FIRST_OVERLOAD_PENALTY = 3.5  # trips for a full load
_FIRST_CHARGE = 12.0


class TargetCourse:
    def __init__(self, scales: Scales, aim: Aim) -> None:
        self.leeway_kg, self.prize = _MOST_OVERLOAD * scales.full_kg, _FIRST_PRIZE * scales.hop_s
        self._pressure = Pressure(aim.cut, _PRIZE_RISE * scales.hop_s)
        self._weights = NO_WEIGHTS._replace(
            temperature=_TEMPERATURE * scales.hop_s,
            target_s=aim.target_s,
            per_overtime_s=_FIRST_CHARGE,
            per_late_s=_FIRST_CHARGE,
            per_overspend=_FIRST_CHARGE * scales.seconds_per_money,
            per_overload_kg=_FIRST_OVERLOAD_PENALTY * scales.trip_s / scales.full_kg,
        )

    def advance(
        self, instance: Instance, chain: Chain, iterations: int, _progress: float
    ) -> tuple[Evaluation, Evaluation]:
        current, best, self._weights = search_under_target(
            instance, chain, self._weights, self._pressure, iterations
        )
        return current, best

    def pooled_as(self, _current: Evaluation, best: Evaluation, _is_due: bool) -> Evaluation | None:
        """Its solution is seldom a plan, but most of its trips are sound."""
        return None if best.violation or best.omitted else best
