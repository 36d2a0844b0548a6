"""Finds a table in a CSV file or a workbook, below any title and on whichever sheet."""

import datetime
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import NoReturn

from rrpkit._basics.errors import did_you_mean
from rrpkit._domain.instance import MAX_ACTIVITIES
from rrpkit.reading._csv import csv_sheets
from rrpkit.reading._layout import Column, Layout, Place, column_label, columns_in, missing_from
from rrpkit.reading._names import loose
from rrpkit.reading._numerals import is_number
from rrpkit.reading._sheet import MAX_ROWS, BrokenRowError, CsvRow, Row, Sheet, Unreadable
from rrpkit.reading._source import Source
from rrpkit.reading._units import currency, time_unit

Value = str | int | Decimal | datetime.date

_ROWS_ABOVE_HEADER = 50
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")
_NOTHING = frozenset(("-", "--", "\u2013", "\u2014", "na", "n/a", "nv", "none", "null"))
_COUNTED = frozenset(("unit", "units", "pcs", "pieces", "stk", "stück"))


def _is_nothing(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.lower() in _NOTHING)


def _is_unit(cell: object) -> bool:
    words = str(cell).strip("()[]").lower().split("/")
    return all(it in _NOTHING | _COUNTED or time_unit(it) or currency(it) for it in words)


class Table:
    """The rows below a header. `columns` are those with a role in the layout."""

    def __init__(self, source: Source, sheet: Sheet, header: Row, layout: Layout) -> None:
        self.source = source
        self.sheet = sheet.name
        self.header = header
        self.columns = columns_in(header, layout)
        self.rows = self._rows_below(sheet)
        if isinstance(header, CsvRow) and self.rows:
            self._check_widths(header.width, [it for it in self.rows if isinstance(it, CsvRow)])
        self._take_row_of_units()
        filled = set(header.cells).union(*(row.cells for row in self.rows))
        filled -= {column.position for column in self.columns.values()}
        self.other_columns = [
            Column(at, self.text(header, Column(at, ""))) for at in sorted(filled)
        ]
        taken = {loose(column.header) for column in self.columns.values()}
        for column in self.other_columns:
            if loose(column.header) in taken:
                self.fault(header, column, "two columns have this header. Rename or remove one.")

    @property
    def title(self) -> str:
        """What a message calls this table."""
        return f'the sheet "{self.sheet}"' if self.sheet else self.source.path.name

    def place(self, row: Row, column: Column | None = None) -> Place:
        """Return the place of a cell, or of a whole row."""
        return Place(self.sheet, row.number, column)

    def fault(self, row: Row, column: Column | None, cause: str) -> None:
        """Remember a fault in a cell, or in a whole row."""
        self.source.fault(str(self.place(row, column)), cause)

    def value(self, row: Row, column: Column | None, *, if_empty: str = "") -> Value | None:
        """Return a cell, or None if it is empty or holds a dash or "NA" for nothing.

        Where a value is needed, `if_empty` is the cause of the fault.
        """
        cell = row.cells.get(column.position) if column else None
        if isinstance(cell, Unreadable):
            self.fault(row, column, cell.cause)
            return None
        if not _is_nothing(cell):
            return cell
        if if_empty:
            self.fault(row, column, if_empty)
        return None

    def text(self, row: Row, column: Column | None) -> str:
        """Return a cell as a name, or "" if it is empty."""
        cell = row.cells.get(column.position, "") if column else ""
        return str(self.value(row, column) or "") if isinstance(cell, Unreadable) else str(cell)

    def cells(self, columns: Iterable[Column | None]) -> Iterator[object]:
        """Yield the filled cells of these columns, as evidence for `Values`."""
        positions = {column.position for column in columns if column}
        return (cell for row in self.rows for at, cell in row.cells.items() if at in positions)

    def holds_numbers(self, column: Column) -> bool:
        """Say whether at least half of a column's filled cells are plain numbers."""
        cells = (row.cells.get(column.position) for row in self.rows)
        filled = [cell for cell in cells if not _is_nothing(cell)]
        # A formula without a value counts as a number, so that it is reported and not passed over.
        numbers = sum(is_number(cell) or isinstance(cell, Unreadable) for cell in filled)
        return numbers > 0 and 2 * numbers >= len(filled)

    def note_unused(self, columns: Iterable[Column]) -> None:
        """Tell the user that these columns play no part."""
        if labels := ", ".join(map(column_label, columns)):
            self.source.note(f"Columns of {self.title} that were left unused: {labels}.")

    def _rows_below(self, sheet: Sheet) -> list[Row]:
        too_many = f"more than {MAX_ROWS:,} rows. The limit is {MAX_ACTIVITIES:,} activities."
        if sheet.least_rows > MAX_ROWS + _ROWS_ABOVE_HEADER + 1:
            self.source.refuse(f'sheet "{sheet.name}"', too_many)
        below = (
            row
            for row in sheet.rows()
            if row.number > self.header.number and row.cells != self.header.cells
        )
        try:
            rows = list(itertools.islice(below, MAX_ROWS + 1))
        except BrokenRowError as error:
            self.source.refuse(str(Place(self.sheet, error.number)), error.cause)
        if len(rows) > MAX_ROWS:
            self.source.refuse(str(self.place(rows[-1])), too_many)
        return rows

    def _take_row_of_units(self) -> None:
        """Count a row such as "days, -, €/day" as a second line of the header."""
        cells = self.rows[0].cells if self.rows else {}
        if not cells or not all(map(_is_unit, cells.values())):
            return
        named = self.columns.get("name")
        if named and named.position in cells:
            return
        del self.rows[0]
        for role, (at, header) in self.columns.items():
            if at in cells and not _is_nothing(cells[at]):
                self.columns[role] = Column(at, f"{header} ({cells[at]})")

    def _check_widths(self, width: int, rows: list[CsvRow]) -> None:
        """Find CSV rows whose cells have slipped into the wrong columns, or were cut off."""
        usual = Counter(row.width for row in rows).most_common(1)[0][0]
        for row in rows:
            if row.width > max(width, usual) or max(row.cells) >= width:
                cause = f"{row.width} cells, but the header has {width}."
                self.fault(row, None, f"{cause} Put quotes around a cell that holds the separator.")
        *others, last = rows
        full = all(row.width >= width for row in others if len(row.cells) > 1)
        if last.unfinished and full and 1 < last.width < width:
            cause = f"{last.width} cells, but the header has {width}. Is the file cut off?"
            self.fault(last, None, cause)


