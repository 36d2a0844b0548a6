"""A grid of cells, be it a CSV file or a sheet of a workbook."""

import datetime
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Final, NamedTuple

import attrs

MAX_ROWS: Final = 6_000
"""Rows that are not empty. It leaves room for summary rows beside the activities."""
MAX_COLUMNS: Final = 1_000
LAST_ROW: Final = 1_048_576
"""Where a spreadsheet ends, and so the most empty rows that one can save."""

_STEP = 4


@attrs.frozen
class Unreadable:
    """A cell without a value, such as #REF!. It is a fault only where its column is used."""

    cause: str


Cell = str | int | Decimal | datetime.date | Unreadable


@attrs.frozen
class Row:
    """A row that is not empty."""

    number: int
    cells: dict[int, Cell]
    """By column, from 0. Empty cells are left out, and text has no spaces around it."""
    indents: dict[int, int] = attrs.field(factory=dict, kw_only=True)
    """How far a cell's text is indented, in spaces, if it is."""
    level: int = attrs.field(default=0, kw_only=True)
    """How deep the row is in the sheet's groups of rows."""
    merged: dict[int, Cell] = attrs.field(factory=dict, kw_only=True)
    """The value of each merged area that reaches into this row from above or from the left."""


@attrs.frozen
class CsvRow(Row):
    """A row with what shows that its cells have slipped or were cut off."""

    width: int
    """The number of fields, empty ones included."""
    unfinished: bool
    """Whether the file stops here without a line end."""


class BrokenRowError(Exception):
    """Nothing can be read from this row on. That matters only if the sheet is the wanted one."""

    def __init__(self, number: int, cause: str) -> None:
        self.number, self.cause = number, cause


class Sheet(NamedTuple):
    """Rows are read on demand, so a sheet that is not needed costs next to nothing."""

    name: str
    rows: Callable[[], Iterator[Row]]
    hidden: bool = False
    least_rows: int = 0
    """At least so many rows are filled, if that can be told without reading them."""


class Area(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and all four edges are included."""

    top: int
    left: int
    bottom: int
    right: int


def spreading_merged(rows: Iterable[Row], areas: Iterable[Area]) -> Iterator[Row]:
    """A merged cell is stored in its first row, but counts for every row that it covers."""
    by_corner = {(area.top, area.left): area for area in areas}
    reaching: list[tuple[Area, Cell]] = []
    for row in rows:
        reaching = [(area, cell) for area, cell in reaching if area.bottom >= row.number]
        for column, cell in row.cells.items() if by_corner else ():
            if area := by_corner.get((row.number, column)):
                reaching.append((area, cell))
        for area, cell in reaching[:MAX_COLUMNS]:
            row.cells[area.left] = cell
            first = area.left + (row.number == area.top)
            row.merged.update(dict.fromkeys(range(first, min(area.right + 1, MAX_COLUMNS)), cell))
        yield row


def indent_of(text: str, steps: int = 0) -> int:
    """Return how far text is indented by its own white space, and by the `steps` of its format."""
    space = text[: len(text) - len(text.lstrip())].rpartition("\n")[2]
    return len(space.expandtabs(_STEP)) + _STEP * steps


def letters(column: int) -> str:
    """Return a column's name in a spreadsheet: A for 0, AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
