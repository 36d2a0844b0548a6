"""What a format needs to read files as people really save them."""

from rrpkit._instance import MAX_ACTIVITIES, MAX_DEMAND, MAX_PERIODS, MAX_RESOURCES
from rrpkit.reading._source import Source

__all__ = ["MAX_ACTIVITIES", "MAX_DEMAND", "MAX_PERIODS", "MAX_RESOURCES", "Source"]
