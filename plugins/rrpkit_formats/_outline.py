"""Tells a table's activities from its headings, summary rows and totals."""

import enum
import re

import attrs

from rrpkit import Milestone
from rrpkit.reading import MAX_ACTIVITIES, Column, Row, Table, is_total

MILESTONE_IDS = {"[start]": Milestone.START, "[end]": Milestone.END}

_YES = ("yes", "y", "true", "1", "x", "ja", "wahr")


class Kind(enum.Enum):
    ACTIVITY = enum.auto()
    MILESTONE = enum.auto()
    """The project's start or end, which has a row only to be given predecessors."""
    SUMMARY = enum.auto()
    """A heading, a total or an export's summary of the rows below it."""


@attrs.define(eq=False)
class Entry:
    """A row of the table."""

    row: Row
    id: str
    name: str
    kind: Kind = Kind.ACTIVITY
    members: list["Entry"] = attrs.field(factory=list, repr=False)
    """The activities that a summary row stands for, if the table has an outline."""

    @property
    def nodes(self) -> list[str | Milestone]:
        """What a link to this row ties."""
        if self.kind is Kind.MILESTONE:
            return [MILESTONE_IDS[(self.id or self.name).lower()]]
        return [it.name for it in (self.members if self.kind is Kind.SUMMARY else [self])]


def entries_of(table: Table, resources: list[Column]) -> list[Entry]:
    """Return every row with its kind, and note those that are not activities."""
    ids = table.columns.get("id") or table.columns.get("outline")
    names = table.columns.get("name") or ids
    entries = [Entry(row, table.text(row, ids), table.text(row, names)) for row in table.rows]
    depths = [_depth(table, entry.row) for entry in entries]
    for at, entry in enumerate(entries):
        depth, below = depths[at], depths[at + 1] if at + 1 < len(depths) else None
        if (entry.id or entry.name).lower() in MILESTONE_IDS:
            entry.kind = Kind.MILESTONE
        elif (depth is not None and below is not None and below > depth) or _is_summary(
            table, entry, resources
        ):
            entry.kind = Kind.SUMMARY
    _gather_members(entries, depths)
    _check_count(table, entries)
    _note_summaries(table, entries)
    return entries


def _depth(table: Table, row: Row) -> int | None:
    if level := re.fullmatch(r"(\d{1,2})(?:[.,]0+)?", table.text(row, table.columns.get("level"))):
        return int(level[1])
    number = table.text(row, table.columns.get("outline"))
    if "level" in table.columns or not re.fullmatch(r"\w+(?:\.\w+){0,30}\.?", number):
        return None
    return 0 if number == "0" else len(number.removesuffix(".").removesuffix(".0").split("."))


def _is_summary(table: Table, entry: Entry, resources: list[Column]) -> bool:
    def filled(*roles: str) -> bool:
        columns = (table.columns.get(role) for role in roles)
        return any(column.position in entry.row.cells for column in columns if column)

    if table.text(entry.row, table.columns.get("summary")).lower() in _YES:
        return True
    labels = [label for label in (entry.id, entry.name) if label]
    if any(map(is_total, labels)) and (all(map(is_total, labels)) or not filled("duration")):
        return True
    if filled("predecessors", "release", "due"):
        return False
    if any(table.value(entry.row, column) not in (None, 0, "0") for column in resources):
        return False
    return not filled("duration")


def _gather_members(entries: list[Entry], depths: list[int | None]) -> None:
    above: list[tuple[int, Entry]] = []
    for entry, depth in zip(entries, depths, strict=True):
        while depth is not None and above and above[-1][0] >= depth:
            above.pop()
        if entry.kind is Kind.ACTIVITY:
            for _, summary in above:
                summary.members.append(entry)
        elif entry.kind is Kind.SUMMARY and depth is not None:
            above.append((depth, entry))


def _check_count(table: Table, entries: list[Entry]) -> None:
    count = sum(entry.kind is Kind.ACTIVITY for entry in entries)
    if count > MAX_ACTIVITIES:
        table.source.refuse("", f"{count:,} activities: the limit is {MAX_ACTIVITIES:,}.")
    if not count:
        table.source.refuse(str(table.place(table.header)), "no activities follow this header.")


def _note_summaries(table: Table, entries: list[Entry]) -> None:
    rows = [
        f'{it.row.number} ("{it.name or it.id}")' if it.name or it.id else str(it.row.number)
        for it in entries
        if it.kind is Kind.SUMMARY
    ]
    if rows:
        table.source.note(
            "Rows that were taken as headings, summaries or totals, not as activities", rows
        )
