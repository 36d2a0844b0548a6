"""Dates as people and spreadsheets write them."""

import datetime
import functools
import re
from typing import Literal

from rrpkit._basics.errors import InputError
from rrpkit._basics.words import any_of, by_language, meaning_of, word_key

DateOrder = Literal["day", "month"]
"""Which comes first in a date such as 03/04/2027."""

_WEEKDAY = re.compile(r"([^\W\d]{2,}(?:-[^\W\d]+)?)[.,]*\s+")
# Primavera marks an actual date with "A", and a constrained one with "*".
_TIME = re.compile(
    r"(?:[\st]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s?(?:[ap]\.? ?m\.?|z|[+-]\d\d:?\d\d)?)?(?: a| ?\*)?$"
)
_PART = r"([0-9]{1,4}|[^\W\d]{3,10})(?:st|nd|rd|th|er)?"
_DATE = re.compile(rf"{_PART}[-/., ]+{_PART}[-/., ]+([0-9]{{1,4}})\.?")
_LONGEST = 60

_Readings = dict[DateOrder, datetime.date | None]


def _readings(text: str) -> _Readings:
    """Return what the text means under each order, or nothing if it has no date's shape."""
    if len(text) > _LONGEST or not re.search(r"\d\d", text):
        return {}
    text = re.sub(rf" {any_of('of')} ", " ", _TIME.sub("", text.strip().lower())).rstrip(" ,")
    # "mar" may be March or a Tuesday, so the text is first tried as it is.
    if readings := _bare_readings(text):
        return readings
    first_word = _WEEKDAY.match(text)
    if not first_word or not (weekdays := _weekdays().get(word_key(first_word[1])[:3])):
        return {}
    readings = _bare_readings(text[first_word.end() :])
    fitting = {order: day for order, day in readings.items() if day and day.weekday() in weekdays}
    return {**fitting} or readings


def _bare_readings(text: str) -> _Readings:
    match = _DATE.fullmatch(text)
    if not match or not all(it.isdigit() or meaning_of(it, "months") for it in match.groups()):
        return {}
    first, second, last = match.groups()
    if first.isdigit() and len(first) == 4:
        return dict.fromkeys(("day", "month"), _date(first, second, last))
    if len(last) not in (2, 4):
        return {}
    day_first, month_first = _date(last, second, first), _date(last, first, second)
    if not (first + second).isdigit():
        return dict.fromkeys(("day", "month"), day_first or month_first)
    return {"day": day_first, "month": month_first}


@functools.cache
def _weekdays() -> dict[str, set[int]]:
    """Return the days of the week that two or three letters may begin, in any language."""
    days: dict[str, set[int]] = {}
    for words in by_language("words").values():
        for number, name in enumerate(words.get("weekday", ())):
            for length in (2, 3):
                days.setdefault(word_key(name)[:length], set()).add(number)
    return days


def _date(year: str, month: str, day: str) -> datetime.date | None:
    century = 2000 if len(year) == 2 else 0
    try:
        return datetime.date(
            century + int(year), int(meaning_of(month, "months") or month), int(day)
        )
    except ValueError:
        return None


def date_readings(value: object) -> dict[DateOrder, datetime.date]:
    """Return the day that a cell means under each order of day and month that makes it one."""
    if isinstance(value, datetime.date):
        return dict.fromkeys(("day", "month"), datetime.date(value.year, value.month, value.day))
    readings = _readings(value) if isinstance(value, str) else {}
    return {order: day for order, day in readings.items() if day}


def looks_like_date(text: str) -> bool:
    """Say whether the text has the shape of a date, be it a real one or not."""
    return bool(_readings(text))


def order_shown_by(text: str) -> DateOrder | None:
    """Return the order of day and month, if this date is real in only one of them."""
    orders = list(date_readings(text))
    return orders[0] if len(orders) == 1 else None


def parse_date(value: object, order: DateOrder | None = None) -> datetime.date:
    """Return the day that a text or a date means. The time of day is dropped."""
    readings = date_readings(value)
    days = sorted(set(readings.values()))
    if not days:
        raise InputError(f'"{value}" is not a date. Write year-month-day, as in 2027-03-31.')
    if len(days) == 1:
        return days[0]
    if order:
        return readings[order]
    raise InputError(
        f'"{value}" is ambiguous: day and month could be swapped. Write {days[0]} or {days[1]}.'
    )