def sheets_of(source: Source) -> list[Sheet]:
    """Return the sheets of a workbook, or a text file under each delimiter."""
    if source.path.suffix.lower() in _WORKBOOKS:
        from rrpkit.reading._xlsx import xlsx_sheets  # openpyxl is slow to import.

        return xlsx_sheets(source)
    return csv_sheets(source)


class Tables:
    """The tables of one file. Its extension says whether it is a workbook or CSV.

    `columns` are the headers that the user has named, by role.
    """

    def __init__(self, source: Source, columns: Mapping[str, str] | None = None) -> None:
        self.source = source
        self._chosen = columns or {}
        self._broken: tuple[Place, str] | None = None
        self._unused = [(sheet, self._top_rows(sheet)) for sheet in sheets_of(source)]

    def find(self, layout: Layout) -> Table | None:
        """Return the table of this kind, if there is one. Each sheet is handed out only once."""
        layout = layout.choosing(self._chosen)
        found = [
            (sheet, header)
            for sheet, top in self._unused
            if (header := _likeliest_header(top, layout)) and not missing_from(header, layout)
        ]
        found = [it for it in found if not it[0].hidden] or found
        if not found:
            return None
        sheet, header = max(found, key=lambda it: len(columns_in(it[1], layout)))
        if sheet.name and len(found) > 1:
            names = " and ".join(f'"{sheet.name}"' for sheet, _ in found)
            self.source.refuse("", f"the sheets {names} each hold {layout.name}. Hide all but one.")
        self._unused = [it for it in self._unused if it[0].name != sheet.name]
        return Table(self.source, sheet, header, layout)

    def require(self, layout: Layout) -> Table:
        """Return the table of this kind, or say which column it lacks."""
        return self.find(layout) or self._refuse_without(layout.choosing(self._chosen))

    def _refuse_without(self, layout: Layout) -> NoReturn:
        if self._broken:
            self.source.refuse(str(self._broken[0]), self._broken[1])
        headers = [
            (sheet, header)
            for sheet, top in self._unused
            if (header := _likeliest_header(top, layout))
        ]
        if not headers:
            self.source.refuse("row 1", f"there is no table of {layout.name}: it is empty.")
        sheet, header = max(
            headers, key=lambda it: (len(columns_in(it[1], layout)), len(it[1].cells))
        )
        missing = missing_from(header, layout)
        typed = [cell for cell in header.cells.values() if isinstance(cell, str)]
        near = next((it for it in typed if did_you_mean(it[:100], missing)), None)
        wanted = " and ".join(f'"{name}"' for name in missing)
        self.source.refuse(
            str(Place(sheet.name, header.number)),
            f"a table of {layout.name} needs a header row with {wanted}."
            + (f' Is "{near}" meant? Then rename it.' if near else ""),
        )

    def note_unused(self) -> None:
        """Tell the user of the sheets that nobody asked for."""
        if names := ", ".join(f'"{it.name}"' for it, top in self._unused if it.name and top):
            self.source.note(f"Sheets of {self.source.path.name} that were left unused: {names}.")

    def _top_rows(self, sheet: Sheet) -> list[Row]:
        rows: list[Row] = []
        try:
            rows.extend(itertools.islice(sheet.rows(), _ROWS_ABOVE_HEADER + 1))
        except BrokenRowError as error:
            if not rows:  # Otherwise it is reported if this sheet is read in full.
                self._broken = Place(sheet.name, error.number), error.cause
        return rows


def _likeliest_header(rows: list[Row], layout: Layout) -> Row | None:
    def fit(row: Row) -> tuple[int, int]:
        return -len(missing_from(row, layout)), len(columns_in(row, layout))

    return max(rows, key=fit, default=None)
