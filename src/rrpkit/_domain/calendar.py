"""Periods as working days."""

import bisect
import datetime
import re
from collections.abc import Iterable

import attrs

from rrpkit._basics.dates import parse_date
from rrpkit._basics.errors import InputError
from rrpkit._basics.text import count

Workdays = str | Iterable[int | str]

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_YEARS = range(1900, 3000)


def _start_date(value: datetime.date | str) -> datetime.date:
    day = parse_date(value)
    if day.year not in _YEARS:
        raise InputError(f"{day} is not in the years {_YEARS[0]} to {_YEARS[-1]}.")
    return day


def parse_workdays(value: Workdays) -> tuple[int, ...]:
    """Return the days of the week in order, with Monday as 0."""
    if isinstance(value, str):
        value = re.findall(r"[^\s,;]+", re.sub(r" ?(?:-|\u2013|\.\.| to ) ?", "-", value))
    if not isinstance(value, Iterable):  # 5 could mean five days, or Saturday.
        raise InputError(f"Name the workdays, as in Mon-Sat or Mon,Tue,Thu. {value!r} is unclear.")
    days: set[int] = set()
    for item in value:
        ends = item.split("-", 1) if isinstance(item, str) else [item]
        first, last = _weekday(ends[0]), _weekday(ends[-1])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    if not days:
        raise InputError("A week needs at least one workday.")
    return tuple(sorted(days))


def _weekday(value: object) -> int:
    if type(value) is int and 0 <= value < 7:
        return value
    name = value.strip().capitalize() if isinstance(value, str) else ""
    for number, day in enumerate(_DAYS):
        if len(name) > 1 and day.startswith(name):
            return number
    raise InputError(f'"{value}" is not a day of the week. Write Mon-Sat, or Mon,Tue,Thu.')


@attrs.frozen
class Calendar:
    """Makes each period a working day. Period 0 is the first one on or after `start_date`.

    `workdays` is text such as "Mon-Sat" or "Mon,Tue,Thu", or a list of names or of numbers with
    Monday as 0. Periods end exclusively, but people give the last day of work: something that runs
    from `start` to `end` runs from `first_day(start)` to `last_day(end)`, both included.
    """

    start_date: datetime.date = attrs.field(converter=_start_date)
    workdays: tuple[int, ...] = attrs.field(default=(0, 1, 2, 3, 4), converter=parse_workdays)

    @property
    def workday_names(self) -> tuple[str, ...]:
        """The workdays as "Mon", "Tue" and so on."""
        return tuple(_DAYS[day][:3] for day in self.workdays)

    def first_day(self, start: int) -> datetime.date:
        """Return the day on which work that starts at this time begins."""
        weeks, place = divmod(self._workdays_before(self.start_date) + start, len(self.workdays))
        return datetime.date.fromordinal(1 + 7 * weeks + self.workdays[place])

    def last_day(self, end: int) -> datetime.date:
        """Return the last day of work that ends at this time."""
        return self.first_day(end - 1)

    def start_of(self, day: datetime.date) -> int:
        """Return the earliest start on or after this day. It is negative before the start date."""
        return self._workdays_before(day) - self._workdays_before(self.start_date)

    def end_of(self, day: datetime.date) -> int:
        """Return the latest end of work that must be done by the evening of this day."""
        return self.start_of(day) + self.is_workday(day)

    def is_workday(self, day: datetime.date) -> bool:
        """Say whether work is done on this day of the week."""
        return day.weekday() in self.workdays

    def _workdays_before(self, day: datetime.date) -> int:
        weeks, weekday = divmod(day.toordinal() - 1, 7)  # Day 1 was a Monday.
        return weeks * len(self.workdays) + bisect.bisect_left(self.workdays, weekday)


def period_name(calendar: Calendar | None) -> str:
    """Return what time is counted in."""
    return "working day" if calendar else "period"


def periods(number: int, calendar: Calendar | None) -> str:
    """Return "3 periods", or "3 working days" with a calendar."""
    return count(number, period_name(calendar))
