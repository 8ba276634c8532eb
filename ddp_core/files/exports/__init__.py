"""Every file that a plan can be written as. The page and the command line both offer them all."""

from collections.abc import Callable
from typing import NamedTuple

from ddp_core.files.exports.leg_table import brazilian_csv, routes_csv
from ddp_core.i18n import N_
from ddp_core.plan import Plan


class Export(NamedTuple):
    label: str
    file_name: str
    mime: str
    write: Callable[[Plan], bytes]


def _plan_file(plan: Plan) -> bytes:
    return plan.to_json().encode()


EXPORTS = {
    "csv": Export(N_("Routes CSV"), "routes.csv", "text/csv", routes_csv),
    "csv-br": Export(N_("CSV for Brazilian Excel"), "routes-excel.csv", "text/csv", brazilian_csv),
    "json": Export(N_("Plan file"), "plan.json", "application/json", _plan_file),
}
