import csv
import io
import json

import openpyxl
import pytest

from ddp_core.files.exports import EXPORTS
from ddp_core.files.exports.margin_words import charge_pct
from ddp_core.flight.margins import Margin
from ddp_core.whatif.sweep import SweepPoint
from ddp_core.whatif.tables import comparison_csv, frontier_csv, sweep_csv
from tests.files.plans import rich_plan


def landing_with(share, endurance_s):
    """Its first trip alone."""
    plan = rich_plan()
    trip = plan.trips[0]
    held_kj = trip.battery_kg * 650
    scenario = plan.scenario.with_fleet(maker_endurance_s=endurance_s)
    return plan.replace(scenario=scenario, trips=[trip.replace(energy_kj=held_kj * (1 - share))])


SAFE, THIN = landing_with(0.2, None), landing_with(0.05, 60)


def rows(data):
    return list(csv.DictReader(io.StringIO(data.decode())))


def test_a_charge_just_under_the_safe_one_does_not_read_as_safe():
    assert [charge_pct(Margin(c, 0, False, False)) for c in (0.1999, 0.2 - 1e-9)] == [19.9, 20]


@pytest.mark.parametrize(("plan", "charge", "thin"), [(SAFE, 20.0, 0), (THIN, 5.0, 1)])
def test_every_export_marks_a_thin_margin_and_no_other(plan, charge, thin):
    for key in ("csv", "deliveries"):
        row = rows(EXPORTS[key].write(plan))[-1]
        cells = [row[key] for key in ("landing_charge_pct", "low_charge", "over_endurance")]
        assert list(map(float, cells)) == [charge, thin, thin]
    for key in ("dispatch", "kml"):
        text = EXPORTS[key].write(plan).decode()
        assert f"{charge:g}%" in text
        assert "Flat ground is assumed" in text
        assert text.count("lands under 20%") == text.count("over the maker") == thin
    document = json.loads(EXPORTS["geojson"].write(plan))
    assert document["lowest_landing_charge_pct"] == charge
    assert document["features"][0]["properties"]["over_endurance"] is bool(thin)
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS["xlsx"].write(plan)))
    assert dict(book["Summary"].values)["Lowest landing charge (%)"] == charge
    assert ("Thin margins" in dict(book["Summary"].values)) == bool(thin)


def test_what_if_counts_the_marked_trips():
    points = [SweepPoint(1, SAFE), SweepPoint(2, THIN), SweepPoint(3, None, "no")]
    assert [row["low_charge_trips"] for row in rows(sweep_csv("count", points))] == ["0", "1", ""]
    assert [row["over_endurance_trips"] for row in rows(frontier_csv([SAFE, THIN]))] == ["0", "1"]
    changes = {row["name"]: row["change"] for row in rows(comparison_csv(SAFE, THIN))}
    assert changes["lowest_landing_charge_pct"] == "-15.0"
