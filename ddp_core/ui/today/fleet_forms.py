"""Forms about drones, and about the rest of the day as a whole."""

from collections.abc import Collection

import streamlit as st

from ddp_core.charts.wording import drone_name
from ddp_core.dispatch.events import Events, Limit
from ddp_core.flight.remaining import roster
from ddp_core.formatting import clock, money
from ddp_core.i18n import _
from ddp_core.ui.numbers import read_number
from ddp_core.ui.text import plain
from ddp_core.ui.today.asking import Ask, Situation, pick, time_to_pack_s

_LONGEST_DELAY_MIN = 24 * 60
_LONGEST_PACKING_MIN = 240
_REPLAN_S = 3.0


def ground(now: Situation) -> Ask | None:
    if (drone := _drone(now, False, _("Every drone is grounded."))) is None:
        return None
    st.caption(_("It ends the trip that it is on, and flies no other."))
    return Ask("ground", str(drone), Events(ground=[drone]))


def restore(now: Situation) -> Ask | None:
    drone = _drone(now, True, _("No drone is grounded."))
    return None if drone is None else Ask("restore", str(drone), Events(restore=[drone]))


def late(now: Situation) -> Ask | None:
    flying = {trip.drone for trip in now.plan.trips if trip.depart_s < now.at_s < trip.return_s}
    if (drone := _drone(now, False, _("Every drone is grounded."), flying)) is None:
        return None
    label = _("Minutes late")
    typed = st.text_input(label, "15", key="ask_late", autocomplete="off")
    if drone in flying:
        st.caption(_("The rest of its trip moves by this much, counted as time in the air."))
    else:
        st.caption(_("It is ready for its next trip this much later than it would have been."))
    late_min = read_number(typed, label, min_value=1, max_value=_LONGEST_DELAY_MIN)
    return Ask("late", str(drone), Events(late_s={drone: late_min * 60.0}))


def packing(now: Situation) -> Ask:
    label, usual = _("Minutes to pack"), str(round(time_to_pack_s(now.plan) / 60))
    typed = st.text_input(label, usual, key="ask_packing", autocomplete="off")
    st.caption(_("No new load takes off sooner than this after Accept. Later days keep it too."))
    minutes = int(
        read_number(typed, label, min_value=0, max_value=_LONGEST_PACKING_MIN, whole=True)
    )
    return Ask("packing", str(minutes), Events(packing_s=minutes * 60.0))


def replan_rest(_now: Situation) -> Ask:
    st.caption(_("Trips that have left stay as they are. Locked trips keep their drone and stops."))
    return Ask("replan", "", Events(), seconds=_REPLAN_S)


def lift_limits(now: Situation) -> Ask | None:
    scenario = now.plan.scenario
    limits: dict[Limit, str] = {}
    if scenario.horizon_s is not None:
        end = clock(scenario.start_time, scenario.horizon_s)
        limits["horizon_s"] = _("Deliver after the horizon, {time}").format(time=end)
    if scenario.budget is not None:
        budget = money(scenario.budget, scenario.currency)
        limits["budget"] = _("Spend more than the budget, {amount}").format(amount=budget)
    if not limits:
        st.info(_("The day has no horizon and no budget."))
    lifted = [key for key, words in limits.items() if st.checkbox(plain(words), key=f"ask_{key}")]
    return Ask("lift", "", Events(lift=lifted)) if lifted else None


def _drone(now: Situation, grounded: bool, if_none: str, also: Collection[int] = ()) -> int | None:
    fleet = now.plan.scenario.fleet
    names = {
        state.drone: f"{drone_name(state.drone)} · {fleet[state.fleet].name}"
        for state in roster(now.plan)
        if state.grounded == grounded or state.drone in also
    }
    return pick(_("Drone"), names, "drone", if_none)
