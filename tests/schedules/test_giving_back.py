"""A plan as a file that the planner can import."""

import difflib
import random
import re

import attrs
import pytest

import rrpkit
from rrpkit import Activity, Calendar, DeclinedError, Instance, Link, Resource
from schedule_files import Task, Week, at, depot, earliest, give_back, random_plan, said, xer, xml

PLAN = {"Unload": 4, "Walls": 0, "Roof": 5, "Done": 7}


def reread(path, **options):
    return rrpkit.read(path, require_prices=False, **options)


def changes(before, path):
    lines = difflib.ndiff(before.splitlines(True), path.read_bytes().decode().splitlines(True))
    return [line.strip() for line in lines if line[0] in "+-"]


def test_a_solved_plan_comes_back_as_the_earliest_schedule(load, export, kind, tmp_path):
    instance = load(export(depot()), procurement_cost=100, renting_cost=10)
    result = rrpkit.solve(instance, method="milp")
    assert {it.activity: it.start for it in result.schedule} == PLAN
    content, _ = rrpkit.Registry().get(rrpkit.Format, kind).write_plan(result)
    again = load(content)
    assert earliest(again) == again.origin.starts == PLAN


def test_xml_changes_only_in_the_task_that_moved(load, tmp_path):
    give_back(load(before := xml(depot())), PLAN, path := tmp_path / "plan.xml")
    assert sorted(changes(before, path)) == [
        "+ <ConstraintDate>2027-03-05T08:00:00</ConstraintDate>",
        "+ <ConstraintType>4</ConstraintType>",
        "+ <Finish>2027-03-05T16:00:00</Finish>",
        "+ <Start>2027-03-05T08:00:00</Start>",
        "- <Finish>2027-03-01T16:00:00</Finish>",
        "- <Start>2027-03-01T08:00:00</Start>",
    ]
    assert re.search(r"</ConstraintType>\s*<CalendarUID>-1<.*\s*<ConstraintDate>", path.read_text())


def test_xer_changes_only_in_the_activity_that_moved(load, tmp_path):
    give_back(load(before := xer(depot())), PLAN, path := tmp_path / "plan.xer")
    _, new = sorted(changes(before, path), reverse=True)
    assert new.endswith("2027-03-05 08:00\t2027-03-05 16:00\tCS_MSOA\t2027-03-05 08:00")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_all_other_bytes_stay(load, export, kind, tmp_path, encoding):
    tasks = depot()
    tasks[0].name, tasks[0].more = "Разгрузка", {"task_code": "Ж1"}
    text = export(tasks).replace("UTF-8", encoding.removesuffix("-sig"))
    content = text.replace("<Tasks>", "<Tasks><!-- <Task> -->\r\n").encode(encoding)
    instance, path = load(content, f".{kind}", encoding=encoding), tmp_path / f"plan.{kind}"
    give_back(instance, instance.origin.starts, path)
    assert path.read_bytes() == content
    plan = dict(instance.origin.starts) | {"Разгрузка": 3}
    give_back(instance, plan, path)
    assert earliest(reread(path, encoding=encoding)) == plan


def test_a_date_that_nothing_holds_gets_a_constraint(load, export, kind, tmp_path):
    tasks = depot()
    tasks[0].start = at(5)
    notes = give_back(load(export(tasks)), PLAN, path := tmp_path / f"plan.{kind}")
    assert earliest(reread(path)) == PLAN
    assert said(notes, "need a constraint", '"Unload"')


@pytest.mark.parametrize("rule", ["start by", "finish by"])
def test_a_latest_date_still_holds(load, export, kind, tmp_path, rule):
    tasks = depot()
    tasks[0].rule = (rule, at(5, 8 if rule == "start by" else 16))
    give_back(load(export(tasks)), PLAN | {"Unload": 3}, path := tmp_path / f"plan.{kind}")
    unload = reread(path).activities[0]
    assert (unload.release, unload.due) == (3, 5 if kind == "xer" else 4)


def test_a_plan_with_further_holidays_keeps_its_dates(load, export, kind, tmp_path):
    instance = load(export(depot()), holidays="2027-03-02")
    notes = give_back(instance, PLAN, path := tmp_path / f"plan.{kind}")
    assert earliest(reread(path)) == {"Unload": 5, "Walls": 0, "Roof": 6, "Done": 8}
    assert said(notes, "other working days")


def test_a_plan_that_breaks_the_files_links_is_named(load, export, kind, tmp_path):
    notes = give_back(load(export(depot())), PLAN | {"Roof": 1}, tmp_path / f"plan.{kind}")
    assert said(notes, "other earliest starts", '"Roof"')


@pytest.mark.parametrize("seed", range(10))
def test_random_plans(load, export, kind, tmp_path, seed):
    rng = random.Random(seed)
    tasks = [Task("Running", 40, began=at(1), start=at(3), left=12)]
    for n in range(1, 12):
        link = (rng.randint(1, n), rng.choice(["FS", "SS", "FF", "SF"]), rng.randint(-8, 16))
        hours, start = rng.choice([0, 4, 8, 20]), at(rng.randint(3, 12))
        tasks.append(Task(f"T{n % 9}", hours, [link], calendar=1 + (n == 4), start=start))
    weeks = [Week(odd={at(10).date(): 0, at(13).date(): 8}), Week((8,) * 7)]
    instance = load(export(tasks, weeks, status=at(3)), alpha=2)
    plan = random_plan(instance, rng)
    for path in {tmp_path / f"plan.{kind}", tmp_path / "plan.xml"}:
        give_back(instance, plan, path)
        assert earliest(reread(path)) == plan


def test_large_summaries(load, tmp_path):
    parts = [Task(f"T{n}", 8, start=at(1 + n // 40), more={"OutlineLevel": 2}) for n in range(80)]
    instance = load(xml([Task("One", 0), *parts[:40], Task("Two", 0, [1]), *parts[40:]]))
    plan = earliest(instance) | {"T79": 3}
    notes = give_back(instance, plan, path := tmp_path / "plan.xml")
    assert earliest(reread(path)) == plan
    assert said(notes, "for 1 of 80")


OWN = Instance(
    activities=[Activity("a <&>\x01", 2, {"Crane": 2}), Activity("b", 1, due=9), Activity("c", 0)],
    resources=[Resource("Crane", 1, 1)],
    links=[
        Link("a <&>\x01", "b", "SS", 1, 6),
        Link("a <&>\x01", "b"),
        Link("b", "a <&>\x01", "SS", -7),
    ],
    deadline=10,
    calendar=Calendar("2027-03-01", "Mon-Thu", ["2027-03-02"], ["2027-03-06"]),
)


def test_a_project_from_elsewhere_gets_a_file_of_its_own(tmp_path):
    notes = give_back(OWN, {"a <&>\x01": 1, "b": 4, "c": 10}, path := tmp_path / "plan.xml")
    again = reread(path)
    assert list(earliest(again).values()) == [1, 4, 10]
    assert (again.calendar, again.deadline) == (OWN.calendar, 10)
    assert again.links == (Link("a <&>\ufffd", "b"),)
    assert (again.activities[0].demand, again.activities[1].due) == ({"Crane": 2}, 9)
    assert said(notes, "maximal lags")
    assert said(notes, "circle")


def test_what_cannot_be_written(tmp_path):
    with pytest.raises(DeclinedError, match="read from Primavera"):
        give_back(OWN, earliest(OWN), tmp_path / "plan.xer")
    with pytest.raises(DeclinedError, match="--start-date"):
        give_back(attrs.evolve(OWN, calendar=None), earliest(OWN), tmp_path / "plan.xml")
