"""The table of optima that the benchmarks ship."""

import csv
import itertools
from pathlib import Path

import rrpkit

TABLE = Path(__file__).parents[1] / "benchmarks" / "optima.csv"
TERMS = ("alpha", "procurement_cost", "renting_cost")


def rows_of(table):
    with table.open(encoding="utf-8") as file:
        return {(it["instance"], *(it[term] for term in TERMS)): it for it in csv.DictReader(file)}


def test_it_has_the_papers_whole_design():
    files = [f"ubo{size}/psp{number}.sch" for size in (10, 20) for number in range(31, 61)]
    cases = itertools.product(files, ("1", "1.25", "1.5"), ["100"], ("10", "25", "50"))
    assert rows_of(TABLE).keys() == set(cases)


def test_more_time_never_costs_more():
    costs = {case: int(row["cost"]) for case, row in rows_of(TABLE).items()}
    for (file, alpha, fee, rent), cost in costs.items():
        assert costs[file, "1.5", fee, rent] <= cost <= costs[file, "1", fee, rent], (file, alpha)


def test_check_confirms_every_schedule(shared):
    for case, row in rows_of(TABLE).items():
        terms = {term: row[term] for term in TERMS}
        project = rrpkit.read(shared / "instances" / row["instance"], **terms)
        names = [activity.name for activity in project.activities]

        checked = rrpkit.check(
            project, dict(zip(names, map(int, row["starts"].split()), strict=True))
        )

        assert checked.feasible, case
        assert (checked.deadline, checked.cost) == (int(row["deadline"]), int(row["cost"])), case


def test_a_separate_solver_found_the_same_optima(shared):
    ours, theirs = rows_of(TABLE), rows_of(shared / "reference" / "optima.csv")
    assert {case: it["cost"] for case, it in ours.items()} == {
        case: it["cost"] for case, it in theirs.items()
    }
