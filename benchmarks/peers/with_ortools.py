"""OR-Tools routing: optional reload stops give several trips, and a span cost the makespan."""

import math
from collections.abc import Callable

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.problem import Problem, Routes

_SPAN_WEIGHT = 10
_SPARE_RELOADS = 3


def route(problem: Problem, seconds: float, seed: int, offer: Callable[[Routes], None]) -> None:
    hospitals = len(problem.demands_g)
    reloads = math.ceil(sum(problem.demands_g) / problem.load_cap_g) + _SPARE_RELOADS
    # The nodes: the base, the hospitals, and a copy of the base for each reload.
    sites = [*range(hospitals + 1), *[0] * reloads]
    ticks = problem.leg_ticks[np.ix_(sites, sites)]
    ticks[:, hospitals + 1 :] += problem.turnaround_ticks
    # The last flight home does not count.
    ticks[:, 0] = 0

    nodes = pywrapcp.RoutingIndexManager(len(sites), problem.drones, 0)
    model = pywrapcp.RoutingModel(nodes)
    time = model.RegisterTransitMatrix(ticks.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(time)
    model.AddDimension(time, 0, problem.horizon_ticks, True, "time")
    model.GetDimensionOrDie("time").SetGlobalSpanCostCoefficient(_SPAN_WEIGHT)
    cap = problem.load_cap_g
    load = model.RegisterUnaryTransitVector([0, *problem.demands_g, *[-cap] * reloads])
    model.AddDimension(load, cap, cap, True, "load")
    for node in range(1, len(sites)):
        if sites[node]:
            model.GetDimensionOrDie("load").SlackVar(nodes.NodeToIndex(node)).SetValue(0)
        else:
            model.AddDisjunction([nodes.NodeToIndex(node)], 0)

    def trips_of(drone: int) -> list[list[int]]:
        trips: list[list[int]] = [[]]
        index = model.Start(drone)
        while not model.IsEnd(index := model.NextVar(index).Value()):
            if site := sites[nodes.IndexToNode(index)]:
                trips[-1].append(site - 1)
            else:
                trips.append([])
        return [trip for trip in trips if trip]

    model.AddAtSolutionCallback(lambda: offer([trips_of(d) for d in range(problem.drones)]))
    model.solver().ReSeed(seed)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(max(1, round(seconds * 1000)))
    model.SolveWithParameters(search)
