"""A row of a table of activities."""

import enum

import attrs

from rrpkit import Milestone
from rrpkit.reading import Row

MILESTONE_IDS = {"[start]": Milestone.START, "[end]": Milestone.END}


class Kind(enum.Enum):
    ACTIVITY = enum.auto()
    MILESTONE = enum.auto()
    """The project's start or end, which has a row only to be given predecessors."""
    SUMMARY = enum.auto()
    """A heading, a total or an export's summary of the rows below it."""
    EFFORT = enum.auto()
    """A level of effort, which lasts as long as other work does."""
    INACTIVE = enum.auto()


@attrs.define(eq=False)
class Entry:
    row: Row
    id: str
    typed: str
    """The name as it stands in the file."""
    name: str
    """The name in the project, which no other activity has."""
    kind: Kind = Kind.ACTIVITY
    members: list["Entry"] = attrs.field(factory=list, repr=False)
    """The activities that a summary row stands for, if the table has an outline."""
    more_rows: list[Row] = attrs.field(factory=list, repr=False)
    """Further rows with its links or its resources."""
    is_flagged_milestone: bool = False
    """Whether a column marks it as a milestone, so that it needs no duration."""
    is_guessed: bool = False
    """Whether only the table's looks make it a summary."""

    @property
    def rows(self) -> list[Row]:
        return [self.row, *self.more_rows]

    @property
    def nodes(self) -> list[str | Milestone]:
        """What a link to this row ties."""
        if self.kind is Kind.MILESTONE:
            return [MILESTONE_IDS[(self.id or self.name).lower()]]
        return [it.name for it in (self.members if self.kind is Kind.SUMMARY else [self])]

    @property
    def label(self) -> str:
        """Its number and name, for a list of rows."""
        name = self.typed or self.id
        return f'{self.row.number} ("{name}")' if name else str(self.row.number)
