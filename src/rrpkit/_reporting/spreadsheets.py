"""CSV and xlsx. A name never turns into a formula."""

import csv
import datetime
import io
from decimal import Decimal
from typing import Any

from rrpkit._basics.text import printable
from rrpkit._reporting.document import Document
from rrpkit._reporting.table import Cell, Table, places_of

_WIDEST_COLUMN = 70


def as_csv(table: Table) -> bytes:
    """Return the headers and the rows."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([table.columns, *(map(_csv_cell, row) for row in table.rows)])
    text = buffer.getvalue()
    # Excel needs the byte-order mark to take a file as UTF-8. Scripts are happier without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        # CSV has no types, and this is the one guard that spreadsheet programs heed.
        return "'" * cell.lstrip().startswith(("=", "+", "-", "@")) + printable(cell)
    return format(cell, "f") if isinstance(cell, Decimal) else cell


def as_xlsx(document: Document) -> bytes:
    """Return a workbook with a sheet for each table, and one for the summary.

    The summary is the last sheet. With warnings it is the first, so that nobody misses them.
    """
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    book.properties.creator = "rrpkit"
    for table in document.tables:
        _fill(book.create_sheet(table.title), table, table.places)
    summary = _summary(document)
    place = 0 if document.warnings else None
    _fill(book.create_sheet(summary.title, place), summary, [0] * len(summary.columns))
    for cell in book[summary.title]["B"]:
        cell.alignment = openpyxl.styles.Alignment(horizontal="left", wrap_text=True)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _summary(document: Document) -> Table:
    rows: list[tuple[Cell, ...]] = [("Project", document.title, None)] if document.title else []
    rows += [("Warning", warning, None) for warning in document.warnings]
    rows.append(("Status", document.headline, None))
    rows += [("Broken", fault, None) for fault in document.faults]
    rows += [
        (fact.label, fact.value, fact.remark or None) for fact in document.facts + document.method
    ]
    rows += [("Note", note, None) for note in document.footnotes]
    return Table("Summary", ("Item", "Value", "Remark"), rows)


def _fill(sheet: Any, table: Table, places: list[int]) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    for row, cells in enumerate([table.columns, *table.all_rows], start=1):
        for column, value in enumerate(cells):
            _put(sheet.cell(row, column + 1), value, places[column])
    texts = [table.columns, *table.texts()]
    for at, (head, numeric) in enumerate(zip(sheet[1], table.numeric, strict=True)):
        head.font = Font(bold=True, color="FFFFFF")
        head.fill = PatternFill("solid", fgColor="2F4B6E")
        head.alignment = Alignment(horizontal="right" if numeric else "left")
        width = max(len(row[at]) for row in texts) + 3
        sheet.column_dimensions[head.column_letter].width = min(width, _WIDEST_COLUMN)
    for cell in sheet[sheet.max_row] if table.totals else ():
        cell.font = Font(bold=True)
    sheet.freeze_panes = "A2"


def _put(cell: Any, value: Cell, places: int) -> None:
    from openpyxl.styles import Alignment

    cell.value = printable(value) if isinstance(value, str) else value
    if isinstance(value, str):
        # Otherwise "=A1" would be stored as a formula, and "#N/A" as an error.
        cell.quotePrefix = cell.data_type != "s"
        cell.data_type = "s"
    elif isinstance(value, Decimal):
        cell.number_format = ("#,##0." + "0" * max(places, places_of(value))).rstrip(".")
    elif isinstance(value, datetime.date):
        cell.number_format = "yyyy-mm-dd"
        cell.alignment = Alignment(horizontal="left")
