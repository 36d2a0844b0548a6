"""Workbooks as sheets."""

import contextlib
import datetime
import functools
import io
import itertools
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils.escape import unescape

from rrpkit._basics.errors import InputError
from rrpkit.reading._names import tidy
from rrpkit.reading._sheet import (
    LAST_ROW,
    MAX_COLUMNS,
    BrokenRowError,
    Cell,
    Row,
    Sheet,
    Unreadable,
    letters,
)
from rrpkit.reading._source import MAX_BYTES, Source
from rrpkit.reading._units import time_unit

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_STORED_VALUE = re.compile(rb"<(?:v|t)(?: [^<>/]*)?>[^<]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_MERGED_AWAY = Unreadable("this cell is merged with a number above it. Give each row its own.")
_NO_VALUE = Unreadable(
    "this formula has no stored value. Open the file in a spreadsheet program and save it."
)


def xlsx_sheets(source: Source) -> list[Sheet]:
    """Return the sheets of a workbook, with the stored values of its formulas."""
    content = source.read_bytes()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        source.refuse("", "this is an old .xls file, or has a password. Save it as plain .xlsx.")
    with _refusing_damage(source):
        book = _Workbook(source, content)
    return [book.sheet(worksheet) for worksheet in book.values.worksheets]


@contextlib.contextmanager
def _refusing_damage(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            yield
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can make openpyxl raise nearly anything.
        reason = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
        source.refuse("", f"this is not an .xlsx workbook, or is damaged or cut off ({reason}).")


class _Workbook:
    def __init__(self, source: Source, content: bytes) -> None:
        self._source = source
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile yields no more of a member than its declared size.
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                limit = f"{MAX_BYTES // 10**6} MB"
                source.refuse("", f"unzipped, the file is larger than the limit of {limit}.")
            self._parts = {it: archive.read(it) for it in archive.namelist()}
        parts = [part for name, part in self._parts.items() if name.endswith(".xml")]
        # Some libraries store 0 for each formula, and ask the spreadsheet to calculate on opening.
        self._zero_is_stale = any(map(_NEVER_CALCULATED.search, parts))
        self.values = _load(content, data_only=True)
        # openpyxl shows a cell's formula or its value, never both.
        has_formulas = any(map(_FORMULA.search, parts))
        self._formulas = _load(content, data_only=False) if has_formulas else None

    def sheet(self, worksheet: Any) -> Sheet:
        # Read-only openpyxl tells of no merged cells, so they come from the raw XML. It has no
        # public name for a sheet's part. Should this one go, failing beats skipping the checks.
        xml = self._parts[worksheet._worksheet_path]
        return Sheet(
            worksheet.title,
            lambda: _marking_merged(self._rows(worksheet.title), xml),
            hidden=worksheet.sheet_state != "visible",
            least_rows=_filled_rows(xml),
        )

    def _rows(self, title: str) -> Iterator[Row]:
        formulas = _cells(self._formulas[title]) if self._formulas else itertools.repeat(())
        pairs = enumerate(zip(_cells(self.values[title]), formulas, strict=False), start=1)
        while True:
            with _refusing_damage(self._source):
                rows = (self._row(number, *pair) for number, pair in pairs if pair[0])
                row = next((row for row in rows if row.cells), None)
            if row is None:
                return
            if max(row.cells) >= MAX_COLUMNS:
                raise BrokenRowError(row.number, f"more than {MAX_COLUMNS:,} columns.")
            yield row

    def _row(self, number: int, values: tuple[Any, ...], formulas: tuple[Any, ...]) -> Row:
        cells: dict[int, Cell] = {}
        for column, cell in enumerate(values):
            if cell is EMPTY_CELL:
                continue
            if formulas and formulas[column].data_type == "f" and self._lacks_value(cell):
                cells[column] = _NO_VALUE
            elif cell.value is not None and (value := _value(cell)) != "":
                cells[column] = value
        return Row(number, cells)

    def _lacks_value(self, cell: Any) -> bool:
        if cell.value is None:
            return bool(cell.data_type != "str")  # That type marks a stored result of "".
        return self._zero_is_stale and cell.value == 0


def _filled_rows(xml: bytes) -> int:
    """Counting in the raw XML refuses a huge sheet long before openpyxl has read that far."""
    return sum(map(bool, map(_STORED_VALUE.search, xml.split(b"</row>", LAST_ROW))))


def _marking_merged(rows: Iterator[Row], xml: bytes) -> Iterator[Row]:
    """A number merged over several rows is stored in the first, and may be meant for all."""
    last_rows = {(int(top), name.decode()): int(end) for name, top, end in _MERGED.findall(xml)}
    covered: dict[int, int] = {}
    for row in rows:
        covered = {column: end for column, end in covered.items() if end >= row.number}
        row.cells.update(dict.fromkeys(covered, _MERGED_AWAY))
        for column, cell in row.cells.items():
            if last_rows and isinstance(cell, int | Decimal):
                covered[column] = last_rows.get((row.number, letters(column)), 0)
        yield row


def _load(content: bytes, *, data_only: bool) -> Any:
    return openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False
    )


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    return itertools.islice(sheet.iter_rows(), LAST_ROW)


def _value(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"this cell holds the error {value}.")
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    if type(value) not in (int, float) or not math.isfinite(value):
        return tidy(unescape(str(value)))
    # A spreadsheet shows 15 digits. The rest is noise from binary arithmetic.
    number = value if type(value) is int else Decimal(f"{value:.15g}")
    label = _shown_label(cell.number_format) if cell.has_style else None
    if label == "%":
        return f"{number * 100}%"
    if not label:
        return number
    # As text, 1.125 could be taken for a number with a thousands separator.
    return re.sub(r"\.\d{3}$", r"\g<0>0", str(number)) + f" {label}"


@functools.lru_cache(maxsize=256)
def _shown_label(number_format: str) -> str | None:
    """Return the unit that a format such as `0 "weeks"` or `0 "€/week"` shows."""
    if number_format.endswith("%"):
        return "%"
    shown = "".join(re.findall(r'"([^"]*)"', number_format.partition(";")[0]))
    _, *per = re.split(r"/|\bper |\bpro ", shown)
    unit = time_unit(per[-1] if per else shown)
    return f"per {unit}" if unit and per else unit
