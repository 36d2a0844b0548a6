import attrs
import pytest

import rrpkit
import rrpkit.report
from rrpkit import Activity, Calendar, Instance, Link, Resource

PLAIN = Instance(
    resources=[Resource("Crane", 5, 1)],
    activities=[Activity("=Dig", 5, {"Crane": 1}), Activity("Total", 0), Activity("a\nb", 2)],
    links=[Link("=Dig", "Total"), Link("Total", "a\nb", min_lag=1)],
)
DATED = attrs.evolve(PLAIN, calendar=Calendar("2027-03-01"))
STARTS = {"=Dig": 0, "Total": 5, "a\nb": 6}


@pytest.fixture
def schedule(save):
    return lambda text, instance=DATED: rrpkit.read_schedule(save("own.csv", text), instance)


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("instance", [PLAIN, DATED])
def test_what_rrpkit_writes_is_read_back(tmp_path, extension, instance):
    path = tmp_path / f"plan.{extension}"
    earliest = rrpkit.Method("earliest", lambda it, search: search.offer(it.earliest_starts))
    rrpkit.report.write(rrpkit.solve(instance, method=earliest), path)
    assert rrpkit.read_schedule(path, instance) == STARTS


def test_a_planners_own_dates(schedule):
    text = "My plan\nTask;Who;Start\nA B;us;9 Mar 2027\n=dig ;;2027-02-26\nTotal;;5\nFooter;;\n"
    assert schedule(text) == {"=Dig": -1, "Total": 5, "a\nb": 6}


def test_all_faults_come_at_once(schedule, faults):
    assert faults(schedule, "Activity,Start\n=Dig,2027-03-06\n=Dig,1\nTotl,2\n") == [
        'own.csv, row 2, column "Start": 2027-03-06 is not a working day. '
        "Move it, or give --workdays.",
        'own.csv, row 3, column "Activity": "=Dig" is listed twice.',
        'own.csv, row 4, column "Activity": "Totl" is not an activity. Did you mean "Total"?',
        'own.csv: there is no start for "Total", "a\\nb".',
    ]


def test_a_changed_date_beside_an_old_period_is_not_passed_over(schedule, faults):
    text = "Activity,Start,Start date\n=Dig,0,2027-03-02\nTotal,5,\na b,,2027-03-09\n"
    (fault,) = faults(schedule, text)
    assert "2027-03-02 is period 1, but the start is also given as 0" in fault


def test_a_result_without_a_schedule(save, faults):
    path = save("result.json", '{"status": "infeasible", "schedule": []}')
    assert 'there is no "schedule"' in faults(rrpkit.read_schedule, path, PLAIN)[0]
