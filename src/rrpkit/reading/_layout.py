"""Recognises a table by its headers."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from rrpkit.reading._names import loose
from rrpkit.reading._sheet import Row
from rrpkit.reading._units import time_unit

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
        remark = self.header[len(self.title) : _LONGEST_HEADER]
        return next(filter(None, map(time_unit, re.findall(r"\w+", remark))), None)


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
        self._rank = {key: rank for rank, key in enumerate(self.roles)}

    def columns(self, row: Row) -> dict[str, Column]:
        """Return the column that each role would have if this row were the header."""
        columns = (Column(at, cell) for at, cell in row.cells.items() if isinstance(cell, str))
        found: dict[str, Column] = {}
        for column in sorted((it for it in columns if it.key in self.roles), key=self._preference):
            found.setdefault(self.roles[column.key], column)
        return found

    def missing(self, columns: Mapping[str, Column]) -> list[str]:
        """Return the usual header of each needed column that is not among these."""
        return [self.usual[group[0]] for group in self.needs if not columns.keys() & group]

    def _preference(self, column: Column) -> tuple[bool, int]:
        return column.title != column.header, self._rank[column.key]
