import json

import attrs
import pytest

import rrpkit
from planner.methods import EARLIEST, ENUMERATE
from planner.projects import side_by_side
from rrpkit.testing import least_cost, tiny_projects

# Three jobs of one period. Each unit costs 10, and their rent is 3 in any schedule.
THREE = side_by_side(["a", "b", "c"])


def costs(curve):
    return [result.cost for result in curve.results]


def test_each_point_is_the_least_cost():
    for instance in tiny_projects(12):
        curve = rrpkit.tradeoff(instance, range(instance.deadline + 2), method=ENUMERATE)
        assert costs(curve) == [
            least_cost(attrs.evolve(instance, deadline=it)) for it in range(instance.deadline + 2)
        ]


def lucky_at(deadline, starts, bound=0):
    """Return a method that finds something for one deadline only."""

    def run(problem, search):
        search.offer(problem.earliest_starts)
        if problem.deadline == deadline:
            search.offer(problem.with_milestones(starts))
            search.prove(bound)

    return rrpkit.Method("lucky", run)


def test_the_cost_never_rises_even_if_the_method_does_worse_with_more_time():
    curve = rrpkit.tradeoff(THREE, [4, 1, 2, 3], method=lucky_at(2, [0, 0, 1]))
    assert (costs(curve), curve.savings) == ([33, 23, 23, 23], (None, 10, 0, 0))


def test_a_later_find_serves_each_earlier_deadline_that_it_meets():
    curve = rrpkit.tradeoff(THREE, [2, 3, 4, 5], method=lucky_at(5, [0, 1, 2], bound=13))
    assert costs(curve) == [33, 13, 13, 13]
    assert [result.status for result in curve.results] == ["feasible", *["optimal"] * 3]


def test_ctrl_c_keeps_the_points_so_far():
    def run(problem, search):
        search.offer(problem.earliest_starts)
        if problem.deadline == 2:
            raise KeyboardInterrupt

    curve = rrpkit.tradeoff(THREE, [1, 2, 3], method=rrpkit.Method("tired", run))
    assert (curve.interrupted, costs(curve)) == (True, [33, 33])


@pytest.mark.parametrize(
    ("changes", "arguments", "expected"),
    [
        ({}, {}, [30, 32, 34, 36, 38, 40, 42, 44, 46]),
        (
            {"calendar": rrpkit.Calendar("2027-03-01"), "deadline": 47},
            {},
            [30, 35, 40, 45, 47, 50, 55],
        ),
        ({"deadline": 99}, {"until": 37, "step": 3}, [30, 33, 36, 37]),
    ],
)
def test_default_deadlines(changes, arguments, expected):
    instance = rrpkit.Instance(activities=[rrpkit.Activity("a", 30)], resources=[], **changes)
    curve = rrpkit.tradeoff(instance, method=EARLIEST, **arguments)
    assert [result.deadline for result in curve.results] == expected


def test_the_command_gives_a_table_a_chart_and_json(run, desk):
    (desk / "three.csv").write_text("Name,Duration,Predecessors,van\na,1,,1\nb,1,,1\nc,1,,1\n")
    line = "tradeoff three.csv --procurement-cost 10 --renting-cost 1 --method enumerate"
    done = run(f"{line} -o curve.svg -o curve.csv")
    assert done.exit_code == 0
    assert "With 2 periods more, the cost falls by 20 (60.61%)." in done.stdout
    assert "no deadline" not in done.output
    assert "saves 10" in (desk / "curve.svg").read_text(encoding="utf-8")
    assert (desk / "curve.csv").read_text().splitlines()[
        2
    ] == '2,23,10,23,optimal,"enumerate, exact"'
    done = run(f"{line} --start-date 2027-03-05 --deadlines 0,2027-03-08 --json")
    points = [(it["deadline"], it["cost"]) for it in json.loads(done.stdout)["points"]]
    assert points == [(0, None), (2, 23)]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("--deadlines 1,2", 1, "shortest deadline that works is 6"),
        ("--until 3", 2, "at least 6"),
        ("--step 0", 2, "at least 1"),
        ("--deadlines 7 --step 2", 2, "not both"),
        ("--until 2027-04-01", 2, "--start-date"),
    ],
)
def test_hopeless_deadlines_are_explained(run, arguments, status, cause):
    done = run(f"tradeoff shed.json --method earliest {arguments}")
    assert (done.exit_code, cause in done.output) == (status, True)
