"""Turns rows into activities."""

from collections.abc import Iterator

import attrs

from rrpkit import Activity
from rrpkit.reading import MAX_PERIODS, Table, Values, meaning_of
from rrpkit_formats._table.assignments import Assignments
from rrpkit_formats._table.dates import FileDates
from rrpkit_formats._table.entry import Entry, Kind
from rrpkit_formats._table.lengths import Lengths

_LOST = "this row is not an activity, so this would be lost. Move it to the activities."


@attrs.frozen
class Activities:
    table: Table
    values: Values
    lengths: Lengths
    dates: FileDates
    assigned: Assignments

    def of(self, entries: list[Entry]) -> list[Activity]:
        """Return the activities, each within the times of its summaries too."""
        activities = {it: self._activity(it) for it in entries if it.kind is Kind.ACTIVITY}
        for entry in entries:
            if entry.members or entry.kind is Kind.MILESTONE:
                self._check_demands(entry, [activities[member] for member in entry.members])
                release, due = self._limits(entry, None)
                for member in entry.members if (release, due) != (None, None) else ():
                    activities[member] = _within(activities[member], release, due)
                if not entry.members and (release, due) != (None, None):
                    self.table.fault(entry.row, None, _LOST)
        return list(activities.values())

    def _activity(self, entry: Entry) -> Activity:
        duration = self._duration(entry)
        demand = self.assigned.by_name(entry) | self.assigned.by_column(entry)
        return Activity(entry.name, duration, demand, *self._limits(entry, duration))

    def _duration(self, entry: Entry) -> int:
        if entry in self.lengths.durations:
            return self.lengths.duration(entry)
        if entry.is_flagged_milestone:
            return 0
        table = self.table
        days = self.dates.duration(entry, self.values.calendar)
        if days is None:
            column = table.columns.get("duration")
            cause = "the duration is missing. Write 0 for a milestone."
            cause = cause if column else "without a duration, both dates are needed."
            table.value(entry.row, column, if_empty=cause)
            return 0
        text = "Durations were counted in working days from the dates, both days included"
        table.source.note_of(text, f'"{entry.name}" ({days})')
        return min(days, MAX_PERIODS)

    def _limits(self, entry: Entry, duration: int | None) -> tuple[int | None, int | None]:
        """Return the release and due times of a row. A summary has no `duration`."""
        table, row = self.table, entry.row
        times = []
        for role, read_time in (("release", self.values.start), ("due", self.values.end)):
            cell = table.value(row, column := table.columns.get(role))
            times.append([] if cell is None else [read_time(cell, table.place(row, column))])
        for is_due, time in self._constraint(entry, duration):
            times[is_due].append(min(max(time, 0), MAX_PERIODS))
        return max(times[0], default=None), min(times[1], default=None)

    def _constraint(self, entry: Entry, duration: int | None) -> Iterator[tuple[bool, int]]:
        """Yield what a constraint such as "Must Start On" means: (is it a due time, the time)."""
        table, row = self.table, entry.row
        kinds, column = table.columns.get("constraint"), table.columns.get("constraint-date")
        typed = table.text(row, kinds) if table.value(row, kinds) else ""
        kind, cell = meaning_of(typed, "constraints"), table.value(row, column)
        if kind == "none" or not (typed or (kinds and cell)):
            return
        fits_summary = kind in ("start after", "finish before")
        if kind in (None, "late") or cell is None or (duration is None and not fits_summary):
            table.source.warn_of(
                "Constraints were left unused", f'{entry.label}: "{typed or cell}"'
            )
            return
        end, _, relation = str(kind).partition(" ")
        place, length = table.place(row, column), duration or 0
        if end == "start":
            start = self.values.start(cell, place)
            finish = start + length
        else:
            finish = self.values.end(cell, place)
            start = finish - length
        # A milestone that is due on a day may fall on its morning or on its evening.
        slack = int(duration == 0)
        if relation != "before":
            yield False, start - slack * (end == "finish")
        if relation != "after":
            yield True, finish + slack * (end == "start")

    def _check_demands(self, entry: Entry, members: list[Activity]) -> None:
        """A summary row may repeat what its activities say, but must not add to it."""
        for name, units in self.assigned.by_column(entry).items():
            parts = [member.demand.get(name, 0) for member in members]
            if units not in (0, sum(parts), max(parts, default=0)):
                self.table.fault(entry.row, self.assigned.columns[name], _LOST)
        for name in self.assigned.by_name(entry):
            self.table.source.warn_of(
                "Resources of summary rows were left out. Give them to the activities",
                f"{name} in row {entry.label}",
            )


def _within(activity: Activity, release: int | None, due: int | None) -> Activity:
    releases, dues = (
        [it for it in pair if it is not None]
        for pair in ((activity.release, release), (activity.due, due))
    )
    return attrs.evolve(activity, release=max(releases, default=None), due=min(dues, default=None))
