"""The answers about a table's columns and words, kept for the next file with the same headers."""

import json
from dataclasses import replace

from ddp_core.files.database import Database
from ddp_core.files.intake.contents import content_of, sample
from ddp_core.files.intake.kinds import UNUSED, TableKind
from ddp_core.files.intake.matching import Matcher
from ddp_core.files.intake.moments import parse_moment
from ddp_core.files.intake.review import Choices
from ddp_core.files.intake.table import Table
from ddp_core.files.intake.values import folded, parse_number
from ddp_core.files.store import data_folder

_SCHEMA = "CREATE TABLE mappings (headers TEXT PRIMARY KEY NOT NULL, document TEXT NOT NULL)"


def remember(kind: TableKind, table: Table, choices: Choices, matcher: Matcher) -> None:
    """Only what the headers stand for. Units, signs and days are each file's own."""
    if not any(table.header):
        return
    # A hospital's id means another in the next list, and a scale of numbers may run either way.
    words = [
        [role, word, meaning]
        for (role, word), meaning in choices.words.items()
        if role != "hospital" and parse_number(word) is None
    ]
    document = {
        "columns": dict(choices.columns),
        "shared": list(choices.shared.items()),
        "words": words,
        "held": [[c, sorted(_held(table, c, choices, matcher))] for c in choices.chosen_columns],
    }
    with _database().transaction() as database:
        row = _key(kind, table), json.dumps(document)
        database.execute("REPLACE INTO mappings VALUES (?, ?)", row)


def recall(kind: TableKind, table: Table, choices: Choices, matcher: Matcher) -> Choices:
    """``choices`` with the earlier answers, unless a column now holds something else."""
    with _database().transaction() as database:
        query = "SELECT document FROM mappings WHERE headers = ?"
        row = database.execute(query, (_key(kind, table),)).fetchone()
    if row is None:
        return choices
    document = json.loads(row[0])
    earlier = replace(
        choices,
        columns=document["columns"],
        shared=dict(document["shared"]),
        words={(role, word): meaning for role, word, meaning in document["words"]},
    )
    known = {*earlier.columns, *earlier.shared.values()} <= {*kind.roles, UNUSED}
    alike = all(_held(table, c, earlier, matcher) <= set(held) for c, held in document["held"])
    return earlier if known and alike else choices


def _held(table: Table, column: int, choices: Choices, matcher: Matcher) -> set[str]:
    """What an answer rested on. To ignore “Pending” is not to ignore “Cancelled”."""
    cells, content = sample(table, column), content_of(table, column, matcher)
    if content is None:
        return {"text" if parse_number(cell) is None else "numbers" for cell in cells}
    if column in choices.shared and content in ("priorities", "status"):
        return {content, *map(folded, cells)}
    days = {day for m in map(parse_moment, cells) if m for day in [*m.days.values()][:1]}
    return {content, "several days"} if column in choices.shared and len(days) > 1 else {content}


def _key(kind: TableKind, table: Table) -> str:
    return json.dumps([kind.name, *(title.casefold() for title in table.header)])


def _database() -> Database:
    return Database(data_folder() / "mappings.sqlite", _SCHEMA)
