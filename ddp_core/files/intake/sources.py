"""Tell a file's kind from its content, and read it as tables."""

from typing import Any, NamedTuple

from ddp_core.files.archives import is_archive, unpack
from ddp_core.files.decoding import decode, require_usable_size
from ddp_core.files.features import Feature, read_features
from ddp_core.files.intake.delimited import read_delimited
from ddp_core.files.intake.table import MAX_ROWS, Row, Table, require_width, too_many_rows
from ddp_core.files.intake.values import Cell, text
from ddp_core.files.intake.workbook import read_workbook
from ddp_core.i18n import _
from ddp_core.validation import InputError

_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Source(NamedTuple):
    """The tables by sheet name. ``encoding_assumed``: the file does not name its code page."""

    tables: dict[str, Table]
    encoding_assumed: bool = False


def read_source(data: bytes, encoding: str | None = None) -> Source:
    require_usable_size(data)
    source = _read(data, encoding)
    tables = {name: table for name, table in source.tables.items() if table.rows}
    if not tables:
        raise InputError(_("The file has no rows of data."))
    return source._replace(tables=tables)


def _read(data: bytes, encoding: str | None) -> Source:
    if is_archive(data):
        members = unpack(data)
        if "xl/workbook.xml" in members:
            return Source(read_workbook(data, members))
        if any(name.lower().endswith(".kml") for name in members):
            return Source({"": _points(read_features(data, encoding))})
    if is_archive(data) or data.startswith((_OLD_OR_LOCKED_WORKBOOK, b"%PDF")):
        raise InputError(
            _("This kind of file is not read. Save it as XLSX, with no password, or as CSV.")
        )
    content, assumed = decode(data, encoding)
    if content.lstrip().startswith(("{", "[{", "[\n", "<")):
        return Source({"": _points(read_features(data, encoding))}, assumed)
    return Source({"": read_delimited(content)}, assumed)


def _points(features: list[Feature]) -> Table:
    if len(features) > MAX_ROWS:
        raise too_many_rows()
    keys = list(dict.fromkeys(key for feature in features for key in feature.properties))
    require_width(len(keys))
    rows = [
        Row(number, [*(_cell(feature.properties.get(key)) for key in keys), *_lat_lon(feature)])
        for number, feature in enumerate(features, start=1)
    ]
    header = [*map(text, keys), "geometry.lat", "geometry.lon"]
    if not any(feature.shapes for feature in features):
        return Table(header[:-2], rows)
    return Table(header, rows, point_columns=(len(keys), len(keys) + 1))


def _lat_lon(feature: Feature) -> list[Cell]:
    """A feature that is no point gives its type, which the row's cause then shows."""
    for kind, position in feature.shapes:
        if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
            kind, position = "Point", position[0]
        if kind == "Point" and isinstance(position, list) and len(position) in (2, 3):
            return [_cell(position[1]), _cell(position[0])]
    return [feature.shapes[0].type if feature.shapes else "", ""]


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return value
    return "" if value is None else str(value)
