"""A grid of cells, be it a CSV file or a sheet of a workbook."""

import datetime
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Final, NamedTuple

import attrs

MAX_ROWS: Final = 6_000
"""Rows that are not empty. It leaves room for summary rows beside the activities."""
MAX_COLUMNS: Final = 1_000
LAST_ROW: Final = 1_048_576
"""Where a spreadsheet ends, and so the most empty rows that one can save."""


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


def letters(column: int) -> str:
    """Return a column's name in a spreadsheet: A for 0, AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
