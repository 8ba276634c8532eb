"""Every file that a plan can be written as. The page and the command line both offer them all."""

from collections.abc import Callable
from typing import NamedTuple

from ddp_core.files.exports.dispatch import dispatch_sheet
from ddp_core.files.exports.geojson import geojson
from ddp_core.files.exports.kml import kml
from ddp_core.files.exports.leg_table import brazilian_csv, routes_csv
from ddp_core.files.exports.workbook import workbook
from ddp_core.i18n import N_
from ddp_core.plan import Plan


class Export(NamedTuple):
    label: str
    file_name: str
    mime: str
    write: Callable[[Plan], bytes]


def _plan_file(plan: Plan) -> bytes:
    return plan.to_json().encode()


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
EXPORTS = {
    "csv": Export(N_("Routes CSV"), "routes.csv", "text/csv", routes_csv),
    "csv-br": Export(N_("CSV for Brazilian Excel"), "routes-excel.csv", "text/csv", brazilian_csv),
    "xlsx": Export(N_("Excel workbook"), "plan.xlsx", _XLSX, workbook),
    "geojson": Export(N_("GeoJSON routes"), "routes.geojson", "application/geo+json", geojson),
    "kml": Export(N_("KML routes"), "routes.kml", "application/vnd.google-earth.kml+xml", kml),
    "dispatch": Export(N_("Dispatch sheet"), "dispatch.html", "text/html", dispatch_sheet),
    "json": Export(N_("Plan file"), "plan.json", "application/json", _plan_file),
}
