"""Recognises a table by its headers."""

import copy
import functools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from rrpkit._basics.words import any_of, says, word_key
from rrpkit.reading._names import loose
from rrpkit.reading._sheet import Row, letters
from rrpkit.reading._units import time_unit, time_unit_in

_QUALIFIER = re.compile(rf"[(\[/€$£]| (?:{any_of('per')}|in|en) ")
_LONGEST_HEADER = 200
_READ_ONLY = "(*)"
"""Primavera's spreadsheets have this before the header of each column that it computes."""


class Column(NamedTuple):
    """A column of a table. Its header is "" if it has none."""

    position: int
    header: str

    @property
    def title(self) -> str:
        """The header without a remark such as "(days)" or "per day"."""
        return _QUALIFIER.split(_label(self), maxsplit=1)[0].strip()

    @property
    def key(self) -> str:
        """The title in lower case, without spaces and punctuation."""
        return header_key(self.title)

    @property
    def unit(self) -> str | None:
        """The unit of time that the remark or the title's last word names, such as "weeks"."""
        last_word = re.split(r"[\s_]", self.title)[-1]
        return time_unit_in(remark_of(self)) or (time_unit(last_word) if last_word[3:] else None)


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
    return _label(column)[len(column.title) :]


def _label(column: Column) -> str:
    return column.header[:_LONGEST_HEADER].removeprefix(_READ_ONLY).lstrip()


def column_label(column: Column) -> str:
    """Return what a column is called in a message."""
    return f'"{column.header}"' if column.header else letters(column.position)


def header_key(header: str) -> str:
    """Return what is left of a header when case, accents, spaces and punctuation do not count."""
    return word_key(header[:_LONGEST_HEADER])


@functools.lru_cache(maxsize=1024)
def _keys(column: Column) -> tuple[str, ...]:
    """Return ever less of a header: without its remarks, then without words such as "planned"."""
    words = re.split(r"[\s_]+", re.sub(any_of("each-way"), "", column.title, flags=re.IGNORECASE))
    bare = "".join(it for it in words if not says(it, "plain"))
    label = _label(column)
    return tuple(map(header_key, (label, label.partition("(")[0], column.title, bare)))


class Layout:
    """A kind of table: what it is called, and the headers that its columns go by.

    `headers` maps each role to its spellings, in a list or separated by commas, with the best one
    first. Each group in `needs` is a choice of roles, of which the table must have at least one.
    The roles in `numbers` hold numbers, which keeps a column of text from being suggested.
    """

    def __init__(
        self,
        name: str,
        headers: Mapping[str, str | Sequence[str]],
        needs: Iterable[tuple[str, ...]],
        *,
        numbers: Iterable[str] = (),
    ) -> None:
        self.numbers = frozenset(numbers)
        self.name = name
        self.needs = tuple(needs)
        listed = {
            role: it.split(",") if isinstance(it, str) else it for role, it in headers.items()
        }
        self.usual = {role: spellings[0] for role, spellings in listed.items()}
        self.roles = {header_key(it): role for role, words in listed.items() for it in words}
        self._ranks = {key: rank for rank, key in enumerate(self.roles)}
        self.chosen: dict[str, str] = {}
        """The header that the user has named for a role."""

    def role_of(self, column: Column) -> str | None:
        """Return the role that this header names."""
        return next(filter(None, map(self.roles.get, _keys(column))), None)

    def rank_of(self, column: Column) -> tuple[bool, int]:
        """Return what sorts the best header for a role first."""
        rank = self._ranks.get(header_key(_label(column)))
        return rank is None, rank or self._ranks.get(column.key, len(self._ranks))

    def choosing(self, columns: Mapping[str, str]) -> "Layout":
        """Return this layout with the headers that the user has named for its roles."""
        layout = copy.copy(self)
        layout.chosen = {role: header for role, header in columns.items() if role in self.usual}
        return layout


def columns_in(row: Row, layout: Layout) -> dict[str, Column]:
    """Return the column that each role would have if this row were the header."""
    columns = [
        Column(at, str(cell))
        for at, cell in sorted(row.cells.items())
        if isinstance(cell, str | int)
    ]
    found: dict[str, Column] = {}
    for role, header in layout.chosen.items():
        named = [it for it in columns if loose(it.header) == loose(header)]
        if named := named or [it for it in columns if it.key == header_key(header)]:
            found[role] = named[0]
    known = [
        (it, its) for it in columns if (its := layout.role_of(it)) and it not in found.values()
    ]
    for column, role in sorted(known, key=lambda pair: layout.rank_of(pair[0])):
        if role not in layout.chosen:
            found.setdefault(role, column)
    return found


def missing_from(roles: Collection[str], layout: Layout) -> list[str]:
    """Return the roles that a header with these lacks: the named ones, or else the needed ones."""
    lacking = [group[0] for group in layout.needs if not any(role in roles for role in group)]
    return [role for role in layout.chosen if role not in roles] or lacking
