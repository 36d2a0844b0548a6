"""What to tell a user whose table lacks a column: no list of headers is ever complete."""

import re
from collections.abc import Mapping, Sequence

from rrpkit._basics.errors import did_you_mean
from rrpkit._basics.text import some_of
from rrpkit._basics.words import meaning_of, says
from rrpkit.reading._layout import Column, Layout, missing_from
from rrpkit.reading._numerals import is_number, parse_numeral
from rrpkit.reading._sheet import Row
from rrpkit.reading._table import is_nothing
from rrpkit.reading._units import currency, time_unit
from rrpkit.reading._values import is_date

_MOST_SUGGESTIONS = 3
_MOST_HEADERS = 16
_NO_LENGTHS = ("id", "start", "finish", "due", "predecessors", "successors", "lag")


def column_option(role: str, header: str) -> str:
    """Return the option that gives a column its role, ready to be copied into a shell."""
    if re.fullmatch(r"[\w.-]+", header):
        return f"--column {role}={header}"
    if re.search(r'["$`\\!]', header):
        return f"--column {role}='" + header.replace("'", r"'\''") + "'"
    return f'--column {role}="{header}"'


def advice_on(
    layout: Layout, header: Row, found: Mapping[str, Column], rows: Sequence[Row]
) -> list[str]:
    """Return a line for each role that is missing. The first shows the headers that are there."""
    columns = [Column(at, str(cell)) for at, cell in sorted(header.cells.items())]
    spare = [it for it in columns if it not in found.values()]
    headers = some_of([f'"{it.header}"' for it in columns], _MOST_HEADERS)
    there = f" Its headers are {headers}."
    missing = missing_from(found, layout)
    if not (found or layout.chosen) and any(map(is_number, header.cells.values())):
        needed = " and ".join(f'"{layout.usual[role]}"' for role in missing)
        return [f"a table of {layout.name} needs a header row with {needed}. Add one on top."]
    if {"start", "finish"} <= found.keys() and not layout.chosen:
        missing = [role for role in missing if role != "duration"] or missing
    lines = []
    for role in missing:
        if role in layout.chosen:
            typed = layout.chosen[role]
            hint = did_you_mean(typed, (it.header[:100] for it in columns))
            lines.append(f'--column {role}: there is no column "{typed}".{hint}{there}')
        else:
            fitting = _fitting(layout, role, spare, rows)
            options = [column_option(role, it.header) for it in fitting]
            advice = f"If it is among them, give --column {role}=HEADER."
            advice = f"Try {' or '.join(options)}" if options else advice
            needed = f'a table of {layout.name} needs a header row with "{layout.usual[role]}".'
            if len(fitting) == 1:
                needed += f' Is "{fitting[0].header}" meant?'
            lines.append(f"{needed}{there} {advice}")
        there = ""
    return lines


def _fitting(layout: Layout, role: str, spare: list[Column], rows: Sequence[Row]) -> list[Column]:
    """Return the columns whose cells suit a role: the sure ones, or else a few that may."""
    sure, possible = [], []
    for column in spare:
        cells = [it for row in rows if not is_nothing(it := row.cells.get(column.position))]
        is_alike = bool(did_you_mean(column.title, [layout.usual[role]]))
        if (meaning_of(column.title, "other-columns") and not is_alike) or layout.role_of(column):
            continue
        if role == "duration" and not is_alike and _names_another_thing(column):
            continue
        if not cells or 2 * len(cells) < len(rows) or any(map(is_date, cells)):
            continue
        numerals = list(filter(None, (parse_numeral(str(cell)) for cell in cells)))
        labels = [it.label for it in numerals]
        timed = sum(bool(time_unit(label)) for label in labels)
        if role in layout.numbers:
            money = sum(bool(currency(label)) for label in labels) if role != "duration" else 0
            fits = labels.count("") + timed + money >= 0.8 * len(cells) and not _counts_up(cells)
        else:
            fits = 2 * (labels.count("") + timed) < len(cells) < 2 * len(set(cells)) + 1
        if fits:
            possible.append((len(cells), column))
            if is_alike or (role == "duration" and (timed or column.unit)):
                sure.append(column)
    fullest = [column for count, column in possible if count == max(possible)[0]]
    return (sure or fullest)[:_MOST_SUGGESTIONS]


def _names_another_thing(column: Column) -> bool:
    """The numbers under "Crash cost" or "Start day" are no durations."""
    words = re.split(r"[\W_]+", column.title)
    return any(
        says(it, "cost") or meaning_of(it, "activities") in _NO_LENGTHS for it in words if it
    )


def _counts_up(cells: Sequence[object]) -> bool:
    """1, 2, 3 are IDs."""
    texts = [str(cell) for cell in cells]
    return len(texts) > 1 and any(
        texts == [str(first + at) for at in range(len(texts))] for first in (0, 1)
    )
