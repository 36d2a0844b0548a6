"""Recognises a table by its headers."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from rrpkit.reading._names import loose
from rrpkit.reading._sheet import Row, letters
from rrpkit.reading._units import time_unit_in

_QUALIFIER = re.compile(r"[(\[/€$£]| (?:per|pro|in) ")
_LONGEST_HEADER = 200


class Column(NamedTuple):
    """A column of a table. Its header is "" if it has none."""

    position: int
    header: str

    @property
    def title(self) -> str:
        """The header without a remark such as "(days)" or "per day"."""
        return _QUALIFIER.split(self.header[:_LONGEST_HEADER], maxsplit=1)[0].strip()

    @property
    def key(self) -> str:
        """The title in lower case, without spaces and punctuation."""
        return header_key(self.title)

    @property
    def unit(self) -> str | None:
        """The unit of time that the remark names, such as "weeks"."""
        return time_unit_in(remark_of(self))


class Place(NamedTuple):
    """Where a cell or a row is. It becomes text only if there is a fault."""

    sheet: str
    row: int
    column: Column | None = None

    def __str__(self) -> str:
        parts = [f'sheet "{self.sheet}"'] if self.sheet else []
        parts.append(f"row {self.row}")
        if self.column:
            parts.append(f"column {column_label(self.column)}")
        return ", ".join(parts)


def remark_of(column: Column) -> str:
    """Return what follows the title of a header."""
    return column.header[len(column.title) : _LONGEST_HEADER]


def column_label(column: Column) -> str:
    """Return what a column is called in a message."""
    return f'"{column.header}"' if column.header else letters(column.position)


def header_key(header: str) -> str:
    """Return what is left of a header when letter case, spaces and punctuation do not count."""
    return re.sub(r"[\s_.:*-]", "", loose(header))


class Layout:
    """A kind of table: what it is called, and the headers that its columns go by.

    `headers` maps each role to its spellings, separated by commas, with the best one first. Each
    group in `needs` is a choice of roles, of which the table must have at least one.
    """

    def __init__(
        self, name: str, headers: Mapping[str, str], needs: Iterable[tuple[str, ...]]
    ) -> None:
        self.name = name
        self.needs = tuple(needs)
        self.usual = {role: spellings.partition(",")[0] for role, spellings in headers.items()}
        self.roles = {
            header_key(spelling): role
            for role, spellings in headers.items()
            for spelling in spellings.split(",")
        }


def columns_in(row: Row, layout: Layout) -> dict[str, Column]:
    """Return the column that each role would have if this row were the header."""
    columns = (Column(at, cell) for at, cell in row.cells.items() if isinstance(cell, str))
    known = [column for column in columns if column.key in layout.roles]
    known.sort(key=lambda it: (it.title != it.header, list(layout.roles).index(it.key)))
    found: dict[str, Column] = {}
    for column in known:
        found.setdefault(layout.roles[column.key], column)
    return found


def missing_from(row: Row, layout: Layout) -> list[str]:
    """Return the usual header of each needed column that this row lacks."""
    roles = columns_in(row, layout).keys()
    return [layout.usual[group[0]] for group in layout.needs if not roles & group]
