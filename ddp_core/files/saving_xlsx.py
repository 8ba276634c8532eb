"""A workbook's bytes, made in memory.

openpyxl's own ``save`` goes through temporary files, and on a full disk fails with no clear cause.
"""

import io
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter


class _Writer(ExcelWriter):
    def write_worksheet(self, ws: Any) -> None:
        writer = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._drawing, ws._rels = SpreadsheetDrawing(), writer._rels
        self._archive.writestr(ws.path[1:], writer.read())
        self.manifest.append(ws)


def xlsx_bytes(book: Any) -> bytes:
    """Of cells alone: no charts or pictures."""
    output = io.BytesIO()
    _Writer(book, ZipFile(output, "w", ZIP_DEFLATED)).save()
    return output.getvalue()
