"""What the exports that people read say about the plan as a whole, and about each hospital."""

import re
from typing import NamedTuple

from ddp_core import findings
from ddp_core.flight.flown import FlownLeg, FlownTrip
from ddp_core.formatting import number
from ddp_core.i18n import _, ngettext
from ddp_core.plan import Plan

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Delivery(NamedTuple):
    """``part`` counts from 1, in order of arrival, among the ``parts`` of a split demand."""

    flown: FlownTrip
    leg: FlownLeg
    part: int
    parts: int


def deliveries(trips: list[FlownTrip]) -> dict[str, list[Delivery]]:
    """By hospital id, the earliest served first."""
    visits: dict[str, list[tuple[FlownTrip, FlownLeg]]] = {}
    stops = ((flown, leg) for flown in trips for leg in flown.legs[:-1])
    for flown, leg in sorted(stops, key=lambda stop: stop[1].arrive_s):
        visits.setdefault(leg.end.id, []).append((flown, leg))
    return {
        hospital: [Delivery(*stop, part, len(own)) for part, stop in enumerate(own, start=1)]
        for hospital, own in visits.items()
    }


def title(plan: Plan) -> str:
    return plan.scenario.name or _("Drone routes")


def drone_name(drone: int) -> str:
    return _("Drone {number}").format(number=drone)


def trip_name(flown: FlownTrip) -> str:
    return _("Drone {drone}, trip {trip}").format(drone=flown.trip.drone, trip=flown.number)


def bags_text(count: float) -> str:
    message = ngettext("{count} bag", "{count} bags", 1 if count == 1 else 2)
    return message.format(count=number(count, 2))


def caveat() -> str:
    return _(
        "A planning aid, not a flight clearance. "
        "Energy figures are theoretical and have not been flight-tested."
    )


def remarks(plan: Plan) -> list[str]:
    return [findings.quality(plan), *findings.notes(plan)] if plan.trips else findings.reasons(plan)


def xml_safe(text: str) -> str:
    """Text with a space for each character that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)
