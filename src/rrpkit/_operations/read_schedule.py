"""Reads somebody's own start times, from a table, a result in JSON or a planning program."""

import os
from pathlib import Path
from typing import NamedTuple

from rrpkit._basics.text import printable, some_of
from rrpkit._domain.instance import Instance, require_instance
from rrpkit._host.records import Format
from rrpkit._host.registry import Registry
from rrpkit._operations.read import read
from rrpkit.reading import NAME_HEADERS, Layout, Names, Source, Tables, is_total, read_json
from rrpkit.reading._layout import header_key
from rrpkit.reading._values import StartValues

_SCHEDULE = Layout(
    "start times",
    {
        "name": f"{NAME_HEADERS}, ID",
        "start": "Start, Start time, Start period, Planned start, Begin, Anfang, Beginn",
        "date": "Start date, First day, Startdatum",
    },
    needs=[("name",), ("start", "date")],
)


class _Entry(NamedTuple):
    """An activity's name, and each cell that gives its start, with their places."""

    name: str
    place: object
    starts: list[tuple[object, object]]


def read_schedule(
    path: str | os.PathLike[str], instance: Instance, *, encoding: str | None = None
) -> dict[str, int]:
    """Return the start of each activity, in the instance's order. No lag is checked.

    A CSV or xlsx file needs the columns Activity and Start, in periods or as dates. A JSON file
    is a result as `Result.to_json` writes it. Of a file from a planning program, such as .xml or
    .xer, the dates that it stores are taken. `encoding` is that of a file that is not UTF-8.
    """
    require_instance(instance)
    source = Source(Path(path), encoding, prefer_utf8=True)
    entries = _entries(source, instance, encoding)
    values = StartValues(source, (cell for entry in entries for cell, _ in entry.starts))
    values.calendar = instance.calendar
    names = Names(activity.name for activity in instance.activities)
    as_written = {printable(name): name for name in names.all}
    starts: dict[str, int] = {}
    for entry in entries:
        name = names.find(entry.name) or as_written.get(entry.name)
        if name in starts:
            source.fault(str(entry.place), f'"{name}" is listed twice.')
        elif name:
            starts[name] = _start(entry, values)
        elif entry.starts and not is_total(entry.name):
            hint = source.hint(entry.name, names.all)
            source.fault(str(entry.place), f'"{entry.name}" is not an activity.{hint}')
    if missing := [f'"{name}"' for name in names.all if name not in starts]:
        source.fault("", f"there is no start for {some_of(missing)}.")
    values.finish()
    source.check()
    return {name: starts[name] for name in names.all}


def _entries(source: Source, instance: Instance, encoding: str | None) -> list[_Entry]:
    extension = source.path.suffix.lower()
    if extension == ".json":
        return _from_json(source)
    # Only the files of planning programs can hold several projects.
    if any(extension in it.extensions and "project" in it.takes for it in Registry().all(Format)):
        return _from_planning_program(source, instance, encoding)
    return _from_table(source)


def _start(entry: _Entry, values: StartValues) -> int:
    # rrpkit's own JSON has both a period and a date, and a planner may have changed just one.
    cells = entry.starts if values.calendar else entry.starts[:1]
    times = [values.scheduled_start(cell, place) for cell, place in cells]
    if not times:
        values.source.fault(str(entry.place), f'"{entry.name}" has no start.')
    elif len(set(times) - {None}) > 1:
        (period, _), (date, place) = cells[0], cells[-1]
        cause = f"{date} is period {times[-1]}, but the start is also given as {period}."
        values.source.fault(str(place), f"{cause} Change or clear one of them.")
    return (times[0] or 0) if times else 0


def _from_table(source: Source) -> list[_Entry]:
    table = Tables(source).require(_SCHEDULE)
    names = table.columns["name"]
    columns = [table.columns[role] for role in ("start", "date") if role in table.columns]
    return [
        _Entry(
            table.text(row, names),
            table.place(row, names),
            [
                (cell, table.place(row, column))
                for column in columns
                if (cell := table.value(row, column)) is not None
            ],
        )
        for row in table.rows
    ]


def _from_planning_program(
    source: Source, instance: Instance, encoding: str | None
) -> list[_Entry]:
    project = instance.origin.project if instance.origin else None
    theirs = read(source.path, project=project, encoding=encoding, require_prices=False)
    if theirs.origin is None or theirs.calendar is None:
        source.refuse("", "it holds no dates.")
    return [
        _Entry(name, place := f'"{name}"', [(theirs.calendar.first_day(start), place)])
        for name, start in theirs.origin.starts.items()
    ]


def _from_json(source: Source) -> list[_Entry]:
    top = read_json(source)
    members = {header_key(key): node for key, node in top.members()} if top.is_object else {}
    schedule = members.get("schedule", top)
    if not schedule.is_list or not len(schedule):
        source.refuse(str(schedule), 'there is no "schedule": [{"activity": ..., "start": ...}].')
    entries = []
    for item in schedule.items():
        record = {header_key(key): node for key, node in item.members()}
        starts = [node for key in ("start", "startdate") if (node := record.get(key))]
        if not (node := record.get("activity")):
            item.fault('"activity" is missing.')
        elif name := node.text():
            entries.append(_Entry(name, node, [(start.value, start) for start in starts]))
    return entries
