"""Rows as a data frame. pandas is optional, and is loaded only here."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from rrpkit._basics.errors import DeclinedError

if TYPE_CHECKING:
    import pandas


def frame(rows: Iterable[Mapping[str, Any]], columns: Sequence[str] = ()) -> "pandas.DataFrame":
    """Return a frame with money as floats and days as timestamps. `columns` head an empty one."""
    try:
        import pandas
    except ImportError:
        raise DeclinedError("A data frame needs pandas: pip install pandas") from None

    def cell(value: object) -> object:
        if isinstance(value, Decimal):
            return float(value)
        return pandas.Timestamp(value) if isinstance(value, datetime.date) else value

    records = [{name: cell(value) for name, value in row.items()} for row in rows]
    if not records:
        return pandas.DataFrame(columns=list(columns))
    table = pandas.DataFrame(records)
    # A column of nothing but None would hold objects.
    return table.astype({name: float for name in table if table[name].isna().all()})
