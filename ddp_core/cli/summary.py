"""A plan as a few lines of text."""

from ddp_core import findings
from ddp_core.flight.flown import flown_trips
from ddp_core.formatting import clock, money, number
from ddp_core.i18n import _
from ddp_core.plan import Plan


def headline(plan: Plan) -> str:
    scenario, finish_s = plan.scenario, plan.last_delivery_s or 0.0
    return _(
        "Last delivery {time} ({seconds} s), cost {cost}, drones {drones}, trips {trips}"
    ).format(
        time=clock(scenario.start_time, finish_s),
        seconds=number(finish_s, 1),
        cost=money(plan.cost or 0.0, scenario.currency),
        drones=len(plan.drones),
        trips=len(plan.trips),
    )


def summary(plan: Plan) -> str:
    if not plan.trips:
        return "\n".join([_("No plan."), *findings.reasons(plan)])
    lines = [headline(plan), findings.quality(plan), *findings.notes(plan), ""]
    for flown in flown_trips(plan):
        line = _("Drone {drone}, trip {trip}, {depart}–{back}, {battery} kg battery: {stops}")
        lines.append(
            line.format(
                drone=flown.trip.drone,
                trip=flown.number,
                depart=clock(plan.scenario.start_time, flown.trip.depart_s),
                back=clock(plan.scenario.start_time, flown.trip.return_s),
                battery=number(flown.trip.battery_kg, 2),
                stops=" > ".join(leg.end.label for leg in flown.legs[:-1]),
            )
        )
    return "\n".join(lines)
