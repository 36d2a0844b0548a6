import itertools
import random
from datetime import date, datetime, timedelta

import pytest

from rrpkit import Calendar, InputError

MONDAY = "2027-03-01"


def test_periods_agree_with_counting_day_by_day():
    chance = random.Random(0)
    for _ in range(50):
        start = date(2027, 1, 1) + timedelta(chance.randrange(400))
        workdays = chance.sample(range(7), chance.randint(1, 7))
        calendar = Calendar(start, workdays)
        days = [start + timedelta(count) for count in range(60)]
        worked = [day for day in days if day.weekday() in workdays]
        assert [calendar.first_day(period) for period in range(len(worked))] == worked
        assert [calendar.last_day(end + 1) for end in range(len(worked))] == worked
        for day in days:
            assert calendar.start_of(day) == sum(it < day for it in worked)
            assert calendar.end_of(day) == sum(it <= day for it in worked)


@pytest.mark.parametrize(
    ("text", "workdays"),
    [("Mon-Sat", (0, 1, 2, 3, 4, 5)), ("sunday - TU", (0, 1, 6)), ("Mon, Wed;fri", (0, 2, 4))],
)
def test_workdays(text, workdays):
    assert Calendar(MONDAY, text).workdays == workdays


@pytest.mark.parametrize("workdays", ["", "T", "5", "Mon-Fry", [7]])
def test_unclear_workdays_are_refused(workdays):
    with pytest.raises(InputError):
        Calendar(MONDAY, workdays)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-17", "2027/3/17", "17.03.2027", "17/3/27", "3/17/2027", "Wed 3/17/27 8:00 AM"),
        *("17-Mar-27", "March 17th, 2027", "17. März 2027", "2027-03-17T00:00:00", "Mi 17.03.27"),
    ],
)
def test_dates_as_spreadsheets_write_them(text):
    assert Calendar(text).start_date == date(2027, 3, 17)


def plan(*times):
    rows = (f"{name},1,{time},1\n" for name, time in zip(itertools.count(), times, strict=False))
    return "Name,Duration,Release,Due,Crane\n" + "".join(rows)


def test_a_release_is_the_first_day_and_a_due_date_or_deadline_the_last(table):
    text = plan("2027-03-05,2027-03-05", "2027-03-06,2027-03-14", "2027-01-01,7")
    instance = table(text, start_date=MONDAY, deadline="12 March 2027")
    assert [(it.release, it.due) for it in instance.activities] == [(4, 5), (5, 10), (0, 7)]
    assert instance.deadline == 10
    assert (
        table(text, start_date=MONDAY, workdays="Mon-Sun", deadline=date(2027, 3, 12)).deadline
        == 12
    )


def test_date_cells_of_a_workbook(read, workbook):
    rows = [["Name", "Duration", "Due", "Crane"], ["A", 1, datetime(2027, 3, 4, 17), 1]]
    instance = read("p.xlsx", workbook(Plan=rows), start_date=MONDAY, procurement_cost=1, cq=1)
    assert instance.activities[0].due == 4


@pytest.mark.parametrize(
    ("due", "cause"),
    [
        ("03/04/2027", "day and month could be swapped. Write 2027-03-04 or 2027-04-03"),
        ("03.04.2027", "day and month could be swapped"),
        ("2027-02-30", "is not a date"),
        ("2027-02-26", "is before the project's start"),
        ("46479", "looks like a date that lost its format"),
    ],
)
def test_a_doubtful_date_is_a_fault(table, faults, due, cause):
    (fault,) = faults(table, plan(f",{due}"), start_date=MONDAY)
    assert fault.startswith('plan.csv, row 2, column "Due": ')
    assert cause in fault


def test_other_dates_of_the_file_settle_the_order_and_the_user_is_told(table, faults):
    instance = table(plan(",04/03/2027", ",25/03/2027"), start_date=MONDAY)
    assert instance.activities[0].due == 4
    assert "with the day first" in " ".join(instance.notes)
    both_ways = plan(",04/03/2027", ",25/03/2027", ",03/26/2027")
    assert "could be swapped" in faults(table, both_ways, start_date=MONDAY)[0]


def test_dates_and_workdays_need_a_start_date(table, faults):
    assert "--start-date" in faults(table, plan(",2027-03-05"))[0]
    assert "--start-date" in faults(table, plan(","), deadline="2027-03-05")[0]
    assert "--start-date" in faults(table, plan(","), workdays="Mon-Sat")[0]
    assert "could be swapped" in faults(table, plan(","), start_date="1/3/2027")[0]


def test_the_options_override_the_calendar_of_a_file(read):
    text = f"""{{"start_date": "{MONDAY}", "workdays": "Mon-Sat", "deadline": "2027-03-13",
                "activities": [{{"name": "A", "duration": 1}}]}}"""
    assert read("p.json", text).deadline == 12
    assert read("p.json", text, workdays="Mon-Fri").deadline == 10
    assert read("p.json", text, start_date="2027-03-08").calendar == Calendar("2027-03-08", "Mo-Sa")
