"""From a file's tables to hospitals, with every doubt asked and every lost row named."""

from contextlib import suppress
from typing import Any

from ddp_core.files.decoding import assumed_encoding
from ddp_core.files.intake.degrees import Point
from ddp_core.files.intake.demands import read_deadlines, read_demands
from ddp_core.files.intake.identity import settle_ids
from ddp_core.files.intake.mapping import (
    choose_columns,
    choose_table,
    note_unused_columns,
    settle_names,
    settle_pads,
)
from ddp_core.files.intake.matching import Matcher
from ddp_core.files.intake.pads import pad_of
from ddp_core.files.intake.placement import place
from ddp_core.files.intake.review import Choices, Context, Review, Unsettled
from ddp_core.files.intake.rows import says_total, sift_rows
from ddp_core.files.intake.sources import Source
from ddp_core.files.intake.table import Row
from ddp_core.files.intake.values import YES, folded
from ddp_core.files.intake.writing import zone_text
from ddp_core.i18n import _
from ddp_core.scenario import Hospital
from ddp_core.validation import InputError

_READ_BY_UPDATES = ("id", "name", "demand", "deliver_by")
_ONLY_TOTAL = frozenset({"total", "totais", "totals", "total geral", "grand total", "subtotal"})


def interpret(source: Source, choices: Choices, context: Context) -> Review:
    review = Review(choices, context)
    with suppress(Unsettled):
        review.table = choose_table(review, source.tables)
        choose_columns(review)
        review.notes += source.notes
        if source.encoding_assumed:
            review.notes.append(assumed_encoding())
        review.is_update = not review.columns.keys() & {"lat", "location"}
        rows = _data_rows(review)
        if not review.is_update:
            settle_names(review)
            settle_pads(review)
        elif refusal := _why_no_update(review, rows):
            review.refusal = refusal
            return review
        else:
            review.notes.append(_("With no coordinates, the file updates the listed hospitals."))
        _read_rows(review, rows)
        note_unused_columns(review, _READ_BY_UPDATES if review.is_update else review.columns)
    review.left_out = dict(sorted(review.left_out.items()))
    return review


def updated_list(review: Review) -> list[Hospital]:
    """The whole list once the file is accepted."""
    if not review.is_update:
        return review.hospitals
    changed = {hospital.id: hospital for hospital in review.hospitals}
    return [changed.get(hospital.id, hospital) for hospital in review.context.listed]


def _data_rows(review: Review) -> list[Row]:
    table, rows = review.table, review.table.rows
    for column, values in review.choices.where.items():
        if not (wanted := set(map(folded, values))):
            continue
        passing = {cell for cell in {row.at(column) for row in rows} if folded(cell) in wanted}
        rows = [row for row in rows if row.at(column) in passing]
    review.filtered = len(table.rows) - len(rows)
    rows, others = sift_rows(review, rows, lambda row: _is_total(review, row))
    for row, cause in others:
        review.leave_out(row, cause)
    return rows


def _is_total(review: Review, row: Row) -> bool:
    """A hospital may well be called Total Care, but then it has a place, or is listed."""
    if not says_total(row):
        return False
    name = folded(review.label(row))
    if name in _ONLY_TOTAL:
        return True
    if review.is_update:
        listed = review.context.listed
        return not any(
            name == folded(h.name) or review.cell_text(row, "id") == h.id for h in listed
        )
    return not all(review.cell_text(row, r) for r in ("lat", "location") if r in review.columns)


def _why_no_update(review: Review, rows: list[Row]) -> str:
    """Nothing, if any row names a listed hospital."""
    matcher, first = Matcher(review.context.listed), ""
    for row in rows:
        try:
            matcher.find(review.cell_text(row, "id"), review.cell_text(row, "name"))
            return ""
        except InputError as error:
            first = first or f"{review.name_rows([row])}: {error}"
    message = _(
        "The file has no coordinates, and no row matches a listed hospital. For a new list, add "
        "latitude and longitude, or choose their columns. For example, row {example}"
    )
    return message.format(example=first) if rows else ""


def _read_rows(review: Review, rows: list[Row]) -> None:
    # Each part goes as far as it can, so that the user gets their questions together.
    points: list[Point] = []
    demands: dict[int, float] = {}
    deadlines: dict[int, float] = {}
    if not review.is_update:
        with suppress(Unsettled):
            points = place(review, rows)
            rows = [point.row for point in points]
    only_times = review.gives_only_times
    with suppress(Unsettled):
        demands = {} if only_times else read_demands(review, rows)
    with suppress(Unsettled):
        deadlines = read_deadlines(review, rows)
    if review.open_questions:
        return
    places = {point.row.number: point for point in points}
    ids = settle_ids(review, [point for point in points if point.row.number not in review.left_out])
    matcher = Matcher(review.context.listed if review.is_update else ())
    zones = {(h.id, zone_text(h.zone)): h.zone for h in review.context.listed}
    first_rows: dict[str, int] = {}
    for row in rows:
        if row.number in review.left_out:
            continue
        needs: dict[str, Any] = {} if only_times else {"demand_kg": demands[row.number]}
        if "deliver_by" in review.columns:
            needs["deliver_by_s"] = deadlines.get(row.number)
        try:
            if review.is_update:
                hospital = _listed_hospital(review, matcher, row).replace(**needs)
            else:
                hospital = _new_hospital(review, ids[row.number], places[row.number], needs, zones)
        except InputError as error:
            review.leave_out(row, str(error))
            continue
        if (first := first_rows.setdefault(hospital.id, row.number)) == row.number:
            review.hospitals.append(hospital)
        else:
            cause = _("the same hospital, id {id}, is in row {row}")
            review.leave_out(row, cause.format(id=hospital.id, row=first))


def _listed_hospital(review: Review, matcher: Matcher, row: Row) -> Hospital:
    name = review.cell_text(row, "name")
    hospital, in_part = matcher.find(review.cell_text(row, "id"), name)
    if in_part:
        message = _("Row {row}: “{text}” was taken for {name}.")
        review.notes.append(message.format(row=row.number, text=name, name=hospital.name))
    return hospital


def _new_hospital(
    review: Review,
    code: str,
    point: Point,
    needs: dict[str, Any],
    zones: dict[tuple[str, str], str],
) -> Hospital:
    """``zones`` undoes the template's translation, by a listed hospital's id and zone as shown."""
    row = point.row
    words = {role: review.cell_text(row, role) for role in ("name", "short_name", "zone")}
    cleared = review.cell_text(row, "cleared").lower() in YES
    words["zone"] = zones.get((code, words["zone"]), words["zone"])
    site = {"id": code, "lat": point.lat, "lon": point.lon}
    hospital = Hospital.from_dict({**site, **words, **needs, "cleared": cleared})
    return hospital.replace(pad=pad) if (pad := pad_of(review, row, hospital)) else hospital
