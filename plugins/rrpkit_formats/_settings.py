"""A workbook's sheet of settings: the project's name, deadline and calendar."""

from rrpkit import ReadOptions
from rrpkit.reading import Layout, Tables, Values
from rrpkit_formats._columns import header_key
from rrpkit_formats._version import check_format

SETTINGS = Layout("settings", {"key": "Setting", "value": "Value"}, needs=[("key",), ("value",)])

_KNOWN = {header_key(key): key for key in ("Format", "Name", "Deadline", "Start date", "Workdays")}


class Settings:
    """Reads the sheet, if there is one, and gives `values` the calendar that holds."""

    def __init__(self, tables: Tables, values: Values, options: ReadOptions) -> None:
        source = tables.source
        given = _given(tables)
        if "Format" in given:
            check_format(source, *given["Format"])
        start_date = values.date(*given["Start date"]) if "Start date" in given else None
        workdays, place = given.get("Workdays") or (None, "")
        with source.at(place):
            values.calendar = options.calendar(
                start_date, None if workdays is None else str(workdays)
            )
        self.name = str(given["Name"][0]) if "Name" in given else source.path.stem
        self.deadline = values.end(*given["Deadline"]) if "Deadline" in given else None


def _given(tables: Tables) -> dict[str, tuple[object, object]]:
    """Return the value and the place of each setting."""
    given: dict[str, tuple[object, object]] = {}
    table = tables.find(SETTINGS)
    if table is None:
        return given
    keys, cells = table.columns["key"], table.columns["value"]
    for row in table.rows:
        typed, value = table.text(row, keys), table.value(row, cells)
        key = _KNOWN.get(header_key(typed))
        if key is None:
            table.fault(row, keys, f'"{typed}" is not one of {", ".join(_KNOWN.values())}.')
        elif key in given:
            table.fault(row, keys, f'"{typed}" is given twice.')
        elif value is not None:
            given[key] = value, table.place(row, cells)
    return given
