import json
import random

import attrs
import pytest

import rrpkit
import rrpkit.report
from rrpkit.testing import cost_of, schedules, tiny_projects


def test_verdict_and_price_agree_with_enumeration():
    rng, verdicts = random.Random(0), []
    for instance in tiny_projects(80):
        names = [activity.name for activity in instance.activities]
        feasible = sorted({schedule[1:-1] for schedule in schedules(instance)})
        for _ in range(8):
            starts = tuple(at + rng.choice([-1, 0, 0, 0, 1]) for at in rng.choice(feasible))
            verdict = rrpkit.check(instance, dict(zip(names, starts, strict=True)))
            assert verdict.feasible == (starts in feasible)
            assert verdict.cost == cost_of(instance, (0, *starts, 0))
            verdicts.append(verdict.feasible)
    assert 100 < sum(verdicts) < len(verdicts) - 100


def test_each_broken_limit_is_listed_in_the_planners_words(run, desk):
    (desk / "mine.csv").write_text("Activity,Start\ndig,2\nframe,3\nroof,9\nsign,1\n")
    done = run("check shed.json mine.csv -o mine.html")
    faults = [
        '"frame" must start no sooner than "dig" finishes, but is 1 period too early.',
        '"roof" must start no later than 3 periods after "frame" finishes, '
        "but is 2 periods too late.",
        '"frame" ends at 4, 1 period after it is due at 3.',
        '"sign" starts at 1, 1 period before its release at 2.',
        "The project ends at 10, 3 periods after the deadline at 7.",
    ]
    assert done.exit_code == 1
    assert [line[4:] for line in done.stdout.splitlines() if line.startswith("  - ")] == faults
    assert "2 periods too late" in (desk / "mine.html").read_text(encoding="utf-8")
    answer = json.loads(run("check shed.json mine.csv --json").stdout)
    kinds = [it["kind"] for it in answer["violations"]]
    assert kinds == ["min_lag", "max_lag", "due", "release", "deadline"]
    assert (answer["feasible"], answer["cost"]) == (False, 100 + 9 * 10.25)


def test_a_solved_plan_passes_and_is_never_overwritten(run, shed):
    rrpkit.report.write(shed, "plan.xlsx")
    line = "check shed.json plan.xlsx --start-date 2027-03-01"
    done = run(f"{line} --json")
    assert (done.exit_code, json.loads(done.stdout)["cost"]) == (0, 141)
    assert "is an input" in run(f"{line} -o plan.xlsx").stderr


def test_with_a_calendar_limits_are_dates(shed):
    verdict = rrpkit.check(shed.instance, {"dig": 0, "frame": 2, "roof": 5, "sign": 7})
    assert [it.message for it in verdict.violations] == [
        "The project ends on 2027-03-10, 1 working day after the deadline on 2027-03-09."
    ]


def test_a_project_whose_links_conflict_is_still_checked_and_priced(shed):
    circle = [*shed.instance.links, rrpkit.Link("roof", "dig")]
    starts = {it.activity: it.start for it in shed.schedule}
    verdict = rrpkit.check(attrs.evolve(shed.instance, links=circle, deadline=None), starts)
    assert ([it.activities for it in verdict.violations], verdict.cost) == ([("roof", "dig")], 141)
    assert "No schedule exists" in verdict.notes[-1]


def test_a_misspelt_activity_is_named(shed):
    with pytest.raises(rrpkit.InputError, match=r'"rooof", which is not .* Did you mean "roof"'):
        rrpkit.check(shed.instance, {"dig": 0, "frame": 2, "rooof": 5, "sign": 3})


@pytest.mark.parametrize("saved_as", ["koi8-r", "utf-8"])
def test_the_encoding_holds_for_a_schedule_that_is_not_utf8(run, desk, saved_as):
    (desk / "site.csv").write_text("Name,Duration,Predecessors,van\nлюди,1,,1\n", encoding="koi8-r")
    (desk / "mine.csv").write_text("Activity,Start\nлюди,0\n", encoding=saved_as)
    done = run("check site.csv mine.csv --procurement-cost 1 --renting-cost 1 --encoding koi8-r")
    assert (done.exit_code, done.stderr) == (0, "")
