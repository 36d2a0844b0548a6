"""Prove the optima of the paper's 540 cases, and write them to optima.csv with their schedules.

    python benchmarks/write_optima.py INSTANCES [--threads N] [--table FILE]

INSTANCES holds psp31.sch to psp60.sch in ubo10/ and in ubo20/. They are in the folder `data` of
github.com/ptal/kobe-scheduling. Cases that the table has already are kept, so a run that was
stopped goes on where it was. The exit status is 1 if a case was left without a proof.
"""

import argparse
import csv
import io
import itertools
import sys
from pathlib import Path
from typing import NamedTuple

import rrpkit

TABLE = Path(__file__).with_name("optima.csv")
COLUMNS = ("instance", "alpha", "procurement_cost", "renting_cost", "deadline", "cost", "starts")

Row = dict[str, str]


class Case(NamedTuple):
    instance: str
    alpha: str
    procurement_cost: str
    renting_cost: str


CASES = [
    Case(f"ubo{size}/psp{number}.sch", alpha, "100", rent)
    for size, rent, alpha, number in itertools.product(
        (10, 20), ("10", "25", "50"), ("1", "1.25", "1.5"), range(31, 61)
    )
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", type=Path, help="the folder with ubo10/ and ubo20/")
    parser.add_argument("--table", type=Path, default=TABLE, help="the file to complete")
    parser.add_argument("--threads", type=int, default=rrpkit.Options().threads)
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for each case")
    arguments = parser.parse_args()
    if missing := [it.instance for it in CASES if not (arguments.instances / it.instance).exists()]:
        parser.error(f"{arguments.instances} has no {missing[0]}")
    rows = read_table(arguments.table) if arguments.table.exists() else {}
    for case in CASES:
        if case in rows:
            continue
        project = read_case(arguments.instances, case)
        result = rrpkit.solve(project, threads=arguments.threads, time_limit=arguments.time_limit)
        print(*case, result.status, result.cost, f"{result.seconds:.2f} s", flush=True)
        if result.status is rrpkit.Status.OPTIMAL:
            rows[case] = confirmed_row(case, result)
            write_table(arguments.table, rows)
    print(f"{arguments.table} has {len(rows)} of the {len(CASES)} optima.")
    return len(rows) < len(CASES)


def read_case(instances: Path, case: Case) -> rrpkit.Instance:
    return rrpkit.read(
        instances / case.instance,
        alpha=case.alpha,
        procurement_cost=case.procurement_cost,
        renting_cost=case.renting_cost,
    )


def confirmed_row(case: Case, result: rrpkit.Result) -> Row:
    """Return a result's row, once `check` agrees. The starts are in the order of the file."""
    starts = {it.activity: it.start for it in result.schedule}
    checked = rrpkit.check(result.instance, starts)
    if not checked.feasible or checked.cost != result.cost:
        raise SystemExit(f"`check` does not confirm the schedule of {case}.")
    return case._asdict() | {
        "deadline": str(result.deadline),
        "cost": str(result.cost),
        "starts": " ".join(str(starts[it.name]) for it in result.instance.activities),
    }


def read_table(table: Path) -> dict[Case, Row]:
    with table.open(encoding="utf-8", newline="") as file:
        return {Case(*(row[it] for it in Case._fields)): row for row in csv.DictReader(file)}


def write_table(table: Path, rows: dict[Case, Row]) -> None:
    """Replace the file in one step, so that Ctrl-C never leaves half of it."""
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows[case] for case in CASES if case in rows)
    draft = table.with_suffix(".draft")
    draft.write_text(text.getvalue(), encoding="utf-8")
    draft.replace(table)


if __name__ == "__main__":
    sys.exit(main())
