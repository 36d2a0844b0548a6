"""The columns of a planner's table of activities, and which of them are resources."""

import difflib
from collections.abc import Collection

from rrpkit.reading import MAX_RESOURCES, NAME_HEADERS, Column, Layout, Names, Table, is_total

ACTIVITIES = Layout(
    "activities",
    {
        "id": "ID, Activity ID, Task ID, No, Nr, #, Number, Code",
        "name": NAME_HEADERS,
        "duration": "Duration, Original duration, Planned duration, Scheduled duration, Dur, Dauer",
        "predecessors": "Predecessors, Predecessor, Preds, Pred, Depends on, Dependencies, "
        "After, Follows, Preceded by, Vorgänger",
        "release": "Release, Release time, Release date, Earliest start, Not before",
        "due": "Due, Due time, Due date, Latest end, Latest finish, Deadline, Stichtag",
        "summary": "Summary, Is summary, Sammelvorgang",
        "level": "Outline level, Gliederungsebene",
        "outline": "Outline number, WBS, WBS code, PSP-Code",
    },
    needs=[("name", "id"), ("duration",)],
)

DEMAND_PREFIX = "Demand: "
"""Marks a column as a resource, whatever else its header could mean."""


def header_key(header: str) -> str:
    """Return what counts of a header, or of any label that people type like one."""
    return Column(0, header).key


def _keys(headers: str) -> frozenset[str]:
    return frozenset(map(header_key, headers.split(",")))


# Exports have these columns of numbers, and nobody rents them.
_NOT_RESOURCES = _keys(
    "% Complete, Percent complete, Progress, Cost, Total cost, Fixed cost, Budget, Work, Hours, "
    "Priority, Level, Phase, Unique ID, UID, Row, Index, Start, Start date, Finish, Finish date, "
    "End, End date, Early start, Early finish, Late start, Late finish, Slack, Total slack, "
    "Free slack, Float, Total float, Free float, Remaining duration, Actual duration, Successors, "
    "Baseline duration, Milestone, Critical, Active, Notes, Note, Comment, Comments, "
    "Total, Unnamed: 0"
)
_LINK_DETAILS = _keys(
    "Lag, Min lag, Max lag, Minimal lag, Maximal lag, Link type, Dependency type, Relationship type"
)
_MAY_CONSTRAIN = ("predecessor", "vorgänger", "constraintdate")


def has_other_meaning(header: str) -> bool:
    """Say whether a resource of this name needs `DEMAND_PREFIX` to be read as one."""
    key = header_key(header)
    reserved = key in ACTIVITIES.roles or key in _NOT_RESOURCES or key in _LINK_DETAILS
    reserved = reserved or key.startswith(_MAY_CONSTRAIN)
    return reserved or bool(_marked_name(header) or _near(key, ACTIVITIES.roles))


def resource_columns(table: Table, priced: Names | None) -> dict[str, Column]:
    """Return each resource's column, and note the columns that are left over.

    With a table of prices, the resources are the columns it names. Without one, they are the
    columns of numbers.
    """
    resources: dict[str, Column] = {}
    unused = []
    for column in table.other_columns:
        name = _resource_name(table, column, priced)
        if name is None:
            unused.append(column)
        elif resources.setdefault(name, column) != column:
            table.fault(table.header, column, f'two columns hold the demand for "{name}".')
    if len(resources) > MAX_RESOURCES:
        cause = f"{len(resources):,} resources: the limit is {MAX_RESOURCES:,}."
        table.source.refuse(str(table.place(table.header)), cause)
    table.note_unused(unused)
    _check_unused(table, unused)
    if priced is not None:
        spare = [name for name in priced.all if name not in resources and not is_total(name)]
        _check_unpriced(table, unused, spare)
    elif resources:
        table.source.note(f"Columns that were taken as resources: {', '.join(resources)}.")
    return resources


def _resource_name(table: Table, column: Column, priced: Names | None) -> str | None:
    if name := _marked_name(column.header):
        return (priced and priced.find(name)) or name
    if priced is not None:
        return priced.find(column.header) or priced.find(column.title)
    return column.header if _could_be_resource(table, column) else None


def _marked_name(header: str) -> str:
    word, _, name = header.partition(":")
    return name.strip() if header_key(word) == header_key(DEMAND_PREFIX) else ""


def _could_be_resource(table: Table, column: Column) -> bool:
    named = column.header and not has_other_meaning(column.header)
    return bool(named) and table.holds_numbers(column)


def _check_unused(table: Table, unused: list[Column]) -> None:
    """Leaving out a column of links or times would give a plan that cannot be kept."""
    absent = {key: role for key, role in ACTIVITIES.roles.items() if role not in table.columns}
    for column in unused:
        links_elsewhere = column.key == "successors" and "predecessors" not in table.columns
        if (column.key in _LINK_DETAILS or links_elsewhere) and any(table.cells([column])):
            cause = 'links must stand in a column "Predecessors", written as 3 or 3SS+2.'
            table.fault(table.header, column, cause)
        elif column.key not in _NOT_RESOURCES and (key := _near(column.key, absent)):
            usual = ACTIVITIES.usual[absent[key]]
            table.fault(table.header, column, f'is "{usual}" meant? Mend or change this header.')
        elif column.key.startswith(_MAY_CONSTRAIN) and any(table.cells([column])):
            table.source.warn(
                f'The column "{column.header}" was left unused. Links count only under '
                '"Predecessors", and limits on times only under "Release" and "Due".'
            )
        elif column.key == "active" and "no" in {str(it).lower() for it in table.cells([column])}:
            table.source.warn("Rows that are marked as not active were scheduled too. Delete them.")
    if "predecessors" not in table.columns:
        table.source.warn('There is no column "Predecessors", so the activities have no links.')


def _check_unpriced(table: Table, unused: list[Column], without_column: list[str]) -> None:
    spare = {header_key(name): name for name in without_column}
    for column in unused:
        if not (_could_be_resource(table, column) or _near(column.key, spare)):
            continue
        if without_column:  # Loose ends on both sides are most likely one resource.
            nearest = spare[_near(column.key, spare, likeness=0) or ""]
            cause = f'this column has no prices, and "{nearest}" has prices but no column.'
            table.fault(table.header, column, f"{cause} Use one name in both, or remove one.")
        table.source.warn(
            f'The column "{column.header}" holds numbers but has no prices, so the cost leaves it '
            "out. If it is a resource, add it to the table of prices."
        )


def _near(key: str, known: Collection[str], likeness: float = 0.85) -> str | None:
    return next(iter(difflib.get_close_matches(key, known, n=1, cutoff=likeness)), None)
