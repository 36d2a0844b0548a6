import json

import pytest

import rrpkit
from rrpkit.testing import least_cost, schedules, tiny_projects


def test_windows_and_bounds_agree_with_enumeration():
    stretches = 0
    for instance in tiny_projects(60):
        analysis, every = rrpkit.analyze(instance), list(schedules(instance))
        always = {}
        for i, window in enumerate(analysis.windows, start=1):
            starts = {schedule[i] for schedule in every}
            assert (window.earliest_start, window.latest_start) == (min(starts), max(starts))
            always[i] = set.intersection(*({*range(at, at + window.duration)} for at in starts))
            assert window.near_critical == bool(always[i])
        for need in analysis.resources:
            found = {t: n for a, b, n in need.near_critical_demand for t in range(a, b)}
            stretches += len(found)
            for t in range(analysis.deadline):
                assert found.get(t, 0) == sum(
                    activity.demand.get(need.resource, 0) * (t in always[i])
                    for i, activity in enumerate(instance.activities, start=1)
                )
        assert analysis.bound <= least_cost(instance) <= analysis.earliest_cost
    assert stretches


def test_the_command_shows_float_and_bounds(run):
    shown = " ".join(run("analyze shed.json").stdout.split())
    for part in ("4 activities (2 critical)", "sign 1 2 6 7 4", "crane 3 1 1 1", "crane 1 2 3"):
        assert part in shown
    answer = json.loads(run("analyze shed.json --json --start-date 2027-03-01").stdout)
    assert (answer["shortest_duration"], answer["bound"]) == (6, 130.75)
    assert answer["windows"][3]["latest_start_date"] == "2027-03-09"


@pytest.mark.parametrize("flag", ["", "--json"])
def test_a_conflict_is_status_1(run, flag):
    done = run(f"analyze shed.json --deadline 3 {flag}")
    message = json.loads(done.stdout)["notes"][-1] if flag else done.stderr
    assert done.exit_code == 1
    assert "shortest deadline that works is 6" in message
