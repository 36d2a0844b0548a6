"""Reads a planner's table of activities, from a CSV file or a workbook.

`sheets` finds the tables, `columns` and `outline` say what each column and each row is, and the
other modules read one kind of cell each.
"""

from pathlib import Path

import attrs

from rrpkit import Instance, Origin, ReadOptions, Resource
from rrpkit.reading import MAX_RESOURCES, Source, Table, Values, with_demands
from rrpkit_formats._table.activities import Activities
from rrpkit_formats._table.assignments import Assignments
from rrpkit_formats._table.columns import resource_columns, settle_roles
from rrpkit_formats._table.dates import FileDates
from rrpkit_formats._table.entries import entries_of
from rrpkit_formats._table.entry import Kind
from rrpkit_formats._table.lengths import Lengths
from rrpkit_formats._table.links import links_of, ties_of
from rrpkit_formats._table.outline import check_summaries
from rrpkit_formats._table.settings import Settings
from rrpkit_formats._table.sheets import Sheets
from rrpkit_formats._table.starts import warn_of_unmarked_summaries, with_own_starts
from rrpkit_formats._table.unused import check_unused

_WITH_FIGURES = (
    "duration",
    "release",
    "due",
    "lag",
    "max-lag",
    "start",
    "finish",
    "constraint-date",
)


def read(path: Path, options: ReadOptions) -> Instance:
    source = Source(path, options.encoding)
    sheets = Sheets(source, options)
    table, prices = sheets.activities, sheets.prices
    priced = prices.names if prices else None
    settle_roles(table, priced)
    columns = resource_columns(table, priced)
    entries = entries_of(table, columns)
    values = Values(
        source, table.cells([*map(table.columns.get, _WITH_FIGURES), *columns.values()])
    )

    lengths = Lengths(table, entries, values)
    dates = FileDates(table, entries, lengths)
    ties = ties_of(table, entries, sheets.links, lengths)
    unit = lengths.sole_unit(prices.units if prices else ())
    own_unit = None if sheets.is_primavera else unit
    settings = Settings(sheets.settings, source, values, options, dates, own_unit)
    lengths.settle(unit)
    assigned = Assignments(table, sheets.people, values, priced, columns, options)
    activities = Activities(table, values, lengths, dates, assigned).of(entries)
    links = links_of(ties, activities, lengths, source)
    check_unused(sheets, entries, assigned, has_demands=bool(options.demands))
    values.finish()
    if len(assigned.resources) > MAX_RESOURCES:
        cause = f"{len(assigned.resources):,} resources: the limit is {MAX_RESOURCES:,}."
        source.refuse(str(table.place(table.header)), cause)
    if prices:  # The user should hear of the faults of both tables at once.
        prices.terms_of(map(Resource, assigned.resources), values.calendar, values)
    source.check(*([prices.source] if prices else []))

    instance = Instance(
        name=settings.name,
        activities=activities,
        resources=map(Resource, assigned.resources),
        links=links,
        deadline=settings.deadline,
        calendar=values.calendar,
    )
    ids = {it.name: it.id for it in entries if it.id and it.kind is Kind.ACTIVITY}
    if sheets.demands:
        instance = with_demands(instance, sheets.demands, ids)
    instance = _with_dates(instance, dates, ids, source, options)
    check_summaries(instance, entries, lengths, source)
    if not any(entry.members for entry in entries):
        warn_of_unmarked_summaries(instance, dates.spans(instance.calendar), source)
        _note_loners(instance, source)
    source.check()
    instance = attrs.evolve(instance, notes=source.notes)
    instance = options.with_tables(instance, ids=ids, values=values, prices=prices)
    if instance.resources or not options.require_prices:
        return instance
    if not sheets.has_empty_prices:
        _refuse_without_resources(table, has_prices=bool(prices))
    source.warn("There are no resources, so every plan costs nothing.")
    return attrs.evolve(instance, notes=(*instance.notes, source.notes[-1]))


def _with_dates(
    instance: Instance, dates: FileDates, ids: dict[str, str], source: Source, options: ReadOptions
) -> Instance:
    spans = dates.spans(instance.calendar)
    if not spans:
        if options.keep_starts:
            source.warn(
                '--keep-starts was left unused, as no start dates were read. They go under "Start".'
            )
        return instance
    instance, starts = with_own_starts(instance, spans, source, keep=options.keep_starts)
    if not instance.calendar or len(starts) < len(instance.activities) or min(starts.values()) < 0:
        return instance
    kind = "csv" if source.path.suffix.lower() in (".csv", ".tsv", ".txt") else "xlsx"
    return attrs.evolve(instance, origin=Origin(source.path, kind, starts=starts, ids=ids))


def _note_loners(instance: Instance, source: Source) -> None:
    """Without an outline, this is all that sets an export's summary rows apart."""
    if not (instance.resources and instance.links):
        return
    linked = {node for link in instance.links for node in (link.predecessor, link.successor)}
    if loners := [
        it.name
        for it in instance.activities
        if it.duration and not (it.demand or it.name in linked)
    ]:
        source.note(
            'Summary rows need a column "Outline level". These rows have no demand and no link, '
            "and were kept as activities",
            loners,
        )


def _refuse_without_resources(table: Table, *, has_prices: bool) -> None:
    cause = "no column holds the units of a resource"
    if has_prices:
        cause = "no column is named like a resource in the table of prices, and no row names one"
    advice = 'Add a column for each, or a column "Resource names", or give --demands.'
    table.source.refuse(str(table.place(table.header)), f"{cause}. {advice}")
