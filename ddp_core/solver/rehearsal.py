"""Run every kernel once on a toy scenario, which compiles it or loads it from the cache."""

import math

from ddp_core.flight.legs import Legs
from ddp_core.scenario import HEMORIO, Hospital, Scenario
from ddp_core.solver.board import Board
from ddp_core.solver.bound.cases import raise_bound
from ddp_core.solver.bound.counting import Counting
from ddp_core.solver.exact.prover import prove_by_subsets
from ddp_core.solver.problem import Problem
from ddp_core.solver.search.searcher import Searcher
from ddp_core.solver.search.tuning import Scales


def rehearse() -> None:
    # Three equal trips for two drones leave a gap that only the last stage of the proof closes.
    hospitals = tuple(
        Hospital(id=str(index), lat=HEMORIO.lat + 0.01, lon=HEMORIO.lon, demand_kg=10)
        for index in range(3)
    )
    instance = Problem(Legs(Scenario(hospitals=hospitals))).instance
    board = Board(instance, math.inf)
    list(Searcher(board, Scales(instance), (0,)).search(10))
    list(raise_bound(board, Counting(instance)))
    prove_by_subsets(board)
