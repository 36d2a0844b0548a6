"""Files that MS Project, Primavera and others saved, against MPXJ's reading of them."""

import random

import pytest

import rrpkit
from schedule_files import earliest, give_back, needs_mpxj, random_plan, said

# Activities, links, shortest duration, stored finish, and starts that agree with the stored ones.
FILES = [
    ("all-link-types.xml", 16, 8, 12, "2018-11-02", 16),
    ("house.xml", 89, 118, 152, "2014-03-27", 89),
    ("percent-lags.xml", 74, 84, None, "2013-05-06", None),
    ("flats.xml", 121, 48, 187, "2015-12-17", 118),
    ("seven-day-week.xer", 62, 87, 210, "2024-02-17", 62),
    ("care-home.xer", 131, 212, 1032, "2014-08-14", None),
    ("care-home-in-progress.xer", 113, None, None, "2014-09-24", None),
    pytest.param("product-launch.mpp", 21, 24, 64, "2012-09-19", 21, marks=needs_mpxj),
]


@pytest.mark.parametrize(("name", "activities", "links", "days", "finish", "agreeing"), FILES)
def test_read_and_give_back(shared, tmp_path, name, activities, links, days, finish, agreeing):
    instance = rrpkit.read(shared / "schedules" / name, require_prices=False)
    assert len(instance.activities) == activities
    assert links in (None, len(instance.links))
    assert days in (None, rrpkit.shortest_duration(instance))
    assert said(instance.notes, f"own finish, {finish}")
    assert agreeing is None or said(instance.notes, f"{agreeing} of {activities} activities")
    plan = random_plan(instance, random.Random(1))
    for path in {tmp_path / f"plan.{instance.origin.format}", tmp_path / "plan.xml"}:
        give_back(instance, plan, path)
        assert earliest(rrpkit.read(path, require_prices=False)) == plan
