"""Choose the sheet, and the column for each role."""

from collections.abc import Collection

from ddp_core.files.intake.columns import (
    HOSPITAL_HEADERS,
    PAD_ROLES,
    ROLES,
    is_street_number,
    stated_unit,
)
from ddp_core.files.intake.coordinates import parse_coordinate, parse_pair
from ddp_core.files.intake.demands import KG_PER_UNIT
from ddp_core.files.intake.review import Question, Review, Unsettled
from ddp_core.files.intake.table import Table
from ddp_core.files.intake.values import parse_number, text
from ddp_core.files.listing import first_few
from ddp_core.i18n import _
from ddp_core.validation import InputError

_SAMPLE_ROWS = 200
_COLUMNS_NAMED = 30


def choose_table(review: Review, tables: dict[str, Table]) -> Table:
    sheet = review.choices.sheet
    if sheet is not None:
        find_sheet(tables, sheet)
    likely = [name for name, table in tables.items() if HOSPITAL_HEADERS.score(table.header) >= 2]
    if len(likely or tables) > 1:
        words = _("Several sheets hold a table. Which is the list of hospitals?")
        if any(table.point_columns for table in tables.values()):
            words = _("The file has several layers. Which is the list of hospitals?")
        sheet = review.ask("sheet", words, {name: name for name in tables})
    return tables[sheet or next(iter(likely or tables))]


def find_sheet(tables: dict[str, Table], name: str) -> Table:
    if name not in tables:
        message = _("No sheet with rows is called “{name}”. The sheets are: {names}.")
        raise InputError(message.format(name=name, names=", ".join(tables)))
    return tables[name]


def choose_columns(review: Review) -> None:
    table, chosen = review.table, review.choices.columns
    found = _found(table)
    taken = {column for column in chosen.values() if column is not None}
    found = {role: [c for c in columns if c not in taken] for role, columns in found.items()}
    columns = {role: each[0] for role, each in found.items() if each} | dict(chosen)
    review.columns = {role: c for role in ROLES if (c := columns.get(role)) is not None}
    if chosen.get("location") is None and review.columns.keys() >= {"lat", "lon"}:
        review.columns.pop("location", None)
    elif "location" in review.columns:
        review.columns = {r: c for r, c in review.columns.items() if r not in ("lat", "lon")}
    for role in ("lat", "lon", "demand"):
        rivals = found.get(role, []) if role in review.columns and role not in chosen else []
        if len(rivals) > 1 and not _agree(table, rivals):
            _ask_column(review, role, _("Several columns could be “{role}”. Which is it?"), rivals)
    for role in _missing(table, review.columns, chosen):
        words = _("No column was recognised as “{role}”. Which is it?")
        _ask_column(review, role, words, list(range(len(table.header))))
    if review.open_questions:
        raise Unsettled


def settle_names(review: Review) -> None:
    """Ask for the names if a spare column could hold them, and else say that there are none."""
    table, column = review.table, review.columns.get("name")
    if column is not None and any(text(row.at(column)) for row in table.rows):
        return
    spare = [c for c in spare_columns(review, review.columns) if _could_be_names(table, c)]
    if spare and "name" not in review.choices.columns:
        options: dict[int | None, str] = {column: table.title(column) for column in spare}
        options[None] = _("The file has no names")
        words = _("No column was recognised as “{role}”. Which is it?")
        review.questions.append(Question("name", words.format(role=_(ROLES["name"])), options))
    else:
        review.notes.append(_("No column holds names: the hospitals are shown by their id."))


def settle_pads(review: Review) -> None:
    if "pad_elevation" not in review.columns and review.columns.keys() & PAD_ROLES:
        review.notes.append(_("No column holds the pads' elevations, so no pad is read."))


def note_unused_columns(review: Review, read: Collection[str]) -> None:
    unused = [review.table.title(column)[:40] for column in spare_columns(review, read)]
    if unused:
        message = _("Columns not used: {columns}.")
        review.notes.insert(0, message.format(columns=first_few(unused, _COLUMNS_NAMED)))


def spare_columns(review: Review, roles: Collection[str]) -> list[int]:
    """Those that serve none of ``roles`` and no filter, and have a header or a value."""
    table = review.table
    taken = {c for role, c in review.columns.items() if role in roles} | set(review.choices.where)
    return [
        column
        for column, title in enumerate(table.header)
        if column not in taken and (title or any(row.at(column) != "" for row in table.rows))
    ]


def _could_be_names(table: Table, column: int) -> bool:
    cells = [text(row.at(column)) for row in table.rows[:_SAMPLE_ROWS]]
    return len({cell for cell in cells if cell[:1].isalpha()}) > len(cells) / 2


def _found(table: Table) -> dict[str, list[int]]:
    found = HOSPITAL_HEADERS.candidates(table.header)
    found["id"] = [c for c in found.get("id", []) if not is_street_number(table.header, c)]
    if table.point_columns:
        lat, lon = table.point_columns
        return found | {"lat": [lat], "lon": [lon], "location": []}
    if not found.keys() & {"lat", "lon", "location"}:
        # A list that places only the pads places the hospitals there.
        found |= {x: found.pop(f"pad_{x}") for x in ("lat", "lon") if f"pad_{x}" in found}
    if not found.keys() >= {"lat", "lon"}:
        # "Location" may as well be an address, and coordinates may have any header.
        others = {c for role, each in found.items() if role != "location" for c in each}
        unnamed = [c for c in range(len(table.header)) if c not in others]
        pairs = [c for c in found.get("location", []) if _share_of_pairs(table, c) > 0]
        found["location"] = pairs or [c for c in unnamed if _share_of_pairs(table, c) > 0.8]
    return found


def _share_of_pairs(table: Table, column: int) -> float:
    cells = [cell for row in table.rows[:_SAMPLE_ROWS] if (cell := row.at(column)) != ""]
    return sum(parse_pair(cell) is not None for cell in cells) / max(len(cells), 1)


def _agree(table: Table, columns: list[int]) -> bool:
    """Whether the columns say the same, as one of bags and one of kilograms should."""
    scales = [KG_PER_UNIT[stated_unit(table.header[column]) or "kg"] for column in columns]
    for row in table.rows:
        values: set[object] = set()
        for column, scale in zip(columns, scales, strict=True):
            value = parse_number(row.at(column))
            values.add(text(row.at(column)) if value is None else round(value * scale, 6))
        if len(values) > 1:
            return False
    return True


def _missing(table: Table, columns: dict[str, int], chosen: Collection[str]) -> list[str]:
    axes = [role for role in ("lat", "lon") if role not in columns]
    if "location" in columns or not axes:
        return []
    if len(axes) == 1:
        return axes
    spare = (column for column in range(len(table.header)) if column not in columns.values())
    if not {"lat", "lon"} <= set(chosen) and sum(_could_be_degrees(table, c) for c in spare) >= 2:
        return axes
    return [] if columns.keys() & {"id", "name"} else ["name"]


def _could_be_degrees(table: Table, column: int) -> bool:
    found = [parse_coordinate(row.at(column)) for row in table.rows[:_SAMPLE_ROWS]]
    # Quantities come in halves; a coordinate has finer digits, or has lost its point.
    fine = sum(bool(each and (each.value % 0.5 or len(each.digits) > 5)) for each in found)
    return fine > len(found) / 2


def _ask_column(review: Review, role: str, words: str, columns: list[int]) -> None:
    options = {column: review.table.title(column) for column in columns}
    review.questions.append(Question(role, words.format(role=_(ROLES[role])), options))
