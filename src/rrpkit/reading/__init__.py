"""What a format needs to read files as people really save them.

A `Source` decodes a file and collects its faults. `Tables` and `read_json` give its content with
the place of each value, and `Values` turns those into numbers, periods and money.
"""

from rrpkit._domain.instance import MAX_ACTIVITIES, MAX_PERIODS, MAX_RESOURCES
from rrpkit.reading._demands import DEMANDS, with_demands
from rrpkit.reading._layout import Column, Layout
from rrpkit.reading._located_json import JsonNode, read_json
from rrpkit.reading._names import NAME_HEADERS, Names, distinct_names, is_total
from rrpkit.reading._prices import PRICES, Prices
from rrpkit.reading._sheet import Row
from rrpkit.reading._source import MAX_BYTES, AssumedDeadline, Source
from rrpkit.reading._table import Table, Tables
from rrpkit.reading._values import Values

__all__ = [
    "DEMANDS",
    "MAX_ACTIVITIES",
    "MAX_BYTES",
    "MAX_PERIODS",
    "MAX_RESOURCES",
    "NAME_HEADERS",
    "PRICES",
    "AssumedDeadline",
    "Column",
    "JsonNode",
    "Layout",
    "Names",
    "Prices",
    "Row",
    "Source",
    "Table",
    "Tables",
    "Values",
    "distinct_names",
    "is_total",
    "read_json",
    "with_demands",
]
