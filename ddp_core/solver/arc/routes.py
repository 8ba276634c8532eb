"""Between the arc model's binary variables and the trips that they stand for."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from mip import LinExpr, Var, xsum

from ddp_core.flight.schedule import Itinerary
from ddp_core.plan import Plan
from ddp_core.solver.arc.model import ArcModel

# By drone, then by trip, the nodes visited.
Routes = list[list[list[int]]]


def solved_routes(model: ArcModel) -> Routes:
    used = [arc for arc, x in model.x.items() if x.x > 0.5]
    next_stop = {i: j for i, j in used if i}
    next_trip = {i: j for (i, j), sigma in model.sigma.items() if sigma.x > 0.5}
    routes = []
    for node in (j for i, j in used if not i and j not in next_trip.values()):
        day = [[node]]
        while following := next_stop[node] or next_trip.get(node):
            if not next_stop[node]:
                day.append([])
            day[-1].append(node := following)
        routes.append(day)
    return routes


def planned_routes(model: ArcModel, plan: Plan) -> Routes:
    """The plan's order of stops, less any that this scenario does not have."""
    waiting = {i: model.scenario.hospitals[v.hospital].id for i, v in enumerate(model.visits, 1)}

    def take(hospital: str, kg: float) -> int | None:
        nodes = (i for i, name in waiting.items() if name == hospital)
        node = min(nodes, key=lambda i: abs(model.visits[i - 1].kg - kg), default=None)
        if node:
            del waiting[node]
        return node

    routes = []
    in_order = sorted(plan.trips, key=lambda trip: (trip.drone, trip.depart_s))
    for _drone, day in groupby(in_order, key=lambda trip: trip.drone):
        trips = ([i for s in trip.stops if (i := take(s.hospital, s.kg))] for trip in day)
        routes.append([trip for trip in trips if trip])
    return [day for day in routes if day]


def itineraries_of(model: ArcModel, routes: Routes) -> list[Itinerary]:
    return [Itinerary(0, [[model.visits[i - 1] for i in trip] for trip in day]) for day in routes]


def any_other(model: ArcModel, routes: Routes) -> LinExpr:
    """A constraint that rules out these routes and no others."""
    links = _links(model, routes)
    every_link = xsum([*model.x.values(), *model.sigma.values()])
    return 2 * xsum(links) - every_link <= len(links) - 1


def _links(model: ArcModel, routes: Routes) -> list[Var]:
    """The x and σ that are 1."""
    arcs = [model.x[arc] for day in routes for trip in day for arc in pairwise([0, *trip, 0])]
    return arcs + [model.sigma[one[-1], other[0]] for day in routes for one, other in pairwise(day)]


def start_values(
    model: ArcModel, routes: Routes, batteries_kg: Sequence[float]
) -> list[tuple[Var, float]]:
    """A value for every binary variable; CBC works out the rest."""
    ones = {variable.idx for variable in _links(model, routes)}
    last_stops = (trip[-1] for day in routes for trip in day)
    for i, mass_kg in zip(last_stops, batteries_kg, strict=True):
        chosen = zip(model.tiers, model.b[i], strict=True)
        ones.update(b.idx for tier, b in chosen if tier.mass_kg == mass_kg)
    tiers = (b for choices in model.b.values() for b in choices)
    binaries = [*model.x.values(), *model.sigma.values(), *tiers]
    return [(variable, float(variable.idx in ones)) for variable in binaries]
