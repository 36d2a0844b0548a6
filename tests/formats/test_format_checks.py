"""The built-in formats, under the same check as anyone else's."""

import pytest

from rrpkit import Format, Registry
from rrpkit.testing import check_format

SCHEDULES = ("xml", "xer", "mpxj")  # They are checked in tests/schedules, on samples from there.


@pytest.mark.parametrize(
    "name", [it.name for it in Registry().all(Format) if it.name not in SCHEDULES]
)
def test_format(name, benchmarks, save):
    samples = [save(f"sample.{name}", benchmarks[name])] if name in benchmarks else []
    check_format(name, samples=samples)
