"""What the caller of `read` tells a format."""

import datetime
from pathlib import Path

import attrs

from rrpkit._basics.errors import InputError
from rrpkit._domain.calendar import Calendar, Workdays


@attrs.frozen(kw_only=True)
class ReadOptions:
    """What a format may need to know beyond the file itself."""

    resources: Path | None = None
    """A table of prices."""
    start_date: datetime.date | None = None
    workdays: Workdays | None = None

    def calendar(
        self, start_date: datetime.date | None = None, workdays: Workdays | None = None
    ) -> Calendar | None:
        """Return the calendar that holds, given what the file says. The options override it."""
        start_date = self.start_date or start_date
        workdays = workdays if self.workdays is None else self.workdays
        if start_date is None:
            if workdays is not None:
                raise InputError("workdays need a start date. Give --start-date.")
            return None
        return Calendar(start_date) if workdays is None else Calendar(start_date, workdays)
