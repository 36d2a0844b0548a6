"""Recognises a table by its headers."""

import copy
import re
from collections.abc import Iterable, Mapping, Sequence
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

    `headers` maps each role to its spellings, in a list or separated by commas, with the best one
    first. Each group in `needs` is a choice of roles, of which the table must have at least one.
    """

    def __init__(
        self,
        name: str,
        headers: Mapping[str, str | Sequence[str]],
        needs: Iterable[tuple[str, ...]],
    ) -> None:
        self.name = name
        self.needs = tuple(needs)
        listed = {
            role: it.split(",") if isinstance(it, str) else it for role, it in headers.items()
        }
        self.usual = {role: spellings[0] for role, spellings in listed.items()}
        self.roles = {header_key(it): role for role, words in listed.items() for it in words}
        self.chosen: dict[str, str] = {}
        """The header that the user has named for a role."""

    def choosing(self, columns: Mapping[str, str]) -> "Layout":
        """Return this layout with the headers that the user has named for its roles."""
        layout = copy.copy(self)
        layout.chosen = {role: header for role, header in columns.items() if role in self.usual}
        return layout


def columns_in(row: Row, layout: Layout) -> dict[str, Column]:
    """Return the column that each role would have if this row were the header."""
    columns = [Column(at, str(cell)) for at, cell in row.cells.items()]
    found: dict[str, Column] = {}
    for role, header in layout.chosen.items():
        named = [it for it in columns if loose(it.header) == loose(header)]
        if named := named or [it for it in columns if it.key == header_key(header)]:
            found[role] = named[0]
    known = [it for it in columns if it.key in layout.roles and it not in found.values()]
    known.sort(key=lambda it: (it.title != it.header, list(layout.roles).index(it.key)))
    for column in known:
        if (role := layout.roles[column.key]) not in layout.chosen:
            found.setdefault(role, column)
    return found


def missing_from(row: Row, layout: Layout) -> list[str]:
    """Return the usual header of each needed column that this row lacks."""
    roles = columns_in(row, layout).keys()
    lacking = [layout.usual[group[0]] for group in layout.needs if not roles & group]
    return [header for role, header in layout.chosen.items() if role not in roles] or lacking
