"""The Rio de Janeiro data that ships with the planner."""

import csv
from functools import cache
from pathlib import Path

from ddp_core.i18n import _
from ddp_core.scenario import Hospital, Scenario
from ddp_core.validation import InputError

_PACKAGE = Path(__file__).parent
# A wheel carries app.py, pages/ and data/ inside the package; a checkout has them beside it.
APP_DIR = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
DATA_DIR = APP_DIR / "data"


def read_table(file_name: str) -> list[dict[str, str]]:
    with (DATA_DIR / file_name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def hospitals() -> tuple[Hospital, ...]:
    return tuple(
        Hospital(
            id=row["id"],
            name=row["name"],
            short_name=row["short_name"],
            zone=row["zone"],
            lat=float(row["lat"]),
            lon=float(row["lon"]),
            demand_kg=float(row["demand_kg"]),
        )
        for row in read_table("hospitals.csv")
    )


@cache
def scenario_members() -> dict[str, tuple[str, ...]]:
    """Hospital ids of C1 to C14 and of ``city``."""
    return {row["scenario"]: tuple(row["hospitals"].split()) for row in read_table("scenarios.csv")}


def scenario(name: str) -> Scenario:
    if name not in scenario_members():
        message = _("{name!r} is not a built-in scenario; choose C1 to C14, or city")
        raise InputError(message.format(name=name))
    members = scenario_members()[name]
    return Scenario(name=name, hospitals=tuple(h for h in hospitals() if h.id in members))
