"""MS Project XML, also known as MSPDI."""

from rrpkit_formats._schedules.msproject.document import decode, root_name
from rrpkit_formats._schedules.msproject.patching import patch
from rrpkit_formats._schedules.msproject.reading import read
from rrpkit_formats._schedules.msproject.writing import write

__all__ = ["decode", "patch", "read", "root_name", "write"]
