"""Excel's old .xls workbooks as sheets.

xlrd reads them, since calamine shows a cell with an error as empty, and knows no row groups.
"""

import functools
import io
from collections.abc import Iterator
from typing import Any

import xlrd

from rrpkit.reading._sheet import Area, Cell, Row, Sheet, indent_of, spreading_merged
from rrpkit.reading._source import Source
from rrpkit.reading._workbooks.common import error_cell, refusing_damage, shown


def xls_sheets(source: Source, content: bytes) -> list[Sheet]:
    """Return the sheets of a workbook, with the stored values of its formulas."""
    with refusing_damage(source, ".xls"):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        return [_sheet(book, sheet) for sheet in book.sheets()]


def _sheet(book: Any, sheet: Any) -> Sheet:
    areas = [Area(top + 1, left, end, right - 1) for top, end, left, right in sheet.merged_cells]
    rows = list(spreading_merged(_rows(book, sheet), areas))
    return Sheet(sheet.name, functools.partial(iter, rows), hidden=bool(sheet.visibility))


def _rows(book: Any, sheet: Any) -> Iterator[Row]:
    for at in range(sheet.nrows):
        cells, indents = {}, {}
        for column, cell in enumerate(sheet.row(at)):
            if cell.value != "" and (value := _value(book, cell)) != "":
                cells[column] = value
                steps = book.xf_list[cell.xf_index].alignment.indent_level
                indents[column] = indent_of(str(cell.value), steps)
        if cells:
            level = sheet.rowinfo_map[at].outline_level if at in sheet.rowinfo_map else 0
            yield Row(at + 1, cells, indents=indents, level=level)


def _value(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return shown(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return shown(bool(cell.value))
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return shown(cell.value, (number_format and number_format.format_str) or "")
