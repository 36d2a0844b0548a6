"""The columns of a planner's table of activities, and which of them are resources."""

import difflib
import functools
import re
from collections.abc import Collection

from rrpkit.reading import (
    Column,
    Layout,
    Names,
    Table,
    by_language,
    date_readings,
    meaning_of,
    says,
    spellings,
)

ACTIVITIES = Layout(
    "activities",
    spellings("activities"),
    needs=[("name", "id"), ("duration",)],
    numbers=("duration",),
)
DATED_ACTIVITIES = Layout(
    "activities",
    spellings("activities"),
    needs=[("name", "id"), ("start",), ("finish",)],
    numbers=("start",),
)
# Lists of things to do call an activity's last day its due date.
TO_DO = Layout(
    "activities",
    {role: it for role, it in spellings("activities").items() if role != "due"}
    | {"finish": spellings("words")["due-date"]},
    needs=DATED_ACTIVITIES.needs,
    numbers=("start",),
)

OWN_HEADERS = ("ID", "Name", "Duration", "Predecessors", "Release", "Due")
"""What the tables that rrpkit writes begin with."""
DEMAND_PREFIX = "Demand: "
"""Marks a column as a resource, whatever else its header could mean."""

_CORE = ("id", "name", "duration", "predecessors", "release", "due")
_OUTLINE = ("summary", "level", "outline")
_OF_NAMES = ("resources", "assignments")
MISSPELLABLE = {
    Column(0, header).key: role
    for role in (*_CORE, *_OUTLINE, "successors")
    for header in by_language("activities")["en"][role]
    if len(header) > 5
}


@functools.lru_cache(maxsize=256)
def header_key(header: str) -> str:
    """Return what counts of a header, or of any label that people type like one."""
    return Column(0, header).key


def nearest(key: str, known: Collection[str], likeness: float = 0.85) -> str | None:
    return next(iter(difflib.get_close_matches(key, known, n=1, cutoff=likeness)), None)


def has_other_meaning(header: str) -> bool:
    """Say whether a resource of this name needs `DEMAND_PREFIX` to be read as one."""
    column = Column(0, header)
    role = role_without_number(column)
    reserved = (role and role not in _OF_NAMES) or meaning_of(column.title, "other-columns")
    is_day = date_readings(header)  # A bar chart has a column for each.
    return bool(reserved or is_day or _marked_name(header) or nearest(column.key, MISSPELLABLE))


def role_without_number(column: Column) -> str | None:
    """Return the role of a header, be it the second or third of its kind, as "Predecessor 2"."""
    role = ACTIVITIES.roles.get(re.sub(r"\d\d?$", "", column.key))
    may_repeat = role in ("predecessors", "successors", "resources", "lag", "link-type")
    return role if may_repeat else ACTIVITIES.role_of(column)


def columns_for(table: Table, role: str) -> list[Column]:
    """Return the column of a role, and any others that are headed like it."""
    first = [table.columns[role]] if role in table.columns else []
    others = [] if table.is_chosen(role) else table.other_columns
    alike = [it for it in others if role_without_number(it) == role]
    alike = [it for it in alike if _was_reserved(it) or not is_own(table)]
    return first + [it for it in alike if role not in _OF_NAMES or not table.holds_numbers(it)]


def is_own(table: Table) -> bool:
    """Say whether rrpkit wrote this table. It fills in every demand of the first activity."""
    headers = [cell for _, cell in sorted(table.header.cells.items())]
    further = range(len(OWN_HEADERS), len(headers))
    return tuple(headers[: len(OWN_HEADERS)]) == OWN_HEADERS and all(
        table.rows and str(table.rows[0].cells.get(at)).isdecimal() for at in further
    )


def settle_roles(table: Table, priced: Names | None) -> None:
    """Let the cells and the table of prices correct what the headers suggest."""
    own = is_own(table)
    _follow_other_keys(table)
    for role, column in list(table.columns.items()):
        if role in _CORE or table.is_chosen(role):
            continue
        is_priced = priced is not None and priced.find(column.header) is not None
        counts = role in _OF_NAMES and table.holds_numbers(column)
        if is_priced or counts or (own and not _was_reserved(column)):
            table.assign(role, None)
    if not own and "duration-unit" not in table.columns and (units := _unit_of_durations(table)):
        table.assign("duration-unit", units)
    for column in table.other_columns if "link-type" not in table.columns else ():
        kinds = [it for cell in table.filled(column) for it in re.split("[,;]", str(cell))]
        if kinds and all(it.strip().upper() in ("FS", "SS", "FF", "SF") for it in kinds):
            table.assign("link-type", column)
            return


