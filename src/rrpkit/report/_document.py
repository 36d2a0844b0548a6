"""An answer in words and tables. The terminal, the page and the spreadsheet each lay it out."""

import datetime
import itertools
from decimal import Decimal
from typing import Literal

import attrs

from rrpkit._basics.text import WARNING, money, printable

Cell = str | int | Decimal | datetime.date | None
Tone = Literal["good", "fair", "bad"]


@attrs.frozen
class Fact:
    """One figure of the summary, and a few words on it."""

    label: str
    value: Cell
    remark: str = ""

    @property
    def text(self) -> str:
        """The value as people read it."""
        return text_of(self.value)


@attrs.frozen
class Table:
    """Rows of typed cells, and perhaps a last row of totals."""

    title: str
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    totals: tuple[Cell, ...] | None = None

    @property
    def all_rows(self) -> list[tuple[Cell, ...]]:
        """The rows with the totals."""
        return [*self.rows, self.totals] if self.totals else self.rows

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers and so is aligned to the right."""
        return [any(isinstance(it, int | Decimal) for it in column) for column in self._cells()]

    @property
    def places(self) -> list[int]:
        """For each column, the decimal places that show all its amounts exactly."""
        return [max(map(places_of, column), default=0) for column in self._cells()]

    def without(self, *columns: str) -> "Table":
        """Return the rows without these columns."""
        kept = [column not in columns for column in self.columns]
        rows = [tuple(itertools.compress(row, kept)) for row in self.rows]
        return Table(self.title, tuple(itertools.compress(self.columns, kept)), rows)

    def texts(self) -> list[list[str]]:
        """Return `all_rows` as people read them, with each column's decimal points in line."""
        places = self.places
        return [list(map(text_of, row, places)) for row in self.all_rows]

    def _cells(self) -> list[list[Cell]]:
        rows = self.all_rows
        return [[row[at] for row in rows] for at in range(len(self.columns))]


@attrs.frozen(kw_only=True)
class Document:
    """All that there is to say. The first table is the one that a CSV file holds."""

    title: str
    headline: str
    tone: Tone
    faults: list[str] = attrs.field(factory=list)
    facts: list[Fact] = attrs.field(factory=list)
    method: list[Fact] = attrs.field(factory=list)
    """How the answer was found."""
    tables: list[Table] = attrs.field(factory=list)
    notes: list[str] = attrs.field(factory=list)

    @property
    def warnings(self) -> list[str]:
        """The notes that belong beside the headline, without their label."""
        return [note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING)]

    @property
    def footnotes(self) -> list[str]:
        """The other notes."""
        return [note for note in self.notes if not note.startswith(WARNING)]


def places_of(cell: Cell) -> int:
    """Return the decimal places with which an amount is shown."""
    return len(money(cell).partition(".")[2]) if isinstance(cell, Decimal) else 0


def text_of(cell: Cell, places: int = 0) -> str:
    """Return a cell as people read it, an amount with at least so many decimal places."""
    if isinstance(cell, Decimal):
        return f"{cell:,.{max(places, places_of(cell))}f}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return "" if cell is None else printable(str(cell))


def percent(share: float) -> str:
    """Return a share for people. One that is not 0 never reads as 0."""
    return "under 0.01%" if 0 < share < 0.0001 else f"{share:.2%}"
