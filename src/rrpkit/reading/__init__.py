"""What a format needs to read files as people really save them.

A `Source` decodes a file and collects its faults. `read_json` gives its content with the place of
each value, and `Values` turns those into numbers, periods and money.
"""

from rrpkit._instance import MAX_ACTIVITIES, MAX_DEMAND, MAX_PERIODS, MAX_RESOURCES
from rrpkit.reading._json import JsonNode, read_json
from rrpkit.reading._names import Names, loose
from rrpkit.reading._source import Source
from rrpkit.reading._values import Values

__all__ = [
    "MAX_ACTIVITIES",
    "MAX_DEMAND",
    "MAX_PERIODS",
    "MAX_RESOURCES",
    "JsonNode",
    "Names",
    "Source",
    "Values",
    "loose",
    "read_json",
]
