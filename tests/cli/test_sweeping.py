import csv
import io
from pathlib import Path

import pytest


def column(text, name):
    return [row[name] for row in csv.DictReader(io.StringIO(text))]


def test_a_sweep_writes_a_row_for_each_value_in_order(ddp):
    status, out, err = ddp("sweep", "C2", "--vary", "count=2,0..1", "--iterations=2000")
    assert status == 0
    assert column(out, "count") == ["0", "1", "2"]
    assert column(out, "status") == ["invalid", "optimal", "optimal"]
    assert float(column(out, "last_delivery_s")[2]) == 1764
    assert "count=0: fleet[0].count: must be at least 1" in err


def test_a_sweep_with_no_plan_at_all_exits_with_1(ddp):
    words = ("--vary=max_battery_kg=1..2:0.5", "--iterations=2000", "--csv=s.csv")
    assert ddp("sweep", "C2", *words)[:2] == (1, "")
    assert column(Path("s.csv").read_text(), "max_battery_kg") == ["1", "1.5", "2"]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("count", "such as count=1,2,3"),
        ("count=", "neither a number nor a range"),
        ("count=1,two", "'two'"),
        ("count=1..inf", "neither a number nor a range"),
        ("count=1..4:0", "step must be more than 0"),
        ("count=1..1e300", "at most 200"),
        ("count=1.5", "whole number"),
        ("drones=1", "The choices are fleet_size, count"),
    ],
)
def test_a_bad_variation_is_bad_input(ddp, vary, message):
    status, _out, err = ddp("sweep", "C1", "--vary", vary)
    assert status == 2
    assert message in err
