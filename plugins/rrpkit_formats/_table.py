"""Reads a planner's table of activities, from a CSV file or a workbook."""

from pathlib import Path

from rrpkit import Activity, Instance, Link, ReadOptions, Resource
from rrpkit.reading import PRICES, Column, Prices, Row, Source, Table, Tables, Values
from rrpkit_formats._columns import ACTIVITIES, resource_columns
from rrpkit_formats._outline import Entry, Kind, entries_of
from rrpkit_formats._predecessors import Predecessors
from rrpkit_formats._settings import Settings


def read(path: Path, options: ReadOptions) -> Instance:
    source = Source(path, options.encoding)
    tables = Tables(source, options.columns)
    table = tables.require(ACTIVITIES)
    prices = options.prices()
    if prices is None and (sheet := tables.find(PRICES)):
        prices = Prices(sheet)
    resources = resource_columns(table, prices.names if prices else None)
    entries = entries_of(table, list(resources.values()))
    times = (table.columns.get(role) for role in ("duration", "release", "due"))
    values = Values(source, table.cells([*times, *resources.values()]))
    settings = Settings(tables, values, options)
    tables.note_unused()

    _check_identities(table, entries)
    activities = _activities(table, entries, resources, values)
    column = table.columns.get("predecessors")
    links = Predecessors(table, column, entries, values).links() if column else []
    _note_loners(table, activities, links)
    values.finish()
    source.check(*([prices.source] if prices else []))
    instance = Instance(
        name=settings.name,
        activities=activities,
        resources=[Resource(name, None, None) for name in resources],
        links=links,
        deadline=settings.deadline,
        calendar=values.calendar,
        notes=source.notes,
    )
    ids = {it.name: it.id for it in entries if it.id and it.kind is Kind.ACTIVITY}
    instance = options.with_tables(instance, ids=ids, values=values, prices=prices)
    if options.require_prices and not instance.resources and (not prices or prices.resources):
        cause = "no column is named like a resource in the table of prices"
        cause = cause if prices else "no column holds the units of a resource"
        source.refuse(
            str(table.place(table.header)), f"{cause}. Add one for each, or give --demands."
        )
    return instance


def _check_identities(table: Table, entries: list[Entry]) -> None:
    ids: dict[str, Entry] = {}
    names: dict[str, Entry] = {}
    for entry in entries:
        if entry.kind is not Kind.ACTIVITY:
            continue
        column = table.columns.get("name") or table.columns.get("id")
        if not entry.name:
            table.fault(entry.row, column, "the activity has no name.")
        elif (first := names.setdefault(entry.name, entry)) is not entry:
            cause = f'"{entry.name}" is also the name in row {first.row.number}. Give each its own.'
            table.fault(entry.row, column, cause)
        if (
            entry.id not in ("", entry.name)
            and (first := ids.setdefault(entry.id, entry)) is not entry
        ):
            cause = f'"{entry.id}" is also the ID in row {first.row.number}. Give each its own.'
            table.fault(entry.row, table.columns.get("id") or table.columns.get("outline"), cause)


def _activities(
    table: Table, entries: list[Entry], resources: dict[str, Column], values: Values
) -> list[Activity]:
    by_position = {column.position: (name, column) for name, column in resources.items()}

    def demand(row: Row) -> dict[str, int]:
        return {
            name: values.units(cell, table.place(row, column))
            for name, column in (by_position[at] for at in row.cells if at in by_position)
            if (cell := table.value(row, column)) not in (None, "0", 0)
        }

    activities = {
        entry: _activity(table, entry, demand(entry.row), values)
        for entry in entries
        if entry.kind is Kind.ACTIVITY
    }
    for entry in entries:
        if entry.members or entry.kind is Kind.MILESTONE:
            members = [activities[member] for member in entry.members]
            _check_nothing_lost(table, entry.row, demand(entry.row), members, resources)
    return list(activities.values())


def _activity(table: Table, entry: Entry, demand: dict[str, int], values: Values) -> Activity:
    row, column = entry.row, table.columns["duration"]
    duration = 0
    missing = "the duration is missing. Write 0 for a milestone."
    if (cell := table.value(row, column, if_empty=missing)) is not None:
        duration = values.duration(cell, table.place(row, column))
    times = []
    for role, read_time in (("release", values.start), ("due", values.end)):
        cell = table.value(row, limit := table.columns.get(role))
        times.append(None if cell is None else read_time(cell, table.place(row, limit)))
    # A missing name is a fault already. The stand-in lets the rest of the row be checked.
    return Activity(entry.name or "?", duration, demand, *times)


def _check_nothing_lost(
    table: Table,
    row: Row,
    demand: dict[str, int],
    members: list[Activity],
    resources: dict[str, Column],
) -> None:
    """A summary row may repeat what its activities say, but must not add to it."""
    cause = "this row is not an activity, so this would be lost. Move it to the activities."
    for name, units in demand.items():
        parts = [member.demand.get(name, 0) for member in members]
        if units not in (sum(parts), max(parts, default=0)):
            table.fault(row, resources[name], cause)
    for column in (table.columns.get("release"), table.columns.get("due")):
        if table.value(row, column) is not None:
            table.fault(row, column, cause)


def _note_loners(table: Table, activities: list[Activity], links: list[Link]) -> None:
    """Without an outline, this is all that sets an export's summary rows apart."""
    linked = {node for link in links for node in (link.predecessor, link.successor)}
    if loners := [
        it.name for it in activities if it.duration and not (it.demand or it.name in linked)
    ]:
        table.source.note(
            'Summary rows need a column "Outline level". These rows have no demand and no link, '
            "and were kept as activities",
            loners,
        )
