"""What only XER has."""

import pytest

from rrpkit import InputError
from schedule_files import Task, Week, at, depot, earliest, said, table, xer


def test_calendar_data_in_all_its_spellings(load):
    days = "".join(
        f"\x7f\x7f  (0||{day}()((0||0(f|12:00|s|1:00)())(0||1(s|13:00|f|00:00)())))"
        for day in (1, 2, 3)
    )
    rest = "(0||VIEW(ShowTotal|N)())(0||Exceptions()((0||0(d|46448)())))"
    data = f"(0||()((0||DaysOfWeek()({days})){rest}))"
    instance = load(xer([Task("A", 44)], [data]).replace("2027-03-01 08:00", "2027-03-01 00:00"))
    assert instance.activities[0].duration == 2
    assert [instance.calendar.first_day(it).day for it in range(3)] == [1, 7, 8]


@pytest.mark.parametrize(
    ("lags_on", "days"),
    [
        ("rcal_Predecessor", 21),
        ("rcal_Successor", 15),
        ("rcal_24Hour", 5),
        ("rcal_ProjDefault", 21),
    ],
)
def test_the_calendar_of_lags(load, lags_on, days):
    tasks = [Task("A", 8), Task("B", 8, [(1, "FS", 168)], calendar=2)]
    assert load(xer(tasks, [Week(), Week((8,) * 7)], lags_on=lags_on)).links[0].min_lag == days


def test_several_links_between_two_activities(load):
    tasks = [Task("A", 40), Task("B", 8, [(1, "SS", 8), (1, "FF", 8)])]
    instance = load(xer(tasks))
    assert (len(instance.links), earliest(instance)["B"]) == (2, 5)


def test_levels_of_effort_are_left_out(load):
    instance = load(xer([Task("Guard", 80, more={"task_type": "TT_LOE"}), Task("A", 8, [1])]))
    assert earliest(instance) == {"A": 0}
    assert said(instance.notes, "Levels of effort", '"Guard"')


def test_a_second_constraint(load):
    more = {"cstr_type2": "CS_MEOB", "cstr_date2": at(12, 16)}
    (activity,) = load(xer([Task("A", 8, rule=("start from", at(2)), more=more)])).activities
    assert (activity.release, activity.due) == (1, 10)


def test_several_projects(load):
    content = xer(
        [Task("Road", 8, finish=at(3, 16)), Task("Hall", 8, [1], more={"proj_id": 2})], projects=2
    )
    for wanted in (None, "P3"):
        with pytest.raises(InputError, match='--project: "P1", "P2"'):
            load(content, project=wanted)
    assert earliest(load(content, project="depot")) == {"Road": 0}
    hall = load(content, project="P2")
    assert earliest(hall) == {"Hall": 3}
    assert said(hall.warnings, "other projects", '"Road"')


def test_only_names_decide_the_encoding(load):
    notes = table("TASKMEMO", [{"task_memo": "ï»¿ï»¿\x00<p>\r\nmore"}])
    content = xer([Task("Gerüst", 8)]).replace("%E", f"{notes}%E").encode("cp1252")
    assert load(content).activities[0].name == "Gerüst"
    assert load(xer([Task("Żuraw", 8)]).encode("cp1250"), encoding="cp1250").origin.ids == {
        "Żuraw": "A1"
    }


def test_decimal_commas_and_a_line_break_in_a_name(load):
    (activity,) = load(xer([Task("Two\r\nlines", "15,5")])).activities
    assert (activity.name, activity.duration) == ("Two lines", 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("%E", "", "cut off"),
        ("ERMHDR", "ERM", "not an XER file"),
        ("\t40\t40", "\tforty\t40", 'line 20: remain_drtn_hr_cnt must be a number, not "forty"'),
        ("PR_FS", "PR_XX", "pred_type must be one of"),
        ("Walls", "Wa\tl\tl\t\t\t\t\ts", "more cells than"),
        ("Exceptions()(", "Exceptions()", 'calendar "Calendar 1" is damaged'),
        ("pred_task_id", "other", "TASKPRED has no pred_task_id"),
    ],
)
def test_faults(load, old, new, cause):
    with pytest.raises(InputError, match=f"depot.xer: .*{cause}"):
        load(xer(depot()).replace(old, new))


def test_a_file_without_its_first_line(load):
    content = xer([Task("Dig", 16), Task("Lay", 8, [1])]).partition("\n")[2]
    assert earliest(load(content, ".xer")) == {"Dig": 0, "Lay": 2}
