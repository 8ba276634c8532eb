"""What calamine does not tell of a workbook: its hidden rows and, in ODS, its merged cells."""

import html
import re
from collections.abc import Mapping

from ddp_core.files.intake.table import Grid
from ddp_core.files.limits import MAX_ROWS

ODS_TAG = re.compile(rb"<table:(?:covered-)?(table|table-row|table-cell)(?=[\s/>])([^<]*)")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\+?0*([0-9]{1,12})""")
_ODS_SPAN = re.compile(rb"""number-rows-spanned\s*=\s*["']([0-9]{1,9})""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(\s[^<>]*\bhidden=["'](?:1|true)["'][^<>]*)""")


def xlsx_hidden_rows(members: Mapping[str, bytes]) -> dict[str, set[int]]:
    """By sheet. A filter hides rows in the same way."""
    links = re.findall(rb"<Relationship(\s[^<]*)", members.get("xl/_rels/workbook.xml.rels", b""))
    targets = {_attribute(link, b"Id"): _attribute(link, b"Target") for link in links}
    hidden = {}
    for sheet in re.findall(rb"<(?:\w+:)?sheet(\s[^<]*)", members.get("xl/workbook.xml", b"")):
        target = targets.get(_attribute(sheet, rb"\w+:id"), "")
        xml = members.get(target[1:] if target.startswith("/") else f"xl/{target}", b"")
        numbers = (_attribute(row, b"r")[:9] for row in _HIDDEN_ROW.findall(xml))
        hidden[_attribute(sheet, b"name")] = {int(n) for n in numbers if n.isdecimal()}
    return hidden


def ods_layouts(xml: bytes) -> dict[str, Grid]:
    """By sheet, without the rows."""
    layouts = {}
    merges: list[tuple[int, int, int]] = []
    hidden: set[int] = set()
    row = column = 0
    for tag in ODS_TAG.finditer(xml):
        kind, attributes = tag.groups()
        if kind == b"table":
            merges, hidden, row = [], set(), 0
            layouts[_attribute(attributes, b"table:name")] = Grid((), merges, hidden)
        elif kind == b"table-row":
            first, row, column = row + 1, row + ods_repeats(attributes), 0
            if _attribute(attributes, b"table:visibility") in ("collapse", "filter"):
                hidden.update(range(first, min(row, MAX_ROWS) + 1))
        else:
            if span := _ODS_SPAN.search(attributes):
                merges.append((row, row + int(span[1]) - 1, column))
            column += ods_repeats(attributes)
    return layouts


def ods_repeats(attributes: bytes) -> int:
    return int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"""\s%s\s*=\s*(["'])(.*?)\1""" % name, tag)
    return html.unescape(found[2].decode(errors="replace")) if found else ""