def _follow_other_keys(table: Table) -> None:
    """MS Project can also list its links by Unique ID or by WBS code."""
    if "predecessors" in table.columns or table.is_chosen("id"):
        return
    keys = {"unique": column_meaning(table, "unique-id"), "code": table.columns.get("outline")}
    for kind, ids in keys.items():
        if ids and (links := column_meaning(table, f"{kind}-predecessors")):
            table.assign("predecessors", links)
            table.assign("id", ids)
            return


def column_meaning(table: Table, meaning: str) -> Column | None:
    """Return a column without a role that exports have anyway, such as their "unique-id"."""
    found = (it for it in table.other_columns if meaning_of(it.title, "other-columns") == meaning)
    return next(found, None)


def _unit_of_durations(table: Table) -> Column | None:
    """Elsewhere than beside the durations, a column "Unit" is that of a quantity or a price."""
    column = _right_of(table, table.columns.get("duration"))
    if column and (not column.header or says(column.title, "piece") or _is_measure(column)):
        cells = table.filled(column)
        return column if cells and all(meaning_of(str(it), "time") for it in cells) else None
    return None


def counts_beside(table: Table) -> dict[Column, Column]:
    """Return the column that says how many are needed, for each column of resources' names."""
    counts = {}
    for names in () if is_own(table) else columns_for(table, "resources"):
        column = _right_of(table, names)
        if column and meaning_of(column.title.rstrip("0123456789"), "demands") == "units":
            measure = _right_of(table, column)  # It makes the numbers an amount of work.
            if not (measure and _is_measure(measure)):
                counts[names] = column
    return counts


def _right_of(table: Table, column: Column | None) -> Column | None:
    beside = (it for it in table.other_columns if column and it.position == column.position + 1)
    return next(beside, None)


def _is_measure(column: Column) -> bool:
    return meaning_of(column.title, "prices") == "per"


def _was_reserved(column: Column) -> bool:
    """Files in format 1 may have a resource under a header that has gained a meaning since."""
    return column.key in _RESERVED_IN_FORMAT_1


_RESERVED_IN_FORMAT_1 = frozenset(
    map(
        header_key,
        (
            *("Summary", "Is summary", "Outline level", "Outline number", "WBS", "WBS code"),
            *("Start", "Finish", "End", "Successors", "Lag", "Min lag", "Max lag", "Active"),
            *("Cost", "Total cost", "Fixed cost", "Budget", "Work", "Hours", "Priority", "Level"),
            *("Phase", "% Complete", "Progress", "Float", "Slack", "Total"),
        ),
    )
)


def resource_columns(table: Table, priced: Names | None) -> dict[str, Column]:
    """Return each resource's column.

    With a table of prices, the resources are the columns it names. Without one, they are the
    columns of numbers.
    """
    resources: dict[str, Column] = {}
    counts = counts_beside(table).values()
    for column in (it for it in table.other_columns if it not in counts):
        name = _resource_name(table, column, priced)
        if name is not None and resources.setdefault(name, column) != column:
            table.fault(table.header, column, f'two columns hold the demand for "{name}".')
    return resources


def could_be_resource(table: Table, column: Column) -> bool:
    reserved = _was_reserved(column) if is_own(table) else has_other_meaning(column.header)
    return bool(column.header) and not reserved and table.holds_numbers(column)


def _resource_name(table: Table, column: Column, priced: Names | None) -> str | None:
    if name := _marked_name(column.header):
        return (priced and priced.find(name)) or name
    if priced is not None:
        return priced.find(column.header) or priced.find(column.title)
    return column.header if could_be_resource(table, column) else None


def _marked_name(header: str) -> str:
    word, _, name = header.partition(":")
    return name.strip() if header_key(word) == header_key(DEMAND_PREFIX) else ""
