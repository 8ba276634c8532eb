"""Bring orders into the workspace, in a way that can be undone."""

from functools import cache

from ddp_core import rio
from ddp_core.files.orders.sheet import OrderContext, OrderSheet
from ddp_core.i18n import LANGUAGES, N_, using_language
from ddp_core.ui import workspace
from ddp_core.ui.inputs import Inputs


def context_of(inputs: Inputs, adding: bool = False) -> OrderContext:
    """What a sheet is read against. Orders that it replaces do not hold on to their ids."""
    taken = tuple(order.id for order in inputs.orders) if adding else ()
    day = inputs.start_time, inputs.horizon_s, inputs.bases[0], inputs.date
    return OrderContext(inputs.hospitals, inputs.products, taken, *day, keeps_date=adding)


def load_sheet(sheet: OrderSheet, replace: bool) -> None:
    """``sheet`` was read against ``context_of`` the present inputs."""
    inputs = _without_orders(workspace.current()) if replace else workspace.current()
    inputs = inputs.changed(
        products=(*inputs.products, *sheet.products), date=sheet.date or inputs.date
    )
    with workspace.step(N_("Load the orders")):
        workspace.open_inputs(inputs.with_orders((*inputs.orders, *sheet.orders)), workspace.plan())


def load_sample_day() -> None:
    """With the hospitals, products and drones that it was made for."""
    with workspace.step(N_("Load a sample day")):
        workspace.open_scenario(rio.sample_day())


def remove_orders() -> None:
    with workspace.step(N_("Remove all orders")):
        workspace.update(**dict(_without_orders(workspace.current())))


def is_sample_day(inputs: Inputs) -> bool:
    return inputs.name in _sample_names()


def _without_orders(inputs: Inputs) -> Inputs:
    return inputs.changed(orders=(), name="" if is_sample_day(inputs) else inputs.name)


@cache
def _sample_names() -> frozenset[str]:
    names = set()
    for code in LANGUAGES:
        with using_language(code):
            names.add(rio.sample_day().name)
    return frozenset(names)
