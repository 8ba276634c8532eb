"""Price by varying given trips, which finds most columns at a small part of labelling's cost."""

from collections.abc import Sequence

import numpy as np

from ddp_core.kernels.jit import Ints
from ddp_core.solver.bounds.columns import Column
from ddp_core.solver.bounds.duals import Duals
from ddp_core.solver.bounds.joining import EITHER_ROLE, Subproblem
from ddp_core.solver.bounds.labeller import IMPROVING, Labeller
from ddp_core.solver.bounds.variation import Variation, vary_trips
from ddp_core.solver.core.routing import stop_table

_STEPS = 50  # for each trip: many short walks find more than a few long ones
_WORK_A_STEP = 15
_TEMPERATURE = 0.04  # of what a visit earns
_MORE_STOPS = 8


class NearbyPricer:
    def __init__(self, labeller: Labeller) -> None:
        self._labeller, self._rng = labeller, np.zeros(1, np.uint64)

    def price(self, duals: Duals, subproblem: Subproblem, starts: Sequence[Column]) -> list[Column]:
        """From those of the starts that the subproblem is for."""
        labeller, roles = (
            self._labeller,
            (0, 1) if subproblem.last == EITHER_ROLE else (subproblem.last,),
        )
        own = [
            each for each in starts if each.route.fleet == subproblem.fleet and each.last in roles
        ]
        trips: Ints = np.pad(stop_table([each.route for each in own]), ((0, 0), (0, _MORE_STOPS)))
        variation = Variation(
            trips,
            np.zeros(len(trips)),
            np.zeros((2, trips.shape[1]), np.int32),
            np.ascontiguousarray(labeller.nearest(subproblem.fleet, forwards=True)),
            labeller.neighbourhoods.bits,
            self._rng,
            _TEMPERATURE * float(np.abs(duals.visits).mean()),
            _STEPS,
        )
        vary_trips(
            labeller.instance,
            duals,
            subproblem,
            variation,
        )
        labeller.work += _WORK_A_STEP * _STEPS * len(trips)
        return labeller.columns_of(duals, subproblem.fleet, trips[variation.costs < IMPROVING, 1:])
