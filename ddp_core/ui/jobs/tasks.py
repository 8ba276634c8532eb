"""What the Plan page asks of a solver process."""

import time
from typing import Literal, NamedTuple

from ddp_core import rio
from ddp_core.plan import Plan
from ddp_core.scenario import Scenario
from ddp_core.solver.api import solve
from ddp_core.solver.progress import Progress
from ddp_core.ui.jobs.protocol import Channel

Method = Literal["auto", "milp", "milp_cold"]
# The search's part of a solve that the thesis's MILP finishes.
_HEAD_START_SHARE = 0.2
_LONGEST_HEAD_START_S = 3.0


class Order(NamedTuple):
    """``start`` is an earlier plan for this same scenario, so its bound still holds."""

    scenario: Scenario
    method: Method = "auto"
    seconds: float = 10.0
    seed: int = 0
    start: Plan | None = None


def load_solver(_channel: Channel) -> None:
    """A tiny solve compiles or loads the kernels and CBC, so that the first real one is quick."""
    solve(Scenario(hospitals=rio.hospitals()[:5]), seconds=0.5)


def plan_routes(channel: Channel, order: Order) -> Plan:
    """Solve, emitting a Progress whenever plan or bound improves. Only a new plan is sent."""
    relay = _Relay(channel, order.start)
    start, seconds = order.start, order.seconds
    if order.method == "milp" and start is None:
        head_start_s = min(seconds * _HEAD_START_SHARE, _LONGEST_HEAD_START_S)
        start = relay.run(order._replace(method="auto", seconds=head_start_s))
        if channel.stop.is_set() or start.status == "infeasible":
            return start
        start, seconds = start if start.trips else None, seconds - head_start_s
    return relay.run(order._replace(start=start, seconds=seconds))


def with_bound(plan: Plan, lower_bound: float) -> Plan:
    """``plan`` with the better of its own bound and another that holds for its scenario."""
    if plan.value is None or lower_bound <= (plan.lower_bound or 0.0):
        return plan
    return plan.model_copy(update={"lower_bound": min(lower_bound, plan.value)})


class _Relay:
    """Passes on the progress of one solve after another, on one clock and with one bound."""

    def __init__(self, channel: Channel, start: Plan | None) -> None:
        self._channel = channel
        self._plan = start
        self._bound = start.lower_bound or 0.0 if start else 0.0
        self._earlier_s = 0.0

    def run(self, order: Order) -> Plan:
        began = time.monotonic()
        plan = solve(
            order.scenario,
            method="auto" if order.method == "auto" else "milp",
            seconds=order.seconds,
            seed=order.seed,
            start=order.start,
            on_progress=self._report,
            stop=self._channel.stop,
        )
        taken_s = time.monotonic() - began
        self._report(
            Progress(taken_s, plan if plan.trips else None, plan.lower_bound or 0), last=True
        )
        self._earlier_s += taken_s
        # A proof for the start holds for any plan that is no worse.
        if order.start and order.start.status == "optimal" and plan.status != "optimal":
            return order.start
        return with_bound(plan, self._bound)

    def _report(self, progress: Progress, last: bool = False) -> None:
        plan = progress.plan
        is_new = plan is not None and (self._plan is None or plan.trips != self._plan.trips)
        if last or is_new or progress.lower_bound > self._bound:
            self._plan = plan or self._plan
            self._bound = max(self._bound, progress.lower_bound)
            elapsed_s = self._earlier_s + progress.elapsed_s
            self._channel.emit(Progress(elapsed_s, plan if is_new else None, self._bound))
