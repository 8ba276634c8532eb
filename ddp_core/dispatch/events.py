"""What happened since a plan was made, and the day as it then stands."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from ddp_core.checker import check
from ddp_core.deliveries import deliveries
from ddp_core.flight.remaining import Remaining, roster
from ddp_core.formatting import clock
from ddp_core.i18n import _
from ddp_core.orders import Order, Product
from ddp_core.plan import DroneState, FailedDelivery, Plan, Stop, Trip, UnderWay
from ddp_core.scenario import Hospital, Scenario
from ddp_core.validation import InputError

Limit = Literal["horizon_s", "budget"]
_Listed = TypeVar("_Listed", Hospital, Product)


@dataclass(frozen=True)
class Events:
    """``amend`` replaces orders that are still owed; ``restore`` ends a grounding."""

    add: Collection[Order] = ()
    hospitals: Collection[Hospital] = ()
    products: Collection[Product] = ()
    amend: Collection[Order] = ()
    cancel: Collection[str] = ()
    failed: Collection[str] = ()
    ground: Collection[int] = ()
    restore: Collection[int] = ()
    late_s: Mapping[int, float] = field(default_factory=dict)
    allow_unserved: bool | None = None
    lift: Collection[Limit] = ()


def day_at(plan: Plan, at_s: float, events: Events, revision: int | None = None) -> Remaining:
    """The next revision of the day, before it is planned. Raises InputError, naming the cause.

    ``revision`` skips the numbers of revisions that were undone, which printed sheets may bear.
    """
    require_sound(plan, at_s)
    earlier = plan.under_way.failed if plan.under_way else ()
    revision = max(revision or 0, plan.revision + 1)
    under_way = UnderWay(at_s=at_s, revision=revision, drones=tuple(roster(plan)), failed=earlier)
    trips = tuple(_marked(plan, at_s))
    day = Plan(scenario=plan.scenario, status="unknown", under_way=under_way, trips=trips)
    failed = _failures(day, at_s, events)
    day = day.replace(under_way=under_way.replace(failed=failed))
    drones = _drones(day, events)
    grounded = {state.drone for state in drones if state.grounded}
    amended = {order.id for order in events.amend}
    before = {order.id: order for order in plan.scenario.all_orders()}
    repacked = {new.id for new in events.amend if _cargo(new) != _cargo(before[new.id])}
    return Remaining(
        day.replace(
            scenario=_scenario(day, at_s, events),
            under_way=under_way.replace(failed=failed, drones=drones),
            trips=[_affected(trip, grounded, amended, repacked, revision) for trip in trips],
        )
    )


def require_sound(plan: Plan, at_s: float = math.inf) -> None:
    if not plan.found:
        raise InputError(_("This file holds no plan to go on from. Plan the day first."))
    if violations := check(plan):
        message = _("The plan breaks a rule, so the day cannot go on from it: {problem}")
        raise InputError(message.format(problem=violations[0]))
    if plan.under_way and at_s < plan.under_way.at_s:
        start = plan.scenario.start_time
        message = _("The day was last re-planned at {last}, and cannot go back to {time}.")
        raise InputError(
            message.format(last=clock(start, plan.under_way.at_s), time=clock(start, at_s))
        )


def _marked(plan: Plan, at_s: float) -> Iterator[Trip]:
    """Trips that have not left spell out each order's share, as an order may be about to go."""
    shares_kg: defaultdict[Stop, dict[str, float]] = defaultdict(dict)
    for delivery in deliveries(plan):
        shares_kg[delivery.stop][delivery.order.id] = delivery.kg
    for trip in plan.trips:
        flown, stops = trip.flown or trip.depart_s < at_s, []
        for stop in trip.stops:
            kg = stop.orders_kg if flown else tuple(shares_kg[stop].values())
            stops.append(stop.model_copy(update={"orders": stop.order_ids, "orders_kg": kg}))
        yield trip.model_copy(update={"flown": flown, "stops": tuple(stops)})


def _cargo(order: Order) -> tuple[str, float, str | None]:
    return order.hospital, order.kg, order.product


def _affected(
    trip: Trip, grounded: set[int], amended: set[str], repacked: set[str], revision: int
) -> Trip:
    """An amended order outdates its trip's sheet. Grounding, or other cargo, lifts a lock."""
    if trip.flown:
        return trip
    if amended.intersection(trip.order_ids):
        trip = trip.replace(revision=revision)
    freed = trip.drone in grounded or repacked.intersection(trip.order_ids)
    return trip.replace(locked=False) if freed else trip


