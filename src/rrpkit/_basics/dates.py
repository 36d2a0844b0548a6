"""Dates as people and spreadsheets write them."""

import datetime
import re
from typing import Literal

from rrpkit._basics.errors import InputError

DateOrder = Literal["day", "month"]
"""Which comes first in a date such as 03/04/2027."""

# English, and German where it differs. Not the locale's: a file must mean the same everywhere.
_MONTH_NAMES = (
    "january januar",
    "february februar",
    "march märz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september sept",
    "october oktober",
    "november",
    "december dezember",
)
_MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_WEEKDAY = re.compile(r"^(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*[.,]?\s+")
_TIME = re.compile(r"[\st]\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s?(?:[ap]m|z|[+-]\d\d:?\d\d)?$")
_PART = r"(\d{1,4}|[a-zä]{3,9})(?:st|nd|rd|th)?"
_DATE = re.compile(rf"{_PART}[-/., ]+{_PART}[-/., ]+(\d{{1,4}})\.?", re.ASCII)
_LONGEST = 60


def _readings(text: str) -> dict[DateOrder, datetime.date | None]:
    """Return what the text means under each order, or nothing if it has no date's shape."""
    if len(text) > _LONGEST:
        return {}
    match = _DATE.fullmatch(_TIME.sub("", _WEEKDAY.sub("", text.strip().lower())).rstrip(" ,"))
    if not match or not all(part.isdigit() or part in _MONTHS for part in match.groups()):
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


def _date(year: str, month: str, day: str) -> datetime.date | None:
    century = 2000 if len(year) == 2 else 0
    try:
        return datetime.date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None


def looks_like_date(text: str) -> bool:
    """Say whether the text has the shape of a date, be it a real one or not."""
    return bool(_readings(text))


def order_shown_by(text: str) -> DateOrder | None:
    """Return the order of day and month, if this date is real in only one of them."""
    orders = [order for order, day in _readings(text).items() if day]
    return orders[0] if len(orders) == 1 else None


def parse_date(value: object, order: DateOrder | None = None) -> datetime.date:
    """Return the day that a text or a date means. The time of day is dropped."""
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    readings = _readings(value) if isinstance(value, str) else {}
    days = sorted({day for day in readings.values() if day})
    if not days:
        raise InputError(f'"{value}" is not a date. Write year-month-day, as in 2027-03-31.')
    if len(days) == 1:
        return days[0]
    if order and (day := readings[order]):
        return day
    raise InputError(
        f'"{value}" is ambiguous: day and month could be swapped. Write {days[0]} or {days[1]}.'
    )