def _failures(day: Plan, at_s: float, events: Events) -> list[FailedDelivery]:
    """An order that a flown trip names stays in the scenario, even once it is cancelled."""
    orders = {order.id: order for order in day.scenario.all_orders()}
    for order in (*events.failed, *events.cancel, *(each.id for each in events.amend)):
        if order not in orders:
            raise InputError(_("No order has id {id!r}.").format(id=order))
    owed_kg = {visit.order.id: visit.kg for visit in Remaining(day).owed}
    failures = {each.order: each for each in (day.under_way.failed if day.under_way else ())}
    for order in dict.fromkeys(events.failed):
        if owed_kg.get(order) == orders[order].kg or (
            order in failures and failures[order].cancelled
        ):
            message = _("Order {id} has not left, so its delivery cannot have failed.")
            raise InputError(message.format(id=order))
        failures[order] = FailedDelivery(order=order, before_s=at_s)
        owed_kg[order] = orders[order].kg
    for order in (*events.cancel, *(each.id for each in events.amend)):
        if owed_kg.get(order) != orders[order].kg:
            message = _("Order {id} has already left, so it can no longer be changed or cancelled.")
            raise InputError(message.format(id=order))
    for order in failures.keys() & set(events.cancel):
        failures[order] = failures[order].replace(cancelled=True)
    for new in events.amend:
        if new.id in failures and _cargo(new) != _cargo(orders[new.id]):
            message = _("Order {id} has flown once, so only its times and priority can change.")
            raise InputError(message.format(id=new.id))
    return list(failures.values())


def _drones(day: Plan, events: Events) -> list[DroneState]:
    states = {state.drone: state for state in roster(day)}
    for drone in (*events.ground, *events.restore, *events.late_s):
        if drone not in states:
            message = _("There is no drone {drone}. The drones are {known}.")
            raise InputError(message.format(drone=drone, known=", ".join(map(str, states))))
    for drone in events.restore:
        states[drone] = states[drone].replace(grounded=False)
    restored = day.under_way and day.under_way.replace(drones=list(states.values()))
    ready_s = {d.drone: d.ready_s for d in Remaining(day.replace(under_way=restored)).drones}
    for drone, late_s in events.late_s.items():
        if not 0 <= late_s < 1e8:
            raise InputError(_("The delay of drone {drone} must be 0 or more.").format(drone=drone))
        if drone not in ready_s:
            message = _("Drone {drone} is grounded, so it cannot be late. Put it back in service.")
            raise InputError(message.format(drone=drone))
        states[drone] = states[drone].replace(ready_s=ready_s[drone] + late_s)
    for drone in events.ground:
        states[drone] = states[drone].replace(grounded=True)
    return list(states.values())


def _scenario(day: Plan, at_s: float, events: Events) -> Scenario:
    scenario = day.scenario
    flown = {order for trip in day.trips if trip.flown for order in trip.order_ids}
    amended = {order.id: order for order in events.amend}
    dropped = set(events.cancel) - flown
    demands = {hospital.id for hospital in scenario.hospitals if hospital.demand_kg}
    # An amended demand becomes an order like any other.
    without = demands & (dropped | amended.keys())
    # A demand of 0 is valid only beside an order, which may be the one that goes.
    without |= {hospital.id for hospital in scenario.hospitals if hospital.demand_kg == 0}
    hospitals = [
        h.replace(demand_kg=None, deliver_by_s=None) if h.id in without else h
        for h in scenario.hospitals
    ]
    orders = {order.id: order for order in scenario.orders} | amended
    # An urgent order's time runs from when it is ready, which is no sooner than it is asked for.
    added = [
        order.replace(ready_s=max(order.ready_s or 0.0, at_s))
        if scenario.due_s(order) != order.deliver_by_s
        else order
        for order in events.add
    ]
    changes: dict[str, Any] = {
        "hospitals": _extended(hospitals, events.hospitals, ("lat", "lon")),
        "products": _extended(
            scenario.products, events.products, ("unit_kg", "box_kg", "max_aboard_s")
        ),
        "orders": [*(each for each in orders.values() if each.id not in dropped), *added],
    }
    if events.allow_unserved is not None:
        changes["allow_unserved"] = events.allow_unserved
    return scenario.replace(**changes, **dict.fromkeys(events.lift))


def _extended(
    listed: Iterable[_Listed], more: Iterable[_Listed], fixed: tuple[str, ...]
) -> list[_Listed]:
    """One that is listed already may be given again, if it agrees. Flown trips rest on it."""
    by_id = {each.id: each for each in listed}
    for new in more:
        old = by_id.setdefault(new.id, new)
        given = new.model_fields_set & {*fixed, "demand_kg"}
        if differing := [key for key in sorted(given) if getattr(old, key) != getattr(new, key)]:
            message = _("{name} is already part of the day, with another {key}.")
            raise InputError(message.format(name=old.label, key=differing[0]))
    return list(by_id.values())
